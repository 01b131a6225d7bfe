//! Tests of the public interface, in one program to keep linking short.

mod framing;
mod joins;
mod kernels;
mod resampling;
