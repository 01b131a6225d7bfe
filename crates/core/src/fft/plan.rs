use std::f64::consts::TAU;

use crate::Sample;

/// The passes and constants of one FFT size.
pub(super) struct Plan<T> {
    pub size: usize,
    pub passes: Vec<Pass<T>>,
    /// For k = 0…N/4: what gives bins k and N/2 − k.
    pub pairs: Vec<BinPair<T>>,
}

/// Splits each transform of `radix · stride` points into `radix` of `stride` points.
pub(super) struct Pass<T> {
    pub radix: usize,
    pub stride: usize,
    /// `radix` factors for each of the `stride` butterflies.
    pub twiddles: Vec<[T; 2]>,
}

pub(super) struct BinPair<T> {
    /// Where the passes leave `Z[k]` and `Z[N/2 − k]`.
    pub places: [u32; 2],
    /// −(j/2)·exp(−j2πk/N).
    pub twiddle: [T; 2],
}

impl<T: Sample> Plan<T> {
    /// None for a size that is odd or has a prime factor above 5.
    pub fn new(size: usize) -> Option<Self> {
        let half = size / 2;
        // Frames with a factor of 7 have always gone to `realfft`, and so keep their bits.
        let suits = size.is_multiple_of(2) && !size.is_multiple_of(7);
        let radices = radices(half).filter(|_| suits)?;
        let roots = roots(size);
        let passes = passes(&radices, &roots);
        let pair = |k: usize| BinPair {
            places: [place(&passes, k), place(&passes, (half - k) % half)],
            twiddle: [T::of(0.5 * roots[k].0), T::of(-0.5 * roots[k].1)],
        };
        let pairs = (0..=half / 2).map(pair).collect();
        Some(Self { size, passes, pairs })
    }
}

/// The passes of a complex FFT. `roots` are those of some multiple of its size.
pub(super) fn passes<T: Sample>(radices: &[usize], roots: &[(f64, f64)]) -> Vec<Pass<T>> {
    let mut passes = Vec::new();
    let mut stride: usize = radices.iter().product();
    for &radix in radices {
        let step = roots.len() / stride;
        stride /= radix;
        let twiddles = (0..stride * radix).map(|i| roots[(i / radix) * (i % radix) * step]);
        let twiddles = twiddles.map(|(sin, cos)| [T::of(cos), T::of(sin)]).collect();
        passes.push(Pass { radix, stride, twiddles });
    }
    passes
}

/// Where `passes` leave bin `k`. Decimation in frequency reverses the digits of the index.
pub(super) fn place<T>(passes: &[Pass<T>], k: usize) -> u32 {
    let digits = passes.iter().fold((k, 0), |(rest, place), pass| {
        (rest / pass.radix, place + rest % pass.radix * pass.stride)
    });
    digits.1 as u32
}

/// The sine and cosine of −2πk/size. Those past a quarter turn follow by symmetry.
pub(super) fn roots(size: usize) -> Vec<(f64, f64)> {
    let mut roots: Vec<_> =
        (0..=size / 4).map(|k| (-TAU * k as f64 / size as f64).sin_cos()).collect();
    for k in roots.len()..size {
        let (sin, cos) = roots[k.abs_diff(size / 2)];
        roots.push((if k > size / 2 { -sin } else { sin }, -cos));
    }
    roots
}

/// None if `points` has a prime factor above 7.
pub(super) fn radices(mut points: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    while points > 1 {
        // 4·4 is cheaper than 8·2.
        let suits =
            |&radix: &usize| points.is_multiple_of(radix) && (radix, points % 32) != (8, 16);
        let radix = [8, 4, 2, 7, 5, 3].into_iter().find(suits)?;
        radices.push(radix);
        points /= radix;
    }
    (points == 1).then_some(radices)
}
