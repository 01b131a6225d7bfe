//! Standard input and output as pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::Sandbox;

fn piped(sandbox: &Sandbox, arguments: &str) -> Child {
    let mut command = sandbox.command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn each_frame_is_written_before_the_next_ones_samples_come() {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 400 + 5 * 160);
    let expected = sandbox.run(0, "extract a.wav").stdout;
    let file = sandbox.read("a.wav");
    for (flags, start) in [("", 0), ("--raw-rate 16000", 44)] {
        let mut child = piped(&sandbox, &format!("extract - {flags}"));
        let mut input = child.stdin.take().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));

        let (first, rest) = file.split_at(44 + 2 * 400);
        let pieces = [&first[start..]].into_iter().chain(rest.chunks(2 * 160));
        assert_eq!(expected.lines().count(), 6);
        for (piece, frame) in pieces.zip(expected.lines()) {
            input.write_all(piece).unwrap();
            // The limit only keeps a failure from hanging.
            assert_eq!(lines.recv_timeout(Duration::from_secs(120)).unwrap(), frame);
        }
        drop(input);
        assert!(child.wait().unwrap().success() && lines.recv().is_err());
    }
}

#[test]
fn a_reader_that_has_had_enough_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    let mut child = piped(&sandbox, "extract - -q --raw-rate 16000");
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    while input.write_all(&[1; 4000]).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
#[test]
fn an_error_in_the_temporary_folder_names_it() {
    let sandbox = Sandbox::new();
    sandbox.speech("long.wav", 16_000 * 90);
    let mut command = sandbox.command("extract long.wav");
    crate::Outcome::of(command.env("TMPDIR", "no-such-folder"), 1)
        .says(&["temporary folder no-such-folder"]);

    sandbox.write("long.au", [&b".snd"[..], &vec![0; 5 << 20]].concat());
    let mut command = sandbox.command("extract -");
    command.stdin(std::fs::File::open(sandbox.path("long.au")).unwrap());
    crate::Outcome::of(command.env("TMPDIR", "no-such-folder"), 1)
        .says(&["temporary folder no-such-folder"]);
}
