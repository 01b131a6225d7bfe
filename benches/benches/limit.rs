//! How near a frame of `kaldi-fbank80` comes to the processor's peak rate of multiply-adds.

use std::hint::black_box;
use std::time::Instant;

use cepstra_benches::{RATE, median};
use cepstra_features::engine::kernel;
use cepstra_features::engine::simd::{Lanes, MAX_LANES};
use cepstra_features::{Extractor, Isa, Preset, Sample};

const ROUNDS: usize = 501;
/// Enough independent sums to hide the latency, and few enough for 16 registers.
const SUMS: usize = 12;
const STEPS: usize = 300_000;

kernel!(fn multiply_add = multiply_add_lanes(values: &mut [T]));

#[inline(always)]
fn multiply_add_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &mut [T]) {
    let rows = V::rows_mut(values);
    let factor = V::constant(cpu, black_box(0.5));
    let mut sums = [factor; SUMS];
    for i in 0..SUMS {
        sums[i] = V::load(cpu, &rows[i]);
    }
    for _ in 0..STEPS {
        for i in 0..SUMS {
            sums[i] = sums[i].mul_add(factor, factor);
        }
    }
    for i in 0..SUMS {
        sums[i].store(&mut rows[i]);
    }
}

/// What a frame needs if every product is fused with a sum. A lone sum or product counts as one.
fn multiply_adds(extractor: &Extractor<f32>) -> [(&'static str, usize); 5] {
    let bank = extractor.filterbank().expect("the preset has a bank").weights();
    let weights = bank.to_rows().concat().iter().filter(|&&weight| weight != 0.0).count();
    // 512 samples take four passes of 64 radix-4 butterflies, of which 64 + 16 + 4 + 1 are real.
    let fft = 85 * 20 + (4 * 64 - 85) * 22;
    [
        ("mean, pre-emphasis and window", 4 * extractor.frame_length()),
        ("FFT", fft),
        ("power", 2 * bank.columns()),
        ("bank", weights),
        ("logarithm", 10 * bank.rows()),
    ]
}

fn seconds(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}

fn main() {
    let config = Preset::KaldiFbank80.config();
    let steps = multiply_adds(&Extractor::new(&config, RATE).expect("presets build"));
    let needed: usize = steps.iter().map(|(_, count)| count).sum();
    println!("A frame needs {needed} multiply-adds: {steps:?}\n");
    println!("| Instruction set | Peak, in multiply-adds a ns | Limit | Our time | Our share |");
    println!("|---|--:|--:|--:|--:|");

    let clip: Vec<f32> = (0..10 * RATE).map(|n| (n as f32).sin() / 2.0).collect();
    for isa in Isa::available() {
        let builder = Extractor::builder(&config, RATE).isa(isa);
        let mut extractor = builder.build().expect("presets build");
        let frames = extractor.frame_count(clip.len()) as f64;
        let done = (SUMS * STEPS * isa.lanes::<f32>()) as f64;
        let (mut peaks, mut times, mut shares) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let mut values = [1.0_f32; SUMS * MAX_LANES];
            let peak = done / seconds(|| multiply_add(isa, black_box(&mut values))) / 1e9;
            let time = seconds(|| drop(black_box(extractor.extract(&clip)))) / frames * 1e9;
            peaks.push(peak);
            times.push(time);
            shares.push(100.0 * needed as f64 / peak / time);
        }
        let peak = median(peaks);
        let limit = needed as f64 / peak;
        let time = median(times);
        println!("| {isa} | {peak:.1} | {limit:.0} ns | {time:.0} ns | {:.0}% |", median(shares));
    }
}
