//! Kaldi's `utt2dur` and `utt2num_frames`.

use std::io::Write;
use std::path::PathBuf;

use cepstra_io::AtomicFile;

use crate::error::{During, Result};
use crate::options::Options;
use crate::resuming::ledger::Size;

pub struct Tables {
    durations: Option<AtomicFile>,
    frames: Option<AtomicFile>,
}

impl Tables {
    /// The paths of the two, as far as they are asked for.
    pub fn paths(options: &Options) -> [Option<PathBuf>; 2] {
        [&options.write_utt2dur, &options.write_utt2num_frames]
            .map(|path| Some(options.own_file(path.as_ref()?, false)))
    }

    pub fn create(options: &Options) -> Result<Self> {
        let [durations, frames] =
            Self::paths(options).map(|path| path.map(AtomicFile::create).transpose());
        Ok(Self { durations: durations?, frames: frames? })
    }

    pub fn add(&mut self, key: &str, size: Size) -> Result<()> {
        if let (Some(file), Some(seconds)) = (&mut self.durations, size.seconds()) {
            writeln!(file, "{key} {}", (seconds * 1e7).round() / 1e7)
                .during("cannot write utt2dur")?;
        }
        if let Some(file) = &mut self.frames {
            writeln!(file, "{key} {}", size.frames).during("cannot write utt2num_frames")?;
        }
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        Ok([self.durations, self.frames].into_iter().flatten().try_for_each(AtomicFile::commit)?)
    }
}
