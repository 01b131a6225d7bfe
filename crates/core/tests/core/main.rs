//! Tests of the public interface, in one program to keep linking short.

mod framing;
mod kernels;
mod resampling;
