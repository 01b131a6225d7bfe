//! Tests of the public interface, in one program to keep linking short.

mod build;
mod codecs;
mod damage;
mod formats;
mod joined;
mod mutation;
mod pipes;
mod resampling;
