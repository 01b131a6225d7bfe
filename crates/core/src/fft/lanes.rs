use super::FftOutput;
use super::butterfly::butterfly;
use super::plan::{BinPair, Pass, Plan};
use crate::simd::{Complex, Lanes};
use crate::{Sample, kernel};

kernel!(pub(super) fn run_pass = any_radix(pass: &Pass<T>, values: &mut [T]));
kernel!(pub(super) fn separate = separate_lanes(plan: &Plan<T>, values: &[T], output: FftOutput, spectrum: &mut [T]));

#[inline(always)]
fn any_radix<T: Sample, V: Lanes<T>>(cpu: V::Cpu, pass: &Pass<T>, values: &mut [T]) {
    let points = V::rows_mut(values).as_chunks_mut().0;
    match pass.radix {
        2 => one_radix::<T, V, 2>(cpu, pass, points),
        3 => one_radix::<T, V, 3>(cpu, pass, points),
        4 => one_radix::<T, V, 4>(cpu, pass, points),
        5 => one_radix::<T, V, 5>(cpu, pass, points),
        7 => one_radix::<T, V, 7>(cpu, pass, points),
        _ => one_radix::<T, V, 8>(cpu, pass, points),
    }
}

#[inline(always)]
fn one_radix<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    pass: &Pass<T>,
    points: &mut [[V::Row; 2]],
) {
    let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); RADIX];
    if pass.stride == 1 {
        for group in points.as_chunks_mut::<RADIX>().0 {
            for q in 0..RADIX {
                x[q] = Complex::load(cpu, &group[q]);
            }
            butterfly(cpu, &mut x);
            for q in 0..RADIX {
                x[q].store(&mut group[q]);
            }
        }
        return;
    }
    let twiddles = pass.twiddles.as_chunks::<RADIX>().0;
    let stride = twiddles.len();
    for group in points.chunks_exact_mut(RADIX * stride) {
        for (j, twiddles) in twiddles.iter().enumerate() {
            for q in 0..RADIX {
                x[q] = Complex::load(cpu, &group[j + q * stride]);
            }
            butterfly(cpu, &mut x);
            x[0].store(&mut group[j]);
            for q in 1..RADIX {
                x[q].times(Complex::splat(cpu, twiddles[q])).store(&mut group[j + q * stride]);
            }
        }
    }
}

#[inline(always)]
fn separate_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    plan: &Plan<T>,
    values: &[T],
    output: FftOutput,
    spectrum: &mut [T],
) {
    let points = V::rows(values).as_chunks().0;
    let (spectrum, half) = (V::rows_mut(spectrum), plan.size / 2);
    if output == FftOutput::Power {
        for (k, pair) in plan.pairs.iter().enumerate() {
            let (low, high) = bins::<T, V>(cpu, pair, points);
            low.power().store(&mut spectrum[k]);
            high.power().store(&mut spectrum[half - k]);
        }
    } else {
        let spectrum = spectrum.as_chunks_mut().0;
        for (k, pair) in plan.pairs.iter().enumerate() {
            let (low, high) = bins::<T, V>(cpu, pair, points);
            low.store(&mut spectrum[k]);
            high.store(&mut spectrum[half - k]);
        }
    }
}

/// `X[k]` and `X[N/2 − k]`, from the spectra of the even and the odd samples.
#[inline(always)]
fn bins<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    pair: &BinPair<T>,
    points: &[[V::Row; 2]],
) -> (Complex<V>, Complex<V>) {
    let direct = Complex::<V>::load(cpu, &points[pair.places[0] as usize]);
    let mirrored = Complex::<V>::load(cpu, &points[pair.places[1] as usize]).conj();
    let twice_even = direct + mirrored;
    let odd = (direct - mirrored).times(Complex::splat(cpu, pair.twiddle));
    let half = V::constant(cpu, 0.5);
    let high = Complex {
        re: twice_even.re.mul_add(half, -odd.re),
        im: twice_even.im.mul_add(-half, odd.im),
    };
    (twice_even.scale_add(half, odd), high)
}
