use std::f64::consts::TAU;

use cepstra_features::{Config, Preset};
use cepstra_testkit::assert_close;
use cepstra_testkit::signals::{noise, speech_like};

use crate::compare::with_words;
use crate::{Sandbox, library};

const VAD_CONF: &str =
    "--vad-energy-threshold=5.5\r\n--vad-frames-context=2 # of a speaker recipe\r\n";

/// A recording with silence around its sound.
fn with_pauses(sandbox: &Sandbox, name: &str, len: usize) -> Vec<f32> {
    sandbox.save(name, &[vec![0.0; 3000], speech_like(len, 1), vec![0.0; 3000]].concat(), 16_000, 1)
}

#[test]
fn presets_and_files_are_joined_as_the_library_joins_them() {
    let sandbox = Sandbox::new();
    let samples = with_pauses(&sandbox, "a.wav", 4000);
    sandbox.write("conf/vad.conf", VAD_CONF);
    sandbox.write("a+b.toml", "preset = 'plp'\ncepstra.count = 2");
    let flags =
        "-p kaldi-mfcc --join pitch --join conf/vad.conf --join a+b.toml --set pitch.low_hz=80";
    sandbox.run(0, &format!("extract a.wav -o a.htk {flags}"));

    let mut config = Preset::KaldiMfcc.config();
    let branches = [
        "preset = 'pitch'\npitch.low_hz = 80",
        "preset = 'kaldi-vad'\nvad = { energy_threshold = 5.5, frames_context = 2 }",
        "preset = 'plp'\ncepstra.count = 2",
    ];
    config.join = branches.map(|text| text.parse().unwrap()).into();
    assert_eq!(sandbox.features("a.htk"), [library(&config, &samples)]);
    assert_eq!(sandbox.run(0, &format!("presets {flags}")).stdout.parse::<Config>(), Ok(config));
    let columns = sandbox.run(0, &format!("presets --columns {flags}")).stdout;
    assert!(columns.ends_with("c12\nf0\nstrength\njoin3.c0\njoin3.c1\nvad\n"), "{columns}");
    sandbox.write("htk.cfg", "TARGETKIND = MFCC_E_Z\nTARGETRATE = 100000");
    sandbox.run(0, "extract a.wav -o b.htk -c htk.cfg --join pitch");
    let f0 = |values: &[f32]| Vec::from_iter(values.chunks(15).map(|frame| frame[13]));
    assert!(f0(&sandbox.features("b.htk")[0]).iter().all(|&hz| hz == 0.0 || hz > 50.0));
    assert!(sandbox.run(0, "info b.htk").stdout.contains("USER"));
}

#[test]
fn a_corpus_is_normalised_over_all_frames_and_then_loses_its_silence() {
    let sandbox = Sandbox::new();
    with_pauses(&sandbox, "in/a.wav", 4000);
    with_pauses(&sandbox, "in/b.wav", 0);
    let flags = "-p kaldi-mfcc --cmvn mean-var --cmvn-scope corpus";
    sandbox.run(0, &format!("extract in -o all {flags}"));
    let dropping = format!("extract in -o kept {flags} --join kaldi-vad --set vad.drop=true");
    sandbox.run(0, &dropping).says(&["b.wav", "no frame of speech"]);
    // Frames 17 to 43 reach into the samples from 3000 to 7000.
    assert_eq!(
        sandbox.features("kept/a.npy")[0],
        sandbox.features("all/a.npy")[0][17 * 13..44 * 13]
    );

    sandbox.run(0, &format!("{dropping} --resume"));
    sandbox
        .run(2, &format!("{dropping} --set vad.frames_context=1 --resume"))
        .says(&["join.vad", "frames_context"]);
    sandbox.run(0, "extract in/a.wav -c kept/cepstra.toml -o again.npy");
    assert_eq!(sandbox.read("again.npy"), sandbox.read("kept/a.npy"));
}

#[test]
fn a_join_that_cannot_work_is_a_wrong_call() {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 4000);
    let call = |flags: &str| sandbox.run(2, &format!("extract a.wav -o a.npy {flags}"));
    call("--join librosa-yin --set join.1.frame.hop=512samples").says(&["512 samples", "10ms"]);
    call("-p whisper-80 --join hifigan").says(&["16000 Hz", "22050 Hz"]);
    call("-p mfcc+pitch").says(&["`join`"]);
    call("--join mfc+pitch").says(&["`mfc`", "`mfcc`"]);
    call("--join pich").says(&["`pitch`"]);
    call("--join c++/missing.toml").says(&["c++/missing.toml"]);
}

#[test]
fn a_comparison_takes_joined_front_ends_but_no_mask() {
    let sandbox = with_words();
    sandbox.run(0, "compare all.csv -p mfcc,mfcc+pitch-features --noise white --snr 20 -o out");
    assert!(sandbox.text("out/decisions.csv").contains("mfcc+pitch-features"));
    sandbox.run(0, "compare all.csv -p pitch+mfcc --adapt vtln -o warped").says(&["without VTLN"]);
    sandbox.run(2, "compare all.csv -p mfcc+kaldi-vad -o other").says(&["voice-activity mask"]);
}

#[test]
fn a_joined_analysis_takes_the_first_ones_hop_and_keeps_its_units() {
    let sandbox = Sandbox::new();
    let voice = |i: u32| (1..6).map(|k| 0.1 * (TAU * f64::from(220 * k * i) / 16e3).sin()).sum();
    sandbox.save("a.wav", &Vec::from_iter((0..16_000).map(voice)), 16_000, 1);
    let presets =
        [("hifigan", 80), ("nemo-80", 80), ("wespeaker", 80), ("ast", 128), ("robust", 13)];
    for (preset, own) in presets {
        sandbox.run(0, &format!("extract a.wav -p {preset} -o alone.npy"));
        sandbox.run(0, &format!("extract a.wav -p {preset} --join pitch -o joined.npy"));
        let joined = sandbox.features("joined.npy").remove(0);
        let first: Vec<f32> =
            joined.chunks(own + 2).flat_map(|frame| &frame[..own]).copied().collect();
        assert_close(&first, &sandbox.features("alone.npy")[0], own, 1e-6);
        assert!((joined[40 * (own + 2) + own] - 220.0).abs() < 1.0, "{preset}");
    }
    // A normalisation that is asked for covers every value.
    sandbox.run(0, "extract a.wav -p wespeaker --join pitch --cmvn mean -o joined.npy");
    assert!(sandbox.features("joined.npy")[0][40 * 82 + 80].abs() < 10.0);
}

#[test]
fn a_muted_stretch_does_not_make_speech_of_room_noise() {
    let sandbox = Sandbox::new();
    let room: Vec<f64> = noise(32_000, 1).iter().map(|x| 3e-4 * x).collect();
    sandbox.save("a.wav", &[vec![0.0; 32_000], room, speech_like(32_000, 2)].concat(), 16_000, 1);
    sandbox.run(0, "extract a.wav -p kaldi-vad -o a.npy");
    let mask = sandbox.features("a.npy").remove(0);
    assert_eq!(mask[..395], [0.0; 395]);
    assert!(mask[400..].iter().sum::<f32>() > 100.0);
}
