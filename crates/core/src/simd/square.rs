//! Transposition of as many vectors as each has lanes.

use super::{Lanes, MAX_LANES};
use crate::Sample;

/// Transposes the first `V::WIDTH` vectors as a square.
#[inline(always)]
pub fn transpose<T: Sample, V: Lanes<T>>(square: &mut [V; MAX_LANES]) {
    if V::transpose_natively(square) {
        return;
    }
    // log₂(WIDTH) perfect shuffles, written out so that the square stays in registers.
    shuffle(square);
    if V::WIDTH > 2 {
        shuffle(square);
    }
    if V::WIDTH > 4 {
        shuffle(square);
    }
    if V::WIDTH > 8 {
        shuffle(square);
    }
}

#[inline(always)]
fn shuffle<T: Sample, V: Lanes<T>>(square: &mut [V; MAX_LANES]) {
    let before = *square;
    for i in 0..V::WIDTH / 2 {
        (square[2 * i], square[2 * i + 1]) = before[i].interleave(before[i + V::WIDTH / 2]);
    }
}

/// AVX2 shuffles within the halves of a register, and a perfect shuffle must also exchange halves.
/// Exchanging them only once takes 24 instructions and not 48.
#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use std::arch::x86_64::{
        __m256, _mm256_permute2f128_ps, _mm256_unpackhi_ps, _mm256_unpacklo_ps,
    };

    use fearless_simd::{Simd, SimdInto, f32x8};

    use super::MAX_LANES;

    #[inline(always)]
    pub fn transpose<S: Simd>(square: &mut [f32x8<S>; MAX_LANES]) -> bool {
        let simd = square[0].simd;
        let Some(cpu) = simd.level().as_avx2() else { return false };
        let mut rows: [__m256; 8] = [square[0].into(); 8];
        for i in 0..4 {
            [rows[i], rows[i + 4]] = exchange_halves(cpu, square[i].into(), square[i + 4].into());
        }
        for half in [0, 4] {
            let [a, b] = interleave_halves(cpu, rows[half], rows[half + 2]);
            let [c, d] = interleave_halves(cpu, rows[half + 1], rows[half + 3]);
            [rows[half], rows[half + 1]] = interleave_halves(cpu, a, c);
            [rows[half + 2], rows[half + 3]] = interleave_halves(cpu, b, d);
        }
        for i in 0..8 {
            square[i] = rows[i].simd_into(simd);
        }
        true
    }

    fearless_simd::kernel!(
        #[inline(always)]
        fn exchange_halves(_cpu: Avx2, a: __m256, b: __m256) -> [__m256; 2] {
            [_mm256_permute2f128_ps::<0x20>(a, b), _mm256_permute2f128_ps::<0x31>(a, b)]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn interleave_halves(_cpu: Avx2, a: __m256, b: __m256) -> [__m256; 2] {
            [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)]
        }
    );
}
