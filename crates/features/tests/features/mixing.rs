use cepstra_features::{Config, Extractor, OrderSweep, Preset, Tap, Transform};
use cepstra_testkit::signals::{speech_like, tone};
use cepstra_testkit::{assert_close, assert_refused};

use crate::{build, changed};

#[test]
fn the_wavelet_presets_have_their_band_counts() {
    let presets = [Preset::Sbc, Preset::Wpf, Preset::Wpsr125, Preset::Wpsr250, Preset::Owpf];
    assert_eq!(
        presets.map(|preset| build::<f32>(&changed(preset, "output=bands")).values_per_frame()),
        [28, 22, 87, 76, 92]
    );
}

#[test]
fn statistics_include_the_deltas_that_they_normalise() {
    let config = changed(Preset::Mfcc, "deltas.order=2 normalise.moments=mean");
    assert_eq!(build::<f32>(&config.before_normalisation()).values_per_frame(), 13);
    let config = changed(Preset::Mfcc, "deltas.order=2 normalise.after_deltas=true");
    assert_eq!(build::<f32>(&config.before_normalisation()).values_per_frame(), 39);
}

#[test]
fn bands_relative_to_their_peak_do_not_depend_on_the_level() {
    let config = changed(Preset::Mfcc, "output=log-bands compression.relative_to_peak=true");
    let mut extractor = build(&config);
    let loud = speech_like(4000, 1);
    let quiet = Vec::from_iter(loud.iter().map(|sample| sample / 8.0));
    let features = extractor.extract(&loud).unwrap();
    assert_close(extractor.extract(&quiet).unwrap().as_slice(), features.as_slice(), 24, 1e-9);
    assert_eq!(features.as_slice().iter().copied().reduce(f64::max), Some(0.0));
    assert_refused(extractor.stream(), &["relative_to_peak", "whole clip"]);
}

#[test]
fn every_papers_spectrum_and_bands_peak_at_a_tone() {
    let signal = tone(2000, 2062.5, 16e3);
    for preset in crate::of_the_papers() {
        for output in ["spectrum", "bands"] {
            let mut extractor =
                build::<f64>(&changed(*preset, &format!("output={output} band_filter.kind=none")));
            let features = extractor.extract(&signal).unwrap();
            let frame = features.frame(4).unwrap();
            let peak = (0..frame.len()).max_by(|&a, &b| frame[a].total_cmp(&frame[b])).unwrap();
            assert!(
                (extractor.frequencies()[peak] / 2062.5 - 1.0).abs() < 0.12,
                "{preset} {output}: {} Hz",
                extractor.frequencies()[peak]
            );
        }
    }
}

#[test]
fn a_mix_of_families_equals_its_parts_run_by_hand() {
    use cepstra_features::cepstrum::{PowerLawConfig, PredictorCepstraConfig};
    use cepstra_features::spectral::{Extension, Levinson, band_autocorrelation};

    let signal = speech_like(3000, 1);
    let envelope = "spectrum={kind='mvdr',order=40,warp='mel'}";
    let mut whole = build::<f64>(&changed(Preset::RplpDense, envelope));
    let envelopes =
        build::<f64>(&changed(Preset::RplpDense, &format!("{envelope} output=spectrum")))
            .extract(&signal)
            .unwrap();
    let bands = whole.frequencies().len();
    let parts = [
        whole.filterbank().unwrap().build(),
        PowerLawConfig::default().build(bands),
        band_autocorrelation(bands, 12, false, Extension::Idft),
        Levinson::new(12).build(),
        PredictorCepstraConfig::new(13).build(12),
    ];
    let by_hand = parts
        .into_iter()
        .fold(envelopes.into_vec(), |values, part| part.unwrap().apply(&values).unwrap());
    assert_close(whole.extract(&signal).unwrap().as_slice(), &by_hand, 13, 1e-12);
}

#[test]
fn a_users_stage_runs_at_its_tap_and_starts_afresh() {
    let (config, signal) = (Config::default(), speech_like(5000, 1));
    let mut frame = 0.0;
    let add_frame_number = move |input: &[f64], output: &mut [f64]| {
        output.iter_mut().zip(input).for_each(|(y, x)| *y = x + frame);
        frame += 1.0;
    };
    let mut own = Extractor::builder(&config, 16_000)
        .stage(Tap::LogBands, |len| Transform::from_fn(len, len, add_frame_number))
        .build()
        .unwrap();
    // A constant on 24 log bands moves only c0, by √24.
    let mut expected = build::<f64>(&config).extract(&signal).unwrap().into_vec();
    expected
        .chunks_mut(13)
        .zip(0..)
        .for_each(|(frame, t)| frame[0] += f64::from(t) * 24_f64.sqrt());
    for _ in 0..2 {
        assert_close(own.extract(&signal).unwrap().as_slice(), &expected, 13, 1e-11);
    }
    let lpcc = Preset::Lpcc.config();
    assert_refused(
        Extractor::<f32>::builder(&lpcc, 16_000).stage(Tap::Bands, Transform::identity).build(),
        &["Bands", "does not pass"],
    );
}

#[test]
fn one_levinson_pass_gives_each_orders_own_features() {
    let (signal, orders) = (speech_like(4000, 1), [40, 13, 80]);
    for preset in [Preset::Lpcc, Preset::WarpedLp, Preset::Mvdr, Preset::ScaledMvdr] {
        let swept = OrderSweep::new(&changed(preset, "deltas.order=1"), 16_000, &orders)
            .unwrap()
            .extract(&signal)
            .unwrap();
        for (order, features) in orders.iter().zip(swept) {
            let alone = build(&changed(preset, &format!("deltas.order=1 spectrum.order={order}")))
                .extract(&signal)
                .unwrap();
            assert_close(features.as_slice(), alone.as_slice(), alone.values_per_frame(), 1e-7);
        }
    }
    assert_refused(OrderSweep::new(&Config::default(), 16_000, &orders), &["model order"]);
}

#[test]
fn a_stage_that_changes_the_count_leaves_no_stale_frequencies() {
    let config = Config::default();
    let halved_at = |tap| {
        let first_half = |all: &[f32], half: &mut [f32]| half.copy_from_slice(&all[..half.len()]);
        let config =
            if tap == Tap::Bands { changed(Preset::Mfcc, "output=bands") } else { config.clone() };
        Extractor::builder(&config, 16_000)
            .stage(tap, |len| Transform::from_fn(len, len / 2, first_half))
            .build()
    };
    assert!(halved_at(Tap::Bands).unwrap().frequencies().is_empty());
    assert_refused(halved_at(Tap::Spectrum), &["Spectrum", "257", "128"]);
}

#[test]
fn a_builder_takes_a_limit_on_samples_and_an_instruction_set_by_name() {
    let config = Config::default();
    let builder = Extractor::builder(&config, 16_000).isa("portable".parse().unwrap());
    let mut extractor = builder.sample_limit(1.0_f32).build().unwrap();
    assert_eq!(extractor.extract(&[-1.0; 560]).unwrap().into_iter().len(), 2);
    assert_refused(extractor.extract(&[0.0, 1.5]), &["sample 1", "at most 1e0"]);
    assert_refused("mmx".parse::<cepstra_features::Isa>(), &["mmx", "portable"]);
}
