//! Takes band energies from anywhere to normalised cepstra with deltas.

use cepstra_cepstrum::{DctConfig, DeltaConfig, LogConfig, Moments, NormaliseConfig, Result};

fn main() -> Result<()> {
    let bands: Vec<f32> = (0..50 * 20).map(|i| 1.1 + (0.37 * i as f32).sin()).collect();

    let cepstra =
        LogConfig::default().build(20)?.then(DctConfig::new(4).build(20)?)?.apply(&bands)?;
    let mut finish =
        NormaliseConfig::new(Moments::MeanVar).build(4)?.then(DeltaConfig::new(1).build(4)?)?;
    for frame in finish.apply(&cepstra)?.frames().take(5) {
        println!("{frame:7.3?}");
    }
    Ok(())
}
