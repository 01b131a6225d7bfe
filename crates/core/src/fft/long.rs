//! One long complex FFT, spread over the lanes.
//!
//! With W lanes and N = W·M, write n = M·a + b and k = c + W·d. Then
//!
//! `X[c + W·d] = Σ_b exp(−j2πbd/M) · exp(−j2πbc/N) · Σ_a exp(−j2πac/W) · x[M·a + b]`.
//!
//! The inner sum runs on vectors of neighbouring b. A transposition then puts c in the lanes, and
//! the outer sum is an ordinary lane FFT of M rows. Row d is left with the bins W·d to W·d + W − 1.

use super::butterfly::butterfly_of_width;
use super::passes;
use super::plan::{Pass, Plan, Roots, radices};
use crate::simd::{Aligned, Complex, Lanes, MAX_LANES, transpose};
use crate::{Isa, Sample, kernel};

pub(crate) struct LongFft<T> {
    isa: Isa,
    passes: Vec<Pass<T>>,
    /// Where the passes leave each row.
    places: Vec<u32>,
    /// `exp(−j2πbc/N)`, in the order in which the squares use them.
    twiddles: Aligned<T>,
}

impl<T: Sample> LongFft<T> {
    /// Whether `size` fills a square of every instruction set, and has no prime factor above 7.
    pub fn takes(size: usize) -> bool {
        size.is_multiple_of(MAX_LANES) && size >= MAX_LANES * MAX_LANES && radices(size).is_some()
    }

    /// The widest set up to `isa` whose square `size` fills, if it has no prime factor above 7.
    pub fn isa_for(isa: Isa, size: usize) -> Option<Isa> {
        let suits = |other: &Isa| {
            let width = other.lanes::<T>();
            width <= isa.lanes::<T>() && size.is_multiple_of(width) && size >= width * width
        };
        radices(size).and([isa].into_iter().chain(Isa::available()).find(suits))
    }

    /// An FFT of a size that suits `isa`.
    pub fn new(isa: Isa, size: usize) -> Self {
        let width = isa.lanes::<T>();
        let rows = size / width;
        let has_32_registers = width * size_of::<T>() == 64;
        let plan =
            if has_32_registers { Plan::complex_in_eights(rows) } else { Plan::complex(rows) };
        let plan = plan.expect("the size has small factors");
        let roots = Roots::new(size);

        let mut twiddles = Aligned::zeros(2 * width * rows.next_multiple_of(width));
        for (i, row) in twiddles.chunks_exact_mut(2 * width).enumerate() {
            let start = square_start(i / width, width, rows);
            for lane in 0..width {
                let [cos, sin] = roots.get((start + lane) * (i % width));
                row[lane] = T::of(cos);
                row[width + lane] = T::of(sin);
            }
        }
        Self { isa, places: plan.places(), passes: plan.passes, twiddles }
    }

    pub fn size(&self) -> usize {
        self.places.len() * self.isa.lanes::<T>()
    }

    /// Where [`forward`](Self::forward) leaves each row of the spectrum.
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    /// The spectrum of `re + j·im`. Each row is a vector of real parts, then one of imaginary parts.
    pub fn forward(&self, re: &[T], im: &[T], rows: &mut [T]) {
        signal_to_rows(self.isa, self, re, im, rows);
        passes::run_complex(self.isa, &self.passes, rows);
    }

    /// N times the signal of a spectrum, which is used up. The transform is the forward one, so
    /// `rows` must have all the imaginary parts in order, and then all the real ones.
    pub fn backward(&self, rows: &mut [T], re: &mut [T], im: &mut [T]) {
        passes::run_complex(self.isa, &self.passes, rows);
        rows_to_signal(self.isa, self, rows, im, re);
    }
}

/// A complex signal that is replaced by its spectrum, both in their natural order.
#[derive(Clone)]
pub(super) struct LongScratch<T: Sample> {
    pub re: Vec<T>,
    pub im: Vec<T>,
    rows: Aligned<T>,
}

impl<T: Sample> LongScratch<T> {
    pub fn new(size: usize) -> Self {
        let zeros = vec![T::zero(); size];
        Self { re: zeros.clone(), im: zeros, rows: Aligned::zeros(2 * size) }
    }

    /// Leaves `size` zeros.
    pub fn clear(&mut self, size: usize) {
        if self.re.len() != size {
            *self = Self::new(size);
            return;
        }
        self.re.fill(T::zero());
        self.im.fill(T::zero());
    }

