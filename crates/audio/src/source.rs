//! Where samples come from: a medium that can seek, a pipe, or ffmpeg.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use cepstra_core::Sample;
use cepstra_files::{Error, Result, kinds};
use tempfile::SpooledTempFile;

use crate::ffmpeg::{Ffmpeg, Input};
use crate::info::AudioInfo;
use crate::mix::Mixer;
use crate::open;
use crate::options::{LengthFrom, ReadOptions};
use crate::pipe::{Pipe, Piped};
use crate::recording::Recording;
use crate::region::Buffered;
use crate::remarks::Remarks;
use crate::sniff;

const UNKNOWN: &str = "this is no audio format that cepstra knows; for samples with no header, \
    state the rate with `Options::raw_rate`";

pub(crate) struct Source<R> {
    pub info: AudioInfo,
    state: State<R>,
    options: ReadOptions,
    /// Whether a header alone says where the samples end. Packets tell that themselves.
    is_counted: bool,
    /// Whether samples have come from a pipe, and are gone.
    has_lost_start: bool,
    ffmpeg_complaint: Option<Arc<OnceLock<String>>>,
    /// What ffmpeg was given.
    original: Option<Original<R>>,
}

/// A medium, where its audio starts, and its path if it is a file.
struct Original<R> {
    file: Buffered<Storage<R>>,
    start: u64,
    path: Option<PathBuf>,
}

enum State<R> {
    Stored(Box<(Buffered<Storage<R>>, Recording)>),
    Live(Box<Pipe>),
    Ended,
}

pub(crate) enum Storage<R> {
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
        let path = path.map(Path::to_owned);
        Self::of(Original { file: Buffered::new(storage)?, start, path }, options, remarks)
    }

    fn of(mut original: Original<R>, options: &ReadOptions, remarks: &mut Remarks) -> Result<Self> {
        let refusal = match original.open(options, false, remarks) {
            Ok(Some((mut recording, is_counted))) => {
                let is_longer =
                    is_counted && options.corrections.length_from == Some(LengthFrom::File);
                if is_longer && remarks.uncounted.take().is_some() {
                    recording =
                        original.open(options, true, remarks)?.map_or(recording, |own| own.0);
                }
                let info = recording.info().clone();
                let state = State::Stored(Box::new((original.file, recording)));
                return Ok(Self { is_counted, ..Self::new(info, state, options) });
            }
            Ok(None) => original.unknown()?,
            Err(error @ Error::Codec { .. }) => error,
            Err(error) => return Err(error),
        };
        if !options.ffmpeg {
            return Err(refusal);
        }
        Self::through_ffmpeg(original, &refusal, remarks)?.ok_or(refusal)
    }

    pub fn piped(
        reader: Box<dyn Read + Send>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        match Pipe::open(reader, options)? {
            Piped::Live(pipe) => {
                Ok(Self::new(pipe.info.clone(), State::Live(pipe.into()), options))
            }
            Piped::Stored(spool) => {
                Self::stored(Storage::Spooled(spool), 0, None, options, remarks)
            }
        }
    }

    fn new(info: AudioInfo, state: State<R>, options: &ReadOptions) -> Self {
        Self {
            info,
            state,
            options: options.clone(),
            is_counted: true,
            has_lost_start: false,
            ffmpeg_complaint: None,
            original: None,
        }
    }

    /// None if there is no ffmpeg.
    fn through_ffmpeg(
        mut original: Original<R>,
        refusal: &Error,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>> {
        let codec = if let Error::Codec { codec, .. } = refusal { Some(&codec[..]) } else { None };
        let subject = match codec {
            Some(codec) => format!("{codec} audio is left to ffmpeg, which failed"),
            None => format!("{UNKNOWN}. ffmpeg was tried, and failed"),
        };
        original.file.set_origin(original.start);
        let input = match &original.path {
            Some(path) => Input::File(path),
            None => Input::Bytes(original.file.reader()?),
        };
        let Some(ffmpeg) = Ffmpeg::start(input, codec, subject, remarks)? else { return Ok(None) };
        let complaint = Arc::clone(&ffmpeg.complaint);
        let silence = ffmpeg.silence;
        let mut source = Self::piped(Box::new(ffmpeg), &ReadOptions::default(), remarks)?;
        if let State::Live(pipe) = &mut source.state {
            pipe.delay(silence);
        }
        source.ffmpeg_complaint = Some(complaint);
        source.original = Some(original);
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
        self.has_lost_start = true;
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

    /// Gets ready to seek once more, and tells whether that is possible.
    pub fn recall_start(&mut self, remarks: &mut Remarks) -> Result<bool> {
        if let Some(original) = self.original.take_if(|_| self.has_lost_start) {
            *self = Self::of(
                original,
                &ReadOptions { ffmpeg: true, ..ReadOptions::default() },
                remarks,
            )?;
        }
        Ok(!self.has_lost_start)
    }

    /// Bytes after counted samples may be more samples, so only the caller can settle what they are.
    pub fn judge_uncounted(&self, remarks: &mut Remarks) -> Result<()> {
        let Some(len) = remarks.uncounted.take() else { return Ok(()) };
        match self.options.corrections.length_from {
            Some(LengthFrom::Header) => {}
            None if self.is_counted => {
                return Err(Error::content(format_args!(
                    "{len} bytes follow the samples that the header counts; pass \
                     `Options::length_from = file` \
                     if they are audio, or `Options::length_from = header` if not"
                )));
            }
            _ => remarks.warn(format!("{len} bytes follow the audio, and could not be decoded")),
        }
        Ok(())
    }

    fn pass_on_complaint(&self, remarks: &mut Remarks) {
        if let Some(complaint) = self.ffmpeg_complaint.as_ref().and_then(|cell| cell.get()) {
            remarks.warn(complaint.clone());
        }
    }
}

impl<R: Read + Seek> Original<R> {
    /// The recording, and whether its header says where it ends. None if the content is unknown.
    fn open(
        &mut self,
        options: &ReadOptions,
        ignores_length: bool,
        remarks: &mut Remarks,
    ) -> Result<Option<(Recording, bool)>> {
        self.file.set_origin(self.start);
        let path = self.path.as_deref().unwrap_or(Path::new(""));
        sniff::check_is_no_other(&mut self.file, path)?;
        let is_named_mp3 = kinds::has_extension(path, &["mp3"]);
        let raw = options.raw.as_ref();
        let Some(part) = open::first(&mut self.file, raw, is_named_mp3, ignores_length, remarks)?
        else {
            return Ok(None);
        };
        let is_counted = part.end().is_some();
        Ok(Some((Recording::new(&mut self.file, part.info().clone(), part, remarks)?, is_counted)))
    }

    /// Why content that is unknown is refused, unless ffmpeg reads it. Text is not worth a try.
    fn unknown(&mut self) -> Result<Error> {
        self.file.set_origin(self.start);
        let head = self.file.bytes(0, kinds::SIGNATURE_BYTES)?;
        if kinds::is_text(head) {
            let text = String::from_utf8_lossy(head).replace(['\0', '\u{fffd}'], "");
            let line = text.trim_start().lines().next().unwrap_or_default();
            return Err(Error::content(format_args!(
                "this is text, and not audio; it starts with `{line:.60}`"
            )));
        }
        let is_media = self.path.as_ref().is_some_and(|path| kinds::is_named_audio(path, false));
        let advice = if is_media { ", or else convert it with ffmpeg" } else { "" };
        Ok(Error::content(format_args!("{UNKNOWN}{advice}")))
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
