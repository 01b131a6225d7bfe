//! [`Lanes`] for the vectors that fill one register.

use fearless_simd::{
    Select, Simd, SimdBase, SimdFloat, SimdNarrow, SimdWiden, f32x4, f32x8, f32x16, f64x2, f64x4,
    f64x8,
};

use super::lanes::{Lanes, Sealed};
use super::pair::Pair;

/// WebAssembly's own `max` and `min` cost about eight instructions on x86, for their rules on NaN
/// and −0. A comparison and a choice are cheaper.
const ORDERS_SLOWLY: bool = cfg!(target_arch = "wasm32");

macro_rules! native_lanes {
    ($vector:ident, $sample:ident, $width:literal, $($precision:item)*) => {
        impl<S: Simd> Sealed for $vector<S> {}

        impl<S: Simd> Lanes<$sample> for $vector<S> {
            type Cpu = S;
            type Row = [$sample; $width];

            const WIDTH: usize = $width;
            const REGISTERS: usize = 1;

            $($precision)*

            #[inline(always)]
            fn rows(values: &[$sample]) -> &[Self::Row] {
                values.as_chunks().0
            }

            #[inline(always)]
            fn rows_mut(values: &mut [$sample]) -> &mut [Self::Row] {
                values.as_chunks_mut().0
            }

            #[inline(always)]
            fn splat(cpu: S, value: $sample) -> Self {
                SimdBase::splat(cpu, value)
            }

            #[inline(always)]
            fn load(cpu: S, row: &Self::Row) -> Self {
                Self::load_array_ref(cpu, row)
            }

            #[inline(always)]
            fn store(self, row: &mut Self::Row) {
                self.store_array(row);
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                SimdFloat::mul_add(self, factor, addend)
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                SimdFloat::sqrt(self)
            }

            #[inline(always)]
            fn abs(self) -> Self {
                SimdBase::abs(self)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                if ORDERS_SLOWLY {
                    return other.if_below(self, self, other);
                }
                SimdBase::max(self, other)
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                if ORDERS_SLOWLY {
                    return self.if_below(other, self, other);
                }
                SimdBase::min(self, other)
            }

            #[inline(always)]
            fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
                self.simd_lt(bound).select(then, otherwise)
            }

            #[inline(always)]
            fn interleave(self, other: Self) -> (Self, Self) {
                SimdBase::interleave(self, other)
            }

            #[inline(always)]
            fn split_exponent(self) -> (Self, Self) {
                const FRACTION: u32 = $sample::MANTISSA_DIGITS - 1;
                const BIAS: $sample = ($sample::MAX_EXP - 1) as $sample;
                // A small integer written into the fraction of this number adds to it.
                const UNIT: $sample = (1_u64 << FRACTION) as $sample;
                let lowest = std::$sample::consts::FRAC_1_SQRT_2.to_bits();
                let shifted = self.to_bits() + ($sample::to_bits(1.0) - lowest);
                let mantissa = Self::from_bits((shifted & ((1 << FRACTION) - 1)) + lowest);
                let exponent = Self::from_bits((shifted >> FRACTION) | UNIT.to_bits());
                (mantissa, exponent - (UNIT + BIAS))
            }

            #[inline(always)]
            fn power_of_two(self) -> Self {
                const FRACTION: u32 = $sample::MANTISSA_DIGITS - 1;
                const BIASED_UNIT: $sample = ((1_i64 << FRACTION) + $sample::MAX_EXP as i64 - 1) as $sample;
                Self::from_bits((self + BIASED_UNIT).to_bits() << FRACTION)
            }
        }
    };
}

macro_rules! both_precisions {
    ($single:ident, $single_width:literal, $double:ident, $double_width:literal $(, $more:item)?) => {
        native_lanes! {
            $single, f32, $single_width,
            type Wide = Pair<$double<S>, $single_width>;

            #[inline(always)]
            fn widen(self) -> Self::Wide {
                let (low, high) = SimdWiden::widen(self);
                Pair(low, high)
            }

            #[inline(always)]
            fn narrow(wide: Self::Wide) -> Self {
                SimdNarrow::narrow(wide.0, wide.1)
            }

            $($more)?
        }
        native_lanes! {
            $double, f64, $double_width,
            type Wide = Self;

            #[inline(always)]
            fn widen(self) -> Self {
                self
            }

            #[inline(always)]
            fn narrow(wide: Self) -> Self {
                wide
            }
        }
    };
}

both_precisions!(f32x4, 4, f64x2, 2);
both_precisions! {
    f32x8, 8, f64x4, 4,
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn transpose_natively(square: &mut [Self; super::MAX_LANES]) -> bool {
        super::square::avx2::transpose(square)
    }
}
both_precisions!(f32x16, 16, f64x8, 8);
