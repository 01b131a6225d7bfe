//! One utterance, from its source to its frames.

use std::collections::HashMap;
use std::io::{Seek, Write};
use std::sync::Arc;

use cepstra_features::{Extractor, Sample, Stream};
use cepstra_io::{AudioReader, Channel, FeatureWriter, Format, HtkHeader, Source, WriteOptions};

use crate::error::{During, Error, Result, refuse, require};
use crate::front_ends::order_of;
use crate::ledger::Size;
use crate::opening::open;
use crate::progress::Progress;
use crate::recipe::{Recipe, Recipes};
use crate::settings::Settings;
use crate::utterance::Utterance;

const CANNOT_WRITE: &str = "cannot write the features";

/// What is worth saying about an utterance that succeeded.
#[derive(Default)]
pub struct Remarks {
    /// Things done as designed, said once for a whole run.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub size: Size,
    /// Whether an earlier output was kept for want of its audio.
    pub is_gone: bool,
    pub values_per_frame: usize,
}

pub struct Worker<'a, T: Sample> {
    settings: &'a Settings,
    progress: &'a dyn Progress,
    recipes: Recipes,
    /// By the rate of the file.
    front_ends: HashMap<u32, FrontEnd<T>>,
    /// The latest recording, if it was opened for a segment.
    shared: Option<(Source, AudioReader)>,
    samples: Vec<T>,
}

struct FrontEnd<T: Sample> {
    stream: Stream<T>,
    sample_rate: u32,
    htk: HtkHeader,
    drops_frames: bool,
    transpose: bool,
    /// Set if CSV files get the names of its values and the times of its frames.
    timed_by: Option<Arc<Extractor<T>>>,
    longest_signal: Option<usize>,
    /// How the rate was changed, or taken to be another.
    rate_note: Option<String>,
    speaker: Option<String>,
    warp: Option<f64>,
    order: Option<usize>,
}

impl<'a, T: Sample> Worker<'a, T> {
    pub fn new(settings: &'a Settings, progress: &'a dyn Progress) -> Self {
        Self {
            settings,
            progress,
            recipes: Recipes::new(),
            front_ends: HashMap::new(),
            shared: None,
            samples: Vec::new(),
        }
    }

    pub fn recipe(&mut self, utterance: &Utterance) -> Recipe {
        self.recipes.of(utterance, self.settings)
    }

    pub fn transposes(&self) -> bool {
        self.settings.transpose
    }

    /// Has `make` run the utterance, and once more on its first channel if the channels cancel.
    pub fn run<N>(
        &mut self,
        utterance: &Utterance,
        remarks: &mut Remarks,
        make: impl Fn(Extraction<T>) -> Result<N>,
    ) -> Result<N> {
        let (mut reader, front_end) = self.open(utterance, remarks)?;
        let front_end = self.front_ends.entry(reader.info().sample_rate).or_insert(front_end);
        let outcome = loop {
            front_end.stream.reset();
            remarks.size = Size { rate: front_end.sample_rate, ..Size::default() };
            let extraction = Extraction {
                reader: &mut reader,
                front_end,
                samples: &mut self.samples,
                key: &utterance.key,
                progress: self.progress,
                remarks,
            };
            match make(extraction) {
                Err(Error::Work { error: error @ cepstra_io::Error::Cancelling, .. }) => {
                    reader.recover(error)?
                }
                outcome => break outcome,
            }
        };
        if reader.averages_channels() && self.settings.audio.channel == Channel::Auto {
            let channels = reader.info().channels;
            remarks.notes.push(format!("{channels} channels were averaged; --channel picks one"));
        }
        self.shared = utterance.entry.span.map(|_| (utterance.entry.source.clone(), reader));
        outcome
    }

