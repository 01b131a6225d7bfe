//! Finds the strongest frequency in each frame of a sweep, with this crate alone.

use cepstra_core::{FftOutput, FrameConfig, PipelineBuilder, Result, SignalConfig, Window, fft};

fn main() -> Result<()> {
    let sweep: Vec<f32> = (0..1600).map(|n| (5e-4 * (n * n) as f32).sin()).collect();

    let framing = FrameConfig::default().framing(16_000)?;
    let mut builder = PipelineBuilder::new(&SignalConfig::default(), framing)?;
    builder.transform(Window::Hann.build(framing.length())?)?;
    builder.transform(fft(framing.length(), 512, FftOutput::Power)?)?;
    let mut pipeline = builder.build();

    for (t, power) in pipeline.extract(&sweep)?.frames().enumerate() {
        let peak = (0..power.len()).max_by(|&a, &b| power[a].total_cmp(&power[b])).unwrap_or(0);
        println!("{:.4} s  {:.0} Hz", pipeline.frame_time(t), peak as f64 * 16_000.0 / 512.0);
    }
    Ok(())
}
