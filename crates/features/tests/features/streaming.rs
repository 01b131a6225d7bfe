use cepstra_features::{Config, Extractor, Isa, Preset, Sample};
use cepstra_testkit::signals::{single, speech_like};
use cepstra_testkit::{assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{build, changed, rate_of};

const EXTRAS: &[&str] = &[
    "",
    "deltas.order=2 energy.position=last",
    "normalise={moments='mean-var',scope='sliding',before=7,after=3} splice={before=2,after=1,step=3}",
    "normalise.moments=mean deltas.order=1 signal.dither=0.001",
    "frame={edges='mid-hop',padding='symmetric'}",
    "frame={edges='centred',padding='reflect',hop='41ms'} signal.duration=300ms",
    "deltas={order=2,width=4,rule='librosa'} normalise={moments='mean',after_deltas=true}",
];

pub fn check_chunking<T: Sample>(config: &Config, isa: Isa, signal: &[T], sizes: &[usize]) {
    let mut extractor = Extractor::<T>::builder(config, rate_of(config)).isa(isa).build().unwrap();
    let batch = extractor.extract(signal).unwrap();
    assert!(config.drops_frames() || batch.frame_count() == extractor.frame_count(signal.len()));
    let expected: Vec<u64> =
        batch.as_slice().iter().map(|value| value.as_f64().to_bits()).collect();

    let mut stream = extractor.buffered_stream();
    // Twice, so that anything left over from one signal would show in the next.
    for _ in 0..2 {
        let (mut bits, mut rest) = (Vec::new(), signal);
        let mut keep =
            |frame: &[T]| bits.extend(frame.iter().map(|value| value.as_f64().to_bits()));
        for &size in [0].iter().chain(sizes).cycle() {
            let piece;
            (piece, rest) = rest.split_at(size.min(rest.len()));
            stream.push(piece, &mut keep).unwrap();
            if rest.is_empty() {
                break;
            }
        }
        stream.finish(&mut keep);
        assert!(bits == expected, "the stream differs from the batch");
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn any_chunking_gives_the_bits_of_the_batch(
        len in prop_oneof![1 => 0..700_usize, 3 => 3000..8000_usize],
        sizes in prop::collection::vec(prop_oneof![1..40_usize, 100..500_usize, 2000..4000_usize], 1..6),
        isa in select(Isa::available()),
        offset in 0..EXTRAS.len(),
    ) {
        let signal = speech_like(len, 1);
        for (i, &preset) in Preset::ALL.iter().enumerate() {
            check_chunking(&preset.config(), isa, &single(&signal), &sizes);
            check_chunking(&changed(preset, EXTRAS[(i + offset) % EXTRAS.len()]), isa, &signal, &sizes);
        }
    }

    #[test]
    fn steady_state_processing_allocates_nothing_but_its_result(size in 1..3000_usize, extra in select(&EXTRAS[..4])) {
        let signal = single(&speech_like(6000, 2));
        for &preset in Preset::ALL {
            let mut extractor = build::<f32>(&changed(preset, extra));
            if let Ok(mut stream) = extractor.stream() {
                let streamed = allocation_counter::measure(|| {
                    signal.chunks(size).for_each(|piece| stream.push(piece, |_| {}).unwrap());
                    stream.finish(|_| {});
                });
                prop_assert_eq!(streamed.count_total, 0, "{}", preset);
            }
            // A step after a whole-clip one keeps a buffer from its first clip.
            extractor.extract(&signal).unwrap();
            prop_assert_eq!(allocation_counter::measure(|| drop(extractor.extract(&signal))).count_total, 1, "{}", preset);
        }
    }
}

#[test]
fn a_frame_comes_out_with_the_sample_that_completes_it() {
    // Two orders of deltas over ±2 frames; Teager's one sample; half the longest Gabor filter.
    let cases = [
        (Preset::Mfcc, "", 0),
        (Preset::Sbc, "deltas.order=2", 640),
        (Preset::Pncc, "arma.order=1", 480),
        (Preset::RobustLive, "", 8000),
        (Preset::Tecc, "", 1),
        (Preset::TeccGabor, "", 250),
        (Preset::Mfcc, "splice={after=2,step=3}", 320),
        (Preset::Mfcc, "deltas={order=2,rule='kaldi'}", 960),
        (Preset::Gemma3n, "", 1),
    ];
    for (preset, changes, look_ahead) in cases {
        let extractor = build::<f32>(&changed(preset, changes));
        assert_eq!(extractor.look_ahead(), look_ahead, "{preset}");
        let (mut stream, mut arrivals) = (extractor.stream().unwrap(), Vec::new());
        for count in 1..=9000 {
            stream.push(&[0.1], |_| arrivals.push(count)).unwrap();
        }
        let expected: Vec<usize> =
            (extractor.frame_length() + look_ahead..=9000).step_by(extractor.hop()).collect();
        assert_eq!(arrivals, expected, "{preset}");
    }
}

#[test]
fn frame_times_are_the_frames_middles() {
    assert_eq!(build::<f32>(&Preset::Mfcc.config()).frame_time(2), 0.0325);
    assert_eq!(build::<f32>(&Preset::Whisper80.config()).frame_time(2), 0.02);
    assert_eq!(build::<f32>(&Preset::Paraformer.config()).frame_time(1), 0.0725);
}

#[test]
fn only_presets_that_need_the_whole_clip_refuse_to_stream() {
    use Preset::*;
    for &preset in Preset::ALL {
        let stream = build::<f32>(&preset.config()).stream();
        match preset {
            LibrosaMfcc | Whisper80 | Whisper128 | TorchaudioMfcc | TorchaudioLfcc
            | SpeechbrainFbank | GraniteSpeech | Qwen3Asr => {
                assert_refused(stream, &["dynamic_range_db", "whole clip"])
            }
            Seamless | Nemo80 | Nemo128 | Wespeaker | Speech2text | Robust => {
                assert_refused(stream, &["normalis", "whole clip"])
            }
            LibrosaPyin => assert_refused(stream, &["pYIN", "whole clip"]),
            KaldiVad => assert_refused(stream, &["vad.energy_mean_scale", "whole clip"]),
            _ => assert!(stream.is_ok(), "{preset}"),
        }
    }
}
