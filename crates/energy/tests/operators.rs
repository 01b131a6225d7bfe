//! The operators against their closed forms.

use cepstra_energy::{Activity, Amdf, Endpoints, EnergyConfig, EnergyPosition, Operator};
use cepstra_testkit::signals::{noise, resonate, single, tone};
use cepstra_testkit::{assert_close, assert_refused};

#[test]
fn the_teager_energy_of_a_cosine_is_constant() {
    for hz in [100.0, 1234.5, 7000.0] {
        let signal: Vec<f64> = tone(200, hz, 16e3).iter().map(|x| 0.7 * x).collect();
        let expected = [(0.7 * (std::f64::consts::TAU * hz / 16e3).sin()).powi(2); 198];
        assert_close(&Operator::Teager.apply(&signal).unwrap()[1..199], &expected, 198, 1e-13);
        assert_close(
            &Operator::Teager.apply(&single(&signal)).unwrap()[1..199],
            &expected,
            198,
            2e-7,
        );
    }
}

#[test]
fn framed_means_take_whole_frames() {
    let signal = [1.0, 2.0, 3.0, 4.0, 5.0];
    assert_eq!(Operator::SquaredAmplitude.framed_means(&signal, 2, 2).unwrap(), [2.5, 12.5]);
    assert_eq!(Operator::Teager.framed_means(&signal, 3, 2).unwrap(), [1.0, 9.0]);
    assert!(Operator::Teager.framed_means(&signal, 6, 1).unwrap().is_empty());
    assert_refused(Operator::Teager.framed_means(&signal, 2, 0), &["hop = 0"]);
    assert_refused(Operator::Teager.apply(&[0.0, f32::NAN]), &["sample 1"]);
}

#[test]
fn the_log_energy_goes_where_it_is_asked() {
    let log = 25_f64.ln();
    let placements: [(_, &[f64]); 3] = [
        (EnergyPosition::First, &[log, 3.0, 4.0]),
        (EnergyPosition::Last, &[3.0, 4.0, log]),
        (EnergyPosition::ReplaceFirst, &[log, 4.0]),
    ];
    for (position, expected) in placements {
        let config = EnergyConfig::new(position);
        let mut chain =
            config.build_meter(2).unwrap().then(config.build_placement(2).unwrap()).unwrap();
        assert_close(&chain.apply(&[3.0, 4.0]).unwrap(), expected, expected.len(), 1e-14);
    }
}

#[test]
fn both_detectors_find_a_word_past_a_click_and_across_a_pause() {
    let mut clip: Vec<f64> = noise(32_000, 1).iter().map(|x| 0.3 + 0.002 * x).collect();
    clip[1000] = 1.0;
    for syllable in [12_800..16_000, 17_600..22_400] {
        clip[syllable]
            .iter_mut()
            .zip(tone(8000, 500.0, 16e3))
            .for_each(|(x, voice)| *x += 0.4 * voice);
    }
    for activity in [Activity::Differences, Activity::Variance] {
        let mut endpoints = Endpoints::default();
        endpoints.activity = activity;
        assert_eq!(endpoints.find(&clip, 16_000).unwrap(), 12_800..22_400);
        assert_eq!(endpoints.find(&[0.0; 999], 16_000).unwrap(), 0..999);
    }
}

#[test]
fn amdf_finds_the_pitch_of_a_vowel_and_none_in_noise() {
    for hz in [85.0, 133.3, 210.0, 320.0] {
        let harmonics = (1..12).map(|k| tone(4000, hz * f64::from(k), 16e3));
        let source = harmonics
            .reduce(|sum, next| sum.iter().zip(next).map(|(a, b)| a + b).collect())
            .unwrap();
        let track =
            Amdf::default().track(&resonate(&source, 700.0, 150.0, 16e3)[500..], 16_000).unwrap();
        assert_close(
            &track.iter().map(|pitch| pitch.unwrap() / hz).collect::<Vec<_>>(),
            &[1.0; 10],
            10,
            0.01,
        );
    }
    for signal in [noise(4000, 1), vec![0.0; 4000]] {
        assert_eq!(Amdf::default().track(&signal, 16_000).unwrap(), [None; 11]);
    }
}
