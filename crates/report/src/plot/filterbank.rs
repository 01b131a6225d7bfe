//! The response of each of a front-end's filters.

use std::f64::consts::TAU;

use cepstra_features::rates::build_near;
use cepstra_features::{Bank, Config, Extractor, Spectrum, Tap};

use super::lines::{Curve, LineChart};
use super::spectrum::up_to;
use crate::error::{Error, Result};

pub fn chart(title: &str, config: &Config, sample_rate: u32) -> Result<LineChart> {
    let refused = || Error::refused(format_args!("{title} has no filterbank"));
    if !config.output.leads_to_cepstra() {
        return Err(refused());
    }
    let mut config = up_to(Tap::Spectrum, config);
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
                Ok(cosine?.as_slice().iter().zip(sine?.as_slice()).map(|(a, b)| a + b).collect())
            };
            (grid.clone(), grid.iter().map(|&hz| respond(hz)).collect::<Result<_>>()?, "Power gain")
        }
        _ => return Err(refused()),
    };
    let curve = |filter: usize| {
        Curve::new("", hz.iter().zip(&gains).map(|(&hz, gains)| (hz, gains[filter])))
    };
    let count = gains[0].len();
    let title = format!("{title}: {count} filters at {rate} Hz");
    Ok(LineChart::new(&title, ["Frequency in Hz", unit], (0..count).map(curve).collect()))
}
