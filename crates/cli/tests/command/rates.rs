//! One set of features has one sample rate.

use crate::{Sandbox, mfcc};

fn with_two_rates() -> (Sandbox, Vec<f32>) {
    let sandbox = Sandbox::new();
    let first = mfcc(&sandbox.speech("in/a.wav", 4000));
    sandbox.record("in/b.wav", 12_000, 48_000, 1);
    sandbox.run(0, "extract in/b.wav --resample 16000 -o resampled.npy");
    (sandbox, first)
}

const ADVICE: &[&str] = &["b.wav", "48000 Hz", "--resample 16000"];

#[test]
fn another_rate_fails_in_one_run_and_is_resampled_when_asked() {
    let (sandbox, first) = with_two_rates();
    sandbox.run(1, "extract in -o out").says(ADVICE);
    assert_eq!(sandbox.names("out"), ["a.npy", "cepstra.toml"]);
    sandbox.run(0, "extract in -o out --resume --resample 16000").says(&["1 done, 1 done before"]);
    assert_eq!(sandbox.features("out/a.npy"), [first]);
    assert_eq!(sandbox.read("out/b.npy"), sandbox.read("resampled.npy"));
    sandbox.run(1, "extract in -o - --format ark").says(ADVICE);
}

#[test]
fn another_shard_or_a_resumption_keeps_to_the_first_rate() {
    let (sandbox, _) = with_two_rates();
    for output in ["shards/", "shards.ark"] {
        sandbox.run(0, &format!("extract in --shard 1/2 -o {output}"));
        sandbox.run(1, &format!("extract in --shard 2/2 -o {output}")).says(ADVICE);
    }
    for output in ["resumed/", "resumed.ark"] {
        sandbox.write("wav.scp", "a in/a.wav\n");
        sandbox.run(0, &format!("extract wav.scp -o {output}"));
        sandbox.write("wav.scp", "b in/b.wav\na in/a.wav\n");
        sandbox.run(1, &format!("extract wav.scp --resume -o {output}")).says(ADVICE);
    }
}

#[test]
fn a_saved_configuration_resamples_to_its_runs_rate() {
    let (sandbox, _) = with_two_rates();
    for (output, record) in [("out/", "out/cepstra.toml"), ("x.ark", "x.ark.toml")] {
        sandbox.run(0, &format!("extract in/a.wav -o {output}"));
        sandbox.run(0, &format!("extract in/b.wav -c {record} -o b.npy"));
        assert_eq!(sandbox.read("b.npy"), sandbox.read("resampled.npy"));
    }
}

#[test]
fn f0_alone_is_the_same_at_any_rate() {
    let (sandbox, _) = with_two_rates();
    sandbox.run(0, "extract in -p pitch -o f0");
    sandbox.run(1, "extract in -p pitch --join mfcc -o both").says(ADVICE);
}
