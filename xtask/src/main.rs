//! The workspace's own tasks: `cargo xtask --help`.

mod c_library;
mod check;
mod clients;
mod codecs;
mod command;
mod compat;
mod cross;
mod docs;
mod folders;
mod htk;
mod index;
mod installs;
mod lead;
mod notices;
mod npm_package;
mod platforms;
mod process;
mod python;
mod refdata;
mod report;
mod tolerance;
mod wheel;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use cepstra_features::Preset;
use clap::Parser;

use crate::folders::{fresh_folder, real_speech, root};
use crate::python::Python;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check every preset against the committed fixtures. Needs no Python.
    Regress {
        /// Change a key in every configuration, to see the check fail.
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<String>,
        /// Check only the cases of this preset.
        #[arg(long, value_name = "PRESET")]
        only: Option<Preset>,
    },
    /// Make the committed fixtures again, from outside implementations.
    Refdata {
        /// Make only those of this preset, and leave the others as they are.
        #[arg(long, value_name = "PRESET")]
        only: Option<Preset>,
    },
    /// Run the outside implementations on real speech, and print the largest differences.
    Parity {
        /// A folder with `read-speech` and `reference`.
        data: PathBuf,
        /// Use the expected features of the last run.
        #[arg(long)]
        reuse: bool,
        /// Use the first recording only.
        #[arg(long, conflicts_with = "reuse")]
        quick: bool,
    },
    /// Feed our features to Whisper and PocketSphinx, our files to other readers, and check our
    /// decoders against ffmpeg's.
    Clients {
        /// A folder with `read-speech`, `reference`, `formats`, `codecs`, `shorten` and `pitch`.
        data: PathBuf,
        /// Leave out the table of every codec, layout and rate, and speaker identification.
        #[arg(long)]
        quick: bool,
    },
    /// Install other extractors, check their output against ours, and time both. Needs Debian.
    Peers {
        /// A folder with `an4`, `read-speech` and `speech-commands`.
        data: PathBuf,
    },
    /// Draw settings for five tools, and count how often `cepstra match` finds them.
    Matches {
        /// A folder with `an4`, `pitch` and `read-speech`.
        data: PathBuf,
        /// Another seed gives other settings and clips. Develop with others than the default.
        #[arg(long, default_value_t = 8016)]
        seed: u64,
        /// The number of cases.
        #[arg(long, default_value = "200")]
        count: NonZeroUsize,
    },
    /// Measure the command's time and peak memory on long files, and its gain from a second core.
    Scale {
        /// A folder with `an4`, `read-speech` and `speech-commands`.
        data: PathBuf,
    },
    /// Test the papers' claims, and write the tables and figures of docs/evidence.
    Experiments {
        /// A folder with `speech-commands`, `mandarin-words`, `an4`, `noise` and `read-speech`.
        data: PathBuf,
        /// Keep the parts that the last run finished.
        #[arg(long)]
        reuse: bool,
    },
    /// Build the Python wheel and test it, then run the examples in the README and the docs.
    Python,
    /// Generate docs/cepstra.schema.json, docs/keys.md and docs/gallery.md.
    Docs {
        /// Draw the manual's pictures of the sample too.
        #[arg(long)]
        pictures: bool,
        /// Write nothing, and fail if a page is stale.
        #[arg(long, conflicts_with = "pictures")]
        check: bool,
    },
    /// Build the C library, with its header and its files for pkg-config and CMake, in `target/c`.
    C {
        /// Build for this Rust target, in `target/c-TARGET`.
        #[arg(long)]
        target: Option<String>,
    },
    /// Write the C header again, after a change to `crates/c`.
    Header,
    /// Write the wheel's licence files again, after a change to `Cargo.lock`.
    Notices {
        /// Write nothing, and fail if a file is stale.
        #[arg(long)]
        check: bool,
    },
    /// Build the npm package and the demonstration page, in `target/web`.
    Web,
    /// Check C, WebAssembly, ARM, macOS and Windows. Needs Debian, with the packages in
    /// docs/evidence/platforms.md.
    Platforms {
        /// The parts to run. The default is all.
        parts: Vec<platforms::Part>,
        /// A folder with `read-speech`, for `sphinx` and `race`. The default is the synthetic sample.
        #[arg(long)]
        data: Option<PathBuf>,
    },
    /// Run each release's documented examples, and open the files that its command saves.
    Compat {
        /// The parts to run. The default is all.
        parts: Vec<compat::Part>,
    },
    /// Install the last commit from outside the checkout, in each documented way.
    Installs,
    /// Run clippy on the decoders with no codec, and with each alone.
    Codecs,
    /// Run ruff and mypy.
    Lint,
    /// Serves `experiments`.
    #[command(hide = true)]
    Lead,
}

fn main() -> ExitCode {
    run(Task::parse()).map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(task: Task) -> Result<()> {
    let fixtures = root().join("xtask/fixtures");
    match task {
        Task::Regress { set, only } => {
            let mut cases = index::read(&fixtures, &set)?;
            cases.retain(|case| only.is_none_or(|preset| case.is_of(preset)));
            report::each_case(&cases)
        }
        Task::Refdata { only } => refdata::make(&fixtures, only),
        Task::Parity { data, reuse, quick } => {
            let folder = root().join("target/parity");
            if !reuse {
                let speech = real_speech(&data)?;
                process::run(
                    Python::set_up()?
                        .module("reference.generate")
                        .arg(fresh_folder(folder.clone())?)
                        .args(if quick { &speech[..1] } else { &speech })
                        .arg("--kaldi")
                        .arg(std::path::absolute(data.join("reference/kaldi"))?),
                )?;
            }
            let mut cases = index::read(&folder, &[])?;
            cases.extend(htk::cases(&data.join("reference/htk"))?);
            report::table(&cases)
        }
        Task::Clients { data, quick } => clients::check(&data, quick),
        Task::Peers { data } => clients::race_peers(&data),
        Task::Matches { data, seed, count } => clients::find_matches(&data, seed, count.get()),
        Task::Scale { data } => clients::run("clients.scale", &data),
        Task::Experiments { data, reuse } => clients::experiment(&data, reuse),
        Task::Lead => lead::answer(),
        Task::Python => wheel::test(),
        Task::C { target } => c_library::build(target.as_deref()).map(drop),
        Task::Docs { check: true, .. } => docs::check(),
        Task::Docs { pictures, .. } => docs::write(pictures),
        Task::Header => c_library::write_header(),
        Task::Notices { check: true } => notices::check_the_wheels(),
        Task::Notices { .. } => notices::write_the_wheels(),
        Task::Web => npm_package::build().map(drop),
        Task::Platforms { parts, data } => platforms::check(&parts, data.as_deref()),
        Task::Compat { parts } => compat::check(&parts),
        Task::Installs => installs::install(),
        Task::Codecs => codecs::check_each_alone(),
        Task::Lint => {
            let python = Python::set_up()?;
            let checks: [(&str, &[&str]); 3] =
                [("ruff", &["check", "."]), ("ruff", &["format", "--check", "."]), ("mypy", &[])];
            checks.iter().try_for_each(|(tool, arguments)| {
                process::run(python.module(tool).args(*arguments).current_dir(root()))
            })
        }
    }
}
