use cepstra_features::Features;
use cepstra_files::bytes::Order::{self, Big, Little};
use cepstra_files::{Error, Result, require};

use super::Precision;
use super::npy_header::{Header, SIGNATURE};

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
    let (header, data) = Header::read(bytes)?;
    let (frames, values_per_frame) = match *without_batch(&header.shape) {
        [frames] => (frames, 1),
        [frames, values_per_frame] => (frames, values_per_frame),
        ref shape => {
            return Err(Error::content(format_args!(
                "the array has shape {shape:?}; features are frames × values"
            )));
        }
    };
    let kind = Kind::of(header.descr)?;
    let count = frames.saturating_mul(values_per_frame);
    require!(
        count <= (data.len() / kind.bytes) as u64,
        "the file is truncated: it cannot hold {frames} × {values_per_frame} values"
    );
    let (frames, values_per_frame) = (frames as usize, values_per_frame as usize);
    let values = data.chunks_exact(kind.bytes).take(count as usize);
    let values: Vec<f64> = values.map(|value| kind.decode(value)).collect();
    let precision = kind.precision();
    let transposed = |i: usize| values[i % values_per_frame * frames + i / values_per_frame];
    let values =
        if header.is_by_column { (0..values.len()).map(transposed).collect() } else { values };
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
    /// `f`, `i` or `u`.
    letter: u8,
    bytes: usize,
    order: Order,
}

impl Kind {
    fn of(descr: &str) -> Result<Self> {
        let (order, letter, digit) = match *descr.as_bytes() {
            [
                order @ (b'<' | b'>'),
                letter @ (b'f' | b'i' | b'u'),
                digit @ (b'2' | b'4' | b'8'),
            ]
            | [order @ (b'<' | b'>' | b'|'), letter @ (b'i' | b'u'), digit @ b'1'] => {
                (order, letter, digit)
            }
            _ => {
                return Err(Error::content(format_args!(
                    "the array's type is {descr:?}; features are float16, float32, float64 or integers"
                )));
            }
        };
        let order = if order == b'>' { Big } else { Little };
        Ok(Self { letter, bytes: usize::from(digit - b'0'), order })
    }

    /// The narrower one that holds every value.
    fn precision(&self) -> Precision {
        match (self.letter, self.bytes) {
            (_, 1 | 2) | (b'f', 4) => Precision::F32,
            _ => Precision::F64,
        }
    }

    fn decode(&self, value: &[u8]) -> f64 {
        let bits = self.order.number(value, 0, self.bytes);
        let unused = 64 - 8 * self.bytes;
        match (self.letter, self.bytes) {
            (b'f', 2) => from_half(bits as u16),
            (b'f', 4) => f32::from_bits(bits as u32).into(),
            (b'f', _) => f64::from_bits(bits),
            (b'i', _) => ((bits << unused) as i64 >> unused) as f64,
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
