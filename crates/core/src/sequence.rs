use std::fmt;

use dyn_clone::DynClone;

use crate::features::whole_frames;
use crate::sample_range::check_samples;
use crate::transform::check_joint;
use crate::{Emit, Features, Isa, Result, Sample, Transform, check};

/// A step that looks a bounded way across frames, and so can stream.
pub trait SequenceStage<T: Sample>: DynClone + Send + Sync {
    /// The number of values in an input frame.
    fn input_len(&self) -> usize;

    /// The number of values in an output frame.
    fn output_len(&self) -> usize;

    /// Takes whole frames, and emits every frame that they complete.
    fn push(&mut self, isa: Isa, frames: &[T], emit: Emit<T>);

    /// Emits what is left at the end of the signal.
    fn finish(&mut self, _isa: Isa, _emit: Emit<T>) {}

    /// Forgets earlier frames, before a new signal.
    fn reset(&mut self) {}

    /// How many later input frames an output frame waits for.
    fn look_ahead(&self) -> usize {
        0
    }

    /// The number of input frames from one output frame to the next.
    fn step(&self) -> usize {
        1
    }

    /// The number of frames that `frames` input frames give.
    fn frame_count(&self, frames: usize) -> usize {
        frames.div_ceil(self.step())
    }

    /// The step's name, if it gives all its frames at the end. A stream is then refused.
    fn waits_for_end(&self) -> Option<&'static str> {
        None
    }

    /// Makes room for what such a step keeps of a clip of `frames` input frames.
    fn make_room(&mut self, _frames: usize) -> Result<()> {
        Ok(())
    }
}

/// A step that changes a whole clip in place, and so cannot stream.
pub trait ClipStage<T: Sample>: DynClone + Send + Sync {
    /// What to call the step when a stream is refused.
    fn name(&self) -> &'static str;

    /// The number of values in a frame.
    fn values_per_frame(&self) -> usize;

    /// Changes all frames of a clip, of which there is at least one.
    fn apply(&mut self, isa: Isa, frames: &mut [T]);
}

dyn_clone::clone_trait_object!(<T> SequenceStage<T> where T: Sample);
dyn_clone::clone_trait_object!(<T> ClipStage<T> where T: Sample);

#[derive(Clone)]
enum Step<T: Sample> {
    Running(Box<dyn SequenceStage<T>>),
    Whole(Box<dyn ClipStage<T>>),
}

/// A chain of steps that look across frames, on plain slices.
///
/// Deltas, normalisation and splicing are sequences; `cepstra-cepstrum` builds them. Frames of
/// [`input_len`](Self::input_len) values become frames of [`output_len`](Self::output_len) values,
/// and a step may change their number. Each step either streams, as a [`SequenceStage`], or needs
/// the whole clip, as a [`ClipStage`].
///
/// # Examples
///
/// A [`Transform`] can be a step too. This one remembers the frame before:
///
/// ```
/// use cepstra_core::{Sequence, Transform};
///
/// let mut previous = 0.0;
/// let change = Transform::<f32>::from_fn(1, 1, move |frame, out| {
///     out[0] = frame[0] - previous;
///     previous = frame[0];
/// })?;
/// let mut sequence = Sequence::new(change)?;
/// assert_eq!(sequence.apply(&[1.0, 4.0, 9.0])?.as_slice(), [1.0, 3.0, 5.0]);
///
/// // Each clip starts afresh.
/// assert_eq!(sequence.apply(&[2.0])?.as_slice(), [2.0]);
/// # Ok::<(), cepstra_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Sequence<T: Sample> {
    steps: Vec<Step<T>>,
    input_len: usize,
    output_len: usize,
    isa: Isa,
    spare: Vec<T>,
}

impl<T: Sample> Sequence<T> {
    /// A sequence of one step that can stream.
    pub fn new(stage: impl SequenceStage<T> + 'static) -> Result<Self> {
        let (input_len, output_len) = (stage.input_len(), stage.output_len());
        check::values_per_frame("output length", output_len)?;
        check::values_per_frame("step", stage.step())?;
        Ok(Self {
            steps: vec![Step::Running(Box::new(stage))],
            output_len,
            ..Self::identity(input_len)?
        })
    }

    /// A sequence of one step that needs the whole clip.
    pub fn whole_clip(stage: impl ClipStage<T> + 'static) -> Result<Self> {
        let empty = Self::identity(stage.values_per_frame())?;
        Ok(Self { steps: vec![Step::Whole(Box::new(stage))], ..empty })
    }

    /// A sequence that changes nothing.
    pub fn identity(values_per_frame: usize) -> Result<Self> {
        check::values_per_frame("values per frame", values_per_frame)?;
        Ok(Self {
            steps: Vec::new(),
            input_len: values_per_frame,
            output_len: values_per_frame,
            isa: Isa::best(),
            spare: Vec::new(),
        })
    }

    /// This sequence followed by `next`.
    ///
    /// # Errors
    ///
    /// [`Error::Length`](crate::Error::Length) if `next` does not take frames of the length that
    /// this one gives.
    pub fn then(mut self, next: Self) -> Result<Self> {
        self.append(next)?;
        Ok(self)
    }

    /// The number of values in an input frame.
    pub fn input_len(&self) -> usize {
        self.input_len
    }

    /// The number of values in an output frame.
    pub fn output_len(&self) -> usize {
        self.output_len
    }

