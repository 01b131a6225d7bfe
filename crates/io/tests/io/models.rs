//! Models' folders. `cargo xtask regress` holds each class's numbers to those of `transformers`.

use std::fs;

use cepstra_features::{Extractor, Preset};
use cepstra_io::{parse_config, read_config};
use cepstra_testkit::assert_refused;
use cepstra_testkit::files::{save, savings};

const PREPROCESSOR: &str = "preprocessor_config.json";

fn json(class: &str, values: &str) -> String {
    let comma = if values.is_empty() { "" } else { "," };
    format!("{{\n\"feature_extractor_type\": \"{class}FeatureExtractor\"{comma}\n{values}\n}}")
}

fn bands(path: impl AsRef<std::path::Path>) -> usize {
    let config = read_config(path, None).unwrap().config;
    Extractor::<f32>::new(&config, 16_000).unwrap().values_per_frame()
}

#[test]
fn a_folder_or_its_file_is_read_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    for saved in savings(&json("Whisper", r#""feature_size": 128.0, "patch_size": 14"#)) {
        let file = save(&folder, PREPROCESSOR, saved);
        assert_eq!([bands(&folder), bands(file)], [128, 128]);
    }
}

#[test]
fn the_processors_own_section_comes_first() {
    let folder = tempfile::tempdir().unwrap();
    save(&folder, PREPROCESSOR, json("Whisper", r#""feature_size": 20"#));
    let file = save(&folder, "processor_config.json", r#"{"processor_class": "WhisperProcessor"}"#);
    assert_eq!(bands(&folder), 20);
    assert_refused(read_config(file, None), &["no feature extractor", "folder"]);
    for section in ["feature_extractor", "audio_processor"] {
        let nested = format!("{{\"{section}\": {}}}", json("Whisper", r#""feature_size": 30"#));
        let file = save(&folder, "processor_config.json", nested);
        assert_eq!([bands(&folder), bands(file)], [30, 30]);
    }
}

#[test]
fn the_model_names_the_class_if_the_file_does_not() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(read_config(&folder, None), &["has no preprocessor_config.json"]);
    save(&folder, PREPROCESSOR, r#"{"feature_size": 80, "num_mel_bins": 40}"#);
    assert_refused(read_config(&folder, None), &["feature_extractor_type", "config.json"]);
    let model = save(&folder, "config.json", r#"{"model_type": "speech_to_text"}"#);
    assert_eq!(bands(&folder), 40);
    assert_refused(read_config(model, None), &["no feature extractor"]);
    save(&folder, "config.json", r#"{"model_type": "hubert"}"#);
    assert_refused(read_config(&folder, None), &["`hubert`", "waveform"]);
}

#[test]
fn what_cannot_be_followed_is_refused_by_name() {
    let cases: [(&str, &str, &[&str]); 16] = [
        ("Wav2Vec2", "", &["`Wav2Vec2FeatureExtractor`", "waveform"]),
        ("Clap", "", &["lacks `ClapFeatureExtractor`", "at random"]),
        ("Future", "", &["lacks `FutureFeatureExtractor`", "Whisper, "]),
        ("Whisper", r#""padding_value": 1"#, &["`padding_value` of WhisperFeatureExtractor is 1"]),
        ("Whisper", r#""padding_side": "left""#, &["`padding_side`", "left"]),
        ("Whisper", r#""sampling_rate": 8000"#, &["`sampling_rate`", "Nyquist"]),
        ("Whisper", r#""n_fft": 401"#, &["`n_fft`", "odd"]),
        ("Whisper", r#""feature_size": "80""#, &["`feature_size`", "a number"]),
        ("Whisper", r#""hop_length": 0"#, &["`hop_length`"]),
        ("Whisper", r#""hop_length": -160"#, &["`hop_length`", "whole number"]),
        ("Lasr", r#""win_length": 600"#, &["`n_fft`", "600"]),
        ("AST", r#""std": 0"#, &["`std`"]),
        ("Speech2Text", r#""normalize_means": false"#, &["`normalize_means`"]),
        ("SpeechT5", r#""win_function": "povey""#, &["`win_function`", "hann_window"]),
        ("UnivNet", r#""center": true"#, &["`center`"]),
        ("Gemma3nAudio", r#""per_bin_mean": [1, 2]"#, &["`per_bin_mean`", "128"]),
    ];
    for (class, values, parts) in cases {
        assert_refused(parse_config(&json(class, values), "", None), parts);
    }
    assert_refused(parse_config(&json("AST", ""), "", Some(Preset::Plp)), &["`plp`"]);
    assert_refused(parse_config("{\"a\": 1,\n}", "", None), &["JSON", "line 2"]);
    assert_refused(parse_config("// ours\n{}", "a.json", None), &["JSON", "line 1"]);
    assert_refused(read_config("openai/whisper-tiny", None), &["No such file", "downloaded"]);
}

#[test]
fn a_saved_value_that_transformers_does_not_read_back_is_told_of() {
    let notes = |class, values| parse_config(&json(class, values), "", None).unwrap().notes;
    assert!(notes("Gemma3nAudio", r#""frame_length": 512, "hop_length": 160"#).is_empty());
    assert!(notes("Gemma3nAudio", r#""frame_length": 400"#)[0].contains("`frame_length_ms`"));
    let granite = notes("GraniteSpeech", r#""melspec_kwargs": {"n_mels": 40, "n_fft": 512}"#);
    assert!(matches!(&granite[..], [only] if only.contains("`melspec_kwargs.n_mels` is 40")));
    assert!(notes("Whisper", r#""dither": 1e-4"#)[0].contains("not the same"));
}

#[test]
fn a_models_front_end_is_saved_as_our_own_toml() {
    let folder = tempfile::tempdir().unwrap();
    for (class, values) in [("SeamlessM4T", r#""padding_value": 1"#), ("Gemma4Audio", "")] {
        let loaded = parse_config(&json(class, values), "", None).unwrap();
        fs::write(folder.path().join("run.toml"), loaded.to_toml()).unwrap();
        assert_eq!(read_config(folder.path().join("run.toml"), None).unwrap(), loaded);
    }
}
