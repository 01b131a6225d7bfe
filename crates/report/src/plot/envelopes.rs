//! What each front-end makes of one frame's spectrum.

use std::f64::consts::{LN_10, PI};
use std::ops::ControlFlow;

use cepstra_corpus::Progress;
use cepstra_features::cepstrum::C0;
use cepstra_features::spectral::Extension;
use cepstra_features::{Bank, Cepstra, Compression, Config, Extractor, PlpConfig, Spectrum, Tap};

use super::lines::{Curve, LineChart};
use super::recording::Recording;
use super::spectrum::{db_per_decade, decades, up_to};
use crate::error::{Error, Result};

/// An all-pole model's cepstrum has died away long before this.
const CEPSTRA: usize = 256;
const POINTS: u32 = 512;

pub fn chart(
    recording: &mut Recording,
    front_ends: &[(String, Config)],
    seconds: Option<f64>,
    progress: &dyn Progress,
) -> Result<LineChart> {
    let duration = recording.rewind()?;
    if seconds.is_some_and(|seconds| !(0.0..=duration).contains(&seconds)) {
        let message = format!("`Options::time` must lie within the recording's {duration:.2} s");
        return Err(Error::refused(message));
    }
    let (_, first) =
        front_ends.first().ok_or_else(|| Error::refused("`Options::presets` is empty"))?;
    let mut periodogram = up_to(Tap::Spectrum, first);
    periodogram.spectrum = Config::default().spectrum;
    periodogram.set("spectrum.fft_size", "double")?;
    // A mistake in the last front-end shows before a long file is read.
    let mut subjects = Vec::new();
    for (name, config) in front_ends {
        if !config.output.leads_to_cepstra() {
            return Err(Error::refused(format_args!("{name} has no envelope")));
        }
        let config = up_to_envelope(config);
        let extractor = recording.extractor(&config, progress);
        let extractor =
            extractor.map_err(|error| Error::refused(format_args!("{name}: {error}")))?;
        subjects.push((name, config, extractor));
    }

    let extractor = recording.extractor(&periodogram, progress)?;
    let (seconds, frame) = find_frame(recording, &extractor, seconds, progress)?;
    let mut curves = vec![Curve::new("periodogram", points(&periodogram, &extractor, &frame))];
    curves[0].is_backdrop = true;
    for (name, config, extractor) in subjects {
        recording.rewind()?;
        let (_, frame) = find_frame(recording, &extractor, Some(seconds), progress)?;
        curves.push(Curve::new(name, points(&config, &extractor, &frame)));
    }
    let title = format!("{} at {seconds:.3} s", recording.name());
    Ok(LineChart::new(&title, ["Frequency in Hz", "Power in dB"], curves))
}

/// The front-end up to the step that smooths its spectrum.
fn up_to_envelope(config: &Config) -> Config {
    if let (Cepstra::Plp(_), Tap::Cepstra) = (&config.cepstra, config.output) {
        let mut model = up_to(Tap::Cepstra, config);
        if let Cepstra::Plp(plp) = &mut model.cepstra {
            plp.count = CEPSTRA;
            plp.c0 = C0::First;
            plp.lifter = 0.0;
            plp.gain = 1.0;
        }
        return model;
    }
    let is_smoothed_by_bank = matches!(config.spectrum, Spectrum::Periodogram(_))
        && config.bank != Bank::None
        && !matches!(config.output, Tap::Frames | Tap::Spectrum);
    up_to(if is_smoothed_by_bank { Tap::Bands } else { Tap::Spectrum }, config)
}

