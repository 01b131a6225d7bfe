use dyn_clone::DynClone;

use crate::{Block, Sample, Shape};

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
    fn only_weights(&self) -> Option<&[T]> {
        None
    }
}

dyn_clone::clone_trait_object!(<T> Stage<T> where T: Sample);
