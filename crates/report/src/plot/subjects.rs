//! What each kind of plot shows.

use std::f64::consts::TAU;

use anyhow::{Context, Result, bail, ensure};
use cepstra_corpus::shared::{build_near, named};
use cepstra_corpus::{Level, Message, Progress};
use cepstra_features::cepstrum::{Moments, NormaliseConfig};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Bank, Config, Extractor, Features, Spectrum, Tap};
use cepstra_io::Audio;

use super::canvas::extent;
use super::heat_map::HeatMap;
use super::lines::{Curve, LineChart};

fn decibels(power: f32) -> f64 {
    10.0 * f64::from(power).max(1e-20).log10()
}

fn extract(
    config: &Config,
    audio: &Audio<f32>,
    progress: &dyn Progress,
) -> Result<(Extractor<f32>, Features<f32>)> {
    let (mut extractor, note) = build_near(config, audio.sample_rate)?;
    note.iter().for_each(|note| progress.tell(&Message::new(Level::Note, note)));
    let features = extractor.extract(&cepstra_io::resample(
        &audio.samples,
        audio.sample_rate,
        extractor.sample_rate(),
    )?)?;
    ensure!(features.frame_count() > 0, "the recording is shorter than one frame");
    Ok((extractor, features))
}

/// The front-end up to its estimator, with nothing added.
fn spectrum_only(config: &Config) -> Config {
    let mut config = config.before_normalisation();
    (config.output, config.energy.position) = (Tap::Spectrum, EnergyPosition::None);
    config
}

fn is_magnitude(config: &Config) -> bool {
    matches!(&config.spectrum, Spectrum::Periodogram(periodogram) if periodogram.magnitude)
}

pub fn features(
    title: String,
    config: &Config,
    audio: &Audio<f32>,
    progress: &dyn Progress,
) -> Result<HeatMap> {
    let (extractor, mut values) = extract(config, audio, progress)?;
    let len = values.values_per_frame();
    let are_bands = config.output != Tap::Cepstra && extractor.frequencies().len() == len;
    let (unit, scale) =
        if are_bands && config.output != Tap::LogBands && config.normalise.moments == Moments::None
        {
            let factor = if is_magnitude(config) { 2.0 } else { 1.0 };
            values = Features::new(
                values.as_slice().iter().map(|&value| (factor * decibels(value)) as f32).collect(),
                len,
            )?;
            let all = extent(values.as_slice().iter().map(|&value| value.into()), 0.0);
            ("dB", all.start.max(all.end - 90.0)..all.end)
        } else if are_bands {
            ("Value", extent(values.as_slice().iter().map(|&value| value.into()), 0.0))
        } else {
            // On one scale, c0 would hide all the others.
            values = NormaliseConfig::new(Moments::MeanVar).build(len)?.apply(values.as_slice())?;
            ("Deviations from the mean", -3.0..3.0)
        };
    let half_hop = extractor.hop() as f64 / f64::from(extractor.sample_rate()) / 2.0;
    let seconds = extractor.frame_time(0) - half_hop
        ..extractor.frame_time(values.frame_count() - 1) + half_hop;
    Ok(HeatMap {
        title,
        values,
        seconds,
        hz: if are_bands { extractor.frequencies().to_vec() } else { Vec::new() },
        scale,
        unit,
    })
}

