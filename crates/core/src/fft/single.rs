//! The DFT of one long real signal, of any size.

use std::sync::Arc;

use super::chirps::Chirps;
use super::long::{LongFft, LongScratch};
use super::plan::Roots;
use crate::{Isa, Sample};

/// The DFT of one real signal. Clones share their tables.
///
/// A long or awkward size is taken in D phases, whose tables are D times smaller:
/// `X[k] = Σᵣ exp(−j2πrk/N)·Yᵣ[k]`, where `Yᵣ` is the DFT of `x[D·n + r]`.
#[derive(Clone)]
pub struct RealDft<T: Sample> {
    size: usize,
    phases: usize,
    /// `exp(−j2πk/N)` up to Nyquist, if there are several phases.
    turns: Arc<[[T; 2]]>,
    fft: Arc<LongFft<T>>,
    /// For phases of a size that [`LongFft`] does not take.
    chirps: Option<Arc<Chirps<T>>>,
    scratch: LongScratch<T>,
}

impl<T: Sample> RealDft<T> {
    /// A DFT of `size` points, at least one.
    pub fn new(isa: Isa, size: usize) -> Self {
        let is_direct = size <= 1 << 15 && LongFft::<T>::takes(size);
        let phases = if is_direct { 1 } else { 1 << size.trailing_zeros().min(2) };
        let mut turns = Vec::new();
        if phases > 1 {
            let roots = Roots::new(size);
            turns.extend((0..=size / 2).map(|k| roots.get(k).map(T::of)));
        }
        let len = size / phases;
        let chirps = (!LongFft::<T>::takes(len)).then(|| Arc::new(Chirps::new(len)));
        let padded = chirps.as_ref().map_or(len, |chirps| chirps.response.len());
        let fft = Arc::new(LongFft::new(isa, padded));
        Self { size, phases, turns: turns.into(), fft, chirps, scratch: LongScratch::new(padded) }
    }

    /// Fills `bins`, as `[re, im]`, from 0 Hz up to Nyquist at most. `samples` is padded with zeros.
    pub fn forward(&mut self, samples: &[T], bins: &mut [[T; 2]]) {
        assert!(samples.len() <= self.size && bins.len() <= self.size / 2 + 1);
        let len = self.size / self.phases;
        for phase in (0..self.phases).rev() {
            self.transform_phase(samples.get(phase..).unwrap_or_default());
            for (bins, first) in bins.chunks_mut(len).zip((0..).step_by(len)) {
                for (k, bin) in bins.iter_mut().enumerate() {
                    let [re, im] = self.scratch.get(k.min(len - k));
                    let im = if k > len - k { -im } else { im };
                    // Horner's rule.
                    let is_first = phase + 1 == self.phases;
                    let sum =
                        if is_first { [T::zero(); 2] } else { times(*bin, self.turns[first + k]) };
                    *bin = [sum[0] + re, sum[1] + im];
                }
            }
        }
    }

    /// Leaves the lower half of the phase's spectrum in the scratch.
    fn transform_phase(&mut self, samples: &[T]) {
        let Self { fft, scratch, .. } = self;
        let samples = samples.iter().step_by(self.phases);
        scratch.clear();
        let Some(Chirps { chirp, response }) = self.chirps.as_deref() else {
            scratch.re.iter_mut().zip(samples).for_each(|(re, &x)| *re = x);
            return scratch.transform(fft);
        };
        for (n, (&x, &[re, im])) in samples.zip(chirp).enumerate() {
            scratch.set(n, [x * re, x * im]);
        }
        scratch.transform(fft);
        for ((re, im), &gain) in scratch.re.iter_mut().zip(&mut scratch.im).zip(response) {
            [*re, *im] = times([*re, *im], gain);
        }
        scratch.transform(fft);
        for k in 1..=chirp.len() / 2 {
            scratch.set(k, times(scratch.get(response.len() - k), chirp[k]));
        }
    }

    /// Fills `samples` with `size` times the signal of `bins`, which reach Nyquist and are used up.
    ///
    /// It goes by the Hartley transform, `Re X − Im X`, which is its own inverse.
    pub fn backward(&mut self, bins: &mut [[T; 2]], samples: &mut [T]) {
        hartley(bins, samples);
        self.forward(samples, bins);
        hartley(bins, samples);
    }
}

fn hartley<T: Sample>(bins: &[[T; 2]], values: &mut [T]) {
    values[0] = bins[0][0];
    for (k, &[re, im]) in bins.iter().enumerate().skip(1) {
        values[values.len() - k] = re + im;
        values[k] = re - im;
    }
}

fn times<T: Sample>([a, b]: [T; 2], [c, d]: [T; 2]) -> [T; 2] {
    [a * c - b * d, a * d + b * c]
}
