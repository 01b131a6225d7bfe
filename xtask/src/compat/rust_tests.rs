//! Release 1's Rust tests and examples in today's workspace. They see what `cargo-semver-checks`
//! cannot: changed types, changed behaviour, and the command's flags.

use std::path::PathBuf;

use anyhow::Result;

use super::copy::{Amendment, files_of, mirror};
use crate::folders::root;
use crate::process::{self, cargo};
use crate::release_one::{self, LIBRARIES};

const fn with_its_own_presets(file: &'static str) -> Amendment {
    Amendment {
        file,
        old: "Preset::ALL",
        new: "Preset::ALL.iter().copied().filter(|&own| (own as usize) < 53).collect::<Vec<_>>().leak().iter().as_slice()",
        reason: "it expects every preset to be like one of its own 53",
    }
}

const CORPUS: &str = "crates/cli/tests/command/corpus.rs";
const REWORDED: &str = "a message has other words";

const AMENDMENTS: [Amendment; 15] = [
    with_its_own_presets("crates/features/tests/features/bad_input.rs"),
    with_its_own_presets("crates/features/tests/features/mixing.rs"),
    with_its_own_presets("crates/features/tests/features/streaming.rs"),
    Amendment {
        file: "crates/features/tests/features/layers.rs",
        old: "#[test]",
        new: "#[test] #[ignore]",
        reason: "it lists the workspace's crates, and there are more now",
    },
    Amendment {
        file: "crates/cli/tests/command/main.rs",
        old: "entry.file_type().is_file()",
        new: "entry.file_type().is_file() && !entry.path().to_string_lossy().contains(\"sources\")",
        reason: "a run now also keeps a hidden ledger",
    },
    Amendment {
        file: "crates/cli/tests/command/kaldi.rs",
        old: r#"sandbox.run(2, "extract data -o x.ark").says(&["wav-copy"]);"#,
        new: "",
        reason: "audio within an archive is no longer refused",
    },
    Amendment {
        file: "crates/cli/tests/command/resume.rs",
        old: ".says(&[done])",
        new: r#".says(&[&done[done.len() - "done before".len()..]])"#,
        reason: "resuming now repeats fewer utterances, for the same bytes",
    },
    Amendment {
        file: "crates/io/tests/io/audio.rs",
        old: "fn a_codec_that_we_lack",
        new: "#[ignore] fn a_codec_that_we_lack",
        reason: "shorten and Opus are no longer refused",
    },
    Amendment {
        file: "crates/io/tests/io/audio.rs",
        old: "fn audio_beyond_what_a_header_counts",
        new: "#[ignore] fn audio_beyond_what_a_header_counts",
        reason: "samples that a header leaves out are no longer dropped with a warning",
    },
    Amendment {
        file: CORPUS,
        old: r#"sandbox.record("in/c.wav", 2000, 8000, 1);"#,
        new: r#"sandbox.speech("in/c.wav", 2000);"#,
        reason: "one set of features has one rate",
    },
    Amendment { file: CORPUS, old: "\"mixes sample rates\",", new: "", reason: "the same" },
    Amendment { file: CORPUS, old: " is not an archive's script", new: "", reason: REWORDED },
    Amendment { file: CORPUS, old: "\"is audio\"", new: "\"a.wav\"", reason: REWORDED },
    Amendment {
        file: "crates/cli/tests/command/compare.rs",
        old: "line.rsplit(',').next()",
        new: "line.rsplit(',').nth(1)",
        reason: "decisions.csv has gained a last column",
    },
    Amendment {
        file: "crates/io/tests/io/configurations.rs",
        old: "spectrum.magnitude=true cepstra",
        new: "frame.sample_period=1250.0 spectrum.magnitude=true cepstra",
        reason: "ignoring HTK's SOURCERATE was wrong",
    },
];

pub fn run() -> Result<()> {
    let workspace = root().join("target/compat/workspace");
    let is_test = |(name, _): &(PathBuf, PathBuf)| {
        let folder = name.strip_prefix("crates").ok().and_then(|rest| rest.iter().nth(1));
        folder.is_some_and(|folder| folder == "tests" || folder == "examples")
    };
    let todays = files_of(root())?.into_iter().filter(|file| !is_test(file));
    let released = files_of(&release_one::checkout()?)?.into_iter().filter(is_test);
    mirror(&todays.chain(released).collect(), &AMENDMENTS, &workspace)?;

    let mut test = cargo("test");
    test.args(["--quiet", "--no-fail-fast", "--test=*", "--examples", "--package=cepstra-cli"]);
    test.args(LIBRARIES.map(|name| format!("--package=cepstra-{name}")));
    test.env("CARGO_TARGET_DIR", root().join("target/compat/build"));
    process::run(test.env_remove("CARGO_BUILD_BUILD_DIR").current_dir(workspace))
}
