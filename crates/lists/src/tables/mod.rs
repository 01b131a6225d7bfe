//! Rows of text under headings, and the entries that they make.

pub mod columns;
pub mod header;
pub mod headings;
pub mod rows;
pub mod times;
