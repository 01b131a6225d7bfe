//! The C library. `cargo xtask header` makes `include/cepstra.h` from this crate, comments and all.
//!
//! It is the only crate with `unsafe` code, because C hands it raw pointers. `pointers` turns them
//! into references, `status::guard` keeps panics from crossing the boundary, and `budget` keeps a
//! configuration from exhausting the caller's memory.

#![allow(
    clippy::missing_safety_doc,
    reason = "the top of the header has one contract for all calls"
)]

mod about;
mod budget;
mod extractor;
mod pointers;
mod status;
mod stream;
