//! Prints the periodogram and two envelopes of one voiced frame, in dB.

use cepstra_spectral::{FftSize, LpConfig, MvdrConfig, PeriodogramConfig, Result, Window};

fn main() -> Result<()> {
    let voiced: Vec<f64> =
        (0..256).map(|n| f64::from(n % 80)).map(|n| (-0.05 * n).exp() * (0.4 * n).sin()).collect();
    let frame = Window::Hamming.build(256)?.apply(&voiced)?;

    let mut periodogram = PeriodogramConfig::default();
    periodogram.fft_size = FftSize::Double;
    let power = periodogram.build(256)?.apply(&frame)?;
    let lp = LpConfig::new(20).build(256)?.apply(&frame)?;
    let mvdr = MvdrConfig::new(60).build(256)?.apply(&frame)?;

    println!("   Hz   power      LP    MVDR");
    for k in (0..power.len()).step_by(16) {
        let [power, lp, mvdr] = [power[k], lp[k], mvdr[k]].map(|value| 10.0 * value.log10());
        println!("{:5} {power:7.1} {lp:7.1} {mvdr:7.1}", k * 16_000 / 512);
    }
    Ok(())
}
