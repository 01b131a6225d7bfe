use cepstra_core::{Pipeline, Result, Sample};

/// Features of a signal that comes in pieces. Any chunking gives the bits of
/// [`Extractor::extract`](crate::Extractor::extract).
#[derive(Debug, Clone)]
pub struct Stream<T: Sample> {
    pipeline: Pipeline<T>,
}

impl<T: Sample> Stream<T> {
    pub(crate) fn new(pipeline: Pipeline<T>) -> Self {
        Self { pipeline }
    }

    /// The number of values in a frame.
    pub fn values_per_frame(&self) -> usize {
        self.pipeline.values_per_frame()
    }

    /// Takes the next samples, and calls `on_frame` for each frame that they complete.
    ///
    /// On an error no sample of the piece is taken, and the stream can go on.
    pub fn push(&mut self, samples: &[T], mut on_frame: impl FnMut(&[T])) -> Result<()> {
        let len = self.values_per_frame();
        self.pipeline.push(samples, &mut |frames| frames.chunks_exact(len).for_each(&mut on_frame))
    }

    /// Ends the signal and gives its last frames. The stream is then ready for another.
    pub fn finish(&mut self, mut on_frame: impl FnMut(&[T])) {
        let len = self.values_per_frame();
        self.pipeline.finish(&mut |frames| frames.chunks_exact(len).for_each(&mut on_frame));
    }

    /// Drops the signal under way.
    pub fn reset(&mut self) {
        self.pipeline.reset();
    }
}
