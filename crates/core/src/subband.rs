//! Band energies measured in time: a band-pass bank, an energy operator, and a mean per frame.

use std::fmt;

use dyn_clone::DynClone;

use crate::simd::{Aligned, MAX_LANES};
use crate::transpose::Frames;
use crate::{Block, Features, Framing, Isa, Result, Sample, check};

/// How many samples on either side of a stretch of signal are needed to work on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Reach {
    /// Samples before the first.
    pub before: usize,
    /// Samples after the last: the look-ahead.
    pub after: usize,
}

/// The filters of a [`BandPass`].
pub trait BandPassFilters<T: Sample>: DynClone + Send + Sync {
    /// The number of filters.
    fn channels(&self) -> usize;

    /// The input that one output sample needs, beyond the filters' own state.
    fn reach(&self) -> Reach;

    /// Filters the next samples, at most [`BandPass::TILE`] of them, given with the reach on either
    /// side. Sample `n` of channel `c` goes to `output[n · stride + c]`. The stride is a multiple
    /// of [`MAX_LANES`], and `output` has room for a whole tile.
    fn filter(&mut self, isa: Isa, samples: &[T], stride: usize, output: &mut [T]);

    /// Returns to rest, before a new signal.
    fn reset(&mut self) {}
}

/// An energy per sample, which may use the samples on either side.
pub trait BandEnergy<T: Sample>: DynClone + Send + Sync {
    /// Adds to `sums[c]` the energies of channel `c`. `rows` has `sums.len()` values for each
    /// sample, a multiple of [`MAX_LANES`]; its first and last rows are only context.
    fn accumulate(&self, isa: Isa, rows: &[T], sums: &mut [T]);
}

dyn_clone::clone_trait_object!(<T> BandPassFilters<T> where T: Sample);
dyn_clone::clone_trait_object!(<T> BandEnergy<T> where T: Sample);

/// A bank of filters that run on the signal in time.
#[derive(Clone)]
pub struct BandPass<T: Sample> {
    filters: Box<dyn BandPassFilters<T>>,
}

const TILE: usize = 64;

impl<T: Sample> BandPass<T> {
    /// The most samples filtered at once: few enough for the first-level cache.
    pub const TILE: usize = TILE;

    /// Wraps a set of filters.
    pub fn new(filters: impl BandPassFilters<T> + 'static) -> Result<Self> {
        check::values_per_frame("count", filters.channels())?;
        Ok(Self { filters: Box::new(filters) })
    }

    /// The number of filters.
    pub fn channels(&self) -> usize {
        self.filters.channels()
    }

    /// Filters a whole signal, with zeros before and after it, into samples × channels.
    pub fn apply(&mut self, signal: &[T]) -> Result<Features<T>> {
        let (isa, channels, reach) = (Isa::best(), self.channels(), self.filters.reach());
        check::samples(signal)?;
        let padded =
            [&vec![T::zero(); reach.before], signal, &vec![T::zero(); reach.after]].concat();
        let stride = channels.next_multiple_of(MAX_LANES);
        let mut tile = Aligned::zeros(TILE * stride);
        let mut output = Vec::with_capacity(signal.len() * channels);
        self.filters.reset();
        for start in (0..signal.len()).step_by(TILE) {
            let count = TILE.min(signal.len() - start);
            self.filters.filter(
                isa,
                &padded[start..][..reach.before + count + reach.after],
                stride,
                &mut tile,
            );
            tile.chunks_exact(stride).take(count).for_each(|row| output.extend(&row[..channels]));
        }
        Features::new(output, channels)
    }
}

impl<T: Sample> fmt::Debug for BandPass<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "BandPass({} channels)", self.channels())
    }
}

/// Gives each frame's mean energy in each band. Every sample is filtered once: the signal is cut
/// wherever a frame starts or ends, and each piece's sum goes to the frames that contain it.
#[derive(Clone)]
pub(crate) struct Subbands<T: Sample> {
    filters: Box<dyn BandPassFilters<T>>,
    energy: Box<dyn BandEnergy<T>>,
    length: u64,
    hop: u64,
    stride: usize,
    /// Two rows of earlier output, then a tile.
    outputs: Aligned<T>,
    piece: Aligned<T>,
    /// A ring with the sums of the frames that have started and not ended.
    open: Vec<T>,
    means: Vec<T>,
    /// The first sample, counted from frame 0, whose energy is not yet summed.
    position: u64,
    next_frame: u64,
}

