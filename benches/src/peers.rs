//! Races the crates `cortix` and `mel_spec` for `cargo xtask peers`. It takes a file of `f32`
//! samples at 16 kHz, and prints a line of JSON for each race.

use std::hint::black_box;
use std::time::Instant;

use cepstra_benches::{RATE, median};
use cepstra_features::{Bank, Extractor, Isa, Preset, Spectrum, Tap};
use cortix::{GammatoneFilter, GammatoneFilterbank, Scale};
use mel_spec::fbank::{Fbank, FbankConfig};
use serde_json::{Map, json};

const ROUNDS: usize = 11;

/// The mean time of a call over 20 ms or more, after one that warms the caches.
fn seconds(mut job: impl FnMut()) -> f64 {
    job();
    let (start, mut calls) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < 0.02 {
        job();
        calls += 1.0;
    }
    start.elapsed().as_secs_f64() / calls
}

struct Peer<F> {
    name: &'static str,
    floor: Option<f64>,
    agreement: String,
    job: F,
}

fn race(preset: Preset, clip: &[f32], mut peer: Peer<impl FnMut()>) {
    let mut isas = Isa::available();
    isas.retain(|isa| isa.name() != "portable" || isa.name() == Isa::best().name());
    let (mut theirs, mut ours) = (Vec::new(), vec![Vec::new(); isas.len()]);
    for _ in 0..ROUNDS {
        theirs.push(seconds(&mut peer.job));
        for (&isa, times) in isas.iter().zip(&mut ours) {
            let mut extractor =
                Extractor::builder(&preset.config(), RATE).isa(isa).build().expect("presets build");
            times.push(seconds(|| drop(black_box(extractor.extract(clip)))));
        }
    }
    let by_isa = |figure: &dyn Fn(&[f64]) -> Vec<f64>| -> Map<_, _> {
        let medians = ours.iter().map(|times| median(figure(times)).into());
        isas.iter().map(Isa::to_string).zip(medians).collect()
    };
    let result = json!({
        "ours": format!("`{preset}`"),
        "peer": peer.name,
        "floors": peer.floor.map(|floor| [floor; 2]),
        "agreement": peer.agreement,
        "peer_seconds": by_isa(&|_| theirs.clone()),
        "seconds": by_isa(&<[f64]>::to_vec),
        "ratios": by_isa(&|times| theirs.iter().zip(times).map(|(peer, own)| peer / own).collect()),
    });
    println!("{result}");
}

/// Its filters, given our centres and widths, against our squared amplitudes: the median
/// distance in dB. Its response is C(n+3, 3)·pⁿ and not n³·pⁿ, so they cannot be the same.
fn distance_from_cortix(preset: Preset, clip: &[f32]) -> f64 {
    let mut config = preset.config();
    (config.spectrum, config.output) = (Spectrum::SquaredAmplitude, Tap::Bands);
    let Bank::BandPass(layout) = &config.bank else { panic!("{preset} has no band-pass bank") };
    let bank = layout.design(RATE, &config.vtln).expect("presets build");
    let mut extractor = Extractor::new(&config, RATE).expect("presets build");
    let ours = extractor.extract(clip).expect("the samples are finite");
    let mut distances = Vec::new();
    for (band, (&centre, &erb)) in bank.centres().iter().zip(bank.erbs()).enumerate() {
        let mut filter =
            GammatoneFilter::new(centre as f32, (layout.decay * erb) as f32, RATE as f32);
        // The mean square of a band is half that of its envelope.
        let power: Vec<f32> = clip.iter().map(|&x| filter.tick(x).powi(2) / 2.0).collect();
        let frames = power.windows(extractor.frame_length()).step_by(extractor.hop());
        distances.extend(frames.zip(ours.frames()).map(|(frame, ours)| {
            let theirs = frame.iter().sum::<f32>() / frame.len() as f32;
            f64::from(10.0 * (theirs / ours[band]).log10().abs())
        }));
    }
    median(distances)
}

fn against_cortix(preset: Preset, bands: usize, clip: &[f32]) {
    let distance = distance_from_cortix(preset, clip);
    assert!(distance < 1.0, "cortix's bands are {distance} dB from ours");
    let mut bank = GammatoneFilterbank::builder()
        .bands(bands)
        .range(20.0, 8000.0)
        .sample_rate(RATE as f32)
        .scale(Scale::Mel)
        .smoothing(0.0)
        .build();
    let job = || {
        for hop in clip.chunks(160) {
            bank.process(hop);
            black_box(bank.envelope());
        }
    };
    let agreement = format!(
        "No: it gives unsmoothed envelopes, and no Teager energy or cepstra. Its filters' powers are \
         {distance:.2} dB from ours in the median"
    );
    race(preset, clip, Peer { name: "`cortix` 0.1.0", floor: Some(10.0), agreement, job });
}

fn against_mel_spec(clip: &[f32]) {
    let fbank = Fbank::new(FbankConfig { apply_cmn: false, ..FbankConfig::default() });
    let scaled: Vec<f32> = clip.iter().map(|x| x * 32768.0).collect();
    let mut alike = Preset::KaldiFbank80.config();
    alike.set("bank.slope_axis", "hz").expect("a mel bank has this key");
    let ours = Extractor::new(&alike, RATE)
        .and_then(|mut extractor| extractor.extract(clip))
        .expect("the preset runs");
    let theirs = fbank.compute(&scaled);
    assert_eq!(theirs.dim(), (ours.frame_count(), ours.values_per_frame()));
    let differences = theirs.iter().zip(ours.as_slice()).map(|(a, b)| f64::from((a - b).abs()));
    let largest = differences.max_by(f64::total_cmp).expect("there are frames");
    assert!(largest <= 2e-3, "mel_spec differs by {largest}");
    let (agreement, job) =
        (format!("Within {largest:.0e} once we too use triangles in Hz"), || {
            drop(black_box(fbank.compute(&scaled)))
        });
    race(
        Preset::KaldiFbank80,
        clip,
        Peer { name: "`mel_spec` 0.5.0", floor: None, agreement, job },
    );
}

fn main() {
    let path = std::env::args_os().nth(1).expect("give a file of samples");
    let bytes = std::fs::read(path).expect("the file of samples can be read");
    let clip: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    against_cortix(Preset::Tecc, 25, &clip);
    against_cortix(Preset::Tecc100, 100, &clip);
    against_mel_spec(&clip);
}
