//! What a stage's author needs to write one kernel for every instruction set.
//!
//! A kernel is an `#[inline(always)]` function generic over [`Lanes`]. [`kernel!`](crate::kernel)
//! compiles it for each instruction set and precision. Everything that it calls must be inlined
//! too, so kernels use plain loops and no closures.
//!
//! ```
//! use cepstra_core::simd::Lanes;
//! use cepstra_core::{Isa, Sample, kernel};
//!
//! kernel!(fn square = square_lanes(values: &mut [T]));
//!
//! #[inline(always)]
//! fn square_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &mut [T]) {
//!     for row in V::rows_mut(values) {
//!         let x = V::load(cpu, row);
//!         (x * x).store(row);
//!     }
//! }
//!
//! let mut values = [3.0_f32; 16];
//! square(Isa::best(), &mut values);
//! assert_eq!(values, [9.0; 16]);
//! ```

mod aligned;
mod complex;
mod cpu;
#[doc(hidden)]
pub mod dispatch;
mod isa;
mod lanes;
mod math;
mod native;
mod pair;
mod square;

pub use aligned::Aligned;
pub use complex::Complex;
pub use isa::Isa;
pub use lanes::{Lanes, MAX_LANES};
pub use math::{exp, ln, ln_of_each};
pub use square::transpose;
