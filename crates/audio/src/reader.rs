use std::any::Any;
use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use cepstra_core::check;
use cepstra_core::{Resampler, Sample};
use cepstra_files::{Error, Result, in_file, require, temporary};

use crate::info::{Audio, AudioInfo};
use crate::mix::{Floats, Mixer};
use crate::options::{Channel, ReadOptions};
use crate::remarks::Remarks;
use crate::resample::resampler;
use crate::source::{Source, Storage};

/// Enough samples that each stage runs for a while with its tables in the cache.
const PIECE: usize = 1 << 15;

/// Reads a recording piece by piece, as one channel, in constant memory.
///
/// [`open`](Self::open) takes a path, [`from_seekable`](Self::from_seekable) bytes in memory, and
/// [`from_pipe`](Self::from_pipe) what cannot seek. Then [`select`](Self::select) may pick a part,
/// and [`resample`](Self::resample) a rate. [`read`](Self::read) gives the next piece, and
/// [`read_all`](Self::read_all) all the rest.
///
/// # Examples
///
/// ```
/// use std::io::Cursor;
///
/// use cepstra_audio::{AudioReader, RawFormat, ReadOptions};
///
/// // One second of silence at 8 kHz. Bytes in any known format need no options.
/// let bytes = vec![0; 16_000];
/// let mut options = ReadOptions::default();
/// options.raw = Some(RawFormat::new(8000, 1, "s16le")?);
///
/// let mut reader = AudioReader::from_seekable(Cursor::new(&bytes), &options)?;
/// reader.resample(16_000)?;
/// assert_eq!(reader.read_all::<f32>()?.samples.len(), 16_000);
/// # Ok::<(), cepstra_audio::Error>(())
/// ```
pub struct AudioReader<R = File> {
    info: AudioInfo,
    /// Never locked. It makes the reader `Sync`, which pipes and decoders need not be.
    source: Mutex<Source<R>>,
    is_live: bool,
    /// The one that was asked for. The mixer's is the first, where that stands in for the mean.
    channel: Channel,
    mixer: Mixer,
    sample_rate: u32,
    /// A [`Resampling`] in the precision of the first read.
    resampling: Option<Box<dyn Any + Send + Sync>>,
    start: u64,
    position: u64,
    end: u64,
    has_ended: bool,
    first_lost: Option<u64>,
    remarks: Remarks,
}

struct Resampling<T: Sample> {
    resampler: Resampler<T>,
    input: Vec<T>,
}

impl AudioReader {
    /// Opens a file, or a named pipe.
    ///
    /// # Errors
    ///
    /// Those of [`load_with`](crate::load_with) that the start of the file shows. They name the
    /// file, and the errors of later calls do not.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::from_file(in_file(path, || Ok(File::open(path)?))?, path, options)
    }

    /// [`open`](Self::open) for a file that is open already.
    pub fn from_file(file: File, path: &Path, options: &ReadOptions) -> Result<Self> {
        in_file(path, || {
            if !file.metadata()?.is_file() {
                return Self::from_pipe(file, options);
            }
            Self::stored(Storage::Given(file), 0, Some(path), options)
        })
    }

    /// Reads `reader` to its end, and then opens what it gave. More than 4 MB wait in a temporary
    /// file, which [`from_seekable`](Self::from_seekable) and [`from_pipe`](Self::from_pipe) avoid.
    pub fn from_reader(reader: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::stored(Storage::Spooled(temporary::spool_of(reader)?), 0, None, options)
    }

    /// Opens a pipe, such as standard input. Samples in WAV or with no header are given as they
    /// arrive. Any other format is read to its end first.
    pub fn from_pipe(reader: impl Read + Send + 'static, options: &ReadOptions) -> Result<Self> {
        let mut remarks = Remarks::default();
        Self::new(Source::piped(Box::new(reader), options, &mut remarks)?, options, remarks)
    }
}

impl<R: Read + Seek> AudioReader<R> {
    /// Opens the audio that starts where `reader` stands, such as bytes in a `Cursor`.
    pub fn from_seekable(mut reader: R, options: &ReadOptions) -> Result<Self> {
        let start = reader.stream_position()?;
        require!(
            start == 0 || start < reader.seek(SeekFrom::End(0))?,
            "the input stands at its end; seek to its start first"
        );
        Self::stored(Storage::Given(reader), start, None, options)
    }

    fn stored(
        storage: Storage<R>,
        start: u64,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut remarks = Remarks::default();
        Self::new(Source::stored(storage, start, path, options, &mut remarks)?, options, remarks)
    }

