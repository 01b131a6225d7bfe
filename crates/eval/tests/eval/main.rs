//! Tests of the public interface, in one program to keep linking short.

mod adaptation;
mod conditions;
mod recognisers;
mod statistics;
