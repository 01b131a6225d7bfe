//! One utterance, from its source to its frames.

use std::collections::HashMap;
use std::io::{self, Seek, Write};
use std::process::{Command, Stdio};

use cepstra_features::{Sample, Stream};
use cepstra_io::{
    AudioReader, Channel, FeatureWriter, Format, HtkHeader, ReadOptions, Source, Span, WriteOptions,
};

use crate::error::{During, Result, refuse, require};
use crate::settings::Settings;
use crate::utterance::Utterance;

const CANNOT_WRITE: &str = "cannot write the features";

/// What is worth saying about an utterance that succeeded.
#[derive(Default)]
pub struct Remarks {
    /// Things done as designed, said once for a whole run.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub sample_rate: u32,
    pub samples: u64,
    pub frames: u64,
    pub values_per_frame: usize,
}

pub struct Worker<'a, T: Sample> {
    settings: &'a Settings,
    /// By the rate of the file.
    front_ends: HashMap<u32, FrontEnd<T>>,
    /// The latest recording, if it was opened for a segment.
    shared: Option<Source>,
    reader: Option<AudioReader>,
    samples: Vec<T>,
}

struct FrontEnd<T: Sample> {
    stream: Stream<T>,
    sample_rate: u32,
    htk: HtkHeader,
    resampling_note: Option<String>,
    speaker: Option<String>,
}

impl<'a, T: Sample> Worker<'a, T> {
    pub fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            front_ends: HashMap::new(),
            shared: None,
            reader: None,
            samples: Vec::new(),
        }
    }

    pub fn start<'w>(
        &'w mut self,
        utterance: &'w Utterance,
        remarks: &'w mut Remarks,
    ) -> Result<Extraction<'w, T>> {
        let (settings, entry) = (self.settings, &utterance.entry);
        let is_open =
            self.shared.take().is_some_and(|source| entry.span.is_some() && source == entry.source);
        let reader = match self.reader.take().filter(|_| is_open) {
            Some(reader) => self.reader.insert(reader),
            None => self.reader.insert(open(&entry.source, &settings.audio)?),
        };
        let mut channel = settings.audio.channel;
        if let Some(span) = entry.span {
            channel = span.channel.map_or(channel, Channel::Index);
            reader.set_channel(channel)?;
            select(reader, span, remarks)?;
            self.shared = Some(entry.source.clone());
        }
        let (rate, channels) = (reader.info().sample_rate, reader.info().channels);
        if channels > 1 && channel == Channel::Mean && !settings.channel_was_chosen {
            remarks.notes.push(format!("{channels} channels were averaged; --channel picks one"));
        }

        let speaker = entry.speaker.as_ref().filter(|_| settings.speakers.is_some());
        let front_end = match self
            .front_ends
            .remove(&rate)
            .filter(|front_end| front_end.speaker.as_ref() == speaker)
        {
            Some(front_end) => front_end,
            None => FrontEnd::new(settings, rate, speaker)?,
        };
        let front_end = self.front_ends.entry(rate).or_insert(front_end);
        front_end.stream.reset();
        reader.resample(front_end.sample_rate)?;
        remarks.notes.extend(front_end.resampling_note.clone());
        (remarks.sample_rate, remarks.values_per_frame) =
            (front_end.sample_rate, front_end.stream.values_per_frame());
        Ok(Extraction {
            reader,
            front_end,
            samples: &mut self.samples,
            key: &utterance.key,
            remarks,
        })
    }
}

impl<T: Sample> FrontEnd<T> {
    fn new(settings: &Settings, rate: u32, speaker: Option<&String>) -> Result<Self> {
        let mut config = settings.config.clone();
        // A speaker with no frames has no statistics, and needs none.
        if let Some(statistics) =
            speaker.and_then(|speaker| settings.speakers.as_ref()?.get(speaker))
        {
            config.normalise = config.normalise.with_statistics(statistics.clone());
        }
        let (extractor, resampling_note) = settings.extractor::<T>(&config, rate)?;
        let sample_rate = extractor.sample_rate();
        let htk = HtkHeader::describing(&config, &extractor);
        Ok(Self {
            stream: extractor.buffered_stream(),
            sample_rate,
            htk,
            resampling_note,
            speaker: speaker.cloned(),
        })
    }
}

/// An utterance that is ready to run.
pub struct Extraction<'w, T: Sample> {
    reader: &'w mut AudioReader,
    front_end: &'w mut FrontEnd<T>,
    samples: &'w mut Vec<T>,
    key: &'w str,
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
        self.for_each_frame(|frame| writer.write(frame).during(CANNOT_WRITE))?;
        writer.finish().map(drop).during(CANNOT_WRITE)
    }

    /// Writes out all finished frames before each wait for more samples.
    pub fn write_live(mut self, output: impl Write + Seek, format: Format) -> Result<()> {
        let mut writer = self.writer(output, format)?;
        while self.run_piece(|frame| writer.write(frame).during(CANNOT_WRITE))? {
            writer.flush().during(CANNOT_WRITE)?;
        }
        writer.finish().map(drop).during(CANNOT_WRITE)
    }

    fn writer<W: Write + Seek>(&self, output: W, format: Format) -> Result<FeatureWriter<T, W>> {
        let mut options = WriteOptions::new(format);
        options.key = self.key.to_owned();
        options.htk = Some(self.front_end.htk);
        Ok(FeatureWriter::new(output, self.values_per_frame(), &options)?)
    }

    /// Gives the frames that the next piece of audio completes, and tells whether more may come.
    fn run_piece(&mut self, mut on_frame: impl FnMut(&[T]) -> Result<()>) -> Result<bool> {
        let goes_on = self.reader.read(self.samples)?;
        self.remarks.samples += self.samples.len() as u64;
        let mut outcome = Ok(());
        let mut take = |frame: &[T]| {
            self.remarks.frames += 1;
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
        if self.remarks.frames == 0 {
            self.remarks.warnings.push(format!(
                "its {} samples are too few for a frame, so the output is empty",
                self.remarks.samples
            ));
        }
    }
}

fn open(source: &Source, options: &ReadOptions) -> Result<AudioReader> {
    match source {
        Source::File(path) => Ok(AudioReader::open(path, options)?),
        Source::Command(command) => {
            let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
            let mut child = Command::new(shell)
                .args([flag, command])
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .spawn()?;
            let reader =
                AudioReader::from_reader(child.stdout.take().expect("it is piped"), options);
            let status = child.wait()?;
            require!(status.success(), "`{command}` ended with {status}");
            Ok(reader?)
        }
        Source::StandardInput => Ok(AudioReader::from_pipe(io::stdin(), options)?),
        _ => refuse!("this kind of source is not supported"),
    }
}

fn select(reader: &mut AudioReader, span: Span, remarks: &mut Remarks) -> Result<()> {
    let rate = f64::from(reader.info().sample_rate);
    let sample = |seconds: f64| (seconds * rate).round() as u64;
    let seconds =
        reader.select(sample(span.start), span.end.map_or(u64::MAX, sample))? as f64 / rate;
    require!(
        span.start < seconds,
        "the segment starts at {} s, and the recording lasts {seconds} s",
        span.start
    );
    // Times are often rounded up to the next hundredth.
    if let Some(end) = span.end.filter(|&end| end > seconds + 0.01) {
        remarks.warnings.push(format!(
            "the segment ends at {end} s, and was cut to the recording's {seconds} s"
        ));
    }
    Ok(())
}
