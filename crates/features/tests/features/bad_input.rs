use cepstra_features::{Error, Extractor, Preset, Sample};
use cepstra_testkit::signals::{speech_like, tone};
use cepstra_testkit::{assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{build, changed};

/// Noise at 8 kHz, interpolated to 16 kHz: its upper half is empty to rounding.
fn upsampled(len: usize) -> Vec<f64> {
    let partial = |k: usize| tone(len + k * k, 60.0 + 19.3 * k as f64, 16e3).split_off(k * k);
    (0..200).map(partial).fold(vec![0.0; len], |sum, partial| {
        sum.iter().zip(partial).map(|(sum, x)| sum + x / 200.0).collect()
    })
}

fn check_finite<T: Sample>(preset: Preset, changes: &str, signals: &[Vec<f64>]) {
    let mut extractor = build::<T>(&changed(preset, changes));
    for (i, signal) in signals.iter().enumerate() {
        let features =
            extractor.extract(&signal.iter().map(|&x| T::of(x)).collect::<Vec<_>>()).unwrap();
        assert!(
            features.frame_count() > 0 && features.as_slice().iter().all(|value| value.is_finite()),
            "{preset} {changes} on signal {i}"
        );
    }
}

#[test]
fn degenerate_signals_give_finite_features() {
    let scaled = |gain: f64, limit: f64| {
        speech_like(4000, 1).iter().map(|x| (gain * x).clamp(-limit, limit)).collect()
    };
    let signals = [
        vec![0.0; 4000],
        vec![1.0; 4000],
        tone(4000, 1000.0, 16e3),
        tone(4000, 8000.0, 16e3),
        scaled(1e3, 1.0),
        scaled(1e-30, 1.0),
        scaled(1e12, 3e7),
        upsampled(4000),
    ];
    let order_80 =
        [Preset::Lpcc, Preset::Lp, Preset::WarpedLp, Preset::WarpedMvdr, Preset::ScaledMvdr]
            .map(|preset| (preset, "spectrum.order=80"));
    let others =
        [(Preset::RplpDense, "cepstra.order=80"), (Preset::Mfcc, "normalise.moments=mean-var")];
    for (preset, changes) in
        Preset::ALL.iter().map(|&preset| (preset, "")).chain(order_80).chain(others)
    {
        check_finite::<f32>(preset, changes, &signals);
        check_finite::<f64>(preset, changes, &signals);
    }
}

#[test]
fn clips_around_one_frame_have_the_right_count() {
    for preset in crate::of_the_papers() {
        let mut extractor =
            build::<f64>(&changed(*preset, "deltas.order=2 normalise.moments=mean-var"));
        let (len, hop) = (extractor.frame_length(), extractor.hop());
        for (samples, frames) in
            [(0, 0), (1, 0), (len - 1, 0), (len, 1), (len + hop - 1, 1), (len + hop, 2)]
        {
            let features = extractor.extract(&speech_like(samples, 1)).unwrap();
            assert_eq!(features.frame_count(), frames, "{preset} on {samples} samples");
            assert!(features.as_slice().iter().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn errors_name_the_key_its_value_and_what_is_allowed() {
    let cases: [(Preset, &str, &[&str]); 13] = [
        (Preset::Mfcc, "spectrum.fft_size=256", &["spectrum.fft_size = 256", "400 samples"]),
        (Preset::Mfcc, "bank.high_hz=8001", &["bank.high_hz = 8001", "Nyquist, 8000 Hz"]),
        (Preset::Mfcc, "bank.count=200", &["filter 0", "empty", "bank.allow_empty"]),
        (Preset::Mfcc, "cepstra.count=25", &["cepstra.count = 25", "24 bands"]),
        (Preset::Mfcc, "signal.pre_emphasis=nan", &["signal.pre_emphasis = NaN"]),
        (Preset::Mfcc, "frame.length=5s", &["frame.length = 5000ms", "65536 samples"]),
        (Preset::Mfcc, "bank.kind=band-pass", &["need each other"]),
        (Preset::Plp, "cepstra.order=21", &["cepstra.order = 21", "19 bands", "1 to 20"]),
        (Preset::Plp, "compression.kind=log", &["power-law"]),
        (Preset::Mvdr, "spectrum.warp=1", &["spectrum.warp = 1"]),
        (Preset::Lpcc, "bank.kind=mel", &["predictor", "no bank"]),
        (Preset::Tecc, "frame.window=hann", &["rectangular"]),
        (Preset::Hifigan, "", &["16000 Hz", "resample to 22050 Hz"]),
    ];
    for (preset, changes, parts) in cases {
        assert_refused(Extractor::<f32>::new(&changed(preset, changes), 16_000), parts);
    }
    assert_refused(Extractor::<f32>::new(&Preset::Mfcc.config(), 0), &["sample rate = 0"]);
    assert_refused(Extractor::<f32>::new(&Preset::Sbc.config(), 44_100), &["resample to 16000 Hz"]);
}

#[test]
fn a_bad_sample_is_named_and_the_extractor_still_works() {
    let (mut extractor, mut signal) =
        (build::<f64>(&Preset::RastaPlp.config()), speech_like(40_000, 1));
    let before = extractor.extract(&signal).unwrap();
    let good = std::mem::replace(&mut signal[33_333], f64::NAN);
    assert_refused(extractor.extract(&signal), &["sample 33333 is NaN"]);
    signal[33_333] = good;
    assert_eq!(extractor.extract(&signal).unwrap(), before);
}

/// Each key of a preset's TOML whose value is a number, or may be.
fn numeric_keys(preset: Preset) -> Vec<String> {
    let (text, mut section) = (preset.config().to_toml(), String::new());
    let key = |line: &str| {
        if let Some(name) = line.strip_prefix('[') {
            section = name.replace(']', ".");
        }
        let (key, value) = line.split_once(" = ")?;
        (value.parse::<f64>().is_ok() || value == "\"auto\"").then(|| format!("{section}{key}"))
    };
    text.lines().filter_map(key).collect()
}

#[test]
fn no_key_accepts_nan() {
    for &preset in Preset::ALL {
        for key in numeric_keys(preset) {
            let is_special = ["pitch", "measures", "vad"].iter().any(|name| key.starts_with(name));
            let mut config = changed(preset, if is_special { "" } else { "output=cepstra" });
            let built = config
                .set(&key, "nan")
                .and_then(|()| Extractor::<f32>::new(&config, crate::rate_of(&config)));
            // With no bank there is nothing to warp, and the cut-offs are never read.
            let is_unused = key.starts_with("vtln.")
                && key != "vtln.warp"
                && !config.to_toml().contains("allow_empty");
            assert!(built.is_err() || is_unused, "{preset} takes {key} = nan");
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn extreme_values_give_an_error_or_finite_features(
        preset in select(Preset::ALL),
        changes in prop::collection::vec((any::<Index>(), select(&["0", "1", "2", "3", "-1", "0.5", "0.999", "1e-30", "1e30", "inf", "999", "9223372036854775807"][..])), 1..3),
        rate in select(&[16_000_u32, 16_000, 8000, 100, 22_050][..]),
    ) {
        let (keys, mut config) = (numeric_keys(preset), preset.config());
        let built = changes.iter().try_for_each(|(key, value)| config.set(&keys[key.index(keys.len())], value)).and_then(|()| Extractor::<f32>::new(&config, rate));
        if let Ok(mut extractor) = built {
            let signal: Vec<f32> = speech_like(900, 1).iter().enumerate().map(|(n, &x)| if n < 500 { 0.0 } else { x as f32 }).collect();
            let features = extractor.extract(&signal).unwrap();
            prop_assert_eq!(features.frame_count(), extractor.frame_count(900));
            prop_assert!(features.as_slice().iter().all(|value| value.is_finite()), "{:?}", changes.iter().map(|(key, value)| (key.get(&keys), value)).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_rate_is_blamed_only_when_another_one_works() {
    let error = |preset: Preset, changes, rate| {
        Extractor::<f32>::new(&changed(preset, changes), rate).unwrap_err()
    };
    let narrow = error(Preset::SphinxMfcc, "", 8000);
    assert!(matches!(narrow, Error::SampleRate { rate: 8000, suggested: 16_000, .. }), "{narrow}");
    assert!(narrow.to_string().contains("Nyquist"));
    assert!(matches!(error(Preset::Mfcc, "cepstra.count=99", 8000), Error::Parameter { .. }));
    assert!(matches!(error(Preset::Mfcc, "bank.high_hz=9000", 8000), Error::Parameter { .. }));
}
