use cepstra_core::simd::{Lanes, MAX_LANES};
use cepstra_core::{ClipStage, Isa, Sample, kernel};

/// Raises log bands to within `range` of the clip's largest, and moves that to `new_peak`.
#[derive(Clone)]
pub(crate) struct DynamicRange<T> {
    pub bands: usize,
    pub len: usize,
    pub range: Option<T>,
    pub new_peak: Option<T>,
}

impl<T: Sample> ClipStage<T> for DynamicRange<T> {
    fn name(&self) -> &'static str {
        match self.range {
            Some(_) => "compression.dynamic_range_db",
            None => "compression.relative_to_peak",
        }
    }

    fn values_per_frame(&self) -> usize {
        self.len
    }

    fn apply(&mut self, isa: Isa, frames: &mut [T]) {
        // With nothing between the frames' bands, the clip is one long run.
        let (run, stride) = if self.bands == self.len {
            (frames.len(), frames.len())
        } else {
            (self.bands, self.len)
        };
        let peak = frames
            .chunks(stride)
            .fold(T::min_value(), |peak, frame| peak.max(largest(isa, &frame[..run])));
        for frame in frames.chunks_mut(stride) {
            if let Some(range) = self.range {
                raise(isa, &mut frame[..run], peak - range);
            }
            if let Some(new_peak) = self.new_peak {
                frame[..run].iter_mut().for_each(|value| *value = *value - peak + new_peak);
            }
        }
    }
}

kernel!(fn largest = largest_lanes(values: &[T]) -> T);
kernel!(fn raise = raise_lanes(values: &mut [T], floor: T));

#[inline(always)]
fn largest_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &[T]) -> T {
    let mut peaks = [T::min_value(); MAX_LANES];
    let mut peak = V::splat(cpu, T::min_value());
    for row in V::rows(values) {
        peak = peak.max(V::load(cpu, row));
    }
    peak.store_at(&mut peaks, 0);
    let rest = &values[values.len() / V::WIDTH * V::WIDTH..];
    peaks.iter().chain(rest).copied().fold(T::min_value(), T::max)
}

#[inline(always)]
fn raise_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &mut [T], floor: T) {
    for row in V::rows_mut(values) {
        V::load(cpu, row).max(V::splat(cpu, floor)).store(row);
    }
    let done = values.len() / V::WIDTH * V::WIDTH;
    for value in &mut values[done..] {
        *value = value.max(floor);
    }
}
