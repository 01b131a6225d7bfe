use cepstra_spectral::{Wavelet, WaveletPacketConfig};
use cepstra_testkit::signals::{noise, tone};
use cepstra_testkit::{assert_close, assert_refused, seeded};
use proptest::prelude::*;

fn full_tree(wavelet: Wavelet, depth: u32) -> WaveletPacketConfig {
    WaveletPacketConfig::new(wavelet, [[0.0, 8000.0, 8000.0 / f64::from(1 << depth)]])
}

fn any_wavelet() -> impl Strategy<Value = Wavelet> {
    prop_oneof![
        (1..=32_usize).prop_map(|n| Wavelet::Daubechies(2 * n)),
        (0..3_usize).prop_map(|n| Wavelet::BattleLemarie(2 * n + 1))
    ]
}

/// One step of the definition, in time.
fn split(x: &[f64], taps: &[f64], high: bool) -> Vec<f64> {
    let first = 1 - taps.len() as i64 / 2;
    let tap = |n: i64| {
        if high {
            taps[(1 - n - first) as usize] * if n % 2 == 0 { 1.0 } else { -1.0 }
        } else {
            taps[(n - first) as usize]
        }
    };
    let sample = |n: i64| x[n.rem_euclid(x.len() as i64) as usize];
    (0..x.len() as i64 / 2)
        .map(|k| (first..first + taps.len() as i64).map(|n| tap(n) * sample(2 * k + n)).sum())
        .collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_full_tree_conserves_energy(wavelet in any_wavelet(), depth in 0..=8_u32, seed: u64) {
        let x = noise(256, seed);
        let means = full_tree(wavelet, depth).build(256, 16_000).unwrap().apply(&x).unwrap();
        assert_close(&[means.iter().sum::<f64>() * f64::from(256 >> depth)], &[x.iter().map(|x| x * x).sum::<f64>()], 1, 1e-10);
    }

    #[test]
    fn coefficients_equal_filtering_in_time(wavelet in any_wavelet(), depth in 0..=6_u32, seed: u64) {
        let (x, taps) = (noise(64, seed), wavelet.taps().unwrap());
        let band = |i: u32| (0..depth).rev().fold(x.clone(), |node, bit| split(&node, &taps, (i ^ (i >> 1)) >> bit & 1 == 1));
        let expected: Vec<f64> = (0..1 << depth).flat_map(band).collect();
        assert_close(&full_tree(wavelet, depth).build_coefficients(64, 16_000).unwrap().apply(&x).unwrap(), &expected, 64, 1e-11);
    }
}

#[test]
fn filters_have_their_known_taps() {
    let root = 3_f64.sqrt();
    let four = [1.0 + root, 3.0 + root, 3.0 - root, 1.0 - root].map(|tap| tap / 32_f64.sqrt());
    assert_close(&Wavelet::Daubechies(4).taps().unwrap(), &four, 4, 1e-14);
    assert_close(
        &Wavelet::BattleLemarie(5).taps().unwrap()[126..129],
        &[0.442_463, 0.747_234, 0.442_463],
        3,
        5e-7,
    );
}

#[test]
fn a_tone_at_a_bands_centre_is_strongest_there() {
    for config in [
        WaveletPacketConfig::default(),
        full_tree(Wavelet::Daubechies(12), 4),
        full_tree(Wavelet::BattleLemarie(5), 6),
    ] {
        let mut transform = config.build(256, 16_000).unwrap();
        for (band, centre) in config.centres(256, 16_000).unwrap().into_iter().enumerate() {
            let signal = tone(256 + 64, centre, 16e3);
            // Summed over phases, since a band of two coefficients depends on the phase.
            let frames: Vec<Vec<f64>> =
                signal.windows(256).map(|frame| transform.apply(frame).unwrap()).collect();
            let level = |band: &usize| frames.iter().map(|means| means[*band]).sum::<f64>();
            assert_eq!(
                (0..transform.output_len()).max_by(|a, b| level(a).total_cmp(&level(b))),
                Some(band),
                "{centre} Hz"
            );
        }
    }
}

#[test]
fn errors_name_the_nearest_valid_value() {
    let with = |band: [f64; 3]| {
        WaveletPacketConfig::new(Wavelet::Daubechies(4), [band]).build::<f32>(256, 16_000)
    };
    assert_refused(
        with([100.0, 500.0, 120.0]),
        &["[100, 500, 120]", "nearest are [125, 500, 125]"],
    );
    assert_refused(with([0.0, 125.0, 15.625]), &["nearest are [0, 125, 31.25]"]);
    assert_refused(with([0.0, f64::NAN, 125.0]), &["bands"]);
    let sbc = WaveletPacketConfig::default();
    assert_refused(
        sbc.build::<f32>(400, 16_000),
        &["400 samples", "nearest is 512 samples, or 32ms"],
    );
    assert_refused(sbc.build::<f32>(706, 44_100), &["44100 Hz", "resample to 16000 Hz"]);
    assert_refused(Wavelet::Daubechies(66).taps(), &["2 to 64"]);
}
