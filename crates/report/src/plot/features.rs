//! Features over time.

use std::ops::ControlFlow;

use cepstra_corpus::Progress;
use cepstra_features::cepstrum::Moments;
use cepstra_features::{Config, Features, Tap};

use super::columns::Columns;
use super::heat_map::HeatMap;
use super::recording::Recording;
use super::spectrum::{db_per_decade, decades};
use crate::error::Result;

pub fn heat_map(
    recording: &mut Recording,
    name: &str,
    config: &Config,
    progress: &dyn Progress,
) -> Result<HeatMap> {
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
    let half_hop = extractor.hop() as f64 / f64::from(extractor.sample_rate()) / 2.0;
    Ok(HeatMap {
        title: format!("{name} of {}", recording.name()),
        // On one scale, c0 would hide all the others.
        values: Features::new(columns.means(!are_bands), len)?,
        seconds: extractor.frame_time(0) - half_hop
            ..extractor.frame_time(columns.frames - 1) + half_hop,
        hz: if are_bands { extractor.frequencies().to_vec() } else { Vec::new() },
        scale,
        unit,
    })
}
