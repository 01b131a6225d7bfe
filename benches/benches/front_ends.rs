//! The cost of a frame of each preset, on one thread, at 16 kHz in `f32`.
//!
//! Criterion reports times. Each of its samples also times one `realfft` 512-point transform, the
//! unit F, and the table at the end gives the median ratio, which is steadier than any time.
//! `CEPSTRA_ISA=avx2` picks another instruction set.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cepstra_benches::{RATE, median};
use cepstra_features::{Auto, Extractor, Isa, Preset};
use criterion::{Criterion, Throughput};
use realfft::RealFftPlanner;

/// The most F that a frame may cost.
const TARGETS: &[(f64, &[&str])] = &[
    (1.0, &["mfcc", "kaldi-fbank80", "kaldi-mfcc", "whisper-80"]),
    (1.5, &["plp", "rplp", "lpcc"]),
    (2.5, &["mfcc-dense", "sbc", "wpf"]),
    (3.0, &["rplp-dense"]),
    (5.0, &["wpsr125", "wpsr250", "owpf"]),
    (6.0, &["tecc", "tecc, then silence"]),
    (8.0, &["pncc", "robust", "robust-live"]),
    (10.0, &["mvdr", "warped-mvdr", "scaled-mvdr", "mfcc, 10 ms pushes"]),
    (20.0, &["tecc-100", "tecc-gabor"]),
];

struct Harness {
    criterion: Criterion,
    isa: Isa,
    /// Each job's name, nanoseconds a frame, and ratio to F.
    results: Vec<(String, f64, f64)>,
}

impl Harness {
    fn extractor(&self, preset: Preset) -> Extractor<f32> {
        let config = preset.config();
        let rate = if let Auto::Is(rate) = config.signal.sample_rate { rate } else { RATE };
        Extractor::builder(&config, rate).isa(self.isa).build().expect("presets build")
    }

    fn time(&mut self, name: &str, frames: usize, mut job: impl FnMut()) {
        let mut unit = unit_timer();
        let (mut times, mut ratios) = (Vec::new(), Vec::new());
        let mut group = self.criterion.benchmark_group("frame");
        group.throughput(Throughput::Elements(frames as u64)).bench_function(name, |bencher| {
            bencher.iter_custom(|iterations| {
                let start = Instant::now();
                (0..iterations).for_each(|_| job());
                let elapsed = start.elapsed();
                let per_frame = elapsed.as_secs_f64() / iterations as f64 / frames as f64;
                times.push(per_frame * 1e9);
                ratios.push(per_frame / unit());
                elapsed
            });
        });
        group.finish();
        if !times.is_empty() {
            self.results.push((name.to_owned(), median(times), median(ratios)));
        }
    }

    fn batch(&mut self, name: &str, preset: Preset, samples: &[f32]) {
        let mut extractor = self.extractor(preset);
        let frames = extractor.frame_count(samples.len());
        self.time(name, frames, || drop(black_box(extractor.extract(black_box(samples)))));
    }

    fn pushes(&mut self, preset: Preset, samples: &[f32]) {
        let extractor = self.extractor(preset);
        let mut stream = extractor.stream().expect("this preset streams");
        self.time(&format!("{preset}, 10 ms pushes"), extractor.frame_count(samples.len()), || {
            for chunk in samples.chunks(160) {
                stream.push(chunk, |frame| _ = black_box(frame)).expect("the samples are finite");
            }
            stream.finish(|frame| _ = black_box(frame));
        });
    }

    fn report(&self) {
        println!("\n| Job ({}) | ns a frame | F a frame | Target |\n|---|--:|--:|---|", self.isa);
        for (name, ns, ratio) in &self.results {
            let target = TARGETS.iter().find(|(_, names)| names.contains(&name.as_str()));
            let verdict = target.map(|(most, _)| {
                format!("{most} {}", if ratio <= most { "met" } else { "MISSED" })
            });
            println!("| {name} | {ns:.0} | {ratio:.2} | {} |", verdict.unwrap_or_default());
        }
    }
}

/// Gives the seconds that one transform takes now.
fn unit_timer() -> impl FnMut() -> f64 {
    const REPEATS: u32 = 2000;
    let fft = RealFftPlanner::<f32>::new().plan_fft_forward(512);
    // The transform overwrites its input. Zeros stay zeros, cost the same, and need no copying.
    let (mut input, mut output, mut scratch) =
        (fft.make_input_vec(), fft.make_output_vec(), fft.make_scratch_vec());
    move || {
        let start = Instant::now();
        for _ in 0..REPEATS {
            fft.process_with_scratch(black_box(&mut input), &mut output, &mut scratch)
                .expect("sizes match");
        }
        start.elapsed().as_secs_f64() / f64::from(REPEATS)
    }
}

/// The sample sentence, repeated to ten seconds.
fn speech() -> Vec<f32> {
    let wav = hound::WavReader::new(&include_bytes!("../../samples/synthetic-speech.wav")[..])
        .expect("the sample is a WAV file");
    let sentence: Vec<f32> =
        wav.into_samples::<i16>().flatten().map(|x| f32::from(x) / 32768.0).collect();
    sentence.into_iter().cycle().take(10 * RATE as usize).collect()
}

fn main() {
    let isa = match std::env::var("CEPSTRA_ISA") {
        Ok(name) => name.parse().expect("CEPSTRA_ISA names an instruction set"),
        Err(_) => Isa::best(),
    };
    let criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .nresamples(2000);
    let mut harness =
        Harness { criterion: criterion.configure_from_args(), isa, results: Vec::new() };
    let speech = speech();

    for &preset in Preset::ALL {
        harness.batch(preset.name(), preset, &speech);
    }
    harness.pushes(Preset::Mfcc, &speech);
    let mut fading = speech.clone();
    fading[RATE as usize..].fill(0.0);
    harness.batch("tecc, then silence", Preset::Tecc, &fading);
    harness.time("mfcc, 1 s with set-up", 98, || {
        let extractor = Extractor::builder(&Preset::Mfcc.config(), RATE).isa(isa).build();
        black_box(
            extractor
                .and_then(|mut extractor| extractor.extract(&speech[..RATE as usize]))
                .expect("mfcc runs"),
        );
    });
    harness.report();
}
