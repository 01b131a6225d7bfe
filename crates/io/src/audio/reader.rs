use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use cepstra_features::Sample;
use cepstra_features::engine::check;

use super::compressed::CompressedDecoder;
use super::pcm::{Layout, PcmDecoder};
use super::resample::Resampler;
use super::sniff::{Kind, sniff};
use super::{Audio, AudioInfo, Channel, RawFormat, ReadOptions, aiff, plain_headers, sphere, wav};
use crate::bytes::Region;
use crate::error::{in_file, require};
use crate::{Error, Result};

/// Input that cannot seek waits in memory up to this size, and in a temporary file beyond it.
const SPOOL_BYTES: usize = 1 << 22;

/// Reads a recording piece by piece, as one channel, in constant memory.
pub struct AudioReader {
    info: AudioInfo,
    decoder: Decoder,
    channel: Channel,
    resampler: Option<Resampler>,
    sample_rate: u32,
    position: u64,
    end: u64,
    piece: Vec<f64>,
    warnings: Vec<String>,
}

enum Decoder {
    Pcm(PcmDecoder),
    Compressed(Box<CompressedDecoder>),
}

impl AudioReader {
    /// Opens a file, or a named pipe.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        in_file(path, || {
            let file = File::open(path)?;
            if !file.metadata()?.is_file() {
                return Self::from_reader(file, options);
            }
            let named_mp3 =
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mp3"));
            Self::new(Region::new(file)?, options, named_mp3)
        })
    }

    /// Reads `reader`, such as standard input, to its end, and then opens what it gave.
    pub fn from_reader(mut reader: impl Read, options: &ReadOptions) -> Result<Self> {
        let mut spool = tempfile::spooled_tempfile(SPOOL_BYTES);
        io::copy(&mut reader, &mut spool)?;
        Self::new(Region::new(spool)?, options, false)
    }

    fn new(mut file: Region, options: &ReadOptions, named_mp3: bool) -> Result<Self> {
        require!(file.len() > 0 || options.raw.is_some(), "the file is empty");
        let layout: Result<Layout, &str> = match (sniff(&mut file)?, &options.raw) {
            (Kind::Wav, _) => wav::layout(&mut file)?.ok_or("WAV"),
            (Kind::Aiff, _) => Ok(aiff::layout(&mut file)?),
            (Kind::Au, _) => Ok(plain_headers::au(&mut file)?),
            (Kind::Sphere, _) => Ok(sphere::layout(&mut file)?),
            (Kind::Htk(layout), _) => Ok(layout),
            (Kind::Frames("GSM 6.10") | Kind::Unknown, Some(raw)) if !named_mp3 => {
                Ok(raw.layout(file.len()))
            }
            (Kind::Unsupported(codec) | Kind::Frames(codec @ "GSM 6.10"), _) => {
                return Err(Error::codec(codec));
            }
            (Kind::Compressed(format) | Kind::Frames(format), _) => Err(format),
            // MP3 may start with junk, which the decoder can search past.
            (Kind::Unknown, _) if named_mp3 => Err("MP3"),
            (Kind::Unknown, _) => {
                return Err(Error::content(
                    "this is no audio format that cepstra knows; convert it with ffmpeg, or for samples with no header, state the rate (the command's --raw-rate, or ReadOptions::raw in Rust)",
                ));
            }
        };
        let mut warnings = Vec::new();
        let (info, decoder) = match layout {
            Ok(layout) => {
                (layout.info()?, Decoder::Pcm(PcmDecoder::new(file, &layout, &mut warnings)?))
            }
            Err(format) => CompressedDecoder::open(file, format)
                .map(|(decoder, info)| (info, Decoder::Compressed(Box::new(decoder))))?,
        };
        let sample_rate = info.sample_rate;
        let mut reader = Self {
            info,
            decoder,
            channel: Channel::Mean,
            resampler: None,
            sample_rate,
            position: 0,
            end: u64::MAX,
            piece: Vec::new(),
            warnings,
        };
        reader.set_channel(options.channel)?;
        Ok(reader)
    }

    /// What the header says.
    pub fn info(&self) -> &AudioInfo {
        &self.info
    }

    /// The rate of the samples that come out.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// Takes what was found wrong so far. Compressed files show their damage only at the end.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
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
        Ok(())
    }

    /// Resamples all that is read from here on: N samples become ⌈N·new/old⌉, with no delay.
    pub fn resample(&mut self, sample_rate: u32) -> Result<()> {
        check::sample_rate(sample_rate)?;
        self.resampler = (sample_rate != self.info.sample_rate)
            .then(|| Resampler::new(self.info.sample_rate, sample_rate))
            .transpose()?;
        self.sample_rate = sample_rate;
        Ok(())
    }

    /// Reads the file's samples from `start` up to `end` next, and gives the number that it has.
    ///
    /// Call it before any reading, and again for each part. A compressed file is decoded once, to
    /// a temporary file.
    pub fn select(&mut self, start: u64, end: u64) -> Result<u64> {
        if let Decoder::Compressed(decoder) = &mut self.decoder {
            let mut spool = BufWriter::new(tempfile::spooled_tempfile(SPOOL_BYTES));
            loop {
                self.piece.clear();
                decoder.decode(&mut self.piece, &mut self.warnings)?;
                if self.piece.is_empty() {
                    break;
                }
                self.piece.iter().try_for_each(|sample| spool.write_all(&sample.to_le_bytes()))?;
            }
            let file = Region::new(spool.into_inner().map_err(io::IntoInnerError::into_error)?)?;
            let layout = RawFormat::new(self.info.sample_rate, self.info.channels, "f64le")?
                .layout(file.len());
            self.decoder = Decoder::Pcm(PcmDecoder::new(file, &layout, &mut self.warnings)?);
        }
        (self.position, self.end) = (start, end);
        self.resample(self.sample_rate)?;
        let Decoder::Pcm(decoder) = &mut self.decoder else { unreachable!("it was decoded above") };
        decoder.seek(start)?;
        Ok(decoder.len())
    }

    /// Replaces `samples` with the next piece, and tells whether there was one.
    pub fn read<T: Sample>(&mut self, samples: &mut Vec<T>) -> Result<bool> {
        loop {
            let ended = !self.decode_piece()?;
            match &mut self.resampler {
                Some(resampler) if ended => resampler.finish(&mut self.piece)?,
                Some(resampler) => resampler.push(&mut self.piece)?,
                None => {}
            }
            if ended || !self.piece.is_empty() {
                samples.clear();
                samples.extend(self.piece.iter().map(|&sample| T::of(sample)));
                return Ok(!samples.is_empty());
            }
        }
    }

    /// Reads all that is left.
    pub fn read_all<T: Sample>(&mut self) -> Result<Audio<T>> {
        let (mut samples, mut piece) = (Vec::new(), Vec::new());
        while self.read(&mut piece)? {
            samples.append(&mut piece);
        }
        Ok(Audio { samples, sample_rate: self.sample_rate, warnings: self.take_warnings() })
    }

    fn decode_piece(&mut self) -> Result<bool> {
        let (piece, channels) = (&mut self.piece, self.info.channels);
        piece.clear();
        match &mut self.decoder {
            Decoder::Pcm(decoder) => decoder.decode(piece)?,
            Decoder::Compressed(decoder) => decoder.decode(piece, &mut self.warnings)?,
        }
        let count =
            ((piece.len() / channels) as u64).min(self.end.saturating_sub(self.position)) as usize;
        if channels > 1 {
            for n in 0..count {
                let all = &piece[n * channels..][..channels];
                piece[n] = match self.channel {
                    Channel::Mean => all.iter().sum::<f64>() / channels as f64,
                    Channel::Index(index) => all[index],
                };
            }
        }
        piece.truncate(count);
        // Resampling would smear a NaN, and lose its place.
        if self.resampler.is_some()
            && let Some(n) = piece.iter().position(|sample| !sample.is_finite())
        {
            return Err(Error::content(format_args!(
                "sample {} is {}",
                self.position + n as u64,
                piece[n]
            )));
        }
        self.position += count as u64;
        Ok(count > 0)
    }
}

impl fmt::Debug for AudioReader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("AudioReader").field("info", &self.info).finish_non_exhaustive()
    }
}
