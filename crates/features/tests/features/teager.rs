//! Dimitriadis, Maragos and Potamianos, Eqs. 4 to 9.

use cepstra_features::Preset;
use cepstra_testkit::assert_close;
use cepstra_testkit::signals::{noise, resonate, tone};

use crate::{build, changed};

/// The share by which low-pass noise raises a tone's energy in one Gabor band around it.
fn deviation(operator: &str, erb_hz: f64) -> f64 {
    let changes = format!(
        "output=bands spectrum.kind={operator} bank={{count=1,scale='linear',high_hz=4000,first_erb_hz={erb_hz}}}"
    );
    let mut extractor = build::<f64>(&changed(Preset::TeccGabor, &changes));
    let clean: Vec<f64> = tone(32_000, 2000.0, 16e3).iter().map(|x| 0.01 * x).collect();
    let noisy: Vec<f64> = resonate(&noise(32_000, 1), 0.0, 1000.0, 16e3)
        .iter()
        .zip(&clean)
        .map(|(noise, x)| x + 0.1 * noise)
        .collect();
    let [clean, noisy] = [clean, noisy]
        .map(|signal| extractor.extract(&signal).unwrap().as_slice().iter().sum::<f64>());
    (noisy - clean) / clean
}

#[test]
fn teager_energy_deviates_less_in_a_wide_band_and_as_much_in_a_narrow_one() {
    let ratio = |erb_hz| deviation("teager", erb_hz) / deviation("squared-amplitude", erb_hz);
    assert!((0.0..0.6).contains(&ratio(1500.0)), "{}", ratio(1500.0));
    assert_close(&[ratio(50.0)], &[1.0], 1, 0.02);
}

#[test]
fn a_negative_teager_mean_is_floored() {
    // Where two tones beat, the Teager energy of a short frame dips below zero.
    let beats: Vec<f64> = tone(4000, 300.0, 16e3)
        .iter()
        .zip(tone(4000, 1500.0, 16e3))
        .map(|(low, high)| low + 0.2 * high)
        .collect();
    let changes = "frame={length='0.125ms',hop='0.125ms'} bank={count=2,first_erb_hz=3000}";
    let extract = |output: &str| {
        build::<f64>(&changed(Preset::Tecc, &format!("{changes} output={output}")))
            .extract(&beats)
            .unwrap()
            .into_vec()
    };
    let floored: Vec<f64> = extract("bands")
        .into_iter()
        .zip(extract("log-bands"))
        .filter(|(band, _)| *band < 0.0)
        .map(|(_, log)| log)
        .collect();
    assert!(!floored.is_empty());
    assert_close(&floored, &vec![1e-16_f64.ln(); floored.len()], 1, 1e-12);
}

#[test]
fn the_widest_and_narrowest_gammatones_follow_their_impulse_response_at_any_level() {
    const CENTRE: f64 = std::f64::consts::FRAC_PI_2;
    for (erb_hz, decay, level) in [(8000.0, 4.0, 1e11), (3000.0, 1.0, 1e11), (40.0, 1.0, 1e-6)] {
        let damping = std::f64::consts::TAU * decay * erb_hz / 16e3;
        let tap =
            |n: usize| (n as f64).powi(3) * (-damping * n as f64).exp() * (CENTRE * n as f64).cos();
        // At a quarter of the rate the odd taps are zero, and the even ones add up in phase.
        let gain: f64 = (0..4000).map(|n| tap(n) * (CENTRE * n as f64).cos()).sum();
        let signal: Vec<f64> = noise(480, 3).iter().map(|x| level * x).collect();
        let output = |n: usize| (0..=n).map(|m| tap(m) * signal[n - m]).sum::<f64>() / gain;
        let expected = (0..480).map(|n| output(n).powi(2)).sum::<f64>() / 480.0;

        let bank = format!("bank={{count=1,scale='linear',first_erb_hz={erb_hz},decay={decay}}}");
        let config = changed(Preset::Mse, &format!("output=bands {bank}"));
        let double = build::<f64>(&config).extract(&signal).unwrap()[0][0];
        assert_close(&[double / expected], &[1.0], 1, 1e-6);
        let single = build::<f32>(&config).extract(&cepstra_testkit::signals::single(&signal));
        let single = f64::from(single.unwrap()[0][0]);
        assert!(if decay > 1.0 {
            single.is_finite()
        } else {
            (single / expected - 1.0).abs() < 1e-4
        });
    }
}
