//! Tests of the public interface, in one program to keep linking short.

mod audio;
mod build;
mod configurations;
mod feature_files;
mod lists;
mod mutation;
mod released;
mod resampling;
