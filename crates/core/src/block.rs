use crate::simd::{Aligned, Lanes, MAX_LANES};
use crate::transpose::{Frames, frames_to_lanes, lanes_to_frames};
use crate::{Isa, Sample, Shape, kernel};

/// Consecutive frames side by side: value `i` of frame `f` is at `i · lanes + f`.
///
/// Lanes beyond [`frame_count`](Self::frame_count) hold finite values that nobody reads. The values are in
/// `T` or, between stages that need it, in `f64`; each accessor converts when it must.
#[derive(Debug, Clone)]
pub struct Block<T: Sample> {
    isa: Isa,
    frames: usize,
    values_per_frame: usize,
    plain: Plane<T>,
    wide: Plane<f64>,
    is_wide: bool,
    notes: [[T; MAX_LANES]; 2],
}

/// One value per frame that an early stage leaves for a later one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The frame's log energy.
    Energy,
    /// The periodogram's largest value.
    Peak,
}

/// Two buffers that stages read and write in turn.
#[derive(Debug, Clone, Default)]
struct Plane<T: Sample> {
    buffers: [Aligned<T>; 2],
    front: usize,
}

impl<T: Sample> Plane<T> {
    fn reserve(&mut self, rows: usize) {
        // Transposition works on whole squares.
        let len = rows.next_multiple_of(MAX_LANES) * MAX_LANES;
        if self.buffers[0].len() < len {
            self.buffers = [Aligned::zeros(len), Aligned::zeros(len)];
        }
    }

    fn front(&mut self) -> &mut [T] {
        &mut self.buffers[self.front]
    }

    fn flip(&mut self) -> (&mut [T], &mut [T]) {
        self.front ^= 1;
        let [first, second] = &mut self.buffers;
        if self.front == 1 { (first, second) } else { (second, first) }
    }
}

impl<T: Sample> Block<T> {
    pub(crate) fn new() -> Self {
        Self {
            isa: Isa::best(),
            frames: 0,
            values_per_frame: 0,
            plain: Plane::default(),
            wide: Plane::default(),
            is_wide: false,
            notes: [[T::zero(); MAX_LANES]; 2],
        }
    }

    pub(crate) fn reserve(&mut self, shape: Shape) {
        self.plain.reserve(shape.room);
        if shape.wide {
            self.wide.reserve(shape.room);
        }
    }

    pub(crate) fn set_isa(&mut self, isa: Isa) {
        self.isa = isa;
    }

    /// Takes new frames, one for each lane at most.
    pub(crate) fn load(&mut self, frames: &Frames<T>) {
        (self.frames, self.values_per_frame, self.is_wide) = (frames.count, frames.len, false);
        // The same buffer each time keeps the working set in the first-level cache.
        (self.plain.front, self.wide.front) = (0, 0);
        frames_to_lanes(self.isa, frames, self.plain.front());
    }

    /// Takes the frames and the notes of a block with the same instruction set.
    pub(crate) fn copy_from(&mut self, other: &mut Self) {
        self.frames = other.frames;
        self.values_per_frame = other.values_per_frame;
        self.is_wide = other.is_wide;
        self.notes = other.notes;
        let len = self.values_per_frame * self.lanes();
        if self.is_wide {
            self.wide.front()[..len].copy_from_slice(&other.wide.front()[..len]);
        } else {
            self.plain.front()[..len].copy_from_slice(&other.plain.front()[..len]);
        }
    }

    /// The frames one after another. The block is spent.
    pub(crate) fn unload(&mut self) -> &[T] {
        let (isa, frames, values_per_frame) = (self.isa, self.frames, self.values_per_frame);
        self.make_plain();
        let (rows, output) = self.plain.flip();
        lanes_to_frames(isa, rows, frames, values_per_frame, output);
        &output[..frames * values_per_frame]
    }

    /// The instruction set that kernels must run on.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The number of values in a row.
    pub fn lanes(&self) -> usize {
        self.isa.lanes::<T>()
    }

    /// The number of lanes that hold real frames.
    pub fn frame_count(&self) -> usize {
        self.frames
    }

    /// The number of values in each frame, which is the number of rows.
    pub fn values_per_frame(&self) -> usize {
        self.values_per_frame
    }

    /// The rows, to change in place.
    pub fn values(&mut self) -> &mut [T] {
        self.make_plain();
        let len = self.values_per_frame * self.lanes();
        &mut self.plain.front()[..len]
    }

    /// The rows, and the row of one note.
    pub fn values_and_note(&mut self, note: Note) -> (&mut [T], &mut [T]) {
        self.make_plain();
        let lanes = self.lanes();
        (
            &mut self.plain.front()[..self.values_per_frame * lanes],
            &mut self.notes[note as usize][..lanes],
        )
    }

    /// Drops rows from the end, or adds rows of stale values, within the stage's [`Shape`].
    pub fn resize(&mut self, values_per_frame: usize) {
        self.make_plain();
        self.values_per_frame = values_per_frame;
    }

    /// The old rows, which may be overwritten, and `values_per_frame` new rows to fill.
    pub fn rewrite(&mut self, values_per_frame: usize) -> (&mut [T], &mut [T]) {
        self.make_plain();
        let (old_len, new_len) = self.relabel(values_per_frame);
        let (old, new) = self.plain.flip();
        (&mut old[..old_len], &mut new[..new_len])
    }

    /// [`rewrite`](Self::rewrite) in `f64`, for a stage whose shape is [`wide`](Shape::wide).
    pub fn rewrite_wide(&mut self, values_per_frame: usize) -> (&mut [f64], &mut [f64]) {
        let (old_len, new_len) = self.relabel(values_per_frame);
        if !std::mem::replace(&mut self.is_wide, true) {
            widen(self.isa, &self.plain.front()[..old_len], self.wide.front());
        }
        let (old, new) = self.wide.flip();
        (&mut old[..old_len], &mut new[..new_len])
    }

    fn relabel(&mut self, values_per_frame: usize) -> (usize, usize) {
        let old = std::mem::replace(&mut self.values_per_frame, values_per_frame);
        (old * self.lanes(), values_per_frame * self.lanes())
    }

    fn make_plain(&mut self) {
        if std::mem::take(&mut self.is_wide) {
            let len = self.values_per_frame * self.lanes();
            narrow(self.isa, &self.wide.front()[..len], self.plain.front());
        }
    }
}

kernel!(fn widen = widen_lanes(plain: &[T], wide: &mut [f64]));
kernel!(fn narrow = narrow_lanes(wide: &[f64], plain: &mut [T]));

#[inline(always)]
fn widen_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, plain: &[T], wide: &mut [f64]) {
    for (from, to) in V::rows(plain).iter().zip(V::Wide::rows_mut(wide)) {
        V::load(cpu, from).widen().store(to);
    }
}

#[inline(always)]
fn narrow_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, wide: &[f64], plain: &mut [T]) {
    for (from, to) in V::Wide::rows(wide).iter().zip(V::rows_mut(plain)) {
        V::narrow(V::Wide::load(cpu, from)).store(to);
    }
}
