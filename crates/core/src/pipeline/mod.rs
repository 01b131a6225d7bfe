mod builder;
mod source;
mod strands;

use std::fmt;

pub use builder::PipelineBuilder;

use self::source::{Deliver, Source};
use self::strands::Strands;
use crate::extent::Extent;
use crate::sample_range::check_samples;
use crate::simd::MAX_LANES;
use crate::{Emit, Error, Features, Framing, Isa, Result, Sample, check, compiled_once};

/// The driver: it cuts a signal into frames and runs them through its steps.
///
/// A [`PipelineBuilder`] makes one. N samples of one channel become
/// [`frame_count(N)`](Self::frame_count) frames of [`values_per_frame`](Self::values_per_frame)
/// values, unless a step leaves frames out. A whole clip and a clip in pieces take the same path,
/// and give the same bits.
///
/// # Examples
///
/// ```
/// use cepstra_core::{FrameConfig, PipelineBuilder, SignalConfig, Transform};
///
/// let mut signal = SignalConfig::default();
/// signal.pre_emphasis = 0.0;
/// // Frames of 400 samples, one every 160.
/// let framing = FrameConfig::default().framing(16_000)?;
/// let mut builder = PipelineBuilder::<f32>::new(&signal, framing)?;
/// builder.transform(Transform::from_fn(400, 1, |frame, sum| sum[0] = frame.iter().sum())?)?;
/// let mut pipeline = builder.build();
///
/// let samples = vec![0.5; 16_000];
/// let sums = pipeline.extract(&samples)?;
/// assert_eq!(sums.as_slice(), [200.0; 98]);
///
/// let mut streamed = Vec::new();
/// for piece in samples.chunks(1000) {
///     pipeline.push(piece, &mut |frames| streamed.extend_from_slice(frames))?;
/// }
/// pipeline.finish(&mut |frames| streamed.extend_from_slice(frames));
/// assert_eq!(streamed, sums.as_slice());
/// # Ok::<(), cepstra_core::Error>(())
/// ```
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
    /// A frame that stands for masked padding.
    zeros: Vec<T>,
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
        let is_masked = sources[0].conditioner.extent.masks_padding;
        let zeros = vec![T::zero(); if is_masked { strands.last().tail.output_len() } else { 0 }];
        Self { sources, strands, turn, limit, position: 0, held: Vec::new(), zeros }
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
        let Some(window) = self.extent().window() else { return self.clip_frames(samples) };
        let earlier = samples.saturating_sub(1) / window;
        let last = self.clip_frames(samples - earlier * window);
        earlier.saturating_mul(self.clip_frames(window)).saturating_add(last)
    }

    /// The most samples that one clip or window keeps, if a duration limits them.
    pub fn longest_clip(&self) -> Option<usize> {
        Some(self.extent().longest()).filter(|&longest| longest < usize::MAX)
    }

    /// The number of samples from one output frame to the next.
    pub fn hop(&self) -> usize {
        self.strands.last().hop()
    }

    /// The time in seconds of the middle of an output frame.
    pub fn frame_time(&self, frame: usize) -> f64 {
        let framing = self.framing();
        let window = self.extent().window().unwrap_or(0);
        let per_window = if window > 0 { self.clip_frames(window) } else { 0 };
        let earlier = frame.checked_div(per_window).unwrap_or(0);
        let frame = frame - earlier * per_window;
        let start = earlier as f64 * window as f64 / f64::from(framing.sample_rate());
        start + framing.time(frame.saturating_mul(self.hop() / framing.hop()) as u64)
    }

    /// How many samples past its own last one a frame waits for, away from the signal's start.
    pub fn look_ahead(&self) -> usize {
        let window = self.extent().window().filter(|_| self.strands.whole_clip_step().is_some());
        window.unwrap_or(self.strands.last().look_ahead())
    }

    /// Fails, naming the step, if one needs the whole clip. In windows it needs only one of them.
    pub fn check_streams(&self) -> Result<()> {
        let step = self.strands.whole_clip_step().filter(|_| self.extent().window().is_none());
        step.map_or(Ok(()), |step| Err(Error::NeedsWholeClip { step }))
    }

    /// The features of one whole signal. Any signal under way is dropped.
    ///
    /// # Errors
    ///
    /// - [`Error::Sample`] if a sample is NaN, infinite or too large. The limit is
    ///   [`limits::AMPLITUDE`](crate::limits::AMPLITUDE) after scaling, unless
    ///   [`limit_samples`](Self::limit_samples) has lowered it.
    /// - [`Error::Memory`] if the features do not fit in memory.
    pub fn extract(&mut self, samples: &[T]) -> Result<Features<T>> {
        extract(self, samples)
    }

    fn extract_signal(&mut self, samples: &[T]) -> Result<Features<T>> {
        self.reset();
        let mut clip = Vec::new();
        let outcome = match self.extent().window() {
            Some(_) => self.extract_windows(samples, &mut clip),
            None => self.extract_clip(samples, &mut clip),
        };
        self.reset();
        outcome?;
        Features::new(clip, self.values_per_frame())
    }

    /// Takes the next samples, and emits every frame that they complete. One call of `emit` may
    /// bring several frames, laid end to end. If a step needs the whole clip, the frames are held
    /// until [`finish`](Self::finish), or until a window ends.
    ///
    /// # Errors
    ///
    /// Those of [`extract`](Self::extract). No sample of the piece is then taken, and the signal
    /// can go on.
    pub fn push(&mut self, samples: &[T], emit: Emit<T>) -> Result<()> {
        push(self, samples, emit)
    }

    fn push_piece(&mut self, mut samples: &[T], emit: Emit<T>) -> Result<()> {
        let window = self.extent().window();
        if self.strands.whole_clip_step().is_some() {
            let frames =
                self.analysed_frames(window.unwrap_or(self.position as usize + samples.len()));
            self.strands.make_room(&mut self.held, frames)?;
        }
        self.admit(samples)?;
        while let Some((last, later)) =
            window.and_then(|window| samples.split_at_checked(window - self.sources[0].received()))
        {
            self.emit_or_hold(emit, |pipeline, emit| pipeline.absorb(last, emit));
            self.finish_clip(emit);
            samples = later;
        }
        self.emit_or_hold(emit, |pipeline, emit| {
            pipeline.absorb(samples, emit);
            pipeline.each_source(emit, Source::flush);
        });
        Ok(())
    }

    /// Ends the signal, emits the remaining frames, and gets ready for another signal.
    pub fn finish(&mut self, emit: Emit<T>) {
        finish(self, emit);
    }

    fn finish_signal(&mut self, emit: Emit<T>) {
        let ended_with_window = self.position > 0 && self.sources[0].received() == 0;
        if !ended_with_window {
            self.finish_clip(emit);
        }
        self.reset();
    }

    /// Drops any signal under way.
    pub fn reset(&mut self) {
        self.start_clip();
        self.position = 0;
    }

    fn extent(&self) -> Extent {
        self.sources[0].conditioner.extent
    }

    /// The frames that each analysis makes of one clip or window, with its padding.
    fn analysed_frames(&self, samples: usize) -> usize {
        self.framing().count(self.extent().padded(samples) as u64) as usize
    }

    /// The output frames of one clip or window.
    fn clip_frames(&self, samples: usize) -> usize {
        self.strands.frame_count(self.analysed_frames(samples))
    }

    /// Steps on the whole clip work in the result itself, so nothing is held twice.
    fn extract_clip(&mut self, samples: &[T], clip: &mut Vec<T>) -> Result<()> {
        /// Samples are checked in pieces that are still in cache when they are used.
        const PIECE: usize = 1 << 16;
        let frames = self.analysed_frames(samples.len());
        self.strands.make_room(clip, frames)?;
        let mut keep = |frames: &[T]| clip.extend_from_slice(frames);
        for piece in samples.chunks(PIECE) {
            self.admit(piece)?;
            self.absorb(piece, &mut keep);
        }
        self.end(&mut keep);
        self.strands.last_mut().tail.complete(clip);
        self.emit_masked(&mut |frames| clip.extend_from_slice(frames));
        Ok(())
    }

    fn extract_windows(&mut self, samples: &[T], all: &mut Vec<T>) -> Result<()> {
        let values = self.frame_count(samples.len()).saturating_mul(self.values_per_frame());
        check::room("the windows' features", all, values)?;
        let mut keep = |frames: &[T]| all.extend_from_slice(frames);
        self.push(samples, &mut keep)?;
        self.finish(&mut keep);
        Ok(())
    }

    fn start_clip(&mut self) {
        self.sources.iter_mut().for_each(Source::reset);
        self.strands.reset();
        self.held.clear();
    }

    fn finish_clip(&mut self, emit: Emit<T>) {
        self.emit_or_hold(emit, Self::end);
        self.strands.last_mut().tail.complete(&mut self.held);
        if !self.held.is_empty() {
            emit(&self.held);
        }
        self.emit_masked(emit);
        self.start_clip();
    }

    /// Emits zeros for the frames that masked padding adds.
    fn emit_masked(&self, emit: Emit<T>) {
        if self.extent().masks_padding {
            let samples = self.sources[0].received();
            let given = self.strands.frame_count(self.framing().count(samples as u64) as usize);
            (given..self.clip_frames(samples)).for_each(|_| emit(&self.zeros));
        }
    }

    fn emit_or_hold(&mut self, emit: Emit<T>, work: impl FnOnce(&mut Self, Emit<T>)) {
        if self.strands.last().tail.whole_clip_step().is_none() {
            return work(self, emit);
        }
        let mut held = std::mem::take(&mut self.held);
        work(self, &mut |frames| held.extend_from_slice(frames));
        self.held = held;
    }

    fn admit(&mut self, samples: &[T]) -> Result<()> {
        check_samples(self.sources[0].isa(), samples, self.limit, self.position)?;
        self.position += samples.len() as u64;
        Ok(())
    }

    /// Leaves out the samples that a fixed duration has no room for.
    fn absorb(&mut self, samples: &[T], emit: Emit<T>) {
        let received = self.sources[0].received();
        let room = self.longest_clip().map_or(usize::MAX, |longest| longest - received);
        for piece in samples[..room.min(samples.len())].chunks(self.turn) {
            self.each_source(emit, |source, deliver| source.absorb(piece, deliver));
        }
    }

    fn end(&mut self, emit: Emit<T>) {
        let extent = self.extent();
        let received = self.sources[0].received();
        let padding = if extent.masks_padding { 0 } else { extent.padded(received) - received };
        for done in (0..padding).step_by(1024) {
            self.absorb(&[T::zero(); 1024][..(padding - done).min(1024)], emit);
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

compiled_once!(fn extract = Pipeline::extract_signal, (pipeline: &mut Pipeline<T>, samples: &[T]) -> Result<Features<T>>);
compiled_once!(fn push = Pipeline::push_piece, (pipeline: &mut Pipeline<T>, samples: &[T], emit: Emit<T>) -> Result<()>);
compiled_once!(fn finish = Pipeline::finish_signal, (pipeline: &mut Pipeline<T>, emit: Emit<T>));

impl<T: Sample> fmt::Debug for Pipeline<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Pipeline({:?} → {} values)", self.framing(), self.values_per_frame())
    }
}
