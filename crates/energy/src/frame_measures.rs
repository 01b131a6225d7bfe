//! Measures of a frame's samples, as librosa defines them.

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, kernel};

/// The transform from frames of `len` samples to their root mean square.
///
/// ```
/// assert_eq!(cepstra_energy::rms::<f32>(2)?.apply(&[1.0, -7.0])?, [5.0]);
/// # Ok::<(), cepstra_energy::Error>(())
/// ```
pub fn rms<T: Sample>(len: usize) -> Result<Transform<T>> {
    Transform::new(Measure { len, counts_crossings: false })
}

/// The transform from frames of `len` samples to their number of changes of sign, over `len`.
/// A sample within 10⁻¹⁰ of 0 counts as positive.
///
/// ```
/// assert_eq!(cepstra_energy::zero_crossing_rate::<f32>(4)?.apply(&[1.0, 0.0, -1.0, 0.0])?, [0.5]);
/// # Ok::<(), cepstra_energy::Error>(())
/// ```
pub fn zero_crossing_rate<T: Sample>(len: usize) -> Result<Transform<T>> {
    Transform::new(Measure { len, counts_crossings: true })
}

#[derive(Clone)]
struct Measure {
    len: usize,
    counts_crossings: bool,
}

impl<T: Sample> Stage<T> for Measure {
    fn shape(&self) -> Shape {
        Shape::new(self.len, 1)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (samples, output) = block.rewrite(1);
        measure(isa, self.counts_crossings, samples, output);
    }
}

kernel!(fn measure = measure_lanes(counts_crossings: bool, samples: &[T], output: &mut [T]));

#[inline(always)]
fn measure_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    counts_crossings: bool,
    samples: &[T],
    output: &mut [T],
) {
    let rows = V::rows(samples);
    let len = V::constant(cpu, rows.len() as f64);
    let (zero, one) = (V::constant(cpu, 0.0), V::constant(cpu, 1.0));
    let mut sum = zero;
    if counts_crossings {
        let bound = V::constant(cpu, -1e-10);
        let mut was_negative = V::load(cpu, &rows[0]).if_below(bound, one, zero);
        for row in rows {
            let is_negative = V::load(cpu, row).if_below(bound, one, zero);
            sum = sum + (is_negative - was_negative).abs();
            was_negative = is_negative;
        }
        return (sum / len).store_at(output, 0);
    }
    for row in rows {
        let x = V::load(cpu, row);
        sum = x.mul_add(x, sum);
    }
    (sum / len).sqrt().store_at(output, 0);
}