    fn new(source: Source<R>, options: &ReadOptions, mut remarks: Remarks) -> Result<Self> {
        source.judge_uncounted(&mut remarks)?;
        let mut mixer = Mixer::default();
        let scale = options.corrections.full_scale;
        scale.iter().try_for_each(|&scale| check::number("full_scale", scale, 1e-10..=1e10))?;
        if source.info.encoding.ends_with("float") {
            mixer.floats = scale.map_or(Floats::Watched, Floats::DividedBy);
        }
        let mut reader = Self {
            info: source.info.clone(),
            is_live: source.is_live(),
            sample_rate: source.info.sample_rate,
            source: Mutex::new(source),
            channel: options.channel,
            mixer,
            resampling: None,
            start: 0,
            position: 0,
            end: u64::MAX,
            has_ended: false,
            first_lost: None,
            remarks,
        };
        reader.set_channel(options.channel)?;
        Ok(reader)
    }

    /// What the header says. Of files that were joined, it is the first one's.
    pub fn info(&self) -> &AudioInfo {
        &self.info
    }

    /// The rate of the samples that come out.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// Whether samples come from a pipe as they arrive, so that a read may wait for them.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Takes what was found wrong so far. Much shows only when all has been read.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.remarks.warnings)
    }

    /// Takes what was done as designed but is worth knowing, such as which track was read.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.remarks.notes)
    }

    /// Changes how several channels become one.
    pub fn set_channel(&mut self, channel: Channel) -> Result<()> {
        if let Channel::Index(index) = channel {
            require!(
                index < self.info.channels,
                "there is no channel {index}: the file has {}, counted from 0",
                self.info.channels
            );
        }
        self.channel = channel;
        self.mixer.channel = channel;
        Ok(())
    }

    /// Whether the samples are the mean of several channels.
    pub fn averages_channels(&self) -> bool {
        self.info.channels > 1 && !matches!(self.mixer.channel, Channel::Index(_))
    }

    /// After [`Error::Cancelling`], goes back to read the same samples from the first channel.
    /// [`read_all`](Self::read_all) does so by itself.
    ///
    /// # Errors
    ///
    /// `error` itself, if it is of another kind or the samples came from a pipe.
    pub fn recover(&mut self, error: Error) -> Result<()> {
        let source = self.source.get_mut().unwrap_or_else(PoisonError::into_inner);
        if !matches!(error, Error::Cancelling) || !source.recall_start(&mut self.remarks)? {
            return Err(error);
        }
        self.select(self.start, self.end)?;
        self.mixer.channel = Channel::Index(0);
        self.remarks.notes.push("the channels cancel each other, so the first was taken".into());
        Ok(())
    }

    /// Resamples all that is read from here on: N samples become ⌈N·new/old⌉, with no delay.
    pub fn resample(&mut self, sample_rate: u32) -> Result<()> {
        check::sample_rate(sample_rate)?;
        self.sample_rate = sample_rate;
        self.resampling = None;
        Ok(())
    }

    /// Reads the file's samples from `start` up to `end` next, and gives the number that it has.
    ///
    /// Call it before any reading, and again for each part. The first call passes over a compressed
    /// file's packets to count them; after that, decoding starts shortly before `start`.
    pub fn select(&mut self, start: u64, end: u64) -> Result<u64> {
        let source = self.source.get_mut().unwrap_or_else(PoisonError::into_inner);
        let len = source.seek(start, &mut self.remarks)?;
        source.judge_uncounted(&mut self.remarks)?;
        self.mixer.channel = self.channel;
        self.mixer.forget();
        self.start = start;
        self.position = start;
        self.end = end.min(len);
        self.has_ended = false;
        self.is_live = false;
        self.resampling = None;
        Ok(len)
    }

    /// Replaces `samples` with the next piece, and tells whether there was one.
    ///
    /// The reader chooses the length of a piece. After the last one, `samples` is left empty.
    ///
    /// # Errors
    ///
    /// The input cannot be read, or is too damaged to go on. Lesser damage is told by
    /// [`take_warnings`](Self::take_warnings). [`Error::Cancelling`] comes in place of the last
    /// piece, and means that the earlier ones are of no use: see [`recover`](Self::recover).
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_audio::{AudioReader, ReadOptions};
    ///
    /// let path = "../../samples/synthetic-speech.wav";
    /// let mut reader = AudioReader::open(path, &ReadOptions::default())?;
    /// reader.select(8000, 24_000)?;
    ///
    /// let mut piece = Vec::<f32>::new();
    /// let mut samples = Vec::new();
    /// while reader.read(&mut piece)? {
    ///     samples.extend_from_slice(&piece);
    /// }
    /// assert_eq!(samples, cepstra_audio::load::<f32>(path)?.samples[8000..24_000]);
    /// # Ok::<(), cepstra_audio::Error>(())
    /// ```
    pub fn read<T: Sample>(&mut self, samples: &mut Vec<T>) -> Result<bool> {
        samples.clear();
        while samples.is_empty() && !self.has_ended {
            self.append(samples)?;
        }
        Ok(!samples.is_empty())
    }

    /// Reads all that is left.
    pub fn read_all<T: Sample>(&mut self) -> Result<Audio<T>> {
        self.read_all_while(&mut || true).map(|audio| audio.expect("nothing stops it"))
    }

    /// The same, unless `goes_on`, which is asked before each piece, says no.
    pub fn read_all_while<T: Sample>(
        &mut self,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Audio<T>>> {
        let is_at_start = self.position == self.start;
        let mut samples = Vec::new();
        while !self.has_ended {
            if !goes_on() {
                return Ok(None);
            }
            // A piece is seldom longer, so it is here that a long recording's vector grows.
            let piece = samples.len().min(2 * PIECE);
            check::room("the recording's samples", &mut samples, piece)?;
            match self.append(&mut samples) {
                Err(error) if is_at_start => self.recover(error).map(|()| samples.clear())?,
                outcome => outcome?,
            }
        }
        Ok(Some(Audio {
            samples,
            sample_rate: self.sample_rate,
            warnings: self.take_warnings(),
            notes: self.take_notes(),
        }))
    }

    fn append<T: Sample>(&mut self, output: &mut Vec<T>) -> Result<()> {
        if self.sample_rate == self.info.sample_rate {
            return self.decode(output);
        }
        let mut resampling = match self.resampling.take() {
            Some(resampling) => resampling,
            None => {
                let resampler = resampler::<T>(self.info.sample_rate, self.sample_rate)?;
                Box::new(Resampling { resampler, input: Vec::new() })
            }
        };
        let outcome = match resampling.downcast_mut() {
            Some(resampling) => self.decode_and_resample(resampling, output),
            None => (self.append_through::<f32, T>(&mut *resampling, output))
                .and_then(|()| self.append_through::<f64, T>(&mut *resampling, output)),
        };
        self.resampling = Some(resampling);
        outcome
    }

    /// For a caller who changes precision in mid-stream. Does nothing unless `resampling` is in `U`.
    fn append_through<U: Sample, T: Sample>(
        &mut self,
        resampling: &mut dyn Any,
        output: &mut Vec<T>,
    ) -> Result<()> {
        let Some(resampling) = resampling.downcast_mut() else { return Ok(()) };
        let mut piece = Vec::<U>::new();
        self.decode_and_resample(resampling, &mut piece)?;
        output.extend(piece.iter().map(|sample| T::of(sample.as_f64())));
        Ok(())
    }

    fn decode_and_resample<T: Sample>(
        &mut self,
        Resampling { resampler, input }: &mut Resampling<T>,
        output: &mut Vec<T>,
    ) -> Result<()> {
        let start = self.position;
        input.clear();
        self.decode(input)?;
        resampler.push(input, output).map_err(|error| {
            // The resampler counts from the start of a segment, and not of the file.
            match input.iter().position(|sample| !sample.is_finite()) {
                Some(n) => {
                    Error::content(format_args!("sample {} is {}", start + n as u64, input[n]))
                }
                None => error.into(),
            }
        })?;
        if self.has_ended {
            resampler.finish(output);
        }
        Ok(())
    }

    /// Appends a piece at the file's own rate.
    fn decode<T: Sample>(&mut self, output: &mut Vec<T>) -> Result<()> {
        let source = self.source.get_mut().unwrap_or_else(PoisonError::into_inner);
        let enough = output.len() + if self.is_live { 1 } else { PIECE };
        while output.len() < enough && !self.has_ended {
            let before = output.len();
            let goes_on = self.position < self.end
                && source.next(&mut self.mixer, &mut self.remarks, output)?;
            if self.mixer.lost > 0 {
                self.first_lost.get_or_insert(self.position);
            }
            let count = self.end.saturating_sub(self.position).min((output.len() - before) as u64);
            output.truncate(before + count as usize);
            self.position += count;
            self.has_ended = !goes_on;
        }
        source.judge_uncounted(&mut self.remarks)?;
        // A pipe may never end.
        let has_heard_enough = self.is_live && self.position > 5 * u64::from(self.info.sample_rate);
        if (self.has_ended || has_heard_enough)
            && self.mixer.channel == Channel::Auto
            && self.mixer.has_cancelled()
        {
            self.first_lost = None;
            self.mixer.lost = 0;
            return Err(Error::Cancelling);
        }
        if self.has_ended {
            self.report();
        }
        Ok(())
    }

    fn report(&mut self) {
        let seconds = |samples: u64| samples as f64 / f64::from(self.info.sample_rate);
        if let Some(first) = self.first_lost.take() {
            self.remarks.warnings.push(format!(
                "the file is damaged: {:.3} s could not be decoded and became silence, first at {:.3} s",
                seconds(std::mem::take(&mut self.mixer.lost)),
                seconds(first)
            ));
        }
        if self.mixer.has_cancelled() {
            self.remarks.warnings.push(Error::Cancelling.to_string());
        }
        self.mixer.forget();
    }
}

impl<R> fmt::Debug for AudioReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("AudioReader").field("info", &self.info).finish_non_exhaustive()
    }
}