/// The time and the values of the frame nearest to `seconds`, or else of the loudest.
fn find_frame(
    recording: &mut Recording,
    extractor: &Extractor<f32>,
    seconds: Option<f64>,
    progress: &dyn Progress,
) -> Result<(f64, Vec<f32>)> {
    let mut best_fit = f64::NEG_INFINITY;
    let mut best = (0.0, Vec::new());
    recording.for_each_frame(extractor, progress, |t, frame| {
        let time = extractor.frame_time(t);
        let fit = seconds
            .map_or_else(|| frame.iter().sum::<f32>().into(), |seconds| -(time - seconds).abs());
        if fit >= best_fit {
            best_fit = fit;
            best = (time, frame.to_vec());
        }
        match seconds {
            Some(seconds) if time > seconds => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    })?;
    Ok(best)
}

/// A frame of [`up_to_envelope`] as Hz and dB.
fn points(config: &Config, extractor: &Extractor<f32>, frame: &[f32]) -> Vec<(f64, f64)> {
    let hz = extractor.frequencies();
    let (Cepstra::Plp(plp), Tap::Cepstra) = (&config.cepstra, config.output) else {
        let levels = frame.iter().map(|&value| db_per_decade(config) * decades(value));
        return hz.iter().copied().zip(levels).collect();
    };
    let exponent =
        if let Compression::PowerLaw(law) = &config.compression { law.exponent } else { 1.0 };
    let last = hz.len() - 1;
    let point = |step: u32| {
        let band = last as f64 * f64::from(step) / f64::from(POINTS);
        let below = band as usize;
        let between = hz[below] + band.fract() * (hz[last.min(below + 1)] - hz[below]);
        let ln_model = ln_all_pole(frame, angle_of(band, hz.len(), plp));
        // The model is of compressed bands, so the power law is undone.
        (between, db_per_decade(config) * ln_model / LN_10 / exponent)
    };
    (0..=POINTS).map(point).collect()
}

/// ln(ε/|A(e^jω)|²) = c₀ + 2·Σ cₙ·cos nω.
fn ln_all_pole(cepstra: &[f32], omega: f64) -> f64 {
    let terms = cepstra.iter().zip(0..).map(|(&c, n)| f64::from(c) * (f64::from(n) * omega).cos());
    2.0 * terms.sum::<f64>() - f64::from(cepstra[0])
}

/// Where a place among so many `bands` lies on the model's own axis, from 0 to π.
fn angle_of(band: f64, bands: usize, plp: &PlpConfig) -> f64 {
    let edge = f64::from(plp.duplicate_edges);
    let count = bands as f64 + 2.0 * edge;
    match plp.autocorrelation {
        Extension::Dct => PI * (band + edge + 0.5) / count,
        _ => PI * (band + edge) / (count - 1.0),
    }
}

#[cfg(test)]
mod tests {
    use cepstra_features::Preset;
    use cepstra_testkit::signals::{noise, resonate, single};

    use super::*;

    /// The model of order 12 is a smooth fit to the bands that it is made from.
    #[test]
    fn plps_envelope_follows_its_bands_and_peaks_at_the_resonance() {
        let samples = single(&resonate(&noise(400, 1), 1500.0, 60.0, 16e3));
        for (preset, change) in [
            (Preset::Plp, ""),
            (Preset::Rplp, ""),
            (Preset::RplpDense, "cepstra.autocorrelation = 'dct'"),
            (Preset::Plp, "cepstra.lifter = 22\ncepstra.c0 = 'drop'"),
        ] {
            let mut config = preset.config();
            config.apply_toml(change).unwrap();
            let [model, bands] =
                [up_to_envelope(&config), up_to(Tap::Bands, &config)].map(|config| {
                    let mut extractor = Extractor::new(&config, 16_000).unwrap();
                    let frame = extractor.extract(&samples).unwrap();
                    points(&config, &extractor, frame.as_slice())
                });
            let peak = model.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            assert!((peak.0 - 1500.0).abs() < 100.0, "{preset}: {peak:?}");
            let misfit = |&(hz, db): &(f64, f64)| {
                model.iter().min_by(|a, b| (a.0 - hz).abs().total_cmp(&(b.0 - hz).abs())).unwrap().1
                    - db
            };
            let mean = bands.iter().map(misfit).map(f64::abs).sum::<f64>() / bands.len() as f64;
            assert!(mean < 2.0, "{preset}: {mean} dB");
        }
    }
}
