//! Reading binary headers without trusting them.

use std::io::{self, Read};

use crate::{Result, require};

/// The most bytes in a header that is read whole, and in the key of an archive's entry.
pub const HEADER_BYTES: usize = 1 << 20;

/// The order of a number's bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The lowest first.
    Little,
    /// The highest first.
    Big,
}

impl Order {
    /// The unsigned number in `len` bytes from `start`. Missing bytes make it 0.
    pub fn number(self, bytes: &[u8], start: usize, len: usize) -> u64 {
        let digits = bytes.get(start..start + len).unwrap_or_default().iter();
        let shift_in = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => digits.rev().fold(0, shift_in),
            Self::Big => digits.fold(0, shift_in),
        }
    }

    /// The 32-bit floats in `bytes`.
    pub fn floats(self, bytes: &[u8]) -> impl Iterator<Item = f64> {
        let decode = if self == Self::Little { f32::from_le_bytes } else { f32::from_be_bytes };
        bytes.as_chunks().0.iter().map(move |&word| decode(word).into())
    }
}

/// Up to `len` bytes. Memory grows with what is really there, not with `len`.
pub fn read_up_to(reader: &mut impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(1 << 16) as usize);
    reader.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The `len` bytes of a matrix.
pub fn exactly(reader: &mut impl Read, len: u64) -> Result<Vec<u8>> {
    let bytes = read_up_to(reader, len)?;
    require!(bytes.len() as u64 == len, "the matrix is cut short");
    Ok(bytes)
}
