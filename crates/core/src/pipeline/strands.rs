//! From frames to features: the steps across frames, and the joins between them.

use crate::simd::MAX_LANES;
use crate::{Emit, Isa, Result, Sample, Sequence, limits};

/// A tree of sequences. Each strand comes after its inputs, and the last gives the features.
#[derive(Clone)]
pub(super) struct Strands<T: Sample> {
    all: Vec<Strand<T>>,
    /// A batch of joined frames.
    rows: Buffer<T>,
}

#[derive(Clone)]
pub(super) struct Strand<T: Sample> {
    /// The strands whose frames are joined to feed this one. There are none if a chain feeds it.
    inputs: Vec<usize>,
    /// The samples from one input frame to the next.
    input_hop: usize,
    /// The samples that an input frame waits for, past the end of the first analysis's frame.
    input_look_ahead: usize,
    pub tail: Sequence<T>,
    /// Frames that wait for those of other strands.
    queue: Buffer<T>,
    /// Whether the queue also waits for a step that needs the whole clip.
    is_held: bool,
}

/// A vector whose clone has the same capacity, so that a cloned pipeline does not allocate either.
#[derive(Default)]
struct Buffer<T>(Vec<T>);

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let mut values = Vec::with_capacity(self.0.capacity().min(limits::MATRIX_WEIGHTS));
        values.extend_from_slice(&self.0);
        Self(values)
    }
}

impl<T: Sample> Strand<T> {
    fn new(inputs: Vec<usize>, hop: usize, look_ahead: usize, len: usize) -> Result<Self> {
        Ok(Self {
            inputs,
            input_hop: hop,
            input_look_ahead: look_ahead,
            tail: Sequence::identity(len)?,
            queue: Buffer::default(),
            is_held: false,
        })
    }

    pub fn is_join(&self) -> bool {
        !self.inputs.is_empty()
    }

    pub fn hop(&self) -> usize {
        self.input_hop * self.tail.timing().1
    }

    pub fn look_ahead(&self) -> usize {
        self.input_look_ahead + self.tail.timing().0 * self.input_hop
    }

    fn queued_frames(&self) -> usize {
        if self.is_held { 0 } else { self.queue.0.len() / self.tail.output_len() }
    }

    fn push(&mut self, frames: &[T], is_last: bool, emit: Emit<T>) {
        if is_last {
            self.tail.push(frames, emit);
        } else {
            self.tail.push(frames, &mut |frames| self.queue.0.extend_from_slice(frames));
        }
    }
}

impl<T: Sample> Strands<T> {
    /// One strand, fed by a chain with frames of `len` values.
    pub fn new(hop: usize, look_ahead: usize, len: usize) -> Result<Self> {
        let only = Strand::new(Vec::new(), hop, look_ahead, len)?;
        Ok(Self { all: vec![only], rows: Buffer::default() })
    }

    pub fn last(&self) -> &Strand<T> {
        &self.all[self.all.len() - 1]
    }

    pub fn last_mut(&mut self) -> &mut Strand<T> {
        self.all.last_mut().expect("there is always a strand")
    }

    /// Joins the frames of both last strands. Gives how far the numbers of `other`'s have moved.
    pub fn join(&mut self, mut other: Self) -> Result<usize> {
        let (first, second) = (self.last(), other.last());
        let mut joined = Strand::new(
            vec![self.all.len() - 1],
            first.hop(),
            first.look_ahead().max(second.look_ahead()),
            first.tail.output_len() + second.tail.output_len(),
        )?;
        // A join with nothing after it takes one more input, so each value is copied once.
        if let Some(earlier) = self.all.pop_if(|last| last.is_join() && last.tail.is_identity()) {
            joined.inputs = earlier.inputs;
        }
        let shift = self.all.len();
        for input in other.all.iter_mut().flat_map(|strand| &mut strand.inputs) {
            *input += shift;
        }
        self.all.append(&mut other.all);
        joined.inputs.push(self.all.len() - 1);
        self.all.push(joined);
        Ok(shift)
    }

