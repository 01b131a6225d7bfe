//! Runs that meet other runs, or a system that lets them down.

use std::fs;
use std::process::{Command, Stdio};

use cepstra_features::Preset;

use crate::{Sandbox, library, mfcc};

fn with_corpus() -> (Sandbox, Vec<Vec<f32>>) {
    let sandbox = Sandbox::new();
    let clips = (0..6).map(|i| sandbox.speech(&format!("in/{i}.wav"), 2000 + i)).collect();
    (sandbox, clips)
}

/// Starts all at once, and gives their exit statuses.
fn race<const N: usize>(sandbox: &Sandbox, calls: [String; N]) -> [i32; N] {
    let children = calls.map(|call| sandbox.command(&call).stderr(Stdio::null()).spawn().unwrap());
    children.map(|mut child| child.wait().unwrap().code().unwrap())
}

#[test]
fn of_two_configurations_one_is_refused() {
    let (sandbox, clips) = with_corpus();
    let presets = [Preset::Mfcc, Preset::Plp];
    for round in 0..15 {
        let statuses =
            race(&sandbox, presets.map(|preset| format!("extract in -p {preset} -o {round}")));
        assert!(matches!(statuses, [0, 2] | [2, 0]), "{statuses:?}");
        let winner = presets[usize::from(statuses[0] != 0)].config();
        assert_eq!(sandbox.features(&format!("{round}/5.npy")), [library(&winner, &clips[5])]);

        let shard =
            |i: usize| format!("extract in -p {} --shard {}/2 -o x{round}.ark", presets[i], i + 1);
        let statuses = race(&sandbox, [0, 1].map(shard));
        assert!(matches!(statuses, [0, 2] | [2, 0]), "{statuses:?}");
    }
}

#[test]
fn runs_that_agree_all_succeed() {
    let (sandbox, clips) = with_corpus();
    let expected: Vec<_> = clips.iter().map(|clip| mfcc(clip)).collect();
    for round in 0..8 {
        for output in [format!("{round}"), format!("{round}.ark")] {
            let flags = ["", "", "--resume", "--shard 1/2", "--shard 1/2 --resume", "--shard 2/2"];
            assert_eq!(
                race(&sandbox, flags.map(|flags| format!("extract in -o {output} {flags}"))),
                [0; 6]
            );
        }
        assert_eq!(sandbox.features(&format!("{round}.scp")), expected);
        assert_eq!(sandbox.names(&format!("{round}")).len(), 7);
        assert_eq!(
            race(&sandbox, [(); 3].map(|()| format!("extract in -o {round} -p plp --overwrite"))),
            [0; 3]
        );
    }
}

#[test]
fn a_run_at_work_is_not_overwritten() {
    let (sandbox, _) = with_corpus();
    let command = env!("CARGO_BIN_EXE_cepstra");
    for output in ["out/", "x.ark"] {
        // The rival runs in the middle of the first run, as one of its sources.
        let rival = format!("'{command}' extract in/0.wav -p plp --overwrite -o {output} 2>rival");
        sandbox.write("wav.scp", format!("0 in/0.wav\n1 {rival}; cat in/1.wav |\n"));
        sandbox.run(0, &format!("extract wav.scp --allow-commands -o {output}"));
        assert!(sandbox.text("rival").contains("a run with another configuration"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_or_closed_standard_error_stops_nothing() {
    let (sandbox, _) = with_corpus();
    sandbox.write("in/readme.txt", "a note comes of this");
    let full = || Stdio::from(fs::File::options().write(true).open("/dev/full").unwrap());
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for (name, stderr) in [("full", &full as &dyn Fn() -> Stdio), ("closed", &closed)] {
        crate::Outcome::of(sandbox.command(&format!("extract in -o {name}")).stderr(stderr()), 0);
        assert_eq!(sandbox.names(name).len(), 7);
        crate::Outcome::of(
            sandbox.command(&format!("compare in -p mfcc -o report-{name}")).stderr(stderr()),
            0,
        );
        assert!(sandbox.path(&format!("report-{name}/report.html")).is_file());
        crate::Outcome::of(sandbox.command("extract gone.wav").stderr(stderr()), 1);
    }
}

#[test]
fn a_killed_run_leaves_nothing_in_the_temporary_folder() {
    let sandbox = Sandbox::new();
    sandbox.speech("long.wav", 130_000);
    fs::create_dir(sandbox.path("temporary")).unwrap();
    // The third is done before the second, and waits on disk for its turn.
    sandbox.write("data/wav.scp", "long long.wav\nkill kill -9 $PPID |\n");
    sandbox.write("data/segments", "1 long 0 -1\n2 kill 0 -1\n3 long 0 -1\n");
    let mut command = sandbox.command(
        "extract data --allow-commands -j 1 -o x.ark -p kaldi-fbank80 --deltas 2 --precision f64",
    );
    assert_eq!(
        command.env("TMPDIR", sandbox.path("temporary")).output().unwrap().status.code(),
        None
    );
    assert!(sandbox.read("x.ark.partial").len() > 1 << 20);
    assert_eq!(sandbox.names("temporary"), [""; 0]);
}

#[test]
fn a_shard_opens_no_other_shards_audio() {
    let (sandbox, _) = with_corpus();
    // Opening a named pipe that no one writes to would never return.
    assert!(Command::new("mkfifo").arg(sandbox.path("pipe.wav")).status().unwrap().success());
    sandbox.write("list.csv", "path,speaker\nin/0.wav,x\npipe.wav,y\n");
    for call in [
        "list.csv",
        "in/0.wav pipe.wav",
        "list.csv --cmvn mean --cmvn-scope speaker --write-cmvn cmvn.ark",
    ] {
        for flags in ["", "--resume"] {
            sandbox.run(0, &format!("extract {call} --shard 1/2 -o x.ark {flags}"));
            assert_eq!(sandbox.keys("x.1-of-2.ark"), ["in/0"]);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn sizes_that_are_too_large_together_are_an_error() {
    let (sandbox, _) = with_corpus();
    let call = "extract in/0.wav -o x.npy --set output=spectrum --set spectrum.fft_size=65536 --set pad.frames=1000000 --cmvn mean";
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        &format!("ulimit -v 4000000; exec \"$0\" {call}"),
        env!("CARGO_BIN_EXE_cepstra"),
    ]);
    crate::Outcome::of(limited.current_dir(sandbox.path("")), 1).says(&["GB of memory"]);
}
