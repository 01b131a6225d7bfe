//! What the last pass writes for each bin.

use crate::Sample;
use crate::simd::{Complex, Lanes};

/// `P·gain + add` for each power P, or the square root of that.
#[derive(Debug, Clone, Copy)]
pub struct PowerScaling<T> {
    /// The factor on each power.
    pub gain: T,
    /// The constant added after that.
    pub add: T,
    /// Whether the square root is taken last.
    pub takes_root: bool,
}

/// What becomes of each bin.
#[derive(Clone, Copy)]
pub(super) enum Output<T> {
    Complex,
    Power(Option<PowerScaling<T>>),
}

impl<T: Sample> Output<T> {
    #[inline(always)]
    pub fn write<V: Lanes<T>>(
        self,
        cpu: V::Cpu,
        value: Complex<V>,
        bin: usize,
        spectrum: &mut [V::Row],
    ) {
        match self {
            Self::Complex => value.store(&mut spectrum.as_chunks_mut().0[bin]),
            Self::Power(scaling) => scaled(cpu, value.power(), scaling).store(&mut spectrum[bin]),
        }
    }
}

#[inline(always)]
pub(super) fn scaled<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    power: V,
    scaling: Option<PowerScaling<T>>,
) -> V {
    let Some(PowerScaling { gain, add, takes_root }) = scaling else { return power };
    let value = power.mul_add(V::splat(cpu, gain), V::splat(cpu, add));
    if takes_root { value.sqrt() } else { value }
}