    /// Runs on all frames of one clip, laid end to end. Nothing is remembered from an earlier clip.
    ///
    /// # Errors
    ///
    /// - [`Error::Length`](crate::Error::Length) if `frames` is not whole frames.
    /// - [`Error::Sample`](crate::Error::Sample) if a value is NaN or infinite.
    /// - [`Error::Memory`](crate::Error::Memory) if the result does not fit in memory.
    pub fn apply(&mut self, frames: &[T]) -> Result<Features<T>> {
        let count = whole_frames("the input", frames.len(), self.input_len)?;
        check_samples(self.isa, frames, T::max_value(), 0)?;
        let mut clip = Vec::new();
        self.make_room(&mut clip, count)?;
        self.reset();
        self.push(frames, &mut |frames| clip.extend_from_slice(frames));
        self.finish(&mut |frames| clip.extend_from_slice(frames));
        self.complete(&mut clip);
        Features::new(clip, self.output_len)
    }

    pub(crate) fn append(&mut self, next: Self) -> Result<()> {
        check_joint(self.output_len, next.input_len)?;
        self.steps.extend(next.steps);
        self.output_len = next.output_len;
        Ok(())
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.steps.is_empty()
    }

    pub(crate) fn set_isa(&mut self, isa: Isa) {
        self.isa = isa;
    }

    pub(crate) fn whole_clip_step(&self) -> Option<&'static str> {
        self.steps.iter().find_map(|step| match step {
            Step::Running(stage) => stage.waits_for_end(),
            Step::Whole(stage) => Some(stage.name()),
        })
    }

    pub(crate) fn frame_count(&self, frames: usize) -> usize {
        self.running().fold(frames, |frames, stage| stage.frame_count(frames))
    }

    /// Lets `clip` grow to all that `frames` frames give, with no allocation that could fail.
    pub(crate) fn make_room(&mut self, clip: &mut Vec<T>, frames: usize) -> Result<()> {
        const WHAT: &str = "the clip's features";
        let values = self.room(frames)?;
        let needs_spare = |pair: &[Step<T>]| matches!(pair, [Step::Whole(_), Step::Running(_)]);
        if self.steps.windows(2).any(needs_spare) {
            self.spare.clear();
            check::room(WHAT, &mut self.spare, values)?;
        }
        check::room(WHAT, clip, values.saturating_sub(clip.len()))
    }

    /// The most values that a clip of `frames` frames has, from the first whole-clip step on.
    /// The steps make their own room on the way.
    fn room(&mut self, mut frames: usize) -> Result<usize> {
        let mut most = 0;
        for step in &mut self.steps {
            match step {
                Step::Running(stage) => {
                    stage.make_room(frames)?;
                    frames = stage.frame_count(frames);
                }
                Step::Whole(stage) => {
                    most = most.max(frames.saturating_mul(stage.values_per_frame()))
                }
            }
        }
        Ok(most.max(frames.saturating_mul(self.output_len)))
    }

    /// The look-ahead and the step, both in input frames.
    pub(crate) fn timing(&self) -> (usize, usize) {
        self.running().fold((0, 1), |(ahead, step), stage| {
            (ahead + step * stage.look_ahead(), step * stage.step())
        })
    }

    pub(crate) fn reset(&mut self) {
        for step in &mut self.steps {
            if let Step::Running(stage) = step {
                stage.reset();
            }
        }
    }

    /// Runs the steps ahead of the first whole-clip one.
    pub(crate) fn push(&mut self, frames: &[T], emit: Emit<T>) {
        push_through(&mut self.steps, self.isa, frames, emit);
    }

    /// Ends the steps ahead of the first whole-clip one.
    pub(crate) fn finish(&mut self, emit: Emit<T>) {
        finish_all(&mut self.steps, self.isa, emit);
    }

    /// Runs the steps from the first whole-clip one on, over all that was emitted.
    pub(crate) fn complete(&mut self, clip: &mut Vec<T>) {
        for i in 0..self.steps.len() {
            let (done, rest) = self.steps.split_at_mut(i + 1);
            let Step::Whole(stage) = &mut done[i] else { continue };
            if !clip.is_empty() {
                stage.apply(self.isa, clip);
            }
            if matches!(rest.first(), Some(Step::Running(_))) {
                self.spare.clear();
                self.spare.append(clip);
                push_through(rest, self.isa, &self.spare, &mut |frames| {
                    clip.extend_from_slice(frames)
                });
                finish_all(rest, self.isa, &mut |frames| clip.extend_from_slice(frames));
            }
        }
    }

    fn running(&self) -> impl Iterator<Item = &dyn SequenceStage<T>> {
        self.steps.iter().filter_map(|step| match step {
            Step::Running(stage) => Some(stage.as_ref()),
            Step::Whole(_) => None,
        })
    }
}

fn push_through<T: Sample>(steps: &mut [Step<T>], isa: Isa, frames: &[T], emit: Emit<T>) {
    match steps {
        [Step::Running(stage), rest @ ..] => {
            stage.push(isa, frames, &mut |frames| push_through(rest, isa, frames, emit));
        }
        _ => emit(frames),
    }
}

fn finish_all<T: Sample>(steps: &mut [Step<T>], isa: Isa, emit: Emit<T>) {
    if let [Step::Running(stage), rest @ ..] = steps {
        stage.finish(isa, &mut |frames| push_through(rest, isa, frames, emit));
        finish_all(rest, isa, emit);
    }
}

impl<T: Sample> SequenceStage<T> for Transform<T> {
    fn input_len(&self) -> usize {
        self.input_len()
    }

    fn output_len(&self) -> usize {
        self.output_len()
    }

    fn push(&mut self, isa: Isa, frames: &[T], emit: Emit<T>) {
        self.set_isa(isa);
        self.run(frames, emit);
    }

    fn reset(&mut self) {
        self.reset();
    }
}

impl<T: Sample> fmt::Debug for Sequence<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Sequence({} → {})", self.input_len, self.output_len)
    }
}
