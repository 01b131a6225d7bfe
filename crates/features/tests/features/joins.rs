use cepstra_features::{Config, Extractor, Features, Isa, OrderSweep, Preset, Tap, Transform};
use cepstra_testkit::signals::{single, speech_like, tone};
use cepstra_testkit::{assert_close, assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::streaming::check_chunking;
use crate::{build, changed};

/// Faint noise, a loud tone, noise, and faint noise again.
fn utterance() -> Vec<f64> {
    let faint: Vec<f64> = speech_like(3000, 1).iter().map(|x| x / 1e3).collect();
    [faint.clone(), tone(5000, 180.0, 16e3), speech_like(4000, 2), faint].concat()
}

fn run(preset: Preset, changes: &str) -> Features<f64> {
    build(&changed(preset, changes)).extract(&utterance()).unwrap()
}

fn side_by_side(parts: &[Features<f64>]) -> Vec<f64> {
    let row = |t: usize| parts.iter().flat_map(move |part| &part[t]);
    (0..parts[0].frame_count()).flat_map(row).copied().collect()
}

#[test]
fn joined_analyses_give_the_bits_that_they_give_alone() {
    // Most pairs share a start, of one length or another.
    let presets = [
        Preset::Mfcc,
        Preset::Rplp,
        Preset::MfccDense,
        Preset::KaldiMfcc,
        Preset::KaldiFbank,
        Preset::KaldiSpectrogram,
        Preset::Wespeaker,
        Preset::ScaledMvdr,
        Preset::Sbc,
        Preset::Pitch,
        Preset::PitchFeatures,
        Preset::LibrosaMfcc,
        Preset::LibrosaPyin,
        Preset::LibrosaMeasures,
        Preset::Tecc,
        Preset::Mse,
    ];
    // With these edges a frame's middle does not depend on its length.
    let centred = |preset| changed(preset, "frame={edges='centred',hop='10ms'}");
    let mut all = centred(Preset::Mfcc);
    all.join = presets.map(centred).into();
    let alone = |config: &Config| build(config).extract(&utterance()).unwrap();
    let parts: Vec<_> = [centred(Preset::Mfcc)].iter().chain(&all.join).map(alone).collect();
    assert_eq!(alone(&all).into_vec(), side_by_side(&parts));
}

#[test]
fn a_joined_frame_has_the_first_ones_middle_and_post_processing_follows() {
    let joined = run(Preset::Mfcc, "join=pitch frame.hop=12.5ms deltas.order=1");
    // The first frame of 25 ms has its middle one hop in.
    let pitch = run(Preset::Pitch, "frame.hop=12.5ms deltas.order=1");
    let mfcc = run(Preset::Mfcc, "frame.hop=12.5ms deltas.order=1");
    assert_eq!(joined.frame_count(), mfcc.frame_count());
    assert!(joined[25][13] > 0.0);
    for t in 5..60 {
        let parts = [&mfcc[t][..13], &pitch[t + 1][..2], &mfcc[t][13..], &pitch[t + 1][2..]];
        assert_eq!(joined[t], parts.concat());
    }
}

#[test]
fn a_band_pass_bank_keeps_its_padding_and_a_mask_takes_the_first_ones_hop() {
    let joined = run(Preset::Tecc, "join=tecc-gabor join.1.frame.padding=reflect");
    assert_eq!(joined[0][13..], run(Preset::TeccGabor, "frame.padding=reflect")[0]);
    assert_eq!(build::<f32>(&changed(Preset::LibrosaMel, "join=kaldi-vad")).hop(), 512);
}

#[test]
fn a_stage_of_your_own_changes_the_first_analysis_alone() {
    let config = changed(Preset::Mfcc, "join=mfcc");
    let silence =
        |len| Transform::from_fn(len, len, |_: &[f64], output: &mut [f64]| output.fill(0.0));
    let mut extractor =
        Extractor::builder(&config, 16_000).stage(Tap::Frames, silence).build().unwrap();
    let (joined, plain) = (extractor.extract(&utterance()).unwrap(), run(Preset::Mfcc, ""));
    assert_eq!(joined[30][13..], plain[30]);
    assert_close(&joined[30][1..13], &[0.0; 12], 12, 1e-9);
}

#[test]
fn short_clips_have_the_first_ones_frames() {
    for first in [Preset::Mfcc, Preset::PsfMfcc, Preset::Zipformer, Preset::Nemo80, Preset::Ast] {
        let config = changed(
            first,
            "join=['pitch-features','librosa-pyin','tecc','kaldi-vad'] frame.hop=10ms",
        );
        let (mut joined, alone) = (build::<f32>(&config), build::<f32>(&first.config()));
        for len in [0, 1, 399, 400, 799] {
            let features = joined.extract(&single(&speech_like(len, 1))).unwrap();
            assert_eq!(features.frame_count(), alone.frame_count(len), "{first} on {len}");
            assert!(features.as_slice().iter().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn the_mask_comes_last_and_untouched_and_drops_frames_only_when_asked() {
    let steps = "normalise.moments=mean-var deltas.order=1 splice={after=1,step=2}";
    let plain = run(Preset::KaldiMfcc, &format!("join=pitch {steps}"));
    let masked =
        |keys: &str| run(Preset::KaldiMfcc, &format!("join=['kaldi-vad','pitch'] {steps} {keys}"));
    let mask = run(Preset::KaldiVad, "splice.step=2");
    assert_eq!(masked("").into_vec(), side_by_side(&[plain.clone(), mask.clone()]));

    let kept: Vec<usize> = (0..mask.frame_count()).filter(|&t| mask[t] == [1.0]).collect();
    assert!(kept.len() > 20 && kept[0] > 5);
    let frames: Vec<f64> = kept.iter().flat_map(|&t| &plain[t]).copied().collect();
    assert_eq!(masked("vad.drop=true").into_vec(), frames);
    let times: Vec<f64> =
        masked("vad={drop=true,times=true}").frames().map(|frame| frame[60]).collect();
    let expected: Vec<f64> = kept.iter().map(|&t| 0.0125 + 0.02 * t as f64).collect();
    assert_close(&times, &expected, 1, 1e-12);
}

const JOINS: &[&str] = &[
    "join=['pitch','rplp','kaldi-vad'] vad={energy_mean_scale=0,energy_threshold=15,frames_context=2}",
    "join=[{preset='tecc',join='pitch-features',deltas={order=1}},'sbc'] splice={after=1,step=3}",
    "join=['librosa-measures','librosa-yin'] frame={hop='5ms',edges='mid-hop',padding='symmetric'}",
    "join=['wespeaker','kaldi-vad'] vad={drop=true,times=true} normalise.moments=mean deltas.order=1",
    "join=['librosa-pyin','whisper-80'] frame.hop=10ms signal.duration=400ms",
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_chunking_of_a_join_gives_the_bits_of_the_batch(
        len in prop_oneof![0..900_usize, 3000..15_000_usize],
        sizes in prop::collection::vec(prop_oneof![1..40_usize, 100..500_usize, 2000..14_000_usize], 1..6),
        isa in select(Isa::available()),
        first in select(&[Preset::Mfcc, Preset::KaldiMfcc, Preset::Pitch][..]),
        joins in select(JOINS),
    ) {
        check_chunking(&changed(first, joins), isa, &single(&utterance()[15_000 - len..]), &sizes);
    }
}

#[test]
fn a_joined_stream_keeps_its_stated_look_ahead_and_allocates_nothing() {
    let signal = single(&utterance().repeat(4));
    for joins in &JOINS[..3] {
        let extractor = build::<f32>(&changed(Preset::Mfcc, joins));
        let (mut stream, mut arrivals) = (extractor.stream().unwrap(), Vec::with_capacity(1000));
        let allocations = allocation_counter::measure(|| {
            for (count, sample) in (1..).zip(signal.chunks(1)) {
                stream.push(sample, |_| arrivals.push(count)).unwrap();
            }
            stream.push(&signal, |_| {}).unwrap();
            stream.finish(|_| {});
        });
        assert_eq!(allocations.count_total, 0, "{joins}");
        let frame_end = (extractor.frame_time(30) * 16e3).round() as usize + 200;
        assert_eq!(arrivals[30], frame_end + extractor.look_ahead(), "{joins}");
    }
    // Even counted from the frame's middle, it is within 250 ms.
    let pitch = build::<f32>(&Preset::Pitch.config());
    assert_eq!(pitch.frame_length() / 2 + pitch.look_ahead(), 175 * 16);
}

#[test]
fn every_value_has_a_name_of_its_own() {
    let names = |preset, changes| build::<f32>(&changed(preset, changes)).column_names().join(" ");
    assert_eq!(
        names(
            Preset::KaldiMfcc,
            "cepstra.count=2 join=['kaldi-vad','pitch'] deltas.order=1 vad.times=true"
        ),
        "energy c1 f0 strength energy_d1 c1_d1 f0_d1 strength_d1 vad time"
    );
    assert_eq!(
        names(
            Preset::HtkMfcc,
            "cepstra.count=2 join=lpcc frame.hop=10ms join.1.cepstra.count=1 splice.before=1"
        ),
        "c1[-1] c0[-1] join1.c1[-1] c1[+0] c0[+0] join1.c1[+0]"
    );
    assert_eq!(names(Preset::LibrosaMeasures, "measures.list=['flatness','rms']"), "flatness rms");
    for &preset in Preset::ALL {
        let extractor = build::<f32>(&changed(preset, "energy.position=last"));
        let names: std::collections::HashSet<_> = extractor.column_names().into_iter().collect();
        assert_eq!(names.len(), extractor.values_per_frame(), "{preset}");
    }
}

#[test]
fn measures_come_in_the_order_of_their_list() {
    let all = run(Preset::LibrosaMeasures, "");
    let some = run(Preset::LibrosaMeasures, "measures.list=flatness,rms,centroid");
    assert_eq!(some[9], [all[9][5], all[9][0], all[9][2]]);
    assert_eq!(
        run(Preset::LibrosaMeasures, "measures.list=['zero-crossing-rate']")[9],
        [all[9][1]]
    );
    assert_close(
        run(Preset::LibrosaMeasures, "spectrum.magnitude=true").as_slice(),
        all.as_slice(),
        6,
        1e-6,
    );
}

#[test]
fn analyses_that_cannot_agree_name_both_sides() {
    let cases: [(Preset, &str, &[&str]); 9] = [
        (
            Preset::Mfcc,
            "join=librosa-yin join.1.frame.hop=512samples",
            &["join.1.frame.hop = 512 samples", "frame.hop = 10ms"],
        ),
        (Preset::Whisper80, "join=['pitch','hifigan']", &["16000 Hz", "22050 Hz", "join.2"]),
        (Preset::Hifigan, "join=sbc frame.hop=10ms", &["16000 Hz", "22050 Hz", "join.1"]),
        (Preset::Mfcc, "join=paraformer", &["join.1", "every 960", "every 160"]),
        (Preset::Mfcc, "join=plp join.1.signal.duration=1s", &["join.1.signal.duration", "first"]),
        (Preset::Mfcc, "join=pitch pitch.low_hz=20", &["join.1.pitch.low_hz = 20", "frame.length"]),
        (Preset::Mfcc, "join=['kaldi-vad','kaldi-vad']", &["join.1 and join.2"]),
        (Preset::KaldiVad, "join=mfcc vad.drop=true", &["vad.drop", "joined to the other"]),
        (Preset::KaldiVad, "vad.drop=true", &["vad.drop", "no values"]),
    ];
    for (preset, changes, parts) in cases {
        assert_refused(Extractor::<f32>::new(&changed(preset, changes), 16_000), parts);
    }
    // Kaldi rounds 10 ms down to 220 samples, and `pitch` alone would take 221.
    assert_eq!(
        Extractor::<f32>::new(&changed(Preset::KaldiMfcc, "join=pitch"), 22_050).unwrap().hop(),
        220
    );
}

#[test]
fn joins_survive_their_text_and_keys_reach_the_analysis_that_uses_them() {
    for joins in JOINS {
        let config = changed(Preset::Plp, joins);
        assert_eq!(config.to_toml().parse(), Ok(config));
    }
    let text =
        "preset = 'plp'\n[[join]]\npreset = 'pitch'\nPitch.Low-Hz = 80\n[[join]]\nbank.count = 30";
    let expected =
        changed(Preset::Plp, "join=['pitch','mfcc'] pitch.low_hz=80 join.2.bank.count=30");
    assert_eq!(text.parse(), Ok(expected));
    let slips: [(&str, &[&str]); 5] = [
        ("vad.drop = true", &["`vad`", "kaldi-vad"]),
        ("join = ['pich']", &["join.1", "`pitch`"]),
        ("join = [{ preset = 'pitch', pitch.lo_hz = 80 }]", &["join.1", "`pitch.low_hz`"]),
        ("[join]\npreset = 'pitch'", &["[[join]]"]),
        ("join = [3]", &["join = 3"]),
    ];
    for (text, parts) in slips {
        assert_refused(text.parse::<Config>(), parts);
    }
}

#[test]
fn a_sweep_of_orders_keeps_the_energy_and_the_joins() {
    let config = |order| {
        changed(
            Preset::ScaledMvdr,
            &format!("spectrum.order={order} energy.position=last join=pitch"),
        )
    };
    let swept =
        OrderSweep::new(&config(5), 16_000, &[20, 30]).unwrap().extract(&utterance()).unwrap();
    let alone = build(&config(20)).extract(&utterance()).unwrap();
    assert_close(swept[0].as_slice(), alone.as_slice(), 16, 1e-5);
}
