//! Clips that are cut, padded or split into windows.

use cepstra_features::{Config, Extractor, Isa, Preset};
use cepstra_testkit::signals::speech_like;
use cepstra_testkit::{assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::streaming::check_chunking;
use crate::{build, changed};

const WINDOW: usize = 1600;

fn values(config: &Config, signal: &[f64]) -> Vec<f64> {
    build(config).extract(signal).unwrap().into_vec()
}

fn padded(signal: &[f64], len: usize) -> Vec<f64> {
    let mut padded = signal.to_vec();
    padded.resize(len, 0.0);
    padded
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn each_window_is_a_clip_of_its_own(
        len in prop_oneof![0..6000_usize, select(&[0, WINDOW - 1, WINDOW, WINDOW + 1, 3 * WINDOW])],
        sizes in prop::collection::vec(prop_oneof![1..300_usize, Just(WINDOW), 3000..4000_usize], 1..4),
        (preset, changes) in select(&[
            (Preset::Whisper80, ""),
            (Preset::Mfcc, "deltas.order=2 normalise.moments=mean join=pitch"),
            (Preset::Gemma4, ""),
            (Preset::GraniteSpeech, "join=kaldi-vad"),
        ]),
    ) {
        let signal = speech_like(len, 3);
        let one = changed(preset, &format!("signal.duration=100ms signal.overflow=cut {changes}"));
        let clips = signal.chunks(WINDOW).chain(signal.is_empty().then_some(&[][..]));
        let expected: Vec<f64> = clips.flat_map(|clip| values(&one, clip)).collect();

        let mut all = one.clone();
        all.set("signal.overflow", "windows").unwrap();
        prop_assert_eq!(values(&all, &signal), expected);
        check_chunking(&all, Isa::best(), &signal, &sizes);
    }

    #[test]
    fn a_clip_is_cut_and_padded_as_its_keys_say(len in 0..3000_usize) {
        let signal = speech_like(len, 4);
        for (changes, expected_len) in [
            ("", WINDOW),
            ("signal.overflow=keep", len.max(WINDOW)),
            ("signal.pad_to_multiple=30ms", len.next_multiple_of(480).min(WINDOW)),
            ("signal.pad_to_multiple=30ms signal.overflow=keep", len.next_multiple_of(480)),
        ] {
            let config = changed(Preset::Mfcc, &format!("signal.duration=100ms {changes}"));
            let expected = values(&Config::default(), &padded(&signal, expected_len));
            prop_assert_eq!(build::<f64>(&config).frame_count(len) * 13, expected.len());
            prop_assert_eq!(values(&config, &signal), expected, "{}", changes);
        }
    }
}

#[test]
fn masked_padding_comes_out_as_zeros() {
    let signal = speech_like(900, 5);
    let masked = changed(Preset::Mfcc, "signal={duration='100ms',mask_padding=true}");
    assert_eq!(values(&masked, &signal), padded(&values(&Config::default(), &signal), 8 * 13));
}

#[test]
fn whisper_streams_in_windows_of_30_s_and_holds_only_one() {
    let extractor =
        build::<f32>(&changed(Preset::Whisper80, "signal={duration='30s',overflow='windows'}"));
    assert_eq!(extractor.frame_count(480_001), 6000);
    assert_eq!(extractor.frame_time(3002), 30.02);
    assert_eq!(extractor.longest_signal(), None);

    let mut stream = extractor.stream().unwrap();
    let second = vec![0.1; 16_000];
    let mut frames_of = |seconds| {
        let mut frames = 0;
        (0..seconds).for_each(|_| stream.push(&second, |_| frames += 1).unwrap());
        frames
    };
    assert_eq!([frames_of(29), frames_of(1)], [0, 3000]);
    assert_eq!(allocation_counter::measure(|| assert_eq!(frames_of(61), 6000)).count_total, 0);
}

#[test]
fn what_windows_would_spoil_is_refused() {
    let refused = |changes: &str, parts: &[&str]| {
        assert_refused(Extractor::<f32>::new(&changed(Preset::Mfcc, changes), 16_000), parts);
    };
    let windows = "signal={duration='30s',overflow='windows'}";
    refused("signal.overflow=windows", &["signal.duration", "windows need a length"]);
    refused(&format!("{windows} join=kaldi-vad vad.times=true"), &["vad.times", "window"]);
    refused(&format!("{windows} pad.frames=1024"), &["pad.frames", "windows of 10.24s"]);
    refused("signal.mask_padding=true join=kaldi-vad vad.drop=true", &["vad.drop", "mask_padding"]);
    refused("join=plp join.1.signal.overflow=windows", &["join.1", "signal.overflow"]);
}