    fn open(
        &mut self,
        utterance: &Utterance,
        remarks: &mut Remarks,
    ) -> Result<(AudioReader, FrontEnd<T>)> {
        let (settings, entry) = (self.settings, &utterance.entry);
        let shared = self.shared.take().filter(|own| entry.span.is_some() && own.0 == entry.source);
        let mut reader = match shared {
            Some((_, reader)) => reader,
            None => open(utterance, settings, &mut self.recipes)?,
        };
        if let Some(span) = entry.span {
            let selected = (reader
                .set_channel(span.channel.map_or(settings.audio.channel, Channel::Index)))
            .and_then(|()| cepstra_io::select_span(&mut reader, span));
            match selected {
                Ok(warning) => remarks.warnings.extend(warning),
                Err(error) => {
                    // The recording's other segments may be sound.
                    self.shared = Some((entry.source.clone(), reader));
                    return Err(error.into());
                }
            }
        }

        require!(
            !(settings.needs_channel && reader.averages_channels()),
            "it has {} channels, of which Kaldi takes the first; pass --channel 0 for Kaldi's \
             numbers, or --channel mean",
            reader.info().channels
        );
        let rate = reader.info().sample_rate;
        let speaker = entry.speaker.as_ref().filter(|_| settings.speakers.is_some());
        let front_end = match self.front_ends.remove(&rate).filter(|front_end| {
            front_end.speaker.as_ref() == speaker
                && front_end.warp == utterance.warp
                && front_end.order == utterance.order
        }) {
            Some(front_end) => front_end,
            None => FrontEnd::new(settings, rate, speaker, utterance)?,
        };
        if let Some(wanted) = settings.rate.filter(|&wanted| wanted != front_end.sample_rate) {
            self.front_ends.insert(rate, front_end);
            refuse!(
                "it has {rate} Hz, and the other features here are at {wanted} Hz; spectra at \
                 different rates do not compare, so pass --resample {wanted}"
            );
        }
        reader.resample(front_end.sample_rate)?;
        remarks.notes.extend(front_end.rate_note.clone());
        remarks.values_per_frame = front_end.stream.values_per_frame();
        Ok((reader, front_end))
    }
}

impl<T: Sample> FrontEnd<T> {
    fn new(
        settings: &Settings,
        rate: u32,
        speaker: Option<&String>,
        &Utterance { warp, order, .. }: &Utterance,
    ) -> Result<Self> {
        let mut config = settings.config.clone();
        config.vtln.warp = warp.unwrap_or(config.vtln.warp);
        if let (Some(own), Some(order)) = (order_of(&mut config), order) {
            *own = order;
        }
        // A speaker with no frames has no statistics, and needs none.
        if let Some(pool) = speaker.and_then(|speaker| settings.speakers.as_ref()?.get(speaker))
            && pool.statistics.frame_count() > 0
        {
            config.normalise = config.normalise.with_statistics(pool.statistics.clone());
        }
        let (extractor, rate_note) = settings.extractor::<T>(&config, rate)?;
        let sample_rate = extractor.sample_rate();
        let htk = HtkHeader::describing(&config, &extractor);
        Ok(Self {
            stream: extractor.buffered_stream(),
            sample_rate,
            htk,
            drops_frames: config.drops_frames(),
            transpose: settings.transpose,
            timed_by: settings.times.then(|| Arc::new(extractor.clone())),
            longest_signal: extractor.longest_signal(),
            rate_note,
            speaker: speaker.cloned(),
            warp,
            order,
        })
    }
}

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
    reader: &'w mut AudioReader,
    front_end: &'w mut FrontEnd<T>,
    samples: &'w mut Vec<T>,
    key: &'w str,
    progress: &'w dyn Progress,
    remarks: &'w mut Remarks,
}

impl<T: Sample> Extraction<'_, T> {
    pub fn values_per_frame(&self) -> usize {
        self.front_end.stream.values_per_frame()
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
        options.htk = Some(self.front_end.htk);
        options.transpose = self.front_end.transpose;
        let mut file = FeatureWriter::new(output, self.values_per_frame(), &options)?;
        let timed_by = self.front_end.timed_by.clone();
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
        self.front_end.stream.push(self.samples, &mut take)?;
        if !goes_on {
            self.front_end.stream.finish(take);
            self.gather_remarks();
        }
        outcome.map(|()| goes_on)
    }

    fn gather_remarks(&mut self) {
        self.remarks.notes.extend(self.reader.take_notes());
        self.remarks.warnings.extend(self.reader.take_warnings());
        let is_exceeded = |&longest: &usize| self.remarks.size.samples > longest as u64;
        if let Some(longest) = self.front_end.longest_signal.filter(is_exceeded) {
            self.remarks.size.samples = longest as u64;
            self.remarks.notes.push(format!(
                "the front-end is set to take only the first {} s, so the rest was left out",
                (10.0 * longest as f32 / self.front_end.sample_rate as f32).round() / 10.0
            ));
        }
        if self.remarks.size.frames == 0 {
            let samples = self.remarks.size.samples;
            self.remarks.warnings.push(if self.front_end.drops_frames {
                format!("its {samples} samples have no frame of speech, so the output is empty")
            } else {
                format!("its {samples} samples are too few for a frame, so the output is empty")
            });
        }
    }
}