    pub fn get(&self, index: usize) -> [T; 2] {
        [self.re[index], self.im[index]]
    }

    pub fn set(&mut self, index: usize, value: [T; 2]) {
        [self.re[index], self.im[index]] = value;
    }

    pub fn transform(&mut self, fft: &LongFft<T>) {
        fft.forward(&self.re, &self.im, &mut self.rows);
        put_in_order(fft.isa, &fft.places, &self.rows, &mut self.re, &mut self.im);
    }
}

kernel!(fn put_in_order = put_in_order_lanes(places: &[u32], rows: &[T], re: &mut [T], im: &mut [T]));

#[inline(always)]
fn put_in_order_lanes<T: Sample, V: Lanes<T>>(
    _: V::Cpu,
    places: &[u32],
    rows: &[T],
    re: &mut [T],
    im: &mut [T],
) {
    let rows = V::rows(rows).as_chunks::<2>().0;
    for ((re, im), &place) in V::rows_mut(re).iter_mut().zip(V::rows_mut(im)).zip(places) {
        [*re, *im] = rows[place as usize];
    }
}

/// The last square overlaps the one before, to stay within the rows.
#[inline(always)]
fn square_start(square: usize, width: usize, rows: usize) -> usize {
    (square * width).min(rows - width)
}

kernel!(fn signal_to_rows = spread(fft: &LongFft<T>, re: &[T], im: &[T], rows: &mut [T]));
kernel!(fn rows_to_signal = collect(fft: &LongFft<T>, rows: &[T], re: &mut [T], im: &mut [T]));

#[inline(always)]
fn spread<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    fft: &LongFft<T>,
    re: &[T],
    im: &[T],
    rows: &mut [T],
) {
    let count = fft.places.len();
    let (re_rows, im_rows) = V::rows_mut(rows).split_at_mut(count);
    let twiddles = V::rows(&fft.twiddles).as_chunks::<2>().0;
    for (square, twiddles) in twiddles.chunks_exact(V::WIDTH).enumerate() {
        let start = square_start(square, V::WIDTH, count);
        let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); MAX_LANES];
        for a in 0..V::WIDTH {
            x[a].re = V::load_at(cpu, re, a * count + start);
            x[a].im = V::load_at(cpu, im, a * count + start);
        }
        butterfly_of_width(cpu, &mut x);
        let mut parts = [[x[0].re; MAX_LANES], [x[0].im; MAX_LANES]];
        for c in 1..V::WIDTH {
            let turned = x[c].times(Complex::load(cpu, &twiddles[c]));
            parts[0][c] = turned.re;
            parts[1][c] = turned.im;
        }
        let re_rows = &mut re_rows[start..start + V::WIDTH];
        let im_rows = &mut im_rows[start..start + V::WIDTH];
        transpose(&mut parts[0]);
        for b in 0..V::WIDTH {
            parts[0][b].store(&mut re_rows[b]);
        }
        transpose(&mut parts[1]);
        for b in 0..V::WIDTH {
            parts[1][b].store(&mut im_rows[b]);
        }
    }
}

#[inline(always)]
fn collect<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    fft: &LongFft<T>,
    rows: &[T],
    re: &mut [T],
    im: &mut [T],
) {
    let count = fft.places.len();
    let rows = V::rows(rows).as_chunks::<2>().0;
    let twiddles = V::rows(&fft.twiddles).as_chunks::<2>().0;
    for (square, twiddles) in twiddles.chunks_exact(V::WIDTH).enumerate() {
        let start = square_start(square, V::WIDTH, count);
        let places = &fft.places[start..start + V::WIDTH];
        let mut parts = [[V::constant(cpu, 0.0); MAX_LANES]; 2];
        for b in 0..V::WIDTH {
            let row = &rows[places[b] as usize];
            parts[0][b] = V::load(cpu, &row[0]);
            parts[1][b] = V::load(cpu, &row[1]);
        }
        transpose(&mut parts[0]);
        transpose(&mut parts[1]);
        let mut x = [Complex { re: parts[0][0], im: parts[1][0] }; MAX_LANES];
        for c in 1..V::WIDTH {
            let value = Complex { re: parts[0][c], im: parts[1][c] };
            x[c] = value.times(Complex::load(cpu, &twiddles[c]));
        }
        butterfly_of_width(cpu, &mut x);
        for a in 0..V::WIDTH {
            x[a].re.store_at(re, a * count + start);
            x[a].im.store_at(im, a * count + start);
        }
    }
}