    /// Allocates the queues, for chains that run at most `samples` ahead of one another.
    pub fn allocate(&mut self, samples: usize) {
        let samples = samples + self.last().input_look_ahead;
        let widest = self.all.iter().map(|strand| strand.tail.input_len()).fold(0, usize::max);
        for strand in self.all.iter_mut().rev().skip(1) {
            let values = (samples / strand.hop() + 2).saturating_mul(strand.tail.output_len());
            strand.queue.0.reserve(values.min(limits::MATRIX_WEIGHTS));
        }
        self.rows.0.reserve(MAX_LANES * widest);
        self.reset();
    }

    pub fn set_isa(&mut self, isa: Isa) {
        self.all.iter_mut().for_each(|strand| strand.tail.set_isa(isa));
    }

    pub fn reset(&mut self) {
        for strand in &mut self.all {
            strand.tail.reset();
            strand.queue.0.clear();
            strand.is_held = strand.tail.whole_clip_step().is_some();
        }
    }

    pub fn whole_clip_step(&self) -> Option<&'static str> {
        self.all.iter().find_map(|strand| strand.tail.whole_clip_step())
    }

    /// The number of output frames, if each chain gives `analysed` frames.
    pub fn frame_count(&self, analysed: usize) -> usize {
        self.last().tail.frame_count(self.input_frames(self.all.len() - 1, analysed))
    }

    fn input_frames(&self, strand: usize, analysed: usize) -> usize {
        self.all[strand].inputs.first().map_or(analysed, |&input| {
            self.all[input].tail.frame_count(self.input_frames(input, analysed))
        })
    }

    /// Makes room for all that must be kept of `analysed` frames. The last strand's go to `clip`.
    pub fn make_room(&mut self, clip: &mut Vec<T>, analysed: usize) -> Result<()> {
        let last = self.all.len() - 1;
        if self.all[..last].iter().any(|strand| strand.is_held) {
            for i in 0..last {
                let frames = self.input_frames(i, analysed);
                let strand = &mut self.all[i];
                strand.tail.make_room(&mut strand.queue.0, frames)?;
            }
        }
        let frames = self.input_frames(last, analysed);
        self.all[last].tail.make_room(clip, frames)
    }

    /// Takes a chain's frames.
    pub fn push(&mut self, strand: usize, frames: &[T], emit: Emit<T>) {
        let is_last = strand + 1 == self.all.len();
        self.all[strand].push(frames, is_last, emit);
    }

    /// Passes on each frame that all inputs of a join have given.
    pub fn merge(&mut self, emit: Emit<T>) {
        (1..self.all.len()).for_each(|strand| self.merge_into(strand, emit));
    }

    /// Ends every strand. The last one's steps on the whole clip are left to the caller.
    pub fn finish(&mut self, emit: Emit<T>) {
        let last = self.all.len() - 1;
        for i in 0..last {
            self.merge_into(i, emit);
            let Strand { tail, queue, is_held, .. } = &mut self.all[i];
            tail.finish(&mut |frames| queue.0.extend_from_slice(frames));
            tail.complete(&mut queue.0);
            *is_held = false;
        }
        self.merge_into(last, emit);
        self.all[last].tail.finish(emit);
    }

    fn merge_into(&mut self, strand: usize, emit: Emit<T>) {
        let (earlier, rest) = self.all.split_at_mut(strand);
        let is_last = rest.len() == 1;
        let strand = &mut rest[0];
        let count = strand.inputs.iter().map(|&i| earlier[i].queued_frames()).min().unwrap_or(0);
        for first in (0..count).step_by(MAX_LANES) {
            self.rows.0.clear();
            for frame in first..count.min(first + MAX_LANES) {
                for &i in &strand.inputs {
                    let len = earlier[i].tail.output_len();
                    self.rows.0.extend_from_slice(&earlier[i].queue.0[frame * len..][..len]);
                }
            }
            strand.push(&self.rows.0, is_last, emit);
        }
        for &i in &strand.inputs {
            let input = &mut earlier[i];
            input.queue.0.drain(..count * input.tail.output_len());
        }
    }
}
