//! Streams a tone in 10 ms pieces, as from a microphone, and prints each frame as it is ready.

use cepstra_features::{Extractor, Preset, Result};

fn main() -> Result<()> {
    let mut config = Preset::RplpDense.config();
    config.deltas.order = 1;
    let extractor = Extractor::<f32>::new(&config, 16_000)?;
    println!(
        "{} values a frame, {} samples of look-ahead",
        extractor.values_per_frame(),
        extractor.look_ahead()
    );

    let tone: Vec<f32> = (0..1600).map(|n| 0.5 * (0.2 * n as f32).sin()).collect();
    let mut stream = extractor.stream()?;
    let show = |frame: &[f32]| println!("{:7.3?} …", &frame[..5]);
    for piece in tone.chunks(160) {
        stream.push(piece, show)?;
    }
    stream.finish(show);
    Ok(())
}
