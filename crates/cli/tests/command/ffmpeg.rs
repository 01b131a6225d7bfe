//! The hand-over to ffmpeg, with a script in its place.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use cepstra_features::Config;

use crate::{Outcome, Sandbox, library};

const AMR: &[u8] = b"#!AMR\n\x3c\0\0\0";

/// The script keeps its arguments, one to a line, and then runs `action`.
fn with_ffmpeg(action: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bin/ffmpeg", format!("#!/bin/sh\nprintf '%s\\n' \"$@\" >> calls\n{action}\n"));
    fs::set_permissions(sandbox.path("bin/ffmpeg"), Permissions::from_mode(0o755)).unwrap();
    sandbox
}

#[track_caller]
fn run(sandbox: &Sandbox, status: i32, mut command: Command) -> Outcome {
    Outcome::of(command.env("PATH", sandbox.path("bin")), status)
}

#[test]
fn another_codec_goes_to_ffmpeg_as_one_local_file() {
    let sandbox = with_ffmpeg("/bin/cat decoded");
    let samples = sandbox.speech("decoded", 4000);
    let name = "http:$(echo x) -i y.amr";
    sandbox.write(name, AMR);
    let mut command = sandbox.command("extract -o x.npy");
    command.arg(name);
    run(&sandbox, 0, command).says(&["note:", "AMR audio was decoded by ffmpeg"]);
    assert_eq!(sandbox.features("x.npy"), [library(&Config::default(), &samples)]);

    let calls = String::from_utf8(sandbox.read("calls")).unwrap();
    let input = sandbox.path(name).canonicalize().unwrap();
    assert!(calls.contains(&format!("\n-i\nfile:{}\n", input.display())), "{calls}");
    assert!(calls.contains("\n-protocol_whitelist\nfile\n"), "{calls}");
}

#[test]
fn its_failure_is_that_inputs_alone_and_other_files_do_not_reach_it() {
    let sandbox =
        with_ffmpeg("/bin/cat in/good.wav; echo '[amr @ 0x1] [error] bad frame' >&2; exit 1");
    sandbox.speech("in/good.wav", 4000);
    sandbox.write("in/call.amr", AMR);
    sandbox.write("in/notes.txt", "words");
    sandbox.write("in/script.ts", "let x = 1;");
    run(&sandbox, 1, sandbox.command("extract in -o out")).says(&[
        "call.amr: AMR audio is left to ffmpeg, which failed: bad frame",
        "1 done, 1 failed",
    ]);
    assert_eq!(sandbox.names("out"), ["cepstra.toml", "good.npy"]);
    let calls = sandbox.text("calls");
    let mut inputs = calls.lines().filter(|line| line.starts_with("file:")).peekable();
    assert!(inputs.peek().is_some() && inputs.all(|line| line.ends_with("call.amr")), "{calls}");
}

#[test]
fn without_it_the_codec_is_named() {
    let sandbox = with_ffmpeg("");
    sandbox.write("call.amr", AMR);
    for call in ["extract call.amr", "info call.amr", "plot features call.amr -o x.svg"] {
        let command = sandbox.command(&format!("{call} --no-ffmpeg"));
        run(&sandbox, 1, command).says(&["AMR audio is not supported"]);
    }
    assert!(!sandbox.path("calls").exists());
    fs::remove_file(sandbox.path("bin/ffmpeg")).unwrap();
    run(&sandbox, 1, sandbox.command("extract call.amr")).says(&["AMR audio is not supported"]);
}
