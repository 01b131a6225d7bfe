//! WAV or raw samples from an input that cannot seek, given as they arrive.

use std::io::{self, Cursor, Read};

use cepstra_files::{Error, Result, require, temporary};
use tempfile::SpooledTempFile;

use crate::block::{Block, Samples};
use crate::containers::signature::Container;
use crate::containers::{frame_header, plain_headers, tags, wav};
use crate::info::AudioInfo;
use crate::limits;
use crate::options::{LengthFrom, ReadOptions};
use crate::pcm::Layout;
use crate::region::{Buffered, Region};
use crate::remarks::Remarks;
use crate::sniff::{Kind, sniff};
use crate::track::Content;

pub(crate) enum Piped {
    Live(Pipe),
    /// Any other format is read to its end first.
    Stored(SpooledTempFile),
}

pub(crate) struct Pipe {
    feed: Feed,
    pub info: AudioInfo,
    layout: Layout,
    /// The bytes of samples that were given.
    given: u64,
    has_started: bool,
    /// The bytes of silence that are still to come before them.
    silence: u64,
}

struct Feed {
    reader: Box<dyn Read + Send>,
    /// What has arrived and was not yet given.
    waiting: Vec<u8>,
    has_ended: bool,
}

impl Feed {
    /// Waits for at least one more byte, or for the end.
    fn receive(&mut self) -> Result<()> {
        let mut buffer = [0; 1 << 16];
        let count = loop {
            match self.reader.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other.map_err(unwrapped)?,
            }
        };
        self.waiting.extend_from_slice(&buffer[..count]);
        self.has_ended = count == 0;
        Ok(())
    }

    fn wait_for(&mut self, len: usize) -> Result<()> {
        while self.waiting.len() < len && !self.has_ended {
            self.receive()?;
        }
        Ok(())
    }

    fn store(&mut self) -> Result<SpooledTempFile> {
        self.store_with_zeros(0, 0)
    }

    /// All that is left, with `count` zeros after its first `start` bytes.
    fn store_with_zeros(&mut self, start: usize, count: u64) -> Result<SpooledTempFile> {
        let waiting = std::mem::take(&mut self.waiting);
        let waiting = waiting[..start].chain(io::repeat(0).take(count)).chain(&waiting[start..]);
        let most = if self.has_ended { 0 } else { u64::MAX };
        self.has_ended = true;
        temporary::spool_of(waiting.chain((&mut self.reader).take(most))).map_err(unwrapped)
    }
}

/// A reader of ours, such as ffmpeg's, passes its own error inside the system's.
fn unwrapped(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Io)
}

impl Pipe {
    pub fn open(reader: Box<dyn Read + Send>, options: &ReadOptions) -> Result<Piped> {
        let mut feed = Feed { reader, waiting: Vec::new(), has_ended: false };
        feed.wait_for(12)?;
        let layout = match (Container::starting(&feed.waiting), &options.raw) {
            (Some(Container::Wav), _) => wav_layout(&mut feed)?,
            (None, Some(raw)) => is_raw(&mut feed)?.then(|| raw.layout(None)),
            _ => None,
        };
        let Some(mut layout) = layout else { return feed.store().map(Piped::Stored) };
        layout.len =
            layout.len.filter(|_| options.corrections.length_from != Some(LengthFrom::File));
        let info = layout.pcm.info(layout.format)?;
        Ok(Piped::Live(Self { feed, info, layout, given: 0, has_started: false, silence: 0 }))
    }

    /// Puts silence before samples that are floats, of a length that the header does not state.
    pub fn delay(&mut self, seconds: f64) {
        let samples = (seconds * f64::from(self.info.sample_rate)).round() as u64;
        self.silence = samples * self.layout.pcm.stride() as u64;
    }

    /// Waits for samples, lends them to `take`, and tells whether there were any.
    pub fn next(
        &mut self,
        remarks: &mut Remarks,
        take: impl FnOnce(Block) -> Result<()>,
    ) -> Result<bool> {
        if !self.has_started {
            self.feed.waiting.drain(..self.layout.start as usize);
            self.has_started = true;
        }
        let stride = self.layout.pcm.stride();
        if self.silence > 0 {
            let count = (self.silence / stride as u64).min(1 << 16);
            self.silence -= count * stride as u64;
            return take(Block::new(Samples::Pause, self.info.channels, count as usize))
                .map(|()| true);
        }
        loop {
            let (ready, is_last) = self.ready();
            if ready >= stride {
                let len = ready / stride * stride;
                take(Block::coded(self.layout.pcm, &self.feed.waiting[..len]))?;
                self.feed.waiting.drain(..len);
                self.given += len as u64;
                return Ok(true);
            }
            if is_last {
                let present = self.given / stride as u64;
                let promised = self.layout.len.unwrap_or(0) / stride as u64;
                if present < promised {
                    remarks.warn_truncated(present, promised);
                }
                self.feed.waiting.drain(..ready);
                return Ok(false);
            }
            self.feed.receive()?;
        }
    }

    /// The number of waiting bytes that are surely samples, and whether no more can come.
    fn ready(&self) -> (usize, bool) {
        let Feed { waiting, has_ended, .. } = &self.feed;
        match self.layout.len {
            Some(len) if len - self.given <= waiting.len() as u64 => {
                ((len - self.given) as usize, true)
            }
            None if self.layout.format != "raw" => {
                tags::audio_so_far(waiting, *has_ended, self.layout.pcm.order)
            }
            _ => (waiting.len(), *has_ended),
        }
    }

    /// The whole input, for segments.
    pub fn store(&mut self) -> Result<SpooledTempFile> {
        require!(!self.has_started, "a part of a pipe must be selected before any of it is read");
        self.feed.store_with_zeros(self.layout.start as usize, self.silence)
    }

    /// All that follows the samples, and where it starts. WAV's signature is put before it, since
    /// the search for a joined file looks for one like the first.
    pub fn store_rest(&mut self) -> Result<(SpooledTempFile, u64)> {
        const SIGNATURE: &[u8] = b"RIFF\0\0\0\0WAVE";
        self.feed.waiting.splice(..0, SIGNATURE.iter().copied());
        Ok((self.feed.store()?, SIGNATURE.len() as u64))
    }
}

fn with_region<T>(bytes: &[u8], work: impl FnOnce(&mut Region) -> Result<T>) -> Result<T> {
    work(&mut Buffered::new(Cursor::new(bytes))?)
}

/// None unless the header comes first, is sound, and describes uncompressed samples.
fn wav_layout(feed: &mut Feed) -> Result<Option<Layout>> {
    loop {
        match with_region(&feed.waiting, wav::content) {
            Ok(Content::Samples(layout)) => return Ok(Some(layout)),
            Err(Error::Content { .. })
                if !feed.has_ended && feed.waiting.len() < limits::HEADER_BYTES =>
            {
                feed.receive()?;
            }
            _ => return Ok(None),
        }
    }
}

/// Whether the input has no header. It waits for more bytes only if the first leave a doubt.
fn is_raw(feed: &mut Feed) -> Result<bool> {
    feed.wait_for(64)?;
    if tags::leading_len(&feed.waiting).is_some() || plain_headers::may_be_htk(&feed.waiting) {
        return Ok(false);
    }
    if frame_header::Header::parse(&feed.waiting).is_some() {
        feed.wait_for(1 << 14)?;
    }
    Ok(matches!(with_region(&feed.waiting, sniff)?, Kind::Unknown | Kind::Likely(_)))
}
