//! Spectral envelopes of a predictor `[ε, a₁…a_M]`.

use cepstra_core::simd::{Aligned, Lanes, MAX_LANES};
use cepstra_core::{Block, Matrix, Result, Sample, Shape, Stage, Transform, check, kernel};
use num_complex::Complex64;

use crate::autocorrelation::{HIGHEST_ORDER, cross_correlate};

/// The LP envelope ε/|A(e^jω)|² at each of `omegas`, in radians per sample.
pub fn lp_envelope<T: Sample>(order: usize, omegas: &[f64]) -> Result<Transform<T>> {
    check::count("order", order, 1..=HIGHEST_ORDER)?;
    // Real and imaginary parts, since a cosine series for |A|² would cancel at the peaks.
    let mut harmonics: Vec<_> =
        omegas.iter().flat_map(|&omega| [harmonics(omega), harmonics(omega)]).collect();
    let part = |row: usize, _| {
        if row.is_multiple_of(2) { harmonics[row]().re } else { harmonics[row]().im }
    };
    let response = Matrix::from_fn(2 * omegas.len(), order + 1, part)?.build_wide()?;
    Transform::new(Coefficients { len: order + 1, musicus: None })?
        .then(response)?
        .then(Transform::new(Reciprocal { len: omegas.len(), of_power: true })?)
}

/// The MVDR envelope ε/(μ₀ + 2·Σ μₖ·cos kω) at each of `omegas`, by Musicus's method:
/// μₖ = Σᵢ (M + 1 − k − 2i)·aᵢ·aᵢ₊ₖ.
pub fn mvdr_envelope<T: Sample>(order: usize, omegas: &[f64]) -> Result<Transform<T>> {
    check::count("order", order, 1..=HIGHEST_ORDER)?;
    let mut harmonics: Vec<_> = omegas.iter().copied().map(harmonics).collect();
    let term = |point: usize, k| harmonics[point]().re * if k == 0 { 1.0 } else { 2.0 };
    let series = Matrix::from_fn(omegas.len(), order + 1, term)?.build_wide()?;
    Transform::new(Coefficients {
        len: order + 1,
        musicus: Some(Aligned::zeros(2 * (order + 1) * MAX_LANES)),
    })?
    .then(series)?
    .then(Transform::new(Reciprocal { len: omegas.len(), of_power: false })?)
}

/// Gives exp(jkω) for k = 0, 1, … in turn, far faster than a cosine for each.
pub(crate) fn harmonics(omega: f64) -> impl FnMut() -> Complex64 {
    let (turn, mut next) = (Complex64::cis(omega), Complex64::ONE);
    move || {
        let current = next;
        next *= turn;
        current
    }
}

/// The polynomial A/√ε, or with scratch space for them its Musicus coefficients μ/ε.
#[derive(Clone)]
struct Coefficients {
    len: usize,
    musicus: Option<Aligned<f64>>,
}

impl<T: Sample> Stage<T> for Coefficients {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len).wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (predictor, output) = block.rewrite_wide(self.len);
        normalise::<T>(isa, predictor);
        match &mut self.musicus {
            Some(scratch) => musicus::<T>(isa, predictor, scratch, output),
            None => output.copy_from_slice(predictor),
        }
    }
}

kernel!(fn normalise = normalise_lanes(predictor: &mut [f64]));
kernel!(fn musicus = musicus_lanes(a: &[f64], scratch: &mut [f64], mu: &mut [f64]));

#[inline(always)]
fn normalise_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, predictor: &mut [f64]) {
    let rows = V::Wide::rows_mut(predictor);
    let error =
        V::Wide::load(cpu, &rows[0]).max(V::Wide::constant(cpu, f64::from(f32::MIN_POSITIVE)));
    let scale = V::Wide::constant(cpu, 1.0) / error.sqrt();
    scale.store(&mut rows[0]);
    for row in &mut rows[1..] {
        (V::Wide::load(cpu, row) * scale).store(row);
    }
}

/// μₖ = Σᵢ (M + 1 − 2i)·aᵢ·aᵢ₊ₖ − k·Σᵢ aᵢ·aᵢ₊ₖ: two correlations.
#[inline(always)]
fn musicus_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    a: &[f64],
    scratch: &mut [f64],
    mu: &mut [f64],
) {
    let (a, mu) = (V::Wide::rows(a), V::Wide::rows_mut(mu));
    let (ramped, plain) = V::Wide::rows_mut(scratch)[..2 * a.len()].split_at_mut(a.len());
    for (i, (a_i, ramped)) in a.iter().zip(ramped.iter_mut()).enumerate() {
        (V::Wide::load(cpu, a_i) * V::Wide::constant(cpu, a.len() as f64 - 2.0 * i as f64))
            .store(ramped);
    }
    cross_correlate::<V::Wide>(cpu, ramped, a, mu);
    cross_correlate::<V::Wide>(cpu, a, a, plain);
    for (k, (mu, plain)) in mu.iter_mut().zip(plain).enumerate() {
        V::Wide::load(cpu, plain)
            .mul_add(V::Wide::constant(cpu, -(k as f64)), V::Wide::load(cpu, mu))
            .store(mu);
    }
}

/// 1/x, or 1/|z|² of pairs of rows.
#[derive(Clone)]
struct Reciprocal {
    len: usize,
    of_power: bool,
}

impl<T: Sample> Stage<T> for Reciprocal {
    fn shape(&self) -> Shape {
        Shape::new(self.len << usize::from(self.of_power), self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (input, output) = block.rewrite(self.len);
        invert(isa, self.of_power, input, output);
    }
}

kernel!(fn invert = invert_lanes(of_power: bool, input: &[T], output: &mut [T]));

#[inline(always)]
fn invert_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    of_power: bool,
    input: &[T],
    output: &mut [T],
) {
    let (one, least, most) =
        (V::constant(cpu, 1.0), V::constant(cpu, 1e-34), V::constant(cpu, 1e37));
    let inputs = V::rows(input).chunks_exact(1 + usize::from(of_power));
    for (input, output) in inputs.zip(V::rows_mut(output)) {
        let denominator = match input {
            [re, im] => {
                V::load(cpu, re).mul_add(V::load(cpu, re), V::load(cpu, im) * V::load(cpu, im))
            }
            _ => V::load(cpu, &input[0]).abs(),
        };
        (one / denominator.max(least).min(most)).store(output);
    }
}
