use cepstra_core::{Isa, Resampler, Sample};
use cepstra_testkit::signals::{noise, single};
use cepstra_testkit::{assert_close, assert_refused};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _, WindowFunction};

/// Two rates, and the filter's length at the first. The last two ratios do not suit the lane FFT.
const RATES: [(u32, u32, usize); 9] = [
    (48_000, 16_000, 3072),
    (44_100, 16_000, 3528),
    (24_000, 16_000, 1536),
    (22_050, 16_000, 1764),
    (8000, 16_000, 1024),
    (16_000, 22_050, 1280),
    (48_000, 44_100, 1280),
    (11_025, 16_000, 1764),
    (17_600, 8000, 2266),
];

fn by_rubato(signal: &[f64], from: u32, to: u32, taps: usize) -> Vec<f64> {
    let window = WindowFunction::BlackmanHarris2;
    let mut filter =
        Fft::new_custom(from as usize, to as usize, taps, 1, 1, window, FixedSync::Both).unwrap();
    let mut padded = signal.to_vec();
    padded.resize(signal.len() + 3 * taps, 0.0);
    let mut output = Vec::new();
    for block in padded.chunks_exact(taps) {
        let block = InterleavedSlice::new(block, 1, taps).unwrap();
        output.extend(filter.process(&block, None).unwrap().take_data());
    }
    let len = (signal.len() * to as usize).div_ceil(from as usize);
    output[filter.output_delay()..][..len].to_vec()
}

fn run<T: Sample>(resampler: &mut Resampler<T>, signal: &[T], chunk: usize) -> Vec<T> {
    let mut output = Vec::new();
    signal.chunks(chunk).for_each(|piece| resampler.push(piece, &mut output).unwrap());
    resampler.finish(&mut output);
    output
}

#[test]
fn it_gives_rubatos_samples_on_every_instruction_set() {
    let signal = noise(30_001, 4);
    for (from, to, taps) in RATES {
        let expected = by_rubato(&signal, from, to, taps);
        for isa in Isa::available() {
            let double = run(&mut Resampler::with_isa(from, to, isa).unwrap(), &signal, 5000);
            // The filter's leak at the Nyquist frequency, which depends on the blocks' edges.
            assert_close(&double, &expected, 1, 1e-8);
            let mut resampler = Resampler::with_isa(from, to, isa).unwrap();
            assert_close(&run(&mut resampler, &single(&signal), 5000), &expected, 1, 5e-7);
        }
    }
}

#[test]
fn any_chunking_gives_the_same_bits() {
    let signal = single(&noise(25_000, 5));
    for (from, to, _) in RATES {
        let mut resampler = Resampler::new(from, to).unwrap();
        let whole = run(&mut resampler, &signal, usize::MAX);
        for chunk in [1, 160, 7681] {
            assert!(run(&mut resampler, &signal, chunk) == whole, "{from} to {to} by {chunk}");
        }
    }
}

#[test]
fn the_stated_delay_is_the_longest_wait() {
    for (from, to, _) in RATES {
        let mut resampler = Resampler::new(from, to).unwrap();
        let mut output = Vec::new();
        let mut longest = 0;
        for pushed in 1..40_000 {
            let next_moment = output.len() * from as usize / to as usize;
            longest = longest.max(pushed - next_moment);
            resampler.push(&[0.0_f32], &mut output).unwrap();
        }
        assert_eq!(longest, resampler.delay(), "{from} to {to}");
    }
}

#[test]
fn a_bad_sample_is_refused_by_its_place_and_the_stream_goes_on() {
    let mut resampler = Resampler::new(8000, 16_000).unwrap();
    let mut output = Vec::new();
    resampler.push(&[0.0; 10], &mut output).unwrap();
    assert_refused(resampler.push(&[0.0, f32::NAN], &mut output), &["sample 11", "NaN"]);
    resampler.finish(&mut output);
    assert_eq!(output, [0.0; 20]);
    assert_refused(Resampler::<f32>::new(0, 16_000), &["sample rate", "0"]);
}

#[test]
fn digital_silence_stays_exact_beyond_the_filters_reach() {
    let mut signal = noise(40_000, 1);
    signal[9001..30_002].fill(0.0);
    for (from, to, taps) in RATES {
        let output = run(&mut Resampler::new(from, to).unwrap(), &signal, 777);
        let at = |sample: usize| sample * to as usize / from as usize;
        let silence = &output[at(9001 + taps / 2) + 1..at(30_002 - taps / 2)];
        assert!(silence.iter().all(|&sample| sample == 0.0), "{from} to {to}");
        // The filter's tails are still there.
        assert!(output[at(9001 + taps / 3)] != 0.0 && output[at(30_002 - taps / 3)] != 0.0);
    }
}
