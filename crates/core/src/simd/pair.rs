use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lanes::{Lanes, Sealed};

/// Two `f64` vectors that hold the `WIDTH` lanes of one `f32` vector.
#[derive(Debug, Clone, Copy)]
pub struct Pair<V, const WIDTH: usize>(pub(super) V, pub(super) V);

macro_rules! on_halves {
    ($($method:ident($($arg:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $arg: Self)*) -> Self {
            Self(self.0.$method($($arg.0),*), self.1.$method($($arg.1),*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident::$method:ident($($arg:ident)?)),*) => {$(
        impl<V: Lanes<f64>, const WIDTH: usize> $operator for Pair<V, WIDTH> {
            type Output = Self;

            on_halves!($method($($arg)?));
        }
    )*};
}

operators!(Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());

impl<V, const WIDTH: usize> Sealed for Pair<V, WIDTH> {}

impl<V: Lanes<f64>, const WIDTH: usize> Lanes<f64> for Pair<V, WIDTH> {
    type Cpu = V::Cpu;
    type Row = [f64; WIDTH];
    type Wide = Self;

    const WIDTH: usize = WIDTH;
    const REGISTERS: usize = 2;

    on_halves!(mul_add(factor, addend), sqrt(), abs(), max(other), min(other));
    on_halves!(if_below(bound, then, otherwise), power_of_two());

    #[inline(always)]
    fn rows(values: &[f64]) -> &[Self::Row] {
        values.as_chunks().0
    }

    #[inline(always)]
    fn rows_mut(values: &mut [f64]) -> &mut [Self::Row] {
        values.as_chunks_mut().0
    }

    #[inline(always)]
    fn splat(cpu: V::Cpu, value: f64) -> Self {
        let half = V::splat(cpu, value);
        Self(half, half)
    }

    #[inline(always)]
    fn load(cpu: V::Cpu, row: &Self::Row) -> Self {
        Self(V::load_at(cpu, row, 0), V::load_at(cpu, row, V::WIDTH))
    }

    #[inline(always)]
    fn store(self, row: &mut Self::Row) {
        self.0.store_at(row, 0);
        self.1.store_at(row, V::WIDTH);
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> (Self, Self) {
        let (first, second) = (self.0.interleave(other.0), self.1.interleave(other.1));
        (Self(first.0, first.1), Self(second.0, second.1))
    }

    #[inline(always)]
    fn split_exponent(self) -> (Self, Self) {
        let (low, high) = (self.0.split_exponent(), self.1.split_exponent());
        (Self(low.0, high.0), Self(low.1, high.1))
    }

    #[inline(always)]
    fn widen(self) -> Self {
        self
    }

    #[inline(always)]
    fn narrow(wide: Self) -> Self {
        wide
    }
}
