use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, check};
use serde::{Deserialize, Serialize};

/// Spectral subtraction on bands, as Sphinx's `-remove_noise` does it.
///
/// The noise is the lower envelope of each band's smoothed power. What exceeds it is masked after
/// peaks and floored by its own lower envelope. Its ratio to the power, averaged over neighbouring
/// bands, is the gain. It expects bands of 16-bit samples.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DenoiseConfig {
    /// How much of the smoothed power stays from frame to frame.
    pub power_memory: f64,
    /// How much of a lower envelope stays when its input is above it.
    pub rise_memory: f64,
    /// How much of it stays when its input is below it.
    pub fall_memory: f64,
    /// How much of a masking peak stays from frame to frame.
    pub peak_memory: f64,
    /// The share of the peak that a masked value is set to.
    pub masked_share: f64,
    /// The gain lies between this and its reciprocal.
    pub most_gain: f64,
    /// The number of bands on either side over which the gain is averaged.
    pub neighbours: usize,
}

impl Default for DenoiseConfig {
    fn default() -> Self {
        Self {
            power_memory: 0.7,
            rise_memory: 0.995,
            fall_memory: 0.5,
            peak_memory: 0.85,
            masked_share: 0.2,
            most_gain: 20.0,
            neighbours: 4,
        }
    }
}

impl DenoiseConfig {
    /// The transform for consecutive frames of `len` bands. Reset it between signals.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        for (name, share) in [
            ("power_memory", self.power_memory),
            ("rise_memory", self.rise_memory),
            ("fall_memory", self.fall_memory),
            ("peak_memory", self.peak_memory),
            ("masked_share", self.masked_share),
        ] {
            check::number(name, share, 0.0..=1.0)?;
        }
        check::number("most_gain", self.most_gain, 1.0..=1e3)?;
        check::count("neighbours", self.neighbours, 0..=1024)?;
        check::values_per_frame("number of bands", len)?;
        Transform::new(Denoise {
            config: self.clone(),
            bands: vec![Band::default(); len],
            gain_sums: vec![0.0; len + 1],
            started: false,
        })
    }

    fn lower_envelope(&self, envelope: f64, input: f64) -> f64 {
        blend(envelope, input, if input >= envelope { self.rise_memory } else { self.fall_memory })
    }

    fn gain(&self, band: &mut Band, input: f64) -> f64 {
        band.power = blend(band.power, input, self.power_memory);
        band.noise = self.lower_envelope(band.noise, band.power);
        let excess = (band.power - band.noise).max(1.0);
        band.floor = self.lower_envelope(band.floor, excess);
        let peak = band.peak * self.peak_memory;
        band.peak = peak.max(excess);
        let unmasked =
            if excess < self.peak_memory * peak { self.masked_share * peak } else { excess };
        (unmasked.max(band.floor) / band.power).clamp(1.0 / self.most_gain, self.most_gain)
    }
}

fn blend(old: f64, new: f64, memory: f64) -> f64 {
    memory * old + (1.0 - memory) * new
}

#[derive(Clone, Default)]
struct Band {
    power: f64,
    noise: f64,
    floor: f64,
    peak: f64,
}

#[derive(Clone)]
struct Denoise {
    config: DenoiseConfig,
    bands: Vec<Band>,
    /// The sum of the gains below each band.
    gain_sums: Vec<f64>,
    started: bool,
}

impl<T: Sample> Stage<T> for Denoise {
    fn shape(&self) -> Shape {
        Shape::new(self.bands.len(), self.bands.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (frames, lanes, len) = (block.frame_count(), block.lanes(), self.bands.len());
        let values = block.values();
        for lane in 0..frames {
            for (i, band) in self.bands.iter_mut().enumerate() {
                // The least input keeps the smoothed power out of the denormals in silence.
                let input = values[i * lanes + lane].as_f64().max(1e-100);
                if !self.started {
                    let quiet = input / self.config.most_gain;
                    *band = Band { power: input, noise: quiet, floor: quiet, peak: 0.0 };
                }
                self.gain_sums[i + 1] = self.gain_sums[i] + self.config.gain(band, input);
            }
            self.started = true;
            for i in 0..len {
                let (first, end) = (
                    i.saturating_sub(self.config.neighbours),
                    len.min(i + self.config.neighbours + 1),
                );
                values[i * lanes + lane] *=
                    T::of((self.gain_sums[end] - self.gain_sums[first]) / (end - first) as f64);
            }
        }
    }

    fn reset(&mut self) {
        self.started = false;
    }
}
