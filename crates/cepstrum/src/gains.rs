//! What the steps that weigh each band by a gain have in common. Here the lanes hold bands.

use cepstra_core::Sample;
use cepstra_core::context::Window;
use cepstra_core::simd::{Aligned, Lanes, MAX_LANES};

/// Stands in for no power, so that ratios are finite and decays stop short of the denormals.
pub(crate) const LEAST_POWER: f64 = 1e-100;
/// The largest output, which leaves the later steps room in `f32`.
pub(crate) const MOST_POWER: f64 = 1e30;

/// Zeros for `len` bands, filled up to whole vectors.
pub(crate) fn padded(len: usize) -> Aligned<f64> {
    Aligned::zeros(len.next_multiple_of(MAX_LANES))
}

/// Each band's mean over the clip's frames within `reach` of the one at `centre`. Teager's energy
/// can be negative, and then counts as none.
#[inline(always)]
pub(crate) fn mean_around<T: Sample, W: Lanes<f64>>(
    cpu: W::Cpu,
    window: &Window<T>,
    centre: usize,
    reach: usize,
    mean: &mut [f64],
) {
    mean.fill(0.0);
    let mut count = 0.0;
    for frame in window.around(centre, reach) {
        mean.iter_mut().zip(frame).for_each(|(sum, x)| *sum += x.as_f64().max(0.0));
        count += 1.0;
    }
    let share = W::splat(cpu, 1.0 / count);
    for row in W::rows_mut(mean) {
        (W::load(cpu, row) * share).max(W::splat(cpu, LEAST_POWER)).store(row);
    }
}

/// Follows `input` quickly down and slowly up, if `fall` is the smaller memory.
#[inline(always)]
pub(crate) fn lower_envelope<W: Lanes<f64>>(
    cpu: W::Cpu,
    [fall, rise]: [f64; 2],
    envelope: W,
    input: W,
) -> W {
    let memory = input.if_below(envelope, W::splat(cpu, fall), W::splat(cpu, rise));
    blend(cpu, envelope, input, memory)
}

#[inline(always)]
pub(crate) fn blend<W: Lanes<f64>>(cpu: W::Cpu, old: W, new: W, memory: W) -> W {
    memory * old + (W::splat(cpu, 1.0) - memory) * new
}

/// The mean of each band's gain and its neighbours', of which the outer bands have fewer.
#[derive(Clone)]
pub(crate) struct AcrossBands {
    len: usize,
    neighbours: usize,
    /// The gains, with zeros on both sides.
    line: Vec<f64>,
    shares: Aligned<f64>,
}

impl AcrossBands {
    pub fn new(len: usize, neighbours: usize) -> Self {
        let mut shares = padded(len);
        for (i, share) in shares[..len].iter_mut().enumerate() {
            *share = 1.0 / (len.min(i + neighbours + 1) - i.saturating_sub(neighbours)) as f64;
        }
        Self { len, neighbours, line: vec![0.0; shares.len() + 2 * neighbours], shares }
    }

    #[inline(always)]
    pub fn smooth<W: Lanes<f64>>(&mut self, cpu: W::Cpu, gains: &mut [f64]) {
        self.line[self.neighbours..][..self.len].copy_from_slice(&gains[..self.len]);
        for (i, (row, share)) in
            W::rows_mut(gains).iter_mut().zip(W::rows(&self.shares)).enumerate()
        {
            let mut sum = W::splat(cpu, 0.0);
            for shift in 0..2 * self.neighbours + 1 {
                sum = sum + W::load_at(cpu, &self.line, i * W::WIDTH + shift);
            }
            (sum * W::load(cpu, share)).store(row);
        }
    }
}