impl<T: Sample> Subbands<T> {
    pub fn new(
        bank: BandPass<T>,
        energy: Box<dyn BandEnergy<T>>,
        framing: &Framing,
    ) -> Result<Self> {
        let stride = bank.channels().next_multiple_of(MAX_LANES);
        let overlap = framing.length().div_ceil(framing.hop());
        let most = crate::limits::MATRIX_WEIGHTS / stride;
        check::require(
            overlap <= most,
            "frame.hop",
            format_args!("{} samples", framing.hop()),
            || format!("at most {most} frames may overlap with this many filters"),
        )?;
        Ok(Self {
            filters: bank.filters,
            energy,
            length: framing.length() as u64,
            hop: framing.hop() as u64,
            stride,
            outputs: Aligned::zeros((TILE + 2) * stride),
            piece: Aligned::zeros(stride),
            open: vec![T::zero(); overlap * stride],
            means: vec![T::zero(); MAX_LANES * stride],
            position: 0,
            next_frame: 0,
        })
    }

    pub fn reach(&self) -> Reach {
        let Reach { before, after } = self.filters.reach();
        // The filters also run through any gap between frames.
        Reach {
            before: before + 1 + self.hop.saturating_sub(self.length) as usize,
            after: after + 1,
        }
    }

    pub fn reset(&mut self) {
        self.filters.reset();
        self.open.fill(T::zero());
        (self.position, self.next_frame) = (0, 0);
    }

    /// Fills `block` from `samples`, which start `before` samples ahead of its first frame.
    pub fn measure(&mut self, samples: &[T], before: usize, frames: usize, block: &mut Block<T>) {
        let (isa, stride) = (block.isa(), self.stride);
        let origin = (self.next_frame * self.hop) as i64 - before as i64;
        let at = |position: u64| (position as i64 - origin) as usize;
        if self.next_frame == 0 {
            self.filter(isa, samples, at(0) - 1, 2);
            self.outputs.copy_within(2 * stride..4 * stride, 0);
        }
        let scale = T::of(1.0 / self.length as f64);
        for lane in 0..frames {
            let end = self.next_frame * self.hop + self.length;
            while self.position < end {
                let latest = self.position / self.hop;
                let stop = end.min((latest + 1) * self.hop);
                self.sum_piece(isa, samples, at(self.position), at(stop));
                for frame in self.next_frame..=latest {
                    let slot = self.slot(frame);
                    self.open[slot..]
                        .iter_mut()
                        .zip(self.piece.iter())
                        .for_each(|(sum, x)| *sum += *x);
                }
                self.position = stop;
            }
            let slot = self.slot(self.next_frame);
            for (mean, sum) in
                self.means[lane * stride..].iter_mut().zip(&mut self.open[slot..slot + stride])
            {
                *mean = std::mem::take(sum) * scale;
            }
            self.next_frame += 1;
        }
        let len = self.filters.channels();
        block.load(&Frames { values: &self.means, count: frames, len, hop: stride, weights: None });
    }

    fn slot(&self, frame: u64) -> usize {
        (frame % self.length.div_ceil(self.hop)) as usize * self.stride
    }

    fn sum_piece(&mut self, isa: Isa, samples: &[T], start: usize, end: usize) {
        self.piece.fill(T::zero());
        for first in (start..end).step_by(TILE) {
            let count = TILE.min(end - first);
            // The filters run one sample ahead of the energy.
            self.filter(isa, samples, first + 1, count);
            self.energy.accumulate(
                isa,
                &self.outputs[..(count + 2) * self.stride],
                &mut self.piece,
            );
            self.outputs.copy_within(count * self.stride..(count + 2) * self.stride, 0);
        }
    }

    fn filter(&mut self, isa: Isa, samples: &[T], first: usize, count: usize) {
        let Reach { before, after } = self.filters.reach();
        let input = &samples[first - before..first + count + after];
        self.filters.filter(isa, input, self.stride, &mut self.outputs[2 * self.stride..]);
    }
}
