//! What release 2 stored must open whole in every later release. Never change these files.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use cepstra_testkit::assert_close;
use walkdir::WalkDir;

use crate::Sandbox;

const RELEASE_2: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/release-2");

/// A copy of the files in `folder`, beside the audio as it was. `HERE` stands for their place.
fn restored(folder: &Path) -> Sandbox {
    let sandbox = Sandbox::new();
    let place = sandbox.0.path().canonicalize().unwrap();
    for entry in WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.path().is_file()) {
        let name = entry.path().strip_prefix(folder).unwrap().to_str().unwrap();
        match fs::read_to_string(entry.path()) {
            Ok(text) => sandbox.write(name, text.replace("HERE", place.to_str().unwrap())),
            Err(_) => sandbox.write(name, fs::read(entry.path()).unwrap()),
        }
    }
    fs::copy(Path::new(RELEASE_2).join("speech.wav"), sandbox.path("speech.wav")).unwrap();
    let audio = File::options().write(true).open(sandbox.path("speech.wav")).unwrap();
    audio.set_modified(UNIX_EPOCH + Duration::from_secs(1_700_000_000)).unwrap();
    sandbox
}

#[test]
fn saved_configurations_give_the_features_that_they_gave() {
    let sandbox = restored(Path::new(RELEASE_2));
    let read = |name: &str| {
        cepstra_io::read_features(sandbox.path(name)).unwrap().utterances.remove(0).features
    };
    for name in "joins robust-live pncc pcen pyin gemma4 seamless windows htk found".split(' ') {
        sandbox.run(0, &format!("extract speech.wav -c {name}.toml --precision f64 -o new.npy"));
        let expected = read(&format!("{name}.npy"));
        let found = read("new.npy");
        assert!(expected.frame_count() > 0, "{name}");
        assert_eq!(found.values_per_frame(), expected.values_per_frame(), "{name}");
        assert_close(found.as_slice(), expected.as_slice(), expected.values_per_frame(), 1e-8);
    }
}

const INTO_AN_ARCHIVE: &str = "extract list.csv -c feats.ark.toml --spk2order scaled-mvdr.spk2order \
                               --spk2warp scaled-mvdr.spk2warp";

#[test]
fn saved_runs_are_known_by_their_ledgers() {
    for call in [
        "extract list.csv -c feats/cepstra.toml -o feats",
        &format!("{INTO_AN_ARCHIVE} -o feats.ark"),
    ] {
        let sandbox = restored(&Path::new(RELEASE_2).join("run"));
        let before = sandbox.tree(".");
        sandbox.run(0, &format!("{call} --resume")).says(&["0 done, 1 done before"]);
        assert!(sandbox.tree(".") == before, "{call}");

        // Only the ledger can tell where the old features came from.
        sandbox.speech("other.wav", 4000);
        sandbox.write("list.csv", "id,path,speaker\nspeech,other.wav,voice06\n");
        sandbox.run(0, &format!("{call} --resume")).says(&["speech.wav", "other.wav"]);
    }
}

#[test]
fn saved_orders_warps_statistics_and_transposed_or_timed_features_open() {
    let sandbox = restored(&Path::new(RELEASE_2).join("run"));
    sandbox.run(0, &format!("{INTO_AN_ARCHIVE} --write-cmvn new-cmvn.ark -o new.ark"));
    sandbox.run(0, "extract speech.wav -c feats/cepstra.toml -o new.npy");
    sandbox.run(0, "extract speech.wav -c timed/cepstra.toml -o new.csv");
    assert!(sandbox.text("new.csv").starts_with("time,f0,strength\n0,"));
    // These are in f32, which rounds otherwise on another processor.
    for (found, stored, bound) in [
        ("new.ark", "feats.scp", 1e-4),
        ("new-cmvn.ark", "cmvn.scp", 1e-1),
        ("new.npy", "feats/speech.npy", 1e-3),
        ("new.csv", "timed/speech.csv", 1e-3),
    ] {
        assert_close(&sandbox.features(found)[0], &sandbox.features(stored)[0], 1, bound);
    }
}

#[test]
fn a_saved_run_keeps_to_the_rate_in_its_ledger() {
    let sandbox = restored(&Path::new(RELEASE_2).join("run"));
    sandbox.record("fast.wav", 12_000, 48_000, 1);
    for record in ["feats/cepstra.toml", "feats.ark.toml"] {
        sandbox.run(1, &format!("extract fast.wav -c {record} -o x.npy")).says(&["--resample"]);
    }
}
