//! No kill, refused lock or failed read loses finished features. `faults.c` brings these about.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use cepstra_features::Preset;
use cepstra_io::{ArkReader, AtomicFile};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

use crate::{Outcome, Sandbox, library, mfcc};

static FAULTS: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join("faults.so");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults.c");
    Outcome::of(Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&library), 0);
    library
});

fn with_fault(sandbox: &Sandbox, fault: &str, call: &str) -> Command {
    let (name, value) = fault.split_once('=').unwrap();
    let mut command = sandbox.command(call);
    command.env("LD_PRELOAD", &*FAULTS).env(name, value);
    command
}

/// Tells whether the run was killed.
fn kill_at(sandbox: &Sandbox, change: usize, call: &str) -> bool {
    let output = with_fault(sandbox, &format!("KILL_AT={change}"), call).output().unwrap();
    assert!(matches!(output.status.code(), None | Some(0 | 1)), "{call}: {output:?}");
    output.status.code().is_none()
}

fn list(sandbox: &Sandbox, clips: &[usize]) {
    sandbox.write("wav.scp", String::from_iter(clips.iter().map(|i| format!("{i} in/{i}.wav\n"))));
}

/// The clips whose features are whole somewhere in `out`.
fn finished(sandbox: &Sandbox) -> BTreeSet<usize> {
    let archives = ["out/x.ark", "out/x.ark.partial"].map(|name| fs::read(sandbox.path(name)));
    let entries = archives
        .iter()
        .flatten()
        .flat_map(|bytes| ArkReader::new(&bytes[..]).map_while(Result::ok).map(|entry| entry.key));
    let files = fs::read_dir(sandbox.path("out")).into_iter().flatten().flatten();
    let stems = files.map(|file| file.file_name().to_string_lossy().replace(".npy", ""));
    entries.chain(stems).filter_map(|key| key.parse().ok()).collect()
}

/// Gives the number of runs that were killed.
fn play_sequence(seed: u64) -> usize {
    const CLIPS: usize = 10;
    let (sandbox, mut rng) = (Sandbox::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let config = Preset::KaldiSpectrogram.config();
    // A few of these fill the writer's buffer, so a kill may cut any entry.
    let record = |i| library(&config, &sandbox.speech(&format!("in/{i}.wav"), 6000 + 500 * i));
    let expected: Vec<_> = (0..CLIPS).map(record).collect();
    let is_archive = !seed.is_multiple_of(5);
    let output = if is_archive { "out/x.ark" } else { "out/" };
    let call = format!("extract wav.scp -p kaldi-spectrogram --precision f32 -j 1 -o {output}");

    let mut listed: Vec<usize> = (0..rng.random_range(3..8)).collect();
    let mut kills = 0;
    for step in 0..rng.random_range(2..7) {
        if listed.len() < CLIPS && rng.random_bool(0.6) {
            listed.insert(rng.random_range(0..=listed.len()), listed.len());
        }
        if rng.random_bool(0.15) {
            listed.shuffle(&mut rng);
        }
        list(&sandbox, &listed);
        let flag = if rng.random_bool(0.75) { "--resume" } else { "" };
        let change = if step == 0 && rng.random() { 1000 } else { rng.random_range(1..18) };
        kills += usize::from(kill_at(&sandbox, change, &format!("{call} {flag}")));
        let share = *[0.0, 0.5, 1.0].choose(&mut rng).unwrap();
        for clip in finished(&sandbox).into_iter().filter(|_| rng.random_bool(share)) {
            // It may be gone already.
            let _ = fs::remove_file(sandbox.path(&format!("in/{clip}.wav")));
        }
    }

    let last = sandbox.command(&format!("{call} --resume")).output().unwrap();
    assert!(last.status.success(), "seed {seed}: {last:?}");
    let mut names = sandbox.tree("out").into_iter().map(|(name, _)| name).collect::<BTreeSet<_>>();
    let wanted = listed.iter().map(|&clip| expected[clip].clone());
    if is_archive {
        let wanted = Vec::from_iter(wanted);
        assert!(
            ["out/x.ark", "out/x.scp"].iter().all(|own| sandbox.features(own) == wanted),
            "{seed}"
        );
        assert_eq!(
            Vec::from_iter(names),
            [".x.ark.sources", "x.ark", "x.ark.toml", "x.scp"],
            "{seed}"
        );
    } else {
        for (clip, wanted) in listed.iter().zip(wanted) {
            assert!(sandbox.features(&format!("out/{clip}.npy")) == [wanted], "seed {seed}");
            names.remove(&format!("{clip}.npy"));
        }
        assert_eq!(Vec::from_iter(names), [".cepstra-sources/all", "cepstra.toml"], "seed {seed}");
    }
    kills
}

#[test]
fn five_hundred_sequences_of_runs_kills_and_deletions_lose_nothing() {
    let kills: usize = (0..500).map(play_sequence).sum();
    assert!(kills > 750, "only {kills} runs were killed");
}

/// An archive of 100 clips whose audio is gone, and a list with one more at its start.
fn with_only_copy() -> (Sandbox, Vec<Vec<f32>>) {
    let sandbox = Sandbox::new();
    let record = |i: usize| mfcc(&sandbox.speech(&format!("in/{i}.wav"), 16_000 + i));
    let expected = (0..=100).map(record).collect();
    list(&sandbox, &Vec::from_iter(1..=100));
    sandbox.run(0, "extract wav.scp -o out/x.ark");
    (1..=100).for_each(|i| fs::remove_file(sandbox.path(&format!("in/{i}.wav"))).unwrap());
    list(&sandbox, &Vec::from_iter(0..=100));
    (sandbox, expected)
}

#[test]
fn a_resumption_that_is_cut_short_again_and_again_keeps_features_whose_audio_is_gone() {
    let (sandbox, expected) = with_only_copy();
    let call = "extract wav.scp -o out/x.ark --resume";
    assert!((1..).take_while(|&change| kill_at(&sandbox, change, call)).count() > 5);
    assert!(sandbox.features("out/x.scp") == expected);
    assert_eq!(sandbox.names("out"), ["x.ark", "x.ark.toml", "x.scp"]);
}

#[test]
fn a_file_that_cannot_be_read_is_not_taken_for_an_empty_one() {
    let (sandbox, expected) = with_only_copy();
    let call = "extract wav.scp -o out/x.ark --resume";
    let has_entries =
        || fs::read(sandbox.path("out/x.ark.partial")).is_ok_and(|own| own.len() > 9999);
    assert!((1..).take_while(|&change| kill_at(&sandbox, change, call)).any(|_| has_entries()));
    for name in ["x.ark.partial", "x.ark", "x.ark.sources"] {
        let before = ["out/x.ark", "out/x.ark.partial"].map(|name| sandbox.read(name));
        let mut command = with_fault(&sandbox, &format!("UNREADABLE={name}"), call);
        let output = command.output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(name));
        assert!(before == ["out/x.ark", "out/x.ark.partial"].map(|name| sandbox.read(name)));
    }
    sandbox.run(0, call);
    assert!(sandbox.features("out/x.scp") == expected);
}

