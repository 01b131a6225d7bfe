use serde_json::{Value, json};

use crate::Sandbox;

const SECRET: &str = "-p kaldi-mfcc --set bank.count=30 --set frame.window=hamming";

fn with_sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("talk.wav", include_bytes!("../../../../samples/synthetic-speech.wav"));
    sandbox
}

#[test]
fn the_saved_configuration_gives_their_features_of_another_recording() {
    let sandbox = with_sample();
    sandbox.run(0, &format!("extract talk.wav {SECRET} --transpose -o theirs.npy"));
    let printed = sandbox.run(0, "match talk.wav theirs.npy -o found.toml").stdout;
    for part in
        ["Found: the preset kaldi-mfcc with 2 changes.", "filters is 30, not 23", "values × frames"]
    {
        assert!(printed.contains(part), "{printed}");
    }
    sandbox.speech("other.wav", 9_000);
    sandbox.run(0, &format!("extract other.wav {SECRET} -o expected.npy"));
    sandbox.run(0, "extract other.wav -c found.toml -o ours.npy");
    assert_eq!(sandbox.read("ours.npy"), sandbox.read("expected.npy"));
}

#[test]
fn every_format_is_read() {
    let sandbox = with_sample();
    for name in ["f.csv", "f.htk", "f.mfc", "f.ark"] {
        sandbox.run(0, &format!("extract talk.wav -p kaldi-fbank -o {name}"));
    }
    for name in ["f.csv", "f.htk", "f.mfc", "f.ark", "f.scp"] {
        let printed = sandbox.run(0, &format!("match talk.wav {name}")).stdout;
        assert!(
            printed.starts_with("Found: the preset kaldi-fbank, as it is."),
            "{name}: {printed}"
        );
    }
}

#[test]
fn an_archives_utterance_is_taken_by_the_recordings_name_or_by_key() {
    let sandbox = with_sample();
    sandbox.speech("noise.wav", 20_000);
    sandbox.run(0, "extract noise.wav talk.wav -o all.ark");
    sandbox.run(0, "match talk.wav all.ark");
    sandbox.write("copy.wav", sandbox.read("talk.wav"));
    sandbox.run(1, "match copy.wav all.scp").says(&["no utterance `copy`", "--key", "`noise`"]);
    sandbox.run(0, "match copy.wav all.scp --key talk");
}

#[test]
fn a_front_end_of_ones_own_is_told_what_to_change() {
    let sandbox = with_sample();
    sandbox.run(0, "extract talk.wav -p kaldi-fbank -o theirs.npy");
    sandbox.write("mine.toml", "preset = 'kaldi-fbank80'\nframe.window = 'hann'");
    let printed = sandbox.run(0, "match talk.wav theirs.npy -c mine.toml --json").stdout;
    let answer: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!((&answer["verdict"], &answer["preset"]), (&json!("found"), &Value::Null));
    let keys = Vec::from_iter(answer["changes"].as_array().unwrap().iter().map(|own| &own["key"]));
    assert_eq!(keys, ["frame.window", "bank.count"]);
    let again = "match talk.wav theirs.npy -c mine.toml -o mine.toml";
    sandbox.run(2, again).says(&["mine.toml is an input"]);
}

#[test]
fn no_match_and_bad_input_end_with_1_and_write_nothing() {
    let sandbox = with_sample();
    sandbox.speech("noise.wav", 43_000);
    sandbox.run(0, "extract noise.wav -o theirs.npy");
    let printed = sandbox.run(1, "match talk.wav theirs.npy -o found.toml").stdout;
    assert!(printed.starts_with("Unrelated: the features do not follow"), "{printed}");
    sandbox.write("few.csv", "1,2\n3,4\n");
    sandbox.run(1, "match talk.wav few.csv -o found.toml").says(&["2 × 2", "too small"]);
    sandbox.run(1, "match theirs.npy talk.wav").says(&["give the recording first"]);
    sandbox.run(2, "match talk.wav theirs.npy --time-limit 0").says(&["seconds above 0"]);
    assert!(!sandbox.path("found.toml").exists());
}
