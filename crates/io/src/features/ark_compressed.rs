//! Kaldi's compressed matrices. All three kinds code values within one range, given first.

use std::io::Read;

use cepstra_features::Features;
use cepstra_files::Result;
use cepstra_files::bytes::Order::Little;
use cepstra_files::bytes::exactly;

pub(super) fn read(reader: &mut impl Read, kind: &str) -> Result<Features<f64>> {
    let header = exactly(reader, 16)?;
    let [least, range] = [0, 4].map(|at| f32::from_bits(Little.number(&header, at, 4) as u32));
    let [rows, columns] = [8, 12].map(|at| Little.number(&header, at, 4));
    let from_short =
        |&short: &[u8; 2]| least + range / 65535.0 * f32::from(u16::from_le_bytes(short));

    let values: Vec<f32> = match kind {
        "CM2" => exactly(reader, (rows * columns).saturating_mul(2))?
            .as_chunks()
            .0
            .iter()
            .map(from_short)
            .collect(),
        "CM3" => exactly(reader, rows * columns)?
            .iter()
            .map(|&byte| least + range / 255.0 * f32::from(byte))
            .collect(),
        // Each column has its least value, two quartiles and its largest, and bytes between them.
        _ => {
            let marks: Vec<f32> =
                exactly(reader, 8 * columns)?.as_chunks().0.iter().map(from_short).collect();
            let bytes = exactly(reader, rows * columns)?;
            let (rows, columns) = (rows as usize, columns as usize);
            (0..bytes.len())
                .map(|i| {
                    between(&marks[4 * (i % columns)..], bytes[i % columns * rows + i / columns])
                })
                .collect()
        }
    };
    Ok(Features::new(values.into_iter().map(f64::from).collect(), columns.max(1) as usize)?)
}

fn between(marks: &[f32], byte: u8) -> f32 {
    let (mark, first, steps) = match byte {
        0..=64 => (0, 0, 64.0),
        65..=192 => (1, 64, 128.0),
        _ => (2, 192, 63.0),
    };
    marks[mark] + (marks[mark + 1] - marks[mark]) * f32::from(byte - first) / steps
}
