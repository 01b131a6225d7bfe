//! A recording that is read in pieces, so that its length costs no memory.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use cepstra_corpus::{Message, Progress, Severity};
use cepstra_features::rates::build_near;
use cepstra_features::{Config, Extractor};
use cepstra_io::{AudioReader, Channel, ReadOptions};

use crate::error::{Error, Result};

/// A recording to plot. It is read in pieces, so a plot of any length takes little memory.
pub struct Recording {
    path: PathBuf,
    reader: AudioReader,
    /// It may be read several times, and each remark is made once.
    told: HashSet<String>,
}

impl Recording {
    /// Opens a file, or a named pipe.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let mut own =
            Self { reader: AudioReader::open(&path, options)?, path, told: HashSet::new() };
        if options.channel == Channel::Auto && own.reader.averages_channels() {
            own.settle_channel().map_err(|error| own.blame(error))?;
        }
        Ok(own)
    }

    /// Finds out whether the channels cancel, before any frame is drawn.
    fn settle_channel(&mut self) -> cepstra_io::Result<()> {
        self.reader.select(0, u64::MAX)?;
        let mut piece = Vec::<f32>::new();
        let channel = loop {
            match self.reader.read(&mut piece) {
                Ok(true) => {}
                Ok(false) => break Channel::Mean,
                Err(error) => break self.reader.recover(error).map(|()| Channel::Index(0))?,
            }
        };
        self.reader.set_channel(channel)?;
        self.reader.select(0, u64::MAX).map(drop)
    }

    pub(super) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// Goes to the start, and gives the length in seconds. To read twice, call it before both times.
    pub(super) fn rewind(&mut self) -> Result<f64> {
        let samples = self.reader.select(0, u64::MAX).map_err(|error| self.blame(error))?;
        Ok(samples as f64 / f64::from(self.reader.info().sample_rate))
    }

    /// `config` at this recording's rate, or else at one that suits it.
    pub(super) fn extractor(
        &mut self,
        config: &Config,
        progress: &dyn Progress,
    ) -> Result<Extractor<f32>> {
        let (extractor, note) = build_near(config, self.reader.info().sample_rate)?;
        self.tell(Severity::Note, note, progress);
        Ok(extractor)
    }

    /// Gives each frame with its number, until `on_frame` has had enough.
    pub(super) fn for_each_frame(
        &mut self,
        extractor: &Extractor<f32>,
        progress: &dyn Progress,
        mut on_frame: impl FnMut(usize, &[f32]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.reader.resample(extractor.sample_rate())?;
        let mut stream = extractor.buffered_stream();
        let mut samples = Vec::new();
        let mut count = 0;
        let mut wants_more = true;
        let mut goes_on = true;
        while goes_on && wants_more {
            goes_on = self.reader.read(&mut samples).map_err(|error| self.blame(error))?;
            let mut take = |frame: &[f32]| {
                wants_more = wants_more && on_frame(count, frame).is_continue();
                count += 1;
            };
            stream.push(&samples, &mut take).map_err(|error| self.blame(error.into()))?;
            if !goes_on {
                stream.finish(take);
            }
        }
        let notes = self.reader.take_notes();
        self.tell(Severity::Note, notes, progress);
        let warnings = self.reader.take_warnings();
        self.tell(Severity::Warning, warnings, progress);
        if count == 0 {
            let message = format!("{} is shorter than one frame", self.path.display());
            return Err(Error::refused(message));
        }
        Ok(())
    }

    fn tell(
        &mut self,
        severity: Severity,
        texts: impl IntoIterator<Item = String>,
        progress: &dyn Progress,
    ) {
        for text in texts.into_iter().filter(|text| self.told.insert(text.clone())) {
            progress.tell(&Message::new(severity, format!("{}: {text}", self.path.display())));
        }
    }

    fn blame(&self, error: cepstra_io::Error) -> Error {
        let kind = error.io_kind().unwrap_or(std::io::ErrorKind::InvalidData);
        Error::at(&self.path, std::io::Error::new(kind, error.innermost().to_string()))
    }
}
