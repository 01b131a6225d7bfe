//! The tree, computed on spectra.
//!
//! A periodic filter is a product of DFTs, and keeping every other sample folds the DFT in two:
//! `Y[k] = (H*[k]·X[k] + H*[k+N/2]·X[k+N/2])/2`. So a level costs the same for any filter length,
//! and Parseval's theorem gives a band's energy with no inverse transform.

use std::collections::HashSet;
use std::f64::consts::TAU;
use std::sync::Arc;

use cepstra_core::simd::{Complex, Lanes};
use cepstra_core::{
    Block, FftOutput, Matrix, Result, Sample, Shape, Stage, Transform, fft, kernel,
};
use num_complex::Complex64;

use super::Wavelet;
use super::bands::Node;

pub(super) fn energies<T: Sample>(
    wavelet: &Wavelet,
    bands: &[Node],
    frame_length: usize,
) -> Result<Transform<T>> {
    build(wavelet, bands, frame_length, true)
}

pub(super) fn coefficients<T: Sample>(
    wavelet: &Wavelet,
    bands: &[Node],
    frame_length: usize,
) -> Result<Transform<T>> {
    let spectra = build(wavelet, bands, frame_length, false)?;
    let mut inverse_dfts = Matrix::new(spectra.output_len());
    let mut start = 0;
    for band in bands {
        let len = frame_length >> band.depth;
        for n in 0..len {
            let weights = (0..bins(len)).flat_map(|k| {
                let images = if k == 0 || 2 * k == len { 1.0 } else { 2.0 };
                let weight = Complex64::from_polar(
                    images / len as f64,
                    -TAU * (k * n % len) as f64 / len as f64,
                );
                [weight.re, weight.im]
            });
            inverse_dfts.push_row(start, weights.collect())?;
        }
        start += 2 * bins(len);
    }
    spectra.then(inverse_dfts.build()?)
}

/// The number of bins that describe `len` real samples.
fn bins(len: usize) -> usize {
    len / 2 + 1
}

/// The nodes are visited depth first, so one spectrum per depth is enough.
struct Plan<T> {
    input_len: usize,
    output_len: usize,
    /// The rows that the spectra of all depths fill.
    room: usize,
    levels: Vec<Level<T>>,
    steps: Vec<Step>,
    energies: bool,
}

struct Level<T> {
    /// Where this depth's spectrum starts, in bins.
    start: usize,
    len: usize,
    /// For the low and the high branch: each bin's factors on the two bins that fold onto it.
    factors: [Vec<[[T; 2]; 2]>; 2],
    /// 1/len², from the sum of |Y|² to the mean square.
    scale: T,
}

enum Step {
    Split { depth: usize, high_pass: bool },
    Emit { depth: usize, row: usize },
}

fn build<T: Sample>(
    wavelet: &Wavelet,
    bands: &[Node],
    frame_length: usize,
    energies: bool,
) -> Result<Transform<T>> {
    let response = wavelet.response(frame_length)?;
    let low = |i: usize| response[i % frame_length];
    // G(ω) = −e^(−jω)·H*(ω + π).
    let high = |i: usize| {
        -Complex64::cis(-TAU * i as f64 / frame_length as f64) * low(i + frame_length / 2).conj()
    };
    let mut levels = Vec::new();
    let mut room = 0;
    for depth in 0..=bands.iter().map(|band| band.depth).max().unwrap_or(0) {
        let len = frame_length >> depth;
        let factors = [&low as &dyn Fn(usize) -> Complex64, &high].map(|filter| {
            let factor = |k: usize| filter((k << depth) / 2).conj() / 2.0;
            let pair = |k| [factor(k), factor(k + len)].map(|z| [T::of(z.re), T::of(z.im)]);
            (0..if depth == 0 { 0 } else { bins(len) }).map(pair).collect()
        });
        levels.push(Level { start: room, len, factors, scale: T::of((len as f64).powi(-2)) });
        room += bins(len);
    }

    let mut output_len = 0;
    let mut visits: Vec<(Node, usize)> = Vec::new();
    let turn = |band: Node| (band.index * (frame_length >> band.depth), band.depth);
    for &band in bands {
        let place = visits.partition_point(|&(other, _)| turn(other) <= turn(band));
        visits.insert(place, (band, output_len));
        output_len += if energies { 1 } else { 2 * bins(frame_length >> band.depth) };
    }
    let (mut steps, mut computed) = (Vec::new(), HashSet::new());
    for (band, row) in visits {
        for node in
            (1..=band.depth).map(|depth| band.ancestor(depth)).filter(|&node| computed.insert(node))
        {
            steps.push(Step::Split { depth: node.depth as usize, high_pass: node.is_high_pass() });
        }
        steps.push(Step::Emit { depth: band.depth as usize, row });
    }

    let plan = Plan {
        input_len: 2 * bins(frame_length),
        output_len,
        room: 2 * room,
        levels,
        steps,
        energies,
    };
    fft(frame_length, frame_length, FftOutput::Complex)?.then(Transform::new(Tree(Arc::new(plan)))?)
}

#[derive(Clone)]
struct Tree<T>(Arc<Plan<T>>);

impl<T: Sample> Stage<T> for Tree<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.0.input_len, self.0.output_len).with_room(self.0.room)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        block.resize(self.0.room);
        let (spectra, output) = block.rewrite(self.0.output_len);
        walk(isa, &self.0, spectra, output);
    }
}

kernel!(fn walk = walk_lanes(plan: &Plan<T>, spectra: &mut [T], output: &mut [T]));

#[inline(always)]
fn walk_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    plan: &Plan<T>,
    spectra: &mut [T],
    output: &mut [T],
) {
    let (spectra, output) = (V::rows_mut(spectra).as_chunks_mut::<2>().0, V::rows_mut(output));
    for step in &plan.steps {
        match *step {
            Step::Split { depth, high_pass } => {
                let level = &plan.levels[depth];
                let (above, child) = spectra.split_at_mut(level.start);
                let parent = &above[plan.levels[depth - 1].start..];
                // X[k + N/2] is the conjugate of X[N/2 − k].
                let folds = parent.iter().zip(parent.iter().rev());
                for ((bin, factors), (direct, mirrored)) in
                    child.iter_mut().zip(&level.factors[usize::from(high_pass)]).zip(folds)
                {
                    let folded = Complex::<V>::load(cpu, mirrored)
                        .conj()
                        .times(Complex::splat(cpu, factors[1]));
                    Complex::load(cpu, direct)
                        .mul_add(Complex::splat(cpu, factors[0]), folded)
                        .store(bin);
                }
            }
            Step::Emit { depth, row } => {
                let level = &plan.levels[depth];
                let spectrum = &spectra[level.start..][..bins(level.len)];
                if plan.energies {
                    (full_power::<T, V>(cpu, spectrum) * V::splat(cpu, level.scale))
                        .store(&mut output[row]);
                } else {
                    output[row..][..2 * spectrum.len()].copy_from_slice(spectrum.as_flattened());
                }
            }
        }
    }
}

/// Σ|Y[k]|² over the whole circle, of which `spectrum` is the upper half.
#[inline(always)]
fn full_power<T: Sample, V: Lanes<T>>(cpu: V::Cpu, spectrum: &[[V::Row; 2]]) -> V {
    let first = Complex::<V>::load(cpu, &spectrum[0]).power();
    let [_, inner @ .., last] = spectrum else { return first };
    let mut sum = V::constant(cpu, 0.0);
    for bin in inner {
        sum = sum + Complex::<V>::load(cpu, bin).power();
    }
    (sum + sum) + (first + Complex::<V>::load(cpu, last).power())
}
