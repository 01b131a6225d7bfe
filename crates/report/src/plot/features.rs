//! Features over time.

use std::ops::ControlFlow;

use cepstra_corpus::Progress;
use cepstra_features::cepstrum::Moments;
use cepstra_features::{Config, Features, Tap};

use super::columns::Columns;
use super::heat_map::{HeatMap, Rows};
use super::recording::Recording;
use super::spectrum::{db_per_decade, decades};
use crate::error::{Error, Result};

pub fn heat_map(
    recording: &mut Recording,
    name: &str,
    config: &Config,
    progress: &dyn Progress,
) -> Result<HeatMap> {
    if config.drops_frames() {
        return Err(Error::refused("a plot shows every frame at its time, so leave vad.drop off"));
    }
    let extractor = recording.extractor(config, progress)?;
    let len = extractor.values_per_frame();
    let are_bands = config.output != Tap::Cepstra && extractor.frequencies().len() == len;
    let are_powers =
        are_bands && config.output != Tap::LogBands && config.normalise.moments == Moments::None;
    let level = |&value: &f32| {
        if are_powers { db_per_decade(config) * decades(value) } else { value.into() }
    };
    let mut columns = Columns::new(len);
    recording.for_each_frame(&extractor, progress, |_, frame| {
        columns.add(frame.iter().map(level));
        ControlFlow::Continue(())
    })?;

    let all = columns.extent();
    let (unit, scale) = match (are_powers, are_bands) {
        (true, _) => ("dB", all.start.max(all.end - 90.0)..all.end),
        (_, true) => ("Value", all),
        _ => ("Deviations from the mean", -3.0..3.0),
    };
    Ok(HeatMap {
        title: format!("{name} of {}", recording.name()),
        // On one scale, c0 would hide all the others.
        values: Features::new(columns.means(!are_bands), len)?,
        seconds: columns.seconds(&extractor),
        rows: if are_bands {
            Rows::Bands(extractor.frequencies().to_vec())
        } else {
            Rows::Numbered
        },
        track: Vec::new(),
        scale,
        unit,
    })
}