#[test]
fn features_that_cannot_be_made_again_outlast_a_run_with_other_settings() {
    let (sandbox, expected) = with_only_copy();
    let call = "extract wav.scp -o out/x.ark -p plp";
    assert!((1..).take_while(|&change| kill_at(&sandbox, change, call)).count() > 5);
    assert_eq!(sandbox.keys("out/x.ark"), ["0"]);
    let saved = ArkReader::open(sandbox.path("out/x.ark.stale")).unwrap().map(Result::unwrap);
    let is_right = |entry: cepstra_io::StoredFeatures| {
        let own = &expected[entry.key.parse::<usize>().unwrap()];
        entry.features.as_slice().iter().copied().eq(own.iter().copied().map(f64::from))
    };
    assert_eq!(Vec::from_iter(saved.map(is_right)), [true; 100]);
}

#[test]
fn a_refused_lock_does_not_free_a_live_writers_file() {
    for locks in ["LOCKS=nfs", "LOCKS=none"] {
        let sandbox = Sandbox::new();
        let samples = sandbox.speech("a.wav", 4000);
        let mut live = AtomicFile::create(sandbox.path("a.npy")).unwrap();
        std::io::Write::write_all(&mut live, b"the live writer's").unwrap();
        Outcome::of(&mut with_fault(&sandbox, locks, "extract a.wav -o a.npy"), 0);
        assert_eq!(sandbox.features("a.npy"), [mfcc(&samples)]);
        live.commit().unwrap();
        assert_eq!(sandbox.text("a.npy"), "the live writer's");
    }
}

#[test]
fn without_locks_an_unfinished_archive_is_taken_over_only_when_asked() {
    let (sandbox, expected) = with_only_copy();
    let call = "extract wav.scp -o out/x.ark --resume";
    assert!(kill_at(&sandbox, 4, call));
    Outcome::of(&mut with_fault(&sandbox, "LOCKS=none", call), 2).says(&["locked", "--overwrite"]);
    let mut command = with_fault(&sandbox, "LOCKS=none", &format!("{call} --overwrite"));
    Outcome::of(command.stdout(Stdio::null()), 0);
    assert!(sandbox.features("out/x.scp") == expected);
    for output in ["new.ark", "new/"] {
        let call = format!("extract in -o {output}");
        Outcome::of(&mut with_fault(&sandbox, "LOCKS=nfs", &call), 0);
        Outcome::of(
            &mut with_fault(&sandbox, "LOCKS=nfs", &format!("{call} -p plp --overwrite")),
            0,
        );
    }
}
