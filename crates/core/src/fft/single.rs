//! The DFT of one long real signal, of any size, for the resampler.
//!
//! `realfft` takes about half the time, but it changes the last bits of nine samples in ten, and
//! would add 125 kB to the compressed WebAssembly.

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
pub(crate) struct RealDft<T: Sample> {
    size: usize,
    phases: usize,
    /// `exp(−j2πk/N)` up to Nyquist, if there are several phases.
    turns: Arc<[[T; 2]]>,
    fft: Arc<LongFft<T>>,
    /// For phases of a size that [`LongFft`] does not take.
    chirps: Option<Arc<Chirps<T>>>,
    /// Empty until the first transform, so that a DFT that is kept to be cloned stays small.
    scratch: LongScratch<T>,
}

impl<T: Sample> RealDft<T> {
    /// A DFT of `size` points, at least one.
    pub fn new(isa: Isa, size: usize) -> Self {
        let is_direct = size <= 1 << 15 && LongFft::<T>::isa_for(isa, size).is_some();
        let phases = if is_direct { 1 } else { 1 << size.trailing_zeros().min(2) };
        let mut turns = Vec::new();
        if phases > 1 {
            let roots = Roots::new(size);
            turns.extend((0..=size / 2).map(|k| roots.get(k).map(T::of)));
        }
        let len = size / phases;
        let direct_isa = LongFft::<T>::isa_for(isa, len);
        let chirps = direct_isa.is_none().then(|| Arc::new(Chirps::new(len)));
        let padded = chirps.as_ref().map_or(len, |chirps| chirps.response.len());
        let fft = Arc::new(LongFft::new(direct_isa.unwrap_or(isa), padded));
        Self { size, phases, turns: turns.into(), fft, chirps, scratch: LongScratch::new(0) }
    }

    /// Fills `bins`, as `[re, im]`, from 0 Hz up to Nyquist at most. `samples` is padded with zeros.
    pub fn forward(&mut self, samples: &[T], bins: &mut [[T; 2]]) {
        assert!(samples.len() <= self.size && bins.len() <= self.size / 2 + 1);
        let len = self.size / self.phases;
        for phase in (0..self.phases).rev() {
            self.transform_phase(samples.get(phase..).unwrap_or_default(), len);
            let spectrum = self.scratch.re[..len].iter().zip(&self.scratch.im[..len]);
            // The phase's spectrum repeats. The sum is by Horner's rule.
            for (lap, bins) in bins.chunks_mut(len).enumerate() {
                let terms = bins.iter_mut().zip(spectrum.clone());
                if phase + 1 == self.phases {
                    terms.for_each(|(bin, (&re, &im))| *bin = [re, im]);
                    continue;
                }
                for ((bin, (&re, &im)), &turn) in terms.zip(&self.turns[lap * len..]) {
                    let sum = times(*bin, turn);
                    *bin = [sum[0] + re, sum[1] + im];
                }
            }
        }
    }

    /// Leaves the `len` bins of the phase in the scratch.
    fn transform_phase(&mut self, samples: &[T], len: usize) {
        let Self { fft, scratch, .. } = self;
        let samples = samples.iter().step_by(self.phases);
        scratch.clear(fft.size());
        let Some(Chirps { chirp, response }) = self.chirps.as_deref() else {
            scratch.re.iter_mut().zip(samples).for_each(|(re, &x)| *re = x);
            return scratch.transform(fft);
        };
        let points = scratch.re.iter_mut().zip(&mut scratch.im).zip(chirp);
        for (((re, im), c), &x) in points.zip(samples) {
            [*re, *im] = c.map(|part| part * x);
        }
        scratch.transform(fft);
        for ((re, im), &gain) in scratch.re.iter_mut().zip(&mut scratch.im).zip(response) {
            [*re, *im] = times([*re, *im], gain);
        }
        scratch.transform(fft);
        for k in 1..=len / 2 {
            let [re, im] = times(scratch.get(response.len() - k), chirp[k]);
            scratch.set(len - k, [re, -im]);
            scratch.set(k, [re, im]);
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
    for (value, [re, im]) in values.iter_mut().rev().zip(&bins[1..]) {
        *value = *re + *im;
    }
    for (value, [re, im]) in values.iter_mut().zip(bins) {
        *value = *re - *im;
    }
}

fn times<T: Sample>([a, b]: [T; 2], [c, d]: [T; 2]) -> [T; 2] {
    [a * c - b * d, a * d + b * c]
}

#[cfg(test)]
mod tests {
    use cepstra_testkit::assert_close;
    use cepstra_testkit::signals::noise;
    use realfft::RealFftPlanner;

    use super::*;

    fn by_realfft(signal: &[f64], size: usize) -> Vec<f64> {
        let plan = RealFftPlanner::new().plan_fft_forward(size);
        let mut padded = signal.to_vec();
        padded.resize(size, 0.0);
        let mut bins = plan.make_output_vec();
        plan.process(&mut padded, &mut bins).unwrap();
        bins.into_iter().flat_map(|bin| [bin.re, bin.im]).collect()
    }

    #[test]
    fn one_long_dft_matches_realfft_and_goes_back() {
        for size in (1..=20).chain([256, 257, 514, 1028, 4096, 40_960]) {
            let signal = noise(size - size / 5, size as u64);
            let mut scaled: Vec<f64> = signal.iter().map(|x| x * size as f64).collect();
            scaled.resize(size, 0.0);
            for isa in Isa::available() {
                let mut dft = RealDft::new(isa, size);
                let mut bins = vec![[0.0; 2]; size / 2 + 1];
                dft.forward(&signal, &mut bins);
                assert_close(bins.as_flattened(), &by_realfft(&signal, size), 2, 1e-12);
                let mut back = vec![0.0; size];
                dft.backward(&mut bins, &mut back);
                assert_close(&back, &scaled, 1, 1e-14 * size as f64);
            }
        }
    }
}
