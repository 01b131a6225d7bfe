//! Tests of the public interface, in one program to keep linking short.

mod all_pole;
mod wavelets;
