//! Tests of the public interface, in one program to keep linking short.

mod audio;
mod build;
mod codecs;
mod configurations;
mod damage;
mod feature_files;
mod joined;
mod lists;
mod models;
mod mutation;
mod pipes;
mod released;
mod resampling;
mod toolkits;
