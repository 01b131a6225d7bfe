use std::fmt;
use std::str::FromStr;

use fearless_simd::Level;

use super::cpu::Cpu;
use crate::{Error, Result};

/// An instruction set that this processor can run.
///
/// Results differ between instruction sets only by rounding: the portable one and SIMD128 have no
/// fused multiply-add.
#[derive(Debug, Clone, Copy)]
pub struct Isa(Cpu);

impl Isa {
    /// The fastest one here.
    pub fn best() -> Self {
        Self::detect().next().expect("the last of the sets needs no detection")
    }

    /// All that run here, fastest first.
    pub fn available() -> Vec<Self> {
        Self::detect().collect()
    }

    #[allow(unused_variables, reason = "some targets have the portable set alone")]
    fn detect() -> impl Iterator<Item = Self> {
        let level = Level::new();
        let found = [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Cpu::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Cpu::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Cpu::Neon),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            level.as_wasm_simd128().map(Cpu::Simd128),
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            Some(Cpu::Portable(fearless_simd::Fallback::new())),
        ];
        found.into_iter().flatten().map(Self)
    }

    /// `avx512`, `avx2`, `neon`, `simd128` or `portable`.
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// How many frames of `T` go through a stage at once.
    pub fn lanes<T>(self) -> usize {
        self.describe().1 / size_of::<T>()
    }

    fn describe(self) -> (&'static str, usize) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(_) => ("avx512", 64),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(_) => ("avx2", 32),
            #[cfg(target_arch = "aarch64")]
            Cpu::Neon(_) => ("neon", 16),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Cpu::Simd128(_) => ("simd128", 16),
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            Cpu::Portable(_) => ("portable", 16),
        }
    }

    /// What the code that `kernel!` expands to matches on.
    #[doc(hidden)]
    pub fn cpu(self) -> Cpu {
        self.0
    }
}

/// Finds one of those [`available`](Self::available) by its [`name`](Self::name).
impl FromStr for Isa {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::detect().find(|isa| isa.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::detect().map(Self::name).collect();
            Error::parameter("isa", name, format!("this processor has {}", known.join(", ")))
        })
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
