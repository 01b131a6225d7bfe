use cepstra_core::simd::{Lanes, MAX_LANES};
use cepstra_core::{Emit, Isa, Result, Sample, Sequence, SequenceStage, check, kernel};
use serde::{Deserialize, Serialize};

use crate::spared;

/// A fixed `(x + shift)·scale`, such as the statistics that a model was trained with.
///
/// Each list is empty, or has one value for all coefficients, or one for each.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AffineConfig {
    /// What is added first.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = -1e15, max = 1e15))))]
    pub shift: Vec<f64>,
    /// What the sum is multiplied by.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = -1e15, max = 1e15))))]
    pub scale: Vec<f64>,
    /// Whether the values of joined analyses are left alone, unless a list has one for every value.
    /// Giving both lists at once turns it off, unless it is given with them.
    pub skip_joined: bool,
}

impl AffineConfig {
    /// The step for frames of `len` values.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        self.build_beside(&spared::unjoined(len)?)
    }

    /// The same for frames in which each value is `joined`, or is the first analysis's.
    pub fn build_beside<T: Sample>(&self, joined: &[bool]) -> Result<Sequence<T>> {
        let len = joined.len();
        let identity = Sequence::identity(len)?;
        if self.shift.is_empty() && self.scale.is_empty() {
            return Ok(identity);
        }
        let mut map = Affine::identity(len);
        for (name, given, values) in
            [("shift", &self.shift, &mut map.shift), ("scale", &self.scale, &mut map.scale)]
        {
            let changed = spared::changed(joined, self.skip_joined && given.len() != len, 0)?;
            let len = changed.iter().filter(|&&own| own).count();
            check::require(
                [0, 1, len].contains(&given.len()),
                name,
                format_args!("{} values", given.len()),
                || format!("it must have one value, or one for each of the {len} in a frame"),
            )?;
            let values = values.iter_mut().zip(changed).filter(|(_, is_changed)| *is_changed);
            for ((value, _), &given) in values.zip(given.iter().cycle()) {
                check::number(name, given, -1e15..=1e15)?;
                *value = T::of(given);
            }
        }
        Sequence::new(map)
    }
}

#[derive(Clone)]
pub(crate) struct Affine<T> {
    pub shift: Vec<T>,
    pub scale: Vec<T>,
    output: Vec<T>,
}

impl<T: Sample> Affine<T> {
    pub fn identity(len: usize) -> Self {
        Self {
            shift: vec![T::zero(); len],
            scale: vec![T::one(); len],
            output: vec![T::zero(); MAX_LANES * len],
        }
    }

    pub fn apply(&self, isa: Isa, frames: &mut [T]) {
        shift_and_scale(isa, &self.shift, &self.scale, frames);
    }
}

kernel!(fn shift_and_scale = shift_and_scale_lanes(shift: &[T], scale: &[T], frames: &mut [T]));

#[inline(always)]
fn shift_and_scale_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    shift: &[T],
    scale: &[T],
    frames: &mut [T],
) {
    for frame in frames.chunks_exact_mut(shift.len()) {
        let maps = V::rows(shift).iter().zip(V::rows(scale));
        for (row, (shift, scale)) in V::rows_mut(frame).iter_mut().zip(maps) {
            ((V::load(cpu, row) + V::load(cpu, shift)) * V::load(cpu, scale)).store(row);
        }
        for i in frame.len() / V::WIDTH * V::WIDTH..frame.len() {
            frame[i] = (frame[i] + shift[i]) * scale[i];
        }
    }
}

impl<T: Sample> SequenceStage<T> for Affine<T> {
    fn input_len(&self) -> usize {
        self.shift.len()
    }

    fn output_len(&self) -> usize {
        self.shift.len()
    }

    fn push(&mut self, isa: Isa, frames: &[T], emit: Emit<T>) {
        for batch in frames.chunks(self.output.len()) {
            let output = &mut self.output[..batch.len()];
            output.copy_from_slice(batch);
            shift_and_scale(isa, &self.shift, &self.scale, output);
            emit(output);
        }
    }
}
