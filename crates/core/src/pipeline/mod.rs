mod builder;
mod source;
mod strands;

use std::fmt;

pub use builder::PipelineBuilder;

use self::source::{Deliver, Source};
use self::strands::Strands;
use crate::signal::check_samples;
use crate::simd::MAX_LANES;
use crate::{Emit, Error, Features, Framing, Isa, Result, Sample};

/// The driver: it cuts a signal into frames and runs them through its steps.
///
/// A whole clip and a clip in pieces take the same path, and give the same bits.
#[derive(Clone)]
pub struct Pipeline<T: Sample> {
    /// The first one's frames set the times of all.
    sources: Vec<Source<T>>,
    strands: Strands<T>,
    /// The most samples that a source takes before the next one has its turn.
    turn: usize,
    /// The largest sample that every source allows.
    limit: T,
    /// The number of samples given so far, including any beyond a fixed duration.
    position: u64,
    /// Frames that wait for a whole-clip step.
    held: Vec<T>,
}

impl<T: Sample> Pipeline<T> {
    fn new(sources: Vec<Source<T>>, mut strands: Strands<T>) -> Self {
        let hop = sources[0].framing.hop();
        let mut turn = usize::MAX;
        if strands.last().is_join() {
            turn = 4 * MAX_LANES * hop;
            // A source also lags while it fills its lanes, or waits to mirror the signal's start.
            let longest = sources.iter().map(|source| source.framing.length()).fold(0, usize::max);
            strands.allocate(turn + MAX_LANES * hop + longest);
        }
        let limit =
            sources.iter().map(|source| source.conditioner.limit).fold(T::infinity(), T::min);
        Self { sources, strands, turn, limit, position: 0, held: Vec::new() }
    }

    /// Runs on `isa` and not on the best instruction set. Any signal under way is dropped.
    pub fn set_isa(&mut self, isa: Isa) {
        self.sources.iter_mut().for_each(|source| source.set_isa(isa));
        self.strands.set_isa(isa);
        self.reset();
    }

    /// Refuses samples beyond ±`limit`, where that is less than what would overflow.
    pub fn limit_samples(&mut self, limit: T) {
        self.limit = self.limit.min(limit);
    }

    /// The positions of the first analysis's frames, before any stacking.
    pub fn framing(&self) -> Framing {
        self.sources[0].framing
    }

    /// The number of values in an output frame.
    pub fn values_per_frame(&self) -> usize {
        self.strands.last().tail.output_len()
    }

    /// The number of output frames for a signal of `samples` samples.
    pub fn frame_count(&self, samples: usize) -> usize {
        self.strands.frame_count(self.analysed_frames(samples))
    }

    /// The number of samples from one output frame to the next.
    pub fn hop(&self) -> usize {
        self.strands.last().hop()
    }

    /// The time in seconds of the middle of an output frame.
    pub fn frame_time(&self, frame: usize) -> f64 {
        let framing = self.framing();
        framing.time(frame.saturating_mul(self.hop() / framing.hop()) as u64)
    }

    /// How many samples past its own last one a frame waits for, away from the signal's start.
    pub fn look_ahead(&self) -> usize {
        self.strands.last().look_ahead()
    }

    /// Fails, naming the step, if one needs the whole clip.
    pub fn check_streams(&self) -> Result<()> {
        self.strands.whole_clip_step().map_or(Ok(()), |step| Err(Error::NeedsWholeClip { step }))
    }

    /// The features of one whole signal. Any signal under way is dropped.
    pub fn extract(&mut self, samples: &[T]) -> Result<Features<T>> {
        /// Samples are checked in pieces that are still in cache when they are used.
        const PIECE: usize = 1 << 14;
        self.reset();
        let mut clip = Vec::new();
        let frames = self.analysed_frames(samples.len());
        self.strands.make_room(&mut clip, frames)?;
        let mut keep = |frames: &[T]| clip.extend_from_slice(frames);
        let fed = samples.chunks(PIECE).try_for_each(|piece| self.feed(piece, &mut keep));
        if fed.is_ok() {
            self.end(&mut keep);
            self.strands.last_mut().tail.complete(&mut clip);
        }
        self.reset();
        fed?;
        Features::new(clip, self.values_per_frame())
    }

    /// Takes the next samples, and emits every frame that they complete. If a step needs the whole
    /// clip, the frames are held until [`finish`](Self::finish).
    ///
    /// On an error no sample of the piece is taken, and the signal can go on.
    pub fn push(&mut self, samples: &[T], emit: Emit<T>) -> Result<()> {
        if self.strands.whole_clip_step().is_some() {
            let frames = self.analysed_frames(self.position as usize + samples.len());
            self.strands.make_room(&mut self.held, frames)?;
        }
        self.emit_or_hold(emit, |pipeline, emit| {
            pipeline.feed(samples, emit)?;
            pipeline.each_source(emit, Source::flush);
            Ok(())
        })
    }

    /// Ends the signal, emits the remaining frames, and gets ready for another signal.
    pub fn finish(&mut self, emit: Emit<T>) {
        self.emit_or_hold(emit, Self::end);
        self.strands.last_mut().tail.complete(&mut self.held);
        if !self.held.is_empty() {
            emit(&self.held);
        }
        self.reset();
    }

    /// Drops any signal under way.
    pub fn reset(&mut self) {
        self.sources.iter_mut().for_each(Source::reset);
        self.strands.reset();
        self.position = 0;
        self.held.clear();
    }

    fn analysed_frames(&self, samples: usize) -> usize {
        let samples = self.sources[0].conditioner.duration.unwrap_or(samples);
        self.framing().count(samples as u64) as usize
    }

    fn emit_or_hold<R>(&mut self, emit: Emit<T>, work: impl FnOnce(&mut Self, Emit<T>) -> R) -> R {
        if self.strands.last().tail.whole_clip_step().is_none() {
            return work(self, emit);
        }
        let mut held = std::mem::take(&mut self.held);
        let result = work(self, &mut |frames| held.extend_from_slice(frames));
        self.held = held;
        result
    }

    fn feed(&mut self, samples: &[T], emit: Emit<T>) -> Result<()> {
        let first = &self.sources[0];
        check_samples(first.isa(), samples, self.limit, self.position)?;
        self.position += samples.len() as u64;
        let wanted = first.missing().unwrap_or(usize::MAX).min(samples.len());
        self.absorb(&samples[..wanted], emit);
        Ok(())
    }

    fn absorb(&mut self, samples: &[T], emit: Emit<T>) {
        for piece in samples.chunks(self.turn) {
            self.each_source(emit, |source, deliver| source.absorb(piece, deliver));
        }
    }

    fn end(&mut self, emit: Emit<T>) {
        while let Some(missing @ 1..) = self.sources[0].missing() {
            let zeros = [T::zero(); 1024];
            self.absorb(&zeros[..missing.min(zeros.len())], emit);
        }
        self.each_source(emit, Source::end);
        self.strands.finish(emit);
    }

    /// Gives each source a turn, and passes on the frames that all of them have then given.
    fn each_source(&mut self, emit: Emit<T>, turn: impl Fn(&mut Source<T>, Deliver<T>)) {
        for source in &mut self.sources {
            turn(source, &mut |strand, frames| self.strands.push(strand, frames, emit));
        }
        self.strands.merge(emit);
    }
}

impl<T: Sample> fmt::Debug for Pipeline<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Pipeline({:?} → {} values)", self.framing(), self.values_per_frame())
    }
}
