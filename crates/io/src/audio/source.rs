//! Where samples come from: a medium that can seek, a pipe, or ffmpeg.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use cepstra_features::Sample;
use tempfile::SpooledTempFile;

use super::ffmpeg::{Ffmpeg, Input};
use super::info::AudioInfo;
use super::mix::Mixer;
use super::open;
use super::options::ReadOptions;
use super::pipe::{Pipe, Piped};
use super::recording::Recording;
use super::region::Buffered;
use super::remarks::Remarks;
use crate::{Error, Result};

const UNKNOWN: &str = "this is no audio format that cepstra knows; convert it with ffmpeg, or for \
    samples with no header, state the rate (the command's --raw-rate, or ReadOptions::raw in Rust)";

pub(super) struct Source<R> {
    pub info: AudioInfo,
    state: State<R>,
    options: ReadOptions,
    ffmpeg_complaint: Option<Arc<OnceLock<String>>>,
}

enum State<R> {
    Stored(Box<(Buffered<Storage<R>>, Recording)>),
    Live(Box<Pipe>),
    Ended,
}

pub(super) enum Storage<R> {
    Given(R),
    Spooled(SpooledTempFile),
}

impl<R: Read + Seek> Source<R> {
    /// The audio starts at `start`. `path` is that of the medium, if it is a file.
    pub fn stored(
        storage: Storage<R>,
        start: u64,
        path: Option<&Path>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut file = Buffered::new(storage)?;
        file.set_origin(start);
        let extension = path.and_then(Path::extension).unwrap_or_default();
        let is_named_mp3 = extension.eq_ignore_ascii_case("mp3");
        let refusal = match open::first(&mut file, options.raw.as_ref(), is_named_mp3, remarks) {
            Ok(Some(part)) => {
                let info = part.info().clone();
                let recording = Recording::new(&mut file, info.clone(), part, remarks)?;
                return Ok(Self::new(info, State::Stored(Box::new((file, recording))), options));
            }
            Ok(None) => Error::content(UNKNOWN),
            Err(error @ Error::Codec { .. }) => error,
            Err(error) => return Err(error),
        };
        if !options.ffmpeg {
            return Err(refusal);
        }
        file.set_origin(start);
        Self::through_ffmpeg(&mut file, path, &refusal, remarks)?.ok_or(refusal)
    }

    pub fn piped(
        reader: Box<dyn Read + Send>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        match Pipe::open(reader, options.raw.as_ref())? {
            Piped::Live(pipe) => {
                Ok(Self::new(pipe.info.clone(), State::Live(pipe.into()), options))
            }
            Piped::Stored(spool) => {
                Self::stored(Storage::Spooled(spool), 0, None, options, remarks)
            }
        }
    }

    fn new(info: AudioInfo, state: State<R>, options: &ReadOptions) -> Self {
        Self { info, state, options: options.clone(), ffmpeg_complaint: None }
    }

    /// None if there is no ffmpeg.
    fn through_ffmpeg(
        file: &mut Buffered<Storage<R>>,
        path: Option<&Path>,
        refusal: &Error,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>> {
        let codec = if let Error::Codec { codec, .. } = refusal { Some(&codec[..]) } else { None };
        let subject = match codec {
            Some(codec) => format!("{codec} audio is left to ffmpeg, which failed"),
            None => format!("{UNKNOWN}. ffmpeg was tried, and failed"),
        };
        let input = match path {
            Some(path) => Input::File(path),
            None => Input::Bytes(file.reader()?),
        };
        let Some(ffmpeg) = Ffmpeg::start(input, codec, subject)? else { return Ok(None) };
        let complaint = Arc::clone(&ffmpeg.complaint);
        let mut source = Self::piped(Box::new(ffmpeg), &ReadOptions::default(), remarks)?;
        source.ffmpeg_complaint = Some(complaint);
        source.info.format = "through ffmpeg";
        source.info.encoding = codec.unwrap_or("unknown").to_owned();
        remarks.note(format!("{} audio was decoded by ffmpeg", codec.unwrap_or("this")));
        Ok(Some(source))
    }

    /// Whether more samples may be long in coming.
    pub fn is_live(&self) -> bool {
        matches!(self.state, State::Live(_)) && self.ffmpeg_complaint.is_none()
    }

    /// Appends the next samples, which may be none, and tells whether the audio goes on.
    pub fn next<T: Sample>(
        &mut self,
        mixer: &mut Mixer,
        remarks: &mut Remarks,
        output: &mut Vec<T>,
    ) -> Result<bool> {
        let pipe = match &mut self.state {
            State::Stored(stored) => return stored.1.next(&mut stored.0, mixer, remarks, output),
            State::Ended => return Ok(false),
            State::Live(pipe) => pipe,
        };
        if pipe.next(remarks, |block| mixer.mix(&block, output))? {
            return Ok(true);
        }
        let (rest, start) = pipe.store_rest()?;
        self.state = State::Ended;
        self.pass_on_complaint(remarks);
        let mut file = Buffered::new(Storage::Spooled(rest))?;
        let Some(part) = open::following(&mut file, start, remarks)? else { return Ok(false) };
        let recording = Recording::new(&mut file, self.info.clone(), part, remarks)?;
        self.state = State::Stored(Box::new((file, recording)));
        Ok(true)
    }

    /// Makes `sample` the next one, and gives the number of samples.
    pub fn seek(&mut self, sample: u64, remarks: &mut Remarks) -> Result<u64> {
        if let State::Live(pipe) = &mut self.state {
            let storage = Storage::Spooled(pipe.store()?);
            self.state = Self::stored(storage, 0, None, &self.options, remarks)?.state;
            self.pass_on_complaint(remarks);
        }
        match &mut self.state {
            State::Stored(stored) => stored.1.seek(&mut stored.0, sample, remarks),
            _ => Err(Error::content("the pipe has been read to its end")),
        }
    }

    fn pass_on_complaint(&self, remarks: &mut Remarks) {
        if let Some(complaint) = self.ffmpeg_complaint.as_ref().and_then(|cell| cell.get()) {
            remarks.warn(format!("the file may be damaged, for ffmpeg said: {complaint}"));
        }
    }
}

impl<R: Read> Read for Storage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Given(medium) => medium.read(buffer),
            Self::Spooled(spool) => spool.read(buffer),
        }
    }
}

impl<R: Seek> Seek for Storage<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::Given(medium) => medium.seek(to),
            Self::Spooled(spool) => spool.seek(to),
        }
    }
}
