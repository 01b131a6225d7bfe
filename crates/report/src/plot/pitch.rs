//! A pitch track over a spectrogram.

use std::ops::ControlFlow;

use cepstra_corpus::Progress;
use cepstra_features::{Config, Extractor, Features, Tap};

use super::columns::Columns;
use super::heat_map::{HeatMap, Rows};
use super::recording::Recording;
use super::spectrum::{decades, up_to};
use crate::error::{Error, Result};

/// Long enough to part the harmonics of a low voice.
const SPECTROGRAM: &str = r#"
output = "spectrum"
signal.pre_emphasis = 0
frame = { length = "50ms", window = "hann" }
spectrum.fft_size = "double"
"#;

pub fn heat_map(
    recording: &mut Recording,
    name: &str,
    config: &Config,
    progress: &dyn Progress,
) -> Result<HeatMap> {
    let is_tracker = |config: &&Config| matches!(config.output, Tap::Pitch | Tap::PitchFeatures);
    let tracker = [config].into_iter().chain(&config.join).find(is_tracker).ok_or_else(|| {
        Error::refused(format_args!("{name} has no pitch tracker; the preset `pitch` is one"))
    })?;
    let mut spectrogram: Config = SPECTROGRAM.parse()?;
    spectrogram.frame.hop = tracker.frame.hop;
    let mut both = up_to(Tap::Pitch, tracker);
    both.join.push(spectrogram.clone());
    let extractor = recording.extractor(&both, progress)?;

    let bins = Extractor::<f32>::new(&spectrogram, extractor.sample_rate())?;
    let bins = bins.frequencies();
    let first_bin = extractor.values_per_frame() - bins.len();
    // The picture ends at the second harmonic of the highest pitch.
    let rows = bins.partition_point(|&hz| hz <= 2.0 * tracker.pitch.high_hz()).max(2);
    let mut levels = Columns::new(rows);
    // The mean pitch of a column is that of its voiced frames.
    let mut track = Columns::new(2);
    recording.for_each_frame(&extractor, progress, |_, frame| {
        levels.add(frame[first_bin..][..rows].iter().map(|&power| 10.0 * decades(power)));
        track.add([f64::from(frame[0]), f64::from(frame[0] > 0.0)].into_iter());
        ControlFlow::Continue(())
    })?;

    let pitch = |column: &[f32]| (column[1] >= 0.5).then(|| f64::from(column[0] / column[1]));
    let (all, half_bin) = (levels.extent(), bins[1] / 2.0);
    Ok(HeatMap {
        title: format!("{name} of {}", recording.name()),
        values: Features::new(levels.means(false), rows)?,
        seconds: levels.seconds(&extractor),
        rows: Rows::Even(-half_bin..bins[rows - 1] + half_bin),
        track: track.means(false).chunks(2).map(pitch).collect(),
        scale: all.start.max(all.end - 70.0)..all.end,
        unit: "dB",
    })
}
