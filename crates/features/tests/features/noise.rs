use cepstra_features::{Config, Extractor, Isa, Preset};
use cepstra_testkit::signals::{noise, single, speech_like};
use cepstra_testkit::{assert_close, assert_refused};

use crate::streaming::check_chunking;
use crate::{build, changed};

const STEPS: [&str; 5] = [
    "band_filter.kind=medium-time",
    "band_filter={kind='suppress',before=5,after=3}",
    "level.kind=mean-power",
    "compression={kind='pcen',max_size=3}",
    "arma.order=2",
];

fn extract(config: &Config, signal: &[f64]) -> Vec<f64> {
    build::<f64>(config).extract(signal).unwrap().into_vec()
}

#[test]
fn each_step_streams_after_each_estimator_and_is_finite_in_silence() {
    let mut signal = single(&speech_like(5000, 1));
    signal[..1500].fill(0.0);
    for preset in [Preset::Mfcc, Preset::Plp, Preset::ScaledMvdr, Preset::Sbc, Preset::Tecc] {
        for step in STEPS {
            let config = changed(preset, &format!("{step} energy.position=last"));
            check_chunking(&config, Isa::best(), &signal, &[1, 700, 160]);
            let mut extractor = build::<f32>(&config);
            assert!(extractor.stream().is_ok(), "{preset} {step}");
            for samples in [&signal[..], &[0.0; 5000]] {
                let features = extractor.extract(samples).unwrap();
                assert!(features.as_slice().iter().all(|x| x.is_finite()), "{preset} {step}");
            }
        }
    }
}

#[test]
fn the_energy_and_joined_values_pass_a_filter_that_looks_ahead() {
    let signal = speech_like(9000, 1);
    let energy = extract(&changed(Preset::Mfcc, "energy.position=last"), &signal);
    for filter in &STEPS[..2] {
        let alone = changed(Preset::Mfcc, filter);
        let cepstra = extract(&alone, &signal);
        let mut whole = changed(Preset::Mfcc, &format!("{filter} energy.position=last"));
        whole.join = vec![alone.clone(), alone];
        let frames = cepstra.chunks(13).zip(energy.chunks(14));
        let expected: Vec<f64> =
            frames.flat_map(|(own, plain)| [own, &plain[13..], own, own].concat()).collect();
        assert_close(&extract(&whole, &signal), &expected, 40, 1e-12);
    }
}

#[test]
fn the_robust_presets_do_not_depend_on_the_level() {
    // What never pauses would count as noise.
    let mut speech = speech_like(12_000, 1);
    speech[3000..9000].fill(0.0);
    let signal: Vec<f64> =
        speech.iter().zip(noise(12_000, 2)).map(|(x, n)| x + n / 100.0).collect();
    for preset in [Preset::Robust, Preset::RobustLive] {
        for rate in [8000, 16_000] {
            let mut extractor = Extractor::<f32>::new(&preset.config(), rate).unwrap();
            let mut at_gain = |gain: f64| {
                let scaled: Vec<f32> = signal.iter().map(|x| (gain * x) as f32).collect();
                extractor.extract(&scaled).unwrap().into_vec()
            };
            let usual = at_gain(1.0);
            assert!(usual.iter().any(|value| value.abs() > 0.1));
            for gain in [1e-7, 3e4] {
                assert_close(&at_gain(gain), &usual, 13, 1e-5);
            }
        }
    }
}

#[test]
fn statistics_are_gathered_ahead_of_the_smoothing() {
    let smoothed = changed(Preset::Mfcc, "normalise.moments=mean arma.order=2");
    assert_eq!(smoothed.before_normalisation(), Preset::Mfcc.config());
}

#[test]
fn cepstra_from_a_predictor_have_no_bands_to_level() {
    let config = changed(Preset::Lpcc, "level.kind=mean-power");
    assert_refused(Extractor::<f32>::new(&config, 16_000), &["predictor", "level"]);
}

#[test]
fn a_floor_that_would_flatten_levelled_bands_is_refused() {
    for step in ["band_filter.kind=suppress", "level.kind=mean-power"] {
        for (preset, key) in [(Preset::HtkMfcc, "compression"), (Preset::HtkPlp, "weighting")] {
            let refused = Extractor::<f32>::new(&changed(preset, step), 16_000);
            assert_refused(refused, &[&format!("{key}.floor = 1"), "1e-10"]);
            build::<f32>(&changed(preset, &format!("{step} {key}.floor=1e-10")));
        }
    }
}
