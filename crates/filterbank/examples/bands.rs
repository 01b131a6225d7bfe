//! Weighs a spectrum with a mel bank, and filters a tone with a gammatone bank.

use cepstra_filterbank::{BandPassBank, Bins, FilterShape, MelBank, Result, SpectralBank, Vtln};

fn main() -> Result<()> {
    let mel = MelBank::new(8).design(&Bins::of_fft(512, 16_000)?, &Vtln::default())?;
    let falling: Vec<f32> = (1..=257).map(|bin| 1.0 / bin as f32).collect();
    for (centre, band) in mel.centres().iter().zip(mel.build()?.apply(&falling)?) {
        println!("mel {centre:6.0} Hz  {band:.4}");
    }

    let gammatone =
        BandPassBank::new(FilterShape::Gammatone, 8, 200.0).design(16_000, &Vtln::default())?;
    let tone: Vec<f64> = (0..1600).map(|n| (0.36 * f64::from(n)).cos()).collect();
    let outputs = gammatone.build()?.apply(&tone)?;
    for (channel, centre) in gammatone.centres().iter().enumerate() {
        let peak =
            outputs.frames().skip(800).map(|sample| sample[channel].abs()).fold(0.0, f64::max);
        println!("gammatone {centre:6.0} Hz  {peak:.4}");
    }
    Ok(())
}
