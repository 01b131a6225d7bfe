use cepstra_core::simd::Lanes;
use cepstra_core::{BandEnergy, Isa, Result, Sample, check, kernel};

/// An energy for each sample of a signal y.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// Teager and Kaiser's `y[n]² − y[n−1]·y[n+1]`, which can be negative.
    Teager,
    /// `y[n]²`.
    SquaredAmplitude,
}

impl Operator {
    /// The energy of each sample, with zeros before and after the signal.
    pub fn apply<T: Sample>(self, signal: &[T]) -> Result<Vec<T>> {
        check::samples(signal)?;
        let mut energies: Vec<T> = signal.iter().map(|&y| y * y).collect();
        if self == Self::Teager && signal.len() > 2 {
            for ((energy, &before), &after) in
                energies[1..].iter_mut().zip(signal).zip(&signal[2..])
            {
                *energy -= before * after;
            }
        }
        Ok(energies)
    }

    /// The mean energy in each whole frame of `length` samples, one every `hop`.
    pub fn framed_means<T: Sample>(
        self,
        signal: &[T],
        length: usize,
        hop: usize,
    ) -> Result<Vec<T>> {
        check::count("length", length, 1..=usize::MAX)?;
        check::count("hop", hop, 1..=usize::MAX)?;
        let mean = |frame: &[T]| {
            T::of(frame.iter().map(|energy| energy.as_f64()).sum::<f64>() / length as f64)
        };
        Ok(self.apply(signal)?.windows(length).step_by(hop).map(mean).collect())
    }
}

impl<T: Sample> BandEnergy<T> for Operator {
    fn accumulate(&self, isa: Isa, rows: &[T], sums: &mut [T]) {
        accumulate(isa, *self, rows, sums);
    }
}

kernel!(fn accumulate = accumulate_lanes(operator: Operator, rows: &[T], sums: &mut [T]));

#[inline(always)]
fn accumulate_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    operator: Operator,
    rows: &[T],
    sums: &mut [T],
) {
    let stride = sums.len();
    for (group, total) in V::rows_mut(sums).iter_mut().enumerate() {
        let first = group * V::WIDTH;
        let (mut before, mut y) =
            (V::load_at(cpu, rows, first), V::load_at(cpu, rows, stride + first));
        let mut sum = V::constant(cpu, 0.0);
        for row in rows[2 * stride..].chunks_exact(stride) {
            let after = V::load_at(cpu, row, first);
            sum = sum
                + if operator == Operator::Teager {
                    y.mul_add(y, -(before * after))
                } else {
                    y * y
                };
            (before, y) = (y, after);
        }
        (V::load(cpu, total) + sum).store(total);
    }
}
