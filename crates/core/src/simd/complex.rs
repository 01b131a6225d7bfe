use std::ops::{Add, Neg, Sub};

use super::Lanes;
use crate::Sample;

/// One complex number per lane. In memory it is two rows, the real one first.
#[derive(Debug, Clone, Copy)]
pub struct Complex<V> {
    /// The real parts.
    pub re: V,
    /// The imaginary parts.
    pub im: V,
}

impl<V> Complex<V> {
    /// `[re, im]` in every lane.
    #[inline(always)]
    pub fn splat<T: Sample>(cpu: V::Cpu, [re, im]: [T; 2]) -> Self
    where
        V: Lanes<T>,
    {
        Self { re: V::splat(cpu, re), im: V::splat(cpu, im) }
    }

    /// Reads two rows.
    #[inline(always)]
    pub fn load<T: Sample>(cpu: V::Cpu, rows: &[V::Row; 2]) -> Self
    where
        V: Lanes<T>,
    {
        Self { re: V::load(cpu, &rows[0]), im: V::load(cpu, &rows[1]) }
    }

    /// Writes two rows.
    #[inline(always)]
    pub fn store<T: Sample>(self, rows: &mut [V::Row; 2])
    where
        V: Lanes<T>,
    {
        self.re.store(&mut rows[0]);
        self.im.store(&mut rows[1]);
    }

    /// The product.
    #[inline(always)]
    pub fn times<T: Sample>(self, other: Self) -> Self
    where
        V: Lanes<T>,
    {
        Self {
            re: self.re.mul_add(other.re, -(self.im * other.im)),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    /// `self · factor + addend`.
    #[inline(always)]
    pub fn mul_add<T: Sample>(self, factor: Self, addend: Self) -> Self
    where
        V: Lanes<T>,
    {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, addend.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, addend.im)),
        }
    }

    /// `self · factor + addend` for a real factor.
    #[inline(always)]
    pub fn scale_add<T: Sample>(self, factor: V, addend: Self) -> Self
    where
        V: Lanes<T>,
    {
        Self { re: self.re.mul_add(factor, addend.re), im: self.im.mul_add(factor, addend.im) }
    }

    /// The squared magnitude.
    #[inline(always)]
    pub fn power<T: Sample>(self) -> V
    where
        V: Lanes<T>,
    {
        self.re.mul_add(self.re, self.im * self.im)
    }
}

impl<V: Neg<Output = V>> Complex<V> {
    /// The conjugate.
    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The product with −j.
    #[inline(always)]
    pub fn quarter_turn(self) -> Self {
        Self { re: self.im, im: -self.re }
    }
}

impl<V: Add<Output = V>> Add for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Sub<Output = V>> Sub for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}
