//! Tracks a sawtooth that glides up an octave, from 100 Hz, in one second.

use cepstra_pitch::{AutocorrelationConfig, FrameConfig, Length, Result, Tracker};

fn main() -> Result<()> {
    let cycles = |n: u16| 100.0 * (f32::from(n) / 16_000.0).exp2() / 2_f32.ln();
    let signal: Vec<f32> = (0..16_000).map(|n| cycles(n).fract() - 0.5).collect();

    let mut frame = FrameConfig::default();
    frame.length = Length::Ms(50.0);
    let mut pipeline = AutocorrelationConfig::default().pipeline(frame.framing(16_000)?)?;
    for (t, frame) in pipeline.extract(&signal)?.frames().enumerate().step_by(10) {
        println!("{:.3} s: {:5.1} Hz, strength {:.2}", pipeline.frame_time(t), frame[0], frame[1]);
    }
    Ok(())
}
