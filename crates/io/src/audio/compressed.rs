//! FLAC, MP3, AAC, ALAC, Vorbis and ADPCM, through `symphonia`.

use std::io;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as DecodeError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::MetadataOptions;

use super::{AudioInfo, chunks, mp4, tags};
use crate::bytes::{Order, Region};
use crate::error::require;
use crate::{Error, Result};

impl MediaSource for Region {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}

pub(super) struct CompressedDecoder {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    format: &'static str,
    track: u32,
    /// The rate and channels of the first packet, which headers do not always give.
    shape: Option<(u32, usize)>,
    /// The first packet, decoded ahead.
    first: Vec<f64>,
    /// The encoder's delay and its padding, among the decoded samples.
    dropped: [Range<u64>; 2],
    decoded: u64,
    promised: Option<u64>,
    /// The time of the first packet, once it is read.
    first_time: Option<i64>,
    damaged: usize,
    ends_unmarked: bool,
    ended: bool,
}

impl CompressedDecoder {
    pub fn open(file: Region, format: &'static str) -> Result<(Self, AudioInfo)> {
        contained(|| Self::open_uncontained(file, format))
    }

    fn open_uncontained(mut file: Region, format: &'static str) -> Result<(Self, AudioInfo)> {
        let trim = if format == "MP4" { mp4::trim(&mut file)? } else { None };
        // A tag after the last FLAC frame would spoil that frame's checksum.
        let end =
            if format == "FLAC" { tags::audio_end(&mut file, Order::Little)? } else { u64::MAX };
        let counts_samples = format != "MP3"
            || file.peek(0, 64)?.windows(4).any(|word| word == b"Xing" || word == b"Info");
        let ends_unmarked = format == "WAV"
            && chunks::find(&mut file, Order::Little, b"data")?.known_len().is_none();
        file.narrow(0, end);

        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let container = symphonia::default::get_probe().probe(
            &Hint::new(),
            stream,
            FormatOptions::default(),
            MetadataOptions::default(),
        );
        let container = container.map_err(|error| {
            Error::content(format_args!("this is not readable {format}: {error}"))
        })?;
        let track = container
            .default_track(TrackType::Audio)
            .ok_or_else(|| Error::content("there is no audio track"))?;
        let parameters = track
            .codec_params
            .as_ref()
            .and_then(|parameters| parameters.audio())
            .ok_or_else(|| Error::codec(format_args!("this kind of {format}")))?;
        // The decoder's own trimming would drop all but the first of several MP3 files joined into one.
        let options = AudioDecoderOptions::default().gapless(format != "MP3");
        let [delay, padding] = [track.delay, track.padding]
            .map(|count| count.filter(|_| format == "MP3").map_or(0, u64::from));
        let end = delay.saturating_add(track.num_frames.unwrap_or(0));
        let dropped = [0..delay, end..end.saturating_add(padding)];
        let codec = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &options)
            .map_err(|error| match parameters.codec {
                CODEC_ID_OPUS => Error::codec("Opus"),
                _ => Error::codec(format_args!("this kind of {format} ({error})")),
            })?;
        let stated = (
            parameters.sample_rate.unwrap_or(0),
            parameters.channels.as_ref().map_or(0, |channels| channels.count()),
        );
        let promised = track
            .num_frames
            .filter(|_| counts_samples && matches!(format, "FLAC" | "MP3" | "MP4" | "Ogg"));
        let (track, encoding) = (track.id, codec.codec_info().long_name.to_owned());

        let mut decoder = Self {
            container,
            codec,
            track,
            shape: None,
            first: Vec::new(),
            dropped,
            decoded: 0,
            promised,
            format,
            first_time: None,
            damaged: 0,
            ends_unmarked,
            ended: false,
        };
        let mut first = Vec::new();
        decoder.next_packet(&mut first)?;
        let (rate, channels) = decoder.shape.unwrap_or(stated);
        decoder.first = first;
        if let Some(trim) = trim {
            let kept = trim.samples(rate);
            decoder.dropped = [0..kept.start, kept.end..u64::MAX];
        }
        Ok((decoder, AudioInfo::new(format, encoding, rate.into(), channels as u64)?))
    }

    /// Fills `samples`, which is empty, with the next interleaved ones; none at the end.
    pub fn decode(&mut self, samples: &mut Vec<f64>, warnings: &mut Vec<String>) -> Result<()> {
        while samples.is_empty() && !self.ended {
            samples.append(&mut self.first);
            if samples.is_empty() {
                contained(|| self.next_packet(samples))?;
            }
            let channels = self.shape.map_or(1, |(_, channels)| channels);
            let (start, count) = (self.decoded, (samples.len() / channels) as u64);
            let within =
                |position: u64| position.saturating_sub(start).min(count) as usize * channels;
            for range in self.dropped.iter().rev() {
                samples.drain(
                    within(range.start).min(samples.len())..within(range.end).min(samples.len()),
                );
            }
            self.decoded += count;
            if count == 0 {
                self.ended = true;
                self.report(warnings);
            }
        }
        Ok(())
    }

    /// Decodes up to the next packet that has samples; leaves none at the end.
    fn next_packet(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        while samples.is_empty() {
            let packet = match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track => continue,
                Ok(Some(packet)) => packet,
                Ok(None) => break,
                Err(DecodeError::IoError(error))
                    if error.kind() != io::ErrorKind::UnexpectedEof =>
                {
                    return Err(error.into());
                }
                Err(DecodeError::ResetRequired) => return Err(Error::codec("chained Ogg")),
                // A WAV file from a pipe always claims more than it has.
                Err(DecodeError::IoError(_)) if self.ends_unmarked => break,
                Err(_) => {
                    self.damaged += 1;
                    break;
                }
            };
            // The Ogg reader passes over a damaged page without a word, but the times then jump.
            if self.format == "Ogg" {
                let first = *self.first_time.get_or_insert(packet.pts.get().max(0));
                self.promised =
                    self.promised.max(packet.pts.get().saturating_sub(first).try_into().ok());
            }
            let Ok(audio) = self.codec.decode(&packet) else {
                self.damaged += 1;
                continue;
            };
            let shape = (audio.spec().rate(), audio.num_planes());
            require!(
                *self.shape.get_or_insert(shape) == shape,
                "the rate or the number of channels changes within the file"
            );
            audio.copy_to_vec_interleaved(samples);
        }
        Ok(())
    }

    fn report(&self, warnings: &mut Vec<String>) {
        match self.promised {
            Some(promised) if self.decoded < promised => {
                warnings.push(format!(
                    "the file is truncated or damaged: it has {} of its {promised} samples",
                    self.decoded
                ));
            }
            _ if self.damaged > 0 => warnings.push(format!(
                "the file is truncated or damaged: {} packets could not be read",
                self.damaged
            )),
            _ => {}
        }
    }
}

/// A decoder that panics on a damaged file must not take a whole corpus down.
fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::content("the file is too damaged to decode")))
}
