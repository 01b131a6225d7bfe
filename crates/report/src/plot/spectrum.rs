//! A front-end's spectra, and their levels.

use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Config, Spectrum, Tap};

/// The front-end up to `tap`, with nothing added.
pub fn up_to(tap: Tap, config: &Config) -> Config {
    let mut config = config.before_normalisation();
    config.deltas.order = 0;
    config.output = tap;
    config.energy.position = EnergyPosition::None;
    config.join.clear();
    config
}

/// The dB of power in each factor of ten of the front-end's spectrum, which may be of magnitudes.
pub fn db_per_decade(config: &Config) -> f64 {
    match &config.spectrum {
        Spectrum::Periodogram(periodogram) if periodogram.magnitude => 20.0,
        _ => 10.0,
    }
}

pub fn decades(value: f32) -> f64 {
    f64::from(value).max(1e-20).log10()
}
