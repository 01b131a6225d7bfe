use cepstra_features::Features;
use npyz::{DType, Endianness, NpyFile, Order, TypeChar};

use super::Precision;
use crate::bytes::Order::{Big, Little};
use crate::error::require;
use crate::{Error, Result, limits};

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// Always 128 bytes, so that it can be written again once the number of frames is known.
///
/// A transposed array has the same bytes in Fortran order, which is how NumPy itself saves `x.T`.
pub(super) fn header(
    frames: u64,
    values_per_frame: usize,
    value_bytes: usize,
    transpose: bool,
) -> Vec<u8> {
    let layout = if transpose {
        format!("True, 'shape': ({values_per_frame}, {frames})")
    } else {
        format!("False, 'shape': ({frames}, {values_per_frame})")
    };
    let fields = format!("{{'descr': '<f{value_bytes}', 'fortran_order': {layout}, }}");
    [SIGNATURE, &[1, 0, 118, 0], format!("{fields:117}\n").as_bytes()].concat()
}

pub(super) fn read(bytes: &[u8]) -> Result<(Features<f64>, Precision)> {
    let header_len = Little.number(bytes, 8, if bytes.get(6) == Some(&1) { 2 } else { 4 });
    require!(
        header_len <= bytes.len().min(limits::HEADER_BYTES) as u64,
        "the npy header claims {header_len} bytes"
    );
    // The parser multiplies the dimensions, and recurses on brackets, without checks.
    let header = &bytes[..bytes.len().min(10 + header_len as usize)];
    let digits = header.iter().skip(10).filter(|byte| byte.is_ascii_digit()).count();
    let brackets = header.iter().skip(10).filter(|byte| b"([{".contains(byte)).count();
    require!(
        digits <= 19 && brackets <= 2,
        "the npy header does not describe a plain array of frames × values"
    );

    let file = NpyFile::new(bytes)?;
    let (frames, values_per_frame) = match *without_batch(file.shape()) {
        [frames] => (frames as usize, 1),
        [frames, values_per_frame] => (frames as usize, values_per_frame as usize),
        ref shape => {
            return Err(Error::content(format_args!(
                "the array has shape {shape:?}; features are frames × values"
            )));
        }
    };
    let by_column = file.order() == Order::Fortran;
    let kind = Kind::of(&file.dtype())?;
    let count = file.len();
    let data = file.into_inner();
    require!(
        count <= (data.len() / kind.bytes) as u64,
        "the file is truncated: it cannot hold {frames} × {values_per_frame} values"
    );
    let values = data.chunks_exact(kind.bytes).take(count as usize);
    let values: Vec<f64> = values.map(|value| kind.decode(value)).collect();
    let precision = kind.precision();
    let transposed = |i: usize| values[i % values_per_frame * frames + i / values_per_frame];
    let values = if by_column { (0..values.len()).map(transposed).collect() } else { values };
    Ok((Features::new(values, values_per_frame)?, precision))
}

/// Models' inputs are often saved as a batch of one clip, or of one channel.
fn without_batch(mut shape: &[u64]) -> &[u64] {
    while let [1, rest @ ..] = shape
        && rest.len() >= 2
    {
        shape = rest;
    }
    shape
}

/// The type of an array's values.
struct Kind {
    letter: TypeChar,
    bytes: usize,
    order: crate::bytes::Order,
}

impl Kind {
    fn of(dtype: &DType) -> Result<Self> {
        if let DType::Plain(plain) = dtype
            && let (TypeChar::Float, 2 | 4 | 8) | (TypeChar::Int | TypeChar::Uint, 1 | 2 | 4 | 8) =
                (plain.type_char(), plain.size_field())
        {
            let order = if plain.endianness() == Endianness::Big { Big } else { Little };
            return Ok(Self {
                letter: plain.type_char(),
                bytes: plain.size_field() as usize,
                order,
            });
        }
        Err(Error::content(format_args!(
            "the array's type is {}; features are float16, float32, float64 or integers",
            dtype.descr()
        )))
    }

    /// The narrower one that holds every value.
    fn precision(&self) -> Precision {
        match (self.letter, self.bytes) {
            (_, 1 | 2) | (TypeChar::Float, 4) => Precision::F32,
            _ => Precision::F64,
        }
    }

    fn decode(&self, value: &[u8]) -> f64 {
        let bits = self.order.number(value, 0, self.bytes);
        let unused = 64 - 8 * self.bytes;
        match (self.letter, self.bytes) {
            (TypeChar::Float, 2) => from_half(bits as u16),
            (TypeChar::Float, 4) => f32::from_bits(bits as u32).into(),
            (TypeChar::Float, _) => f64::from_bits(bits),
            (TypeChar::Int, _) => ((bits << unused) as i64 >> unused) as f64,
            _ => bits as f64,
        }
    }
}

/// IEEE 754's binary16: a sign, five bits of exponent with a bias of 15, and ten of fraction.
fn from_half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}
