//! Tests of the public interface, in one program to keep linking short.

mod configurations;
mod feature_files;
mod models;
mod mutation;
mod released;
mod syntaxes;
mod toolkits;
