//! A sweep's squared amplitude is flat, and its Teager energy rises with its frequency.

use cepstra_energy::{Operator, Result};

fn main() -> Result<()> {
    let sweep: Vec<f32> = (0..1600).map(|n| (4e-4 * (n * n) as f32).sin()).collect();
    let squared = Operator::SquaredAmplitude.framed_means(&sweep, 400, 160)?;
    let teager = Operator::Teager.framed_means(&sweep, 400, 160)?;
    for (squared, teager) in squared.iter().zip(teager) {
        println!("squared {squared:.3}  Teager {teager:.3}");
    }
    Ok(())
}
