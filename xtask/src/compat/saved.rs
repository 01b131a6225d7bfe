//! Files that a release's command writes, opened by today's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cepstra_testkit::compare;

use crate::check::read_one;
use crate::command::build_command;
use crate::folders::{fresh_folder, root, sample};
use crate::process::output_of;

/// Both commands compute in f64, where the ill-conditioned MVDR presets differ most.
const SAME: f64 = 1e-8;

const WAV_HEADER: usize = 44;

struct Commands {
    old: PathBuf,
    new: PathBuf,
    folder: PathBuf,
}

pub fn check(old: PathBuf) -> Result<()> {
    let folder = fresh_folder(root().join("target/compat/saved"))?;
    let commands = Commands { old, new: build_command()?, folder };
    commands.make_corpus()?;
    commands.configurations()?;
    commands.feature_files()?;
    commands.runs()
}

impl Commands {
    fn call(&self, program: &Path, arguments: &str) -> Result<String> {
        output_of(Command::new(program).args(arguments.split(' ')).current_dir(&self.folder))
    }

    /// Two words by four speakers, cut from the sample.
    fn make_corpus(&self) -> Result<()> {
        let recording = fs::read(sample())?;
        let mut manifest = "path,label,speaker\n".to_owned();
        for (word, speaker) in (0..8).map(|i| (i / 4, i % 4)) {
            let name = format!("{word}-{speaker}.wav");
            let start = 8000 + 30_000 * word + 500 * speaker;
            let mut clip = [&recording[..WAV_HEADER], &recording[start..start + 24_000]].concat();
            clip[4..8].copy_from_slice(&24_036_u32.to_le_bytes());
            clip[40..WAV_HEADER].copy_from_slice(&24_000_u32.to_le_bytes());
            fs::write(self.folder.join(&name), clip)?;
            manifest += &format!("{name},{word},{speaker}\n");
        }
        fs::write(self.folder.join("words.csv"), manifest)?;
        fs::write(self.folder.join("talk.raw"), &recording[WAV_HEADER..])?;
        Ok(fs::write(self.folder.join("talk.wav"), recording)?)
    }

    fn require_close(&self, found: &str, expected: &str, bound: f64) -> Result<()> {
        let [found, expected] = [found, expected].map(|name| read_one(&self.folder.join(name)));
        let expected = expected?;
        let difference =
            compare(found?.as_slice(), expected.as_slice(), expected.values_per_frame())
                .map_err(anyhow::Error::msg)?;
        ensure!(difference.largest <= bound, "the features differ by {difference}");
        Ok(())
    }

    /// Both commands extract with one saved file.
    fn require_same_features(&self, config: &str, flags: &str) -> Result<()> {
        for (program, output) in [(&self.old, "old.npy"), (&self.new, "new.npy")] {
            let call = format!("extract -q {flags} --precision f64 -c {config} -o {output}");
            self.call(program, &call)?;
        }
        self.require_close("new.npy", "old.npy", SAME).with_context(|| config.to_owned())
    }

    fn configurations(&self) -> Result<()> {
        let table = self.call(&self.old, "presets")?;
        let names: Vec<&str> =
            table.lines().skip(1).filter_map(|row| row.split(' ').next()).collect();
        ensure!(!names.is_empty(), "the release lists no presets");
        for name in &names {
            let file = format!("{name}.toml");
            let text = self.call(&self.old, &format!("presets {name}"))?;
            fs::write(self.folder.join(&file), &text)?;
            // Samples at the preset's own rate keep the resampler's rounding out of empty bands.
            let rate =
                text.lines().find_map(|line| line.strip_prefix("sample_rate = ")?.parse().ok());
            let input = format!("talk.raw --raw-rate {}", rate.unwrap_or(16_000));
            self.require_same_features(&file, &input)?;
            self.call(
                &self.new,
                &format!("extract -q {input} --precision f64 -p {name} -o new.npy"),
            )?;
            self.require_close("new.npy", "old.npy", SAME).with_context(|| name.to_string())?;
        }
        println!("{} presets give the same features, by name and from a saved file", names.len());
        Ok(())
    }

    fn feature_files(&self) -> Result<()> {
        self.call(&self.old, "extract -q talk.wav -o talk.npy")?;
        for format in ["csv", "ark", "ark-text", "htk", "mfc"] {
            self.call(
                &self.old,
                &format!("extract -q talk.wav --format {format} -o talk.{format}"),
            )?;
            // Text has the shortest digits that give the same f32.
            let bound = if ["csv", "ark-text"].contains(&format) { 4e-6 } else { 0.0 };
            self.require_close(&format!("talk.{format}"), "talk.npy", bound).context(format)?;
        }
        println!("feature files open in all six formats");
        Ok(())
    }

    fn runs(&self) -> Result<()> {
        for (output, record) in [("feats", "feats/cepstra.toml"), ("feats.ark", "feats.ark.toml")] {
            let call =
                format!("extract -q words.csv --cmvn mean-var --cmvn-scope corpus -o {output}");
            self.call(&self.old, &call)?;
            self.require_same_features(record, "talk.wav")?;
            let file = self.folder.join(if output == "feats" { "feats/1-3.npy" } else { output });
            let before = fs::read(&file)?;
            self.call(&self.new, &format!("{call} --resume"))?;
            ensure!(fs::read(&file)? == before, "resuming changed {}", file.display());
        }
        self.call(&self.old, "compare words.csv -p mfcc --lda 5 --folds 2 -o report")?;
        self.require_same_features("report/lda-mfcc.toml", "talk.wav")?;
        println!("runs can be resumed, and their statistics and transforms apply");
        Ok(())
    }
}
