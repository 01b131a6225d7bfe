use cepstra_features::Features;
use npyz::{NpyFile, Order};

use crate::bytes::Order::Little;
use crate::error::require;
use crate::{Error, Result, limits};

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// Always 128 bytes, so that it can be written again once the number of frames is known.
pub(super) fn header(frames: u64, frame_len: usize, value_bytes: usize) -> Vec<u8> {
    let fields = format!(
        "{{'descr': '<f{value_bytes}', 'fortran_order': False, 'shape': ({frames}, {frame_len}), }}"
    );
    [SIGNATURE, &[1, 0, 118, 0], format!("{fields:117}\n").as_bytes()].concat()
}

pub(super) fn read(bytes: &[u8]) -> Result<Features<f64>> {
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
    let (frames, frame_len) = match *file.shape() {
        [frames] => (frames as usize, 1),
        [frames, frame_len] => (frames as usize, frame_len as usize),
        ref shape => {
            return Err(Error::content(format_args!(
                "the array has shape {shape:?}; features are frames × values"
            )));
        }
    };
    require!(
        file.len() <= bytes.len() as u64 / 4,
        "the file is truncated: it cannot hold {frames} × {frame_len} values"
    );
    let by_column = file.order() == Order::Fortran;
    let values: Vec<f64> = match file.try_data::<f32>() {
        Ok(values) => values.map(|value| value.map(f64::from)).collect::<Result<_, _>>(),
        Err(file) => file.into_vec(),
    }
    .map_err(|error| {
        Error::content(format_args!(
            "the array is cut short, or is not float32 or float64: {error}"
        ))
    })?;
    let transposed = |i: usize| values[i % frame_len * frames + i / frame_len];
    Ok(Features::new(
        if by_column { (0..values.len()).map(transposed).collect() } else { values },
        frame_len,
    )?)
}