pub fn filterbank(title: String, config: &Config, sample_rate: u32) -> Result<LineChart> {
    let mut config = spectrum_only(config);
    let (mut estimator, _) = build_near::<f64>(&config, sample_rate)?;
    let rate = estimator.sample_rate();
    let grid: Vec<f64> = (0..=1024).map(|step| f64::from(step * rate) / 2048.0).collect();
    config.output = Tap::Bands;
    let (hz, gains, unit): (_, Vec<Vec<f64>>, _) = match (
        Extractor::<f64>::new(&config, rate)?.filterbank(),
        &config.bank,
        &config.spectrum,
    ) {
        (Some(bank), ..) => {
            let (weights, bins) = (bank.weights(), estimator.frequencies().to_vec());
            (
                bins,
                (0..weights.columns())
                    .map(|bin| (0..weights.rows()).map(|filter| weights.get(filter, bin)).collect())
                    .collect(),
                "Weight",
            )
        }
        (_, Bank::BandPass(bank), _) => {
            let bank = bank.design(rate, &config.vtln)?;
            (grid.clone(), grid.iter().map(|&hz| bank.response(hz)).collect(), "Gain")
        }
        (.., Spectrum::WaveletPackets(_)) => {
            config.signal.pre_emphasis = 0.0;
            estimator = Extractor::new(&config, rate)?;
            // A cosine and a sine together take the phase out of the response.
            let mut respond = |hz: f64| {
                let tone = |part: fn(f64) -> f64| {
                    (0..estimator.frame_length())
                        .map(|n| part(TAU * hz * n as f64 / f64::from(rate)))
                        .collect::<Vec<_>>()
                };
                let [cosine, sine] =
                    [f64::cos, f64::sin].map(tone).map(|tone| estimator.extract(&tone));
                anyhow::Ok(
                    cosine?.as_slice().iter().zip(sine?.as_slice()).map(|(a, b)| a + b).collect(),
                )
            };
            (grid.clone(), grid.iter().map(|&hz| respond(hz)).collect::<Result<_>>()?, "Power gain")
        }
        _ => bail!("{title} has no filterbank"),
    };
    let curve = |filter: usize| Curve {
        name: String::new(),
        points: hz.iter().zip(&gains).map(|(&hz, gains)| (hz, gains[filter])).collect(),
        is_backdrop: false,
    };
    let count = gains[0].len();
    Ok(LineChart {
        title: format!("{title}: {count} filters at {rate} Hz"),
        axes: ["Frequency in Hz".into(), unit.into()],
        curves: (0..count).map(curve).collect(),
        steps: Vec::new(),
    })
}

/// The envelopes at `seconds`, or at the loudest frame, over the periodogram of the first one's frame.
pub fn envelopes(
    title: &str,
    names: &[String],
    audio: &Audio<f32>,
    mut seconds: Option<f64>,
    progress: &dyn Progress,
) -> Result<LineChart> {
    let duration = audio.samples.len() as f64 / f64::from(audio.sample_rate);
    ensure!(
        seconds.is_none_or(|seconds| (0.0..=duration).contains(&seconds)),
        "--time must lie within the recording's {duration:.2} s"
    );
    let mut subjects: Vec<(&str, Config)> = names
        .iter()
        .map(|name| named(name, progress).map(|config| (name.as_str(), spectrum_only(&config))))
        .collect::<Result<_, _>>()?;
    let (_, mut periodogram) = subjects.first().context("--presets is empty")?.clone();
    periodogram.spectrum = Config::default().spectrum;
    periodogram.set("spectrum.fft_size", "double")?;
    subjects.insert(0, ("periodogram", periodogram));

    let mut curves = Vec::new();
    for (name, config) in subjects {
        let (extractor, spectra) =
            extract(&config, audio, progress).with_context(|| name.to_owned())?;
        let fitness = |(t, frame): &(usize, &[f32])| {
            seconds.map_or(frame.iter().sum::<f32>().into(), |seconds| {
                -(extractor.frame_time(*t) - seconds).abs()
            })
        };
        let (t, frame) = spectra
            .frames()
            .enumerate()
            .max_by(|a, b| fitness(a).total_cmp(&fitness(b)))
            .context("there is no frame")?;
        if curves.is_empty() {
            seconds = Some(extractor.frame_time(t));
        }
        let factor = if is_magnitude(&config) { 2.0 } else { 1.0 };
        let points = extractor
            .frequencies()
            .iter()
            .zip(frame)
            .map(|(&hz, &value)| (hz, factor * decibels(value)))
            .collect();
        curves.push(Curve { name: name.into(), points, is_backdrop: curves.is_empty() });
    }
    Ok(LineChart {
        title: format!("{title} at {:.3} s", seconds.unwrap_or(0.0)),
        axes: ["Frequency in Hz".into(), "Power in dB".into()],
        curves,
        steps: Vec::new(),
    })
}
