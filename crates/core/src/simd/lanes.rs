use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Sample;

/// The most lanes that any instruction set has. Size scratch space by it.
pub const MAX_LANES: usize = 16;

pub trait Sealed {}

/// A vector of `T`. Lanes never affect one another, so a frame's bits do not depend on its lane.
pub trait Lanes<T: Sample>:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Sealed
{
    /// Proof that the processor has the instructions.
    type Cpu: Copy;
    /// The vector in memory: `[T; WIDTH]`.
    type Row: Copy + AsRef<[T]> + AsMut<[T]> + 'static;
    /// As many lanes of `f64`.
    type Wide: Lanes<f64, Cpu = Self::Cpu>;

    /// The number of lanes.
    const WIDTH: usize;
    /// The number of registers that one vector fills.
    const REGISTERS: usize;

    /// Views values as rows, leaving out any remainder.
    fn rows(values: &[T]) -> &[Self::Row];
    /// Views values as mutable rows, leaving out any remainder.
    fn rows_mut(values: &mut [T]) -> &mut [Self::Row];

    /// `value` in every lane.
    fn splat(cpu: Self::Cpu, value: T) -> Self;
    /// Reads a row.
    fn load(cpu: Self::Cpu, row: &Self::Row) -> Self;
    /// Writes a row.
    fn store(self, row: &mut Self::Row);

    /// `self · factor + addend`, fused where the processor can.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The magnitude.
    fn abs(self) -> Self;
    /// The larger of two numbers.
    fn max(self, other: Self) -> Self;
    /// The smaller of two numbers.
    fn min(self, other: Self) -> Self;
    /// `then` where `self < bound`, else `otherwise`.
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// Lanes of the two taken in turn: the first halves, then the second halves.
    fn interleave(self, other: Self) -> (Self, Self);
    /// (m, e) with `self` = m·2ᵉ and √½ ≤ m < √2, for a positive normal number.
    fn split_exponent(self) -> (Self, Self);
    /// 2 to the power of a whole number in the range of normal exponents.
    fn power_of_two(self) -> Self;
    /// The same values in `f64`.
    fn widen(self) -> Self::Wide;
    /// The nearest values in `T`.
    fn narrow(wide: Self::Wide) -> Self;

    /// Transposes a square if this kind of vector has a faster way than the general one.
    #[inline(always)]
    fn transpose_natively(_square: &mut [Self; MAX_LANES]) -> bool {
        false
    }

    /// The nearest `T` to `value` in every lane.
    #[inline(always)]
    fn constant(cpu: Self::Cpu, value: f64) -> Self {
        Self::splat(cpu, T::of(value))
    }

    /// Reads the values from `start` on.
    #[inline(always)]
    fn load_at(cpu: Self::Cpu, values: &[T], start: usize) -> Self {
        Self::load(cpu, &Self::rows(&values[start..start + Self::WIDTH])[0])
    }

    /// Writes the values from `start` on.
    #[inline(always)]
    fn store_at(self, values: &mut [T], start: usize) {
        self.store(&mut Self::rows_mut(&mut values[start..start + Self::WIDTH])[0]);
    }
}
