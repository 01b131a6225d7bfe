//! Models' folders and toolkits' files, through the command.

use cepstra_features::Preset;

use crate::{Sandbox, library};

const WHISPER: &str = r#"{"feature_extractor_type": "WhisperFeatureExtractor", "chunk_length": 1}"#;
const HTK: &str = "TARGETKIND = MFCC_0\nTARGETRATE = 100000.0\nWINDOWSIZE = 250000.0\n";
const TELEPHONE: &str = "-lowerf 200 -upperf 3500 -nfilt 20 -remove_noise no -nfft 512";

#[test]
fn a_long_recording_is_whole_unless_it_is_cut_or_given_in_windows() {
    let sandbox = Sandbox::new();
    sandbox.write("model/preprocessor_config.json", WHISPER);
    let samples = sandbox.speech("a.wav", 40_000);
    let mut config = Preset::Whisper80.config();
    config.set("signal.duration", "1s").unwrap();
    let windows: Vec<_> = samples.chunks(16_000).map(|window| library(&config, window)).collect();

    sandbox.run(0, "extract a.wav -c model -o whole.npy");
    assert_eq!(sandbox.features("whole.npy"), [library(&Preset::Whisper80.config(), &samples)]);
    let cutting = "extract a.wav -c model --truncate -o cut.npy --write-utt2dur utt2dur";
    sandbox.run(0, cutting).says(&["first 1 s"]);
    assert_eq!(sandbox.text("utt2dur").trim().rsplit(' ').next().unwrap().parse(), Ok(1.0));
    sandbox.run(2, "extract a.wav --truncate -o any.npy").says(&["any length"]);
    assert_eq!(sandbox.features("cut.npy"), windows[..1]);
    let outcome = sandbox.run(0, "extract a.wav -c model --windows -o all.npy");
    assert!(!outcome.stderr.contains("note"), "{}", outcome.stderr);
    assert_eq!(sandbox.features("all.npy"), [windows.concat()]);
    sandbox.run(0, "extract -p whisper-80 --windows=1s a.wav -o preset.npy");
    assert_eq!(sandbox.read("preset.npy"), sandbox.read("all.npy"));
    sandbox.run(2, "extract a.wav --windows -o any.npy").says(&["--windows=30s"]);
    sandbox.run(0, "extract a.wav --set pad.frames=100 -o cut.npy").says(&["first 1 s"]);
}

#[test]
fn a_preset_pads_to_its_length_and_cuts_only_when_asked() {
    let sandbox = Sandbox::new();
    sandbox.speech("long.wav", 33 * 16_000);
    let frames = |flags: &str| {
        sandbox.run(0, &format!("extract long.wav -o x.npy {flags}"));
        cepstra_io::read_features(sandbox.path("x.npy")).unwrap().utterances[0]
            .features
            .frame_count()
    };
    // As in `transformers`, with `truncation=False` and by default.
    for (preset, whole, cut) in [
        ("ast", 3298, 1024),
        ("gemma3n", 3297, 2997),
        ("gemma4", 3299, 2999),
        ("clvp", 2843, 517),
        ("univnet", 3093, 937),
    ] {
        let counts = ["", "--truncate"].map(|flag| frames(&format!("-p {preset} {flag}")));
        assert_eq!(counts, [whole, cut], "{preset}");
    }
    for (processor, whole) in
        [("Whisper", 3300), ("Qwen3OmniMoe", 3300), ("Voxtral", 6000), ("GlmAsr", 6000)]
    {
        let class = format!("\"processor_class\": \"{processor}Processor\"");
        sandbox.write(
            "model/preprocessor_config.json",
            WHISPER.replace("\"chunk_length\": 1", &class),
        );
        assert_eq!(["-c model", "-c model --truncate"].map(frames), [whole, 3000], "{processor}");
    }
    sandbox.write("model/config.json", r#"{"audio_config": {"num_mel_bins": 128}}"#);
    let both = ["preprocessor_config.json", "80 filters", "the config.json", "128"];
    sandbox.run(2, "extract long.wav -c model -o x.npy").says(&both);
}

#[test]
fn values_by_frames_are_written_and_recorded() {
    let sandbox = Sandbox::new();
    let frames = crate::mfcc(&sandbox.speech("in/a.wav", 16_000));
    let expected: Vec<f32> =
        (0..13).flat_map(|i| frames[i..].iter().step_by(13)).copied().collect();
    sandbox.run(0, "extract in --transpose -o out");
    assert_eq!(sandbox.features("out/a.npy"), [expected]);
    sandbox.run(0, "extract in -c out/cepstra.toml -o again");
    assert_eq!(sandbox.read("again/a.npy"), sandbox.read("out/a.npy"));
    sandbox.run(2, "extract in -o out --resume").says(&["transpose"]);
    sandbox.run(2, "extract in --transpose -o out.ark").says(&["--transpose needs npy"]);
}

#[test]
fn an_overridden_rate_gets_a_note() {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 16_000);
    sandbox.write("slow", format!("{HTK}SOURCERATE = 1250"));
    sandbox.run(0, "extract a.wav -c slow -o a.npy").says(&["as if it had 8000 Hz", "SOURCERATE"]);
    assert_eq!(sandbox.features("a.npy")[0].len(), 198 * 13);
    sandbox.write("same", format!("{HTK}SOURCERATE = 625"));
    assert!(!sandbox.run(0, "extract a.wav -c same -o a.npy").stderr.contains("SOURCERATE"));
}

#[test]
fn telephone_speech_is_not_upsampled_for_feat_params() {
    let sandbox = Sandbox::new();
    sandbox.record("a.wav", 8000, 8000, 1);
    sandbox.write("open/feat.params", TELEPHONE);
    sandbox.write("stated", format!("{TELEPHONE} -samprate 8000"));
    assert!(!sandbox.run(0, "extract a.wav -c open -o open.npy").stderr.contains("resampled"));
    sandbox.run(0, "extract a.wav -c stated -o stated.npy");
    assert_eq!(sandbox.read("open.npy"), sandbox.read("stated.npy"));
    sandbox.record("b.wav", 8000, 44_100, 1);
    sandbox.run(0, "extract b.wav -c open -o b.npy").says(&["to 16000 Hz", "highest_rate"]);
}

#[test]
fn a_run_that_release_1_began_with_a_toolkits_file_is_resumed() {
    for (text, old_rate) in [(HTK, "\"auto\""), (TELEPHONE, "16000")] {
        let sandbox = Sandbox::new();
        sandbox.speech("in/a.wav", 4000);
        sandbox.write("conf", text);
        sandbox.run(0, "extract in -c conf -o out");
        let record = sandbox.text("out/cepstra.toml");
        let record = record.replace("sample_rate = \"auto\"", &format!("sample_rate = {old_rate}"));
        let lines = record
            .lines()
            .filter(|line| !line.starts_with("sample_period") && !line.starts_with("highest_rate"));
        sandbox.write("out/cepstra.toml", lines.collect::<Vec<_>>().join("\n"));
        sandbox.run(0, "extract in -c conf -o out --resume");
        let other = "--set frame.sample_period=1250";
        sandbox.run(2, &format!("extract in -c conf -o out --resume {other}")).says(&["another"]);
    }
}
