//! The values of a frame that a step leaves alone.

use cepstra_core::{Result, check};

/// For each value, whether a step changes it. It spares those that are `joined` if it
/// `skips_joined`, and the last `skip_last` of the others.
pub(crate) fn changed(joined: &[bool], skips_joined: bool, skip_last: usize) -> Result<Vec<bool>> {
    let mut changed: Vec<bool> = joined.iter().map(|&own| !(own && skips_joined)).collect();
    check::count("skip_last", skip_last, 0..=changed.iter().filter(|&&own| own).count())?;
    changed.iter_mut().rev().filter(|own| **own).take(skip_last).for_each(|own| *own = false);
    Ok(changed)
}

/// A frame of `len` values, none of which is joined.
pub(crate) fn unjoined(len: usize) -> Result<Vec<bool>> {
    check::values_per_frame("values per frame", len).map(|()| vec![false; len])
}
