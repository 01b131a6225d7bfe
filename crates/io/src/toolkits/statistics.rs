//! The statistics that a model was trained with.

use std::path::Path;

use cepstra_features::Config;
use cepstra_features::cepstrum::{Moments, Statistics};
use cepstra_files::{Error, Result, in_file, require, text};
use serde::Deserialize;

use crate::features::read_matrix;

/// Makes `config` normalise with the statistics in a file, which is one of:
///
/// - Kaldi's global CMVN matrix, binary or text. It sets `normalise`, to mean and variance unless
///   that already asks for the mean alone.
/// - WeNet's `global_cmvn` in JSON, which does the same.
/// - FunASR's `am.mvn`, which applies after stacking. It sets `affine`.
pub fn apply_statistics(config: &mut Config, path: impl AsRef<Path>) -> Result<()> {
    in_file(path.as_ref(), || {
        let mut bytes = std::fs::read(&path)?;
        if !bytes.starts_with(b"\0B") {
            let text = text::decode(&bytes)?;
            if text.contains("<AddShift>") {
                (config.affine.shift, config.affine.scale) =
                    (component(&text, "<AddShift>")?, component(&text, "<Rescale>")?);
                config.affine.skip_joined = true;
                return Ok(());
            }
            bytes = text.into();
        }
        let is_json = bytes.trim_ascii_start().starts_with(b"{");
        let statistics = if is_json { from_json(&bytes)? } else { from_matrix(&bytes)? };
        if config.normalise.moments == Moments::None {
            config.normalise.moments = Moments::MeanVar;
        }
        config.normalise = config.normalise.clone().with_statistics(statistics);
        Ok(())
    })
}

/// The vector that follows `name`.
fn component(text: &str, name: &str) -> Result<Vec<f64>> {
    let vector = text.split_once(name).and_then(|(_, rest)| Some(&rest[rest.find('[')?..]));
    let vector =
        vector.ok_or_else(|| Error::content(format_args!("there is no {name} with a vector")))?;
    Ok(read_matrix(&mut vector.as_bytes())?.features.into_vec())
}

/// The first row has the sums and then the count; the second has the sums of squares.
fn from_matrix(mut bytes: &[u8]) -> Result<Statistics> {
    let matrix = read_matrix(&mut bytes)?.features;
    require!(
        matrix.frame_count() == 2 && matrix.values_per_frame() > 1,
        "CMVN statistics have two rows, of one value more than a frame"
    );
    let (sums, squares) = matrix.as_slice().split_at(matrix.values_per_frame());
    from_sums(&sums[..sums.len() - 1], squares, sums[sums.len() - 1])
}

fn from_json(bytes: &[u8]) -> Result<Statistics> {
    #[derive(Deserialize)]
    struct Sums {
        mean_stat: Vec<f64>,
        var_stat: Vec<f64>,
        frame_num: f64,
    }

    let Sums { mean_stat, var_stat, frame_num } =
        serde_json::from_slice(bytes).map_err(|error| {
            Error::content(format_args!("this is not WeNet's global_cmvn: {error}"))
        })?;
    require!(
        mean_stat.len() == var_stat.len(),
        "mean_stat has {} values, and var_stat {}",
        mean_stat.len(),
        var_stat.len()
    );
    require!(frame_num >= 1.0, "frame_num is {frame_num}, so there are no statistics");
    from_sums(&mean_stat, &var_stat, frame_num)
}

fn from_sums(sums: &[f64], squares: &[f64], count: f64) -> Result<Statistics> {
    let mean: Vec<f64> = sums.iter().map(|sum| sum / count).collect();
    let variance = mean
        .iter()
        .zip(squares)
        .map(|(mean, square)| (square / count - mean * mean).max(0.0))
        .collect();
    Ok(Statistics::new(count.round() as u64, mean, variance)?)
}
