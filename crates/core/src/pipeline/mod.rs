mod builder;

use std::fmt;

pub use builder::PipelineBuilder;

use crate::frame_buffer::FrameBuffer;
use crate::signal::{Conditioner, check_samples};
use crate::subband::Subbands;
use crate::{Block, Emit, Error, Features, Framing, Isa, Reach, Result, Sample, Sequence, Stage};

/// The driver: it cuts a signal into frames and runs them through its steps.
///
/// A whole clip and a clip in pieces take the same path, and give the same bits.
#[derive(Clone)]
pub struct Pipeline<T: Sample> {
    conditioner: Conditioner<T>,
    framing: Framing,
    reach: Reach,
    buffer: FrameBuffer<T>,
    block: Block<T>,
    steps: Vec<Step<T>>,
    tail: Sequence<T>,
    /// The number of samples given so far, including any beyond a fixed duration.
    position: u64,
    /// Frames that wait for a whole-clip step.
    held: Vec<T>,
}

#[derive(Clone)]
enum Step<T: Sample> {
    Stage(Box<dyn Stage<T>>),
    Subbands(Box<Subbands<T>>),
}

impl<T: Sample> Pipeline<T> {
    /// Runs on `isa` and not on the best instruction set. Any signal under way is dropped.
    pub fn set_isa(&mut self, isa: Isa) {
        self.block.set_isa(isa);
        self.tail.set_isa(isa);
        self.reset();
    }

    /// Refuses samples beyond ±`limit`, where that is less than what would overflow.
    pub fn limit_samples(&mut self, limit: T) {
        self.conditioner.limit = self.conditioner.limit.min(limit);
    }

    /// The positions of the frames before any stacking.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// The number of values in an output frame.
    pub fn values_per_frame(&self) -> usize {
        self.tail.output_len()
    }

    /// The number of output frames for a signal of `samples` samples.
    pub fn frame_count(&self, samples: usize) -> usize {
        self.tail.frame_count(self.analysed_frames(samples))
    }

    /// The number of samples from one output frame to the next.
    pub fn hop(&self) -> usize {
        self.framing.hop() * self.tail.timing().1
    }

    /// The time in seconds of the middle of an output frame.
    pub fn frame_time(&self, frame: usize) -> f64 {
        self.framing.time(frame.saturating_mul(self.tail.timing().1) as u64)
    }

    /// How many samples past its own last one a frame waits for, away from the signal's start.
    pub fn look_ahead(&self) -> usize {
        let (length, hop) = (self.framing.length(), self.framing.hop());
        let frame = length.div_ceil(hop) as u64;
        let end = self.framing.start(frame) as u64 + length as u64;
        let counted = (0..=hop).find(|&more| self.framing.count(end + more as u64) > frame);
        self.reach.after.max(counted.unwrap_or(hop)) + self.tail.timing().0 * hop
    }

    /// Fails, naming the step, if one needs the whole clip.
    pub fn check_streams(&self) -> Result<()> {
        self.tail.whole_clip_step().map_or(Ok(()), |step| Err(Error::NeedsWholeClip { step }))
    }

    /// The features of one whole signal. Any signal under way is dropped.
    pub fn extract(&mut self, samples: &[T]) -> Result<Features<T>> {
        /// Samples are checked in pieces that are still in cache when they are used.
        const PIECE: usize = 1 << 14;
        self.reset();
        let mut clip = Vec::new();
        self.tail.make_room(&mut clip, self.analysed_frames(samples.len()))?;
        let mut keep = |frames: &[T]| clip.extend_from_slice(frames);
        let fed = samples.chunks(PIECE).try_for_each(|piece| self.feed(piece, &mut keep));
        if fed.is_ok() {
            self.end(&mut keep);
            self.tail.complete(&mut clip);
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
        if self.tail.whole_clip_step().is_some() {
            let frames = self.analysed_frames(self.position as usize + samples.len());
            self.tail.make_room(&mut self.held, frames)?;
        }
        self.emit_or_hold(emit, |pipeline, emit| {
            pipeline.feed(samples, emit)?;
            pipeline.run(pipeline.buffer.ready(), emit);
            Ok(())
        })
    }

    /// Ends the signal, emits the remaining frames, and gets ready for another signal.
    pub fn finish(&mut self, emit: Emit<T>) {
        self.emit_or_hold(emit, Self::end);
        self.tail.complete(&mut self.held);
        if !self.held.is_empty() {
            emit(&self.held);
        }
        self.reset();
    }

    /// Drops any signal under way.
    pub fn reset(&mut self) {
        self.conditioner.reset();
        self.buffer.reset();
        for step in &mut self.steps {
            match step {
                Step::Stage(stage) => stage.reset(),
                Step::Subbands(subbands) => subbands.reset(),
            }
        }
        self.tail.reset();
        self.position = 0;
        self.held.clear();
    }

    fn analysed_frames(&self, samples: usize) -> usize {
        self.framing.count(self.conditioner.duration.unwrap_or(samples) as u64) as usize
    }

    fn emit_or_hold<R>(&mut self, emit: Emit<T>, work: impl FnOnce(&mut Self, Emit<T>) -> R) -> R {
        if self.tail.whole_clip_step().is_none() {
            return work(self, emit);
        }
        let mut held = std::mem::take(&mut self.held);
        let result = work(self, &mut |frames| held.extend_from_slice(frames));
        self.held = held;
        result
    }

    fn feed(&mut self, samples: &[T], emit: Emit<T>) -> Result<()> {
        check_samples(self.block.isa(), samples, self.conditioner.limit, self.position)?;
        self.position += samples.len() as u64;
        let wanted = self.missing().unwrap_or(usize::MAX).min(samples.len());
        self.absorb(&samples[..wanted], emit);
        Ok(())
    }

    /// How many samples a fixed duration still lacks.
    fn missing(&self) -> Option<usize> {
        self.conditioner.duration.map(|duration| duration - self.buffer.received() as usize)
    }

    /// Buffers samples, and runs frames whenever they fill every lane.
    fn absorb(&mut self, mut samples: &[T], emit: Emit<T>) {
        let lanes = self.block.lanes();
        while !samples.is_empty() {
            let room = self.buffer.append(samples.len(), lanes);
            let (piece, rest) = samples.split_at(room.len());
            self.conditioner.process(self.block.isa(), piece, room);
            samples = rest;
            self.run(self.buffer.ready() / lanes * lanes, emit);
        }
    }

    fn end(&mut self, emit: Emit<T>) {
        while let Some(missing @ 1..) = self.missing() {
            let zeros = [T::zero(); 1024];
            self.absorb(&zeros[..missing.min(zeros.len())], emit);
        }
        self.run(self.buffer.remaining(), emit);
        self.tail.finish(emit);
    }

    fn run(&mut self, mut remaining: usize, emit: Emit<T>) {
        let Self { block, framing, reach, .. } = self;
        while remaining > 0 {
            let frames = remaining.min(block.lanes());
            let samples = self.buffer.take(frames);
            if !matches!(self.steps.first(), Some(Step::Subbands(_))) {
                block.load(&samples[reach.before..], frames, framing.length(), framing.hop());
            }
            for step in &mut self.steps {
                match step {
                    Step::Stage(stage) => stage.process(block),
                    Step::Subbands(subbands) => {
                        subbands.measure(samples, reach.before, frames, block)
                    }
                }
            }
            self.tail.push(block.unload(), emit);
            remaining -= frames;
        }
    }
}

impl<T: Sample> fmt::Debug for Pipeline<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Pipeline({:?} → {} values)", self.framing, self.values_per_frame())
    }
}
