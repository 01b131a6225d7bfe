use dyn_clone::DynClone;

use crate::{Block, Sample};

/// A step that rewrites a [`Block`] of frames. [`Transform::new`](crate::Transform::new) makes one usable.
///
/// For a step written on plain slices, see [`Transform::from_fn`](crate::Transform::from_fn).
pub trait Stage<T: Sample>: DynClone + Send + Sync {
    /// The sizes that the stage takes and gives.
    fn shape(&self) -> Shape;

    /// Turns frames of the input length into frames of the output length. Blocks come in order.
    fn process(&mut self, block: &mut Block<T>);

    /// Forgets earlier frames, before a new signal.
    fn reset(&mut self) {}

    /// The factor on each value, if the stage does nothing else. A pipeline that starts with such a
    /// stage applies them as it loads the frames.
    #[doc(hidden)]
    fn only_weights(&self) -> Option<&[T]> {
        None
    }
}

dyn_clone::clone_trait_object!(<T> Stage<T> where T: Sample);

/// The sizes that a [`Stage`] works with, so that its block can be allocated ahead.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub(crate) input: usize,
    pub(crate) output: usize,
    pub(crate) room: usize,
    pub(crate) wide: bool,
}

impl Shape {
    /// Frames of `input` values become frames of `output` values.
    pub fn new(input: usize, output: usize) -> Self {
        Self { input, output, room: input.max(output), wide: false }
    }

    /// The stage uses up to `rows` rows of the block as it works.
    #[must_use]
    pub fn with_room(self, rows: usize) -> Self {
        Self { room: self.room.max(rows), ..self }
    }

    /// The stage runs `part` on its block, and so needs all that `part` does.
    #[must_use]
    pub fn including(self, part: Self) -> Self {
        Self { wide: self.wide || part.wide, ..self.with_room(part.room) }
    }

    /// The stage works in `f64`, whatever the sample type.
    #[must_use]
    pub fn wide(self) -> Self {
        Self { wide: true, ..self }
    }
}
