//! A stream whose frames wait until they are read.

use cepstra_features::engine::check;
use cepstra_features::{Error::NeedsWholeClip, Extractor, Resampler, Stream};

use crate::{Error, Result, Samples};

/// What a stream does if a step needs the whole clip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// It is refused.
    Refused,
    /// It holds the frames until the signal ends.
    Allowed,
}

/// Features of a signal that comes in pieces. Any chunking gives the same bits.
#[derive(Debug)]
pub struct Feed {
    stream: Stream<f32>,
    /// None if the input has the extractor's rate.
    resampler: Option<Resampler<f32>>,
    converted: Vec<f32>,
    resampled: Vec<f32>,
    /// The number of input samples so far.
    position: u64,
    /// Frames, of which the first `read` values have been taken.
    waiting: Vec<f32>,
    read: usize,
}

impl Feed {
    pub(crate) fn new(extractor: &Extractor<f32>, rate: u32, holding: Holding) -> Result<Self> {
        let stream = match extractor.stream() {
            Err(NeedsWholeClip { .. }) if holding == Holding::Allowed => {
                extractor.buffered_stream()
            }
            Err(error) => {
                return Err(Error::Config(format!(
                    "{error}; a buffered stream holds the frames until the end"
                )));
            }
            Ok(stream) => stream,
        };
        let own_rate = extractor.sample_rate();
        let resampler = (rate != own_rate).then(|| Resampler::new(rate, own_rate)).transpose()?;
        Ok(Self {
            stream,
            resampler,
            converted: Vec::new(),
            resampled: Vec::new(),
            position: 0,
            waiting: Vec::new(),
            read: 0,
        })
    }

    /// The number of values in a frame.
    pub fn values_per_frame(&self) -> usize {
        self.stream.values_per_frame()
    }

    /// Fails as [`push`](Self::push) would if `samples` came after `skipped` more.
    pub fn check(&self, samples: Samples, skipped: u64) -> Result<()> {
        samples.check(self.position + skipped)
    }

    /// Takes the next samples.
    ///
    /// # Errors
    ///
    /// If a sample is refused, none is taken and the stream can go on. If memory is refused, the
    /// stream is reset.
    pub fn push(&mut self, samples: Samples) -> Result<()> {
        self.check(samples, 0)?;
        self.position += samples.count() as u64;
        let outcome = samples.pieces().try_for_each(|piece| self.take(piece));
        outcome.inspect_err(|_| self.reset())
    }

    /// Ends the signal. Its last frames can then be read, and another signal can begin.
    pub fn finish(&mut self) -> Result<()> {
        self.position = 0;
        self.end().inspect_err(|_| self.reset())
    }

    /// Drops the signal under way, and the frames that wait.
    pub fn reset(&mut self) {
        self.stream.reset();
        self.resampler.iter_mut().for_each(Resampler::reset);
        self.position = 0;
        self.waiting.clear();
        self.read = 0;
    }

    /// The values of the frames that wait to be read.
    pub fn ready(&self) -> &[f32] {
        &self.waiting[self.read..]
    }

    /// Forgets the first `values` of those that are [`ready`](Self::ready).
    pub fn consume(&mut self, values: usize) {
        self.read += values;
        // Moving the rest only once half is read keeps a read of one frame cheap.
        if 2 * self.read >= self.waiting.len() {
            self.waiting.drain(..self.read);
            self.read = 0;
        }
    }

    fn take(&mut self, piece: Samples) -> Result<()> {
        let mut samples = piece.as_floats(&mut self.converted);
        if let Some(resampler) = &mut self.resampler {
            self.resampled.clear();
            resampler.push(samples, &mut self.resampled)?;
            samples = &self.resampled;
        }
        gather(&mut self.waiting, |keep| self.stream.push(samples, keep))
    }

    fn end(&mut self) -> Result<()> {
        self.resampled.clear();
        if let Some(resampler) = &mut self.resampler {
            resampler.finish(&mut self.resampled);
        }
        gather(&mut self.waiting, |keep| {
            self.stream.push(&self.resampled, &mut *keep)?;
            self.stream.finish(keep);
            Ok(())
        })
    }
}

/// Appends the frames that `work` gives, and fails where growing `frames` would end the program.
fn gather(
    frames: &mut Vec<f32>,
    work: impl FnOnce(&mut dyn FnMut(&[f32])) -> cepstra_features::Result<()>,
) -> Result<()> {
    let mut room = Ok(());
    work(&mut |frame| {
        if room.is_ok() {
            room = check::room("the frames that wait to be read", frames, frame.len())
                .map(|()| frames.extend_from_slice(frame));
        }
    })?;
    Ok(room?)
}
