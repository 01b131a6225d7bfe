use cepstra_features::Features;
use npyz::{NpyFile, Order};

use super::Precision;
use crate::bytes::Order::Little;
use crate::error::require;
use crate::{Error, Result, limits};

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// Always 128 bytes, so that it can be written again once the number of frames is known.
pub(super) fn header(frames: u64, values_per_frame: usize, value_bytes: usize) -> Vec<u8> {
    let fields = format!(
        "{{'descr': '<f{value_bytes}', 'fortran_order': False, 'shape': ({frames}, {values_per_frame}), }}"
    );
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
    let (frames, values_per_frame) = match *file.shape() {
        [frames] => (frames as usize, 1),
        [frames, values_per_frame] => (frames as usize, values_per_frame as usize),
        ref shape => {
            return Err(Error::content(format_args!(
                "the array has shape {shape:?}; features are frames × values"
            )));
        }
    };
    require!(
        file.len() <= bytes.len() as u64 / 4,
        "the file is truncated: it cannot hold {frames} × {values_per_frame} values"
    );
    let by_column = file.order() == Order::Fortran;
    let singles = file.try_data::<f32>();
    let precision = if singles.is_ok() { Precision::F32 } else { Precision::F64 };
    let values: Vec<f64> = match singles {
        Ok(values) => values.map(|value| value.map(f64::from)).collect::<Result<_, _>>(),
        Err(file) => file.into_vec(),
    }
    .map_err(|error| {
        Error::content(format_args!(
            "the array is cut short, or is not float32 or float64: {error}"
        ))
    })?;
    let transposed = |i: usize| values[i % values_per_frame * frames + i / values_per_frame];
    let values = if by_column { (0..values.len()).map(transposed).collect() } else { values };
    Ok((Features::new(values, values_per_frame)?, precision))
}
