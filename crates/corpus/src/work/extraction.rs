//! One utterance, from its open recording to its frames.

use std::io::{Seek, Write};
use std::sync::Arc;

use cepstra_features::{Extractor, Sample};
use cepstra_io::{AudioReader, FeatureWriter, Format, WriteOptions};

use super::analyser::Analyser;
use super::remarks::Remarks;
use crate::error::{During, Error, Result};
use crate::progress::Progress;

const CANNOT_WRITE: &str = "cannot write the features";

struct Writer<T: Sample, W> {
    file: FeatureWriter<T, W>,
    timed_by: Option<Arc<Extractor<T>>>,
}

impl<T: Sample, W: Write + Seek> Writer<T, W> {
    fn write(&mut self, frame: &[T]) -> Result<()> {
        let written = match &self.timed_by {
            Some(extractor) => self.file.write_timed(frame, extractor),
            None => self.file.write(frame),
        };
        written.during(CANNOT_WRITE)
    }
}

/// An utterance that is ready to run.
pub struct Extraction<'w, T: Sample> {
    pub reader: &'w mut AudioReader,
    pub analyser: &'w mut Analyser<T>,
    pub samples: &'w mut Vec<T>,
    pub key: &'w str,
    pub progress: &'w dyn Progress,
    pub remarks: &'w mut Remarks,
}

impl<T: Sample> Extraction<'_, T> {
    pub fn values_per_frame(&self) -> usize {
        self.analyser.stream.values_per_frame()
    }

    /// Whether the samples come from a pipe as they are made.
    pub fn is_live(&self) -> bool {
        self.reader.is_live()
    }

    pub fn for_each_frame(mut self, mut on_frame: impl FnMut(&[T]) -> Result<()>) -> Result<()> {
        while self.run_piece(&mut on_frame)? {}
        Ok(())
    }

    pub fn write(self, output: impl Write + Seek, format: Format) -> Result<()> {
        let mut writer = self.writer(output, format)?;
        self.for_each_frame(|frame| writer.write(frame))?;
        writer.file.finish().map(drop).during(CANNOT_WRITE)
    }

    /// Writes out all finished frames before each wait for more samples.
    pub fn write_live(mut self, output: impl Write + Seek, format: Format) -> Result<()> {
        let mut writer = self.writer(output, format)?;
        while self.run_piece(|frame| writer.write(frame))? {
            writer.file.flush().during(CANNOT_WRITE)?;
        }
        writer.file.finish().map(drop).during(CANNOT_WRITE)
    }

    fn writer<W: Write + Seek>(&self, output: W, format: Format) -> Result<Writer<T, W>> {
        let mut options = WriteOptions::new(format);
        options.key = self.key.to_owned();
        options.htk = Some(self.analyser.htk);
        options.transpose = self.analyser.transpose;
        let mut file = FeatureWriter::new(output, self.values_per_frame(), &options)?;
        let timed_by = self.analyser.timed_by.clone();
        if let Some(extractor) = &timed_by {
            file.write_headings(&extractor.column_names())?;
        }
        Ok(Writer { file, timed_by })
    }

    /// Gives the frames that the next piece of audio completes, and tells whether more may come.
    fn run_piece(&mut self, mut on_frame: impl FnMut(&[T]) -> Result<()>) -> Result<bool> {
        if self.progress.should_stop() {
            return Err(Error::Interrupted);
        }
        let goes_on = self.reader.read(self.samples)?;
        self.remarks.size.samples += self.samples.len() as u64;
        let mut outcome = Ok(());
        let mut take = |frame: &[T]| {
            self.remarks.size.frames += 1;
            if outcome.is_ok() {
                outcome = on_frame(frame);
            }
        };
        // Even with no samples, this makes sure of the memory for a clip that is padded.
        self.analyser.stream.push(self.samples, &mut take)?;
        if !goes_on {
            self.analyser.stream.finish(take);
            self.gather_remarks();
        }
        outcome.map(|()| goes_on)
    }

    fn gather_remarks(&mut self) {
        self.remarks.notes.extend(self.reader.take_notes());
        self.remarks.warnings.extend(self.reader.take_warnings());
        let is_exceeded = |&longest: &usize| self.remarks.size.samples > longest as u64;
        if let Some(longest) = self.analyser.longest_signal.filter(is_exceeded) {
            self.remarks.size.samples = longest as u64;
            self.remarks.notes.push(format!(
                "the front-end is set to take only the first {} s, so the rest was left out",
                (10.0 * longest as f32 / self.analyser.sample_rate as f32).round() / 10.0
            ));
        }
        if self.remarks.size.frames == 0 {
            let samples = self.remarks.size.samples;
            self.remarks.warnings.push(if self.analyser.drops_frames {
                format!("its {samples} samples have no frame of speech, so the output is empty")
            } else {
                format!("its {samples} samples are too few for a frame, so the output is empty")
            });
        }
    }
}
