//! Features that no configuration gives.

use cepstra_features::{Extractor, Features, Preset, Resampler};
use cepstra_matching::{Match, Verdict, find};
use cepstra_testkit::signals::noise;

use crate::{RATE, changed, edited, extract, search, search_at, settings, speech, unhurried};

#[track_caller]
fn assert_says(found: &Match, verdict: Verdict, words: &str) {
    assert!(found.verdict == verdict && found.to_string().contains(words), "{found}");
}

#[test]
fn an_error_in_a_frame_that_the_search_never_sees_is_no_match() {
    let exact = extract(&Preset::KaldiFbank.config(), &speech());
    let found = search(&edited(&exact, |frame, _, value| value + f64::from(frame == 104) * 0.2));
    assert_says(&found, Verdict::NotFound, "in frame 104");
    assert!(found.changes.is_empty() && (found.largest_error - 0.2).abs() < 1e-9);
}

#[test]
fn the_place_of_a_difference_is_named() {
    let exact = extract(&changed(Preset::KaldiFbank, "bank.count=30"), &speech());
    let found = search_at(RATE, &edited(&exact, |frame, _, x| if frame == 0 { 9.0 } else { x }));
    assert_says(&found, Verdict::NotFound, "in the first frames");
    assert!(settings(&found).contains(&"bank.count=30".into()), "{found}");

    let noise = noise(exact.as_slice().len(), 2);
    let disturb = |frame, band, x| if band < 2 { x + noise[30 * frame + band] } else { x };
    let found = search_at(RATE, &edited(&exact, disturb));
    assert_says(&found, Verdict::NotFound, "in the low bands (band0 to band1)");
}

#[test]
fn dither_is_close_and_measured() {
    let secret = changed(Preset::KaldiFbank, "bank.count=30 signal={dither=2,seed=77}");
    let found = search_at(RATE, &extract(&secret, &speech()));
    assert_says(&found, Verdict::Close, "dither, or other faint noise in the samples, of about 2 ");
    assert!(settings(&found).contains(&"bank.count=30".into()), "{found}");
}

#[test]
fn compression_is_blamed_only_for_errors_of_its_size() {
    let exact = extract(&Preset::KaldiFbank.config(), &speech());
    let coarse = |value: f64| (value / 0.0731).round() * 0.0731;
    let found = search_at(RATE, &edited(&exact, |_, _, value| coarse(value)));
    assert_says(&found, Verdict::Close, "stored compressed");
    let noise = noise(exact.as_slice().len(), 4);
    let found = search_at(RATE, &edited(&exact, |t, band, x| coarse(x + noise[23 * t + band])));
    assert_eq!(found.verdict, Verdict::NotFound, "{found}");
}

#[test]
fn another_resampler_is_close() {
    // Through 7.6 kHz, less of the band is kept than ours keeps.
    let mut samples = speech();
    for (from, to) in [(RATE, 7_600), (7_600, 8_000)] {
        let mut resampler = Resampler::new(from, to).unwrap();
        let mut resampled = Vec::new();
        resampler.push(&samples, &mut resampled).unwrap();
        resampler.finish(&mut resampled);
        samples = resampled;
    }
    let mut extractor = Extractor::new(&Preset::KaldiFbank.config(), 8_000).unwrap();
    let found = search(&extractor.extract(&samples).unwrap());
    assert_says(&found, Verdict::Close, "another resampler");
    assert_eq!(found.sample_rate, 8_000);
}

#[test]
fn noise_and_the_features_of_another_recording_are_unrelated() {
    let backwards = Vec::from_iter(speech().into_iter().rev());
    let theirs = extract(&Preset::KaldiFbank.config(), &speech());
    let found = find(&backwards, RATE, &theirs, &unhurried(), &()).unwrap();
    assert_says(&found, Verdict::Unrelated, "another recording");
    assert!(found.config.is_none() && found.to_toml().is_none());

    let found = search(&Features::new(noise(270 * 13, 3), 13).unwrap());
    assert_eq!(found.verdict, Verdict::Unrelated);
}
