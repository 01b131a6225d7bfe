//! Runs the built command, as a user would.

mod annotations;
mod compare;
mod corpus;
#[cfg(unix)]
mod ffmpeg;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod interruptions;
mod joins;
mod kaldi;
mod layouts;
mod live;
mod matching;
mod models;
mod one_file;
mod parquet;
mod plot;
mod protocols;
mod rates;
#[cfg(unix)]
mod released;
mod replacing;
mod resume;
#[cfg(unix)]
mod rivals;
mod selection;
mod sources;
mod tars;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use cepstra_features::{Config, Extractor};
use cepstra_testkit::signals::speech_like;
use tempfile::TempDir;

const MP3: &[u8] = include_bytes!("../../../audio/tests/data/synthetic-speech.mp3");

/// A scratch folder that the command runs in.
struct Sandbox(TempDir);

struct Outcome {
    stdout: String,
    stderr: String,
}

impl Outcome {
    #[track_caller]
    fn of(command: &mut Command, status: i32) -> Self {
        let output = command.output().unwrap();
        let outcome = Self {
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        };
        assert_eq!(output.status.code(), Some(status), "{command:?}: {}", outcome.stderr);
        outcome
    }

    #[track_caller]
    fn says(self, parts: &[&str]) -> Self {
        parts.iter().for_each(|part| {
            assert!(self.stderr.contains(part), "{:?} lacks {part:?}", self.stderr)
        });
        self
    }
}

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Saves a WAV file of `len` values, and gives them.
    fn record(&self, name: &str, len: usize, sample_rate: u32, channels: u16) -> Vec<f32> {
        self.save(name, &speech_like(len, len as u64), sample_rate, channels)
    }

    fn save(&self, name: &str, signal: &[f64], sample_rate: u32, channels: u16) -> Vec<f32> {
        self.write(name, "");
        let spec = hound::WavSpec {
            channels,
            sample_rate,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let values: Vec<i16> = signal.iter().map(|x| (x * 32768.0) as i16).collect();
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        values.iter().for_each(|&value| writer.write_sample(value).unwrap());
        writer.finalize().unwrap();
        values.iter().map(|&value| f32::from(value) / 32768.0).collect()
    }

    fn speech(&self, name: &str, len: usize) -> Vec<f32> {
        self.record(name, len, 16_000, 1)
    }

    /// Saves two seconds with another speaker in each channel, and gives those.
    fn call(&self, name: &str) -> [Vec<f32>; 2] {
        let both = self.record(name, 64_000, 16_000, 2);
        [0, 1].map(|channel| both.iter().copied().skip(channel).step_by(2).collect())
    }

    /// Saves a list as `name`, and checks the keys and the MFCCs that it gives.
    #[track_caller]
    fn check(&self, name: &str, text: &str, flags: &str, expected: &[(&str, &[f32])]) -> Outcome {
        self.write(name, text);
        let outcome = self.run(0, &format!("extract {name} -o x.ark {flags}"));
        assert_eq!(
            self.keys("x.ark"),
            expected.iter().map(|own| own.0).collect::<Vec<_>>(),
            "{text}"
        );
        let features: Vec<_> = expected.iter().map(|own| mfcc(own.1)).collect();
        assert!(self.features("x.ark") == features, "{text}");
        outcome
    }

    /// Saves a list as `name`, which must stop the run before any work.
    #[track_caller]
    fn refuses(&self, name: &str, text: &str, flags: &str, words: &[&str]) {
        self.write(name, text);
        self.run(2, &format!("extract {name} -o never.ark {flags}")).says(words);
        assert!(!self.path("never.ark").exists());
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cepstra"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs the command, which must end with `status`.
    #[track_caller]
    fn run(&self, status: i32, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments), status)
    }

    /// The values of each utterance in a feature file.
    fn features(&self, name: &str) -> Vec<Vec<f32>> {
        let as_f32 = |cepstra_io::StoredFeatures { features, .. }| {
            features.as_slice().iter().map(|&value| value as f32).collect()
        };
        cepstra_io::read_features(self.path(name))
            .unwrap()
            .utterances
            .into_iter()
            .map(as_f32)
            .collect()
    }

    /// Every file under a folder, by its path from there.
    fn tree(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let root = self.path(folder);
        let name =
            |path: &Path| path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        let files = walkdir::WalkDir::new(&root)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        files.map(|file| (name(file.path()), fs::read(file.path()).unwrap())).collect()
    }

    /// The same without the ledgers, which differ with the audio's place and time.
    fn results(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let is_ledger =
            |name: &str| name.contains(".cepstra-sources/") || name.ends_with(".ark.sources");
        self.tree(folder).into_iter().filter(|(name, _)| !is_ledger(name)).collect()
    }

    fn names(&self, folder: &str) -> Vec<String> {
        self.results(folder).into_iter().map(|(name, _)| name).collect()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The keys in an archive.
    fn keys(&self, name: &str) -> Vec<String> {
        cepstra_io::ArchiveIndex::open(self.path(name)).unwrap().keys().map(str::to_owned).collect()
    }
}

fn library(config: &Config, samples: &[f32]) -> Vec<f32> {
    Extractor::new(config, 16_000).unwrap().extract(samples).unwrap().into_vec()
}

fn mfcc(samples: &[f32]) -> Vec<f32> {
    library(&Config::default(), samples)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
