use std::slice::ChunksExact;

use crate::{Error, Result};

/// A frames × values array, stored frame after frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Features<T> {
    values: Vec<T>,
    frame_len: usize,
}

impl<T> Features<T> {
    /// Wraps `values`, which must hold whole frames of `frame_len` values.
    pub fn new(values: Vec<T>, frame_len: usize) -> Result<Self> {
        whole_frames("the array", values.len(), frame_len)?;
        Ok(Self { values, frame_len })
    }

    /// The number of frames.
    pub fn frame_count(&self) -> usize {
        self.values.len() / self.frame_len
    }

    /// The number of values in each frame.
    pub fn frame_len(&self) -> usize {
        self.frame_len
    }

    /// The frame at `index`, if there is one.
    pub fn frame(&self, index: usize) -> Option<&[T]> {
        self.frames().nth(index)
    }

    /// The frames in order.
    pub fn frames(&self) -> ChunksExact<'_, T> {
        self.values.chunks_exact(self.frame_len)
    }

    /// All values, frame after frame.
    pub fn as_slice(&self) -> &[T] {
        &self.values
    }

    /// All values, frame after frame, without a copy.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

/// The number of frames of `frame_len` in `len` values, which must leave none over.
pub(crate) fn whole_frames(what: &'static str, len: usize, frame_len: usize) -> Result<usize> {
    if frame_len == 0 {
        return Err(Error::length("a frame", 0, "at least 1"));
    }
    if !len.is_multiple_of(frame_len) {
        return Err(Error::length(what, len, format_args!("a multiple of {frame_len}")));
    }
    Ok(len / frame_len)
}
