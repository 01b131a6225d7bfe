//! Reading binary headers without trusting them.

use std::io::{self, Read, Seek, SeekFrom};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Little,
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

    pub fn floats(self, bytes: &[u8]) -> impl Iterator<Item = f64> {
        let decode = if self == Self::Little { f32::from_le_bytes } else { f32::from_be_bytes };
        bytes.as_chunks().0.iter().map(move |&word| decode(word).into())
    }
}

/// Up to `len` bytes. Memory grows with what is really there, not with `len`.
pub(crate) fn read_up_to(reader: &mut impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(1 << 16) as usize);
    reader.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) trait Medium: Read + Seek + Send + Sync {}

impl<M: Read + Seek + Send + Sync> Medium for M {}

/// A part of a file, which reads and seeks as if it were the whole.
pub(crate) struct Region {
    medium: Box<dyn Medium>,
    start: u64,
    len: u64,
    position: u64,
    /// Where the medium really is, so that reading on needs no seek.
    medium_position: u64,
}

impl Region {
    pub fn new(mut medium: impl Medium + 'static) -> io::Result<Self> {
        let len = medium.seek(SeekFrom::End(0))?;
        Ok(Self { medium: Box::new(medium), start: 0, len, position: 0, medium_position: len })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Keeps the bytes from `start` up to `end`, and returns to the first.
    pub fn narrow(&mut self, start: u64, end: u64) {
        let (start, end) = (start.min(self.len), end.min(self.len));
        (self.start, self.len, self.position) = (self.start + start, end.saturating_sub(start), 0);
    }

    /// Up to `len` bytes from `start`.
    pub fn peek(&mut self, start: u64, len: u64) -> io::Result<Vec<u8>> {
        self.position = start;
        read_up_to(self, len)
    }
}

impl Read for Region {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.len.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        if self.medium_position != self.start + self.position {
            self.medium_position = self.medium.seek(SeekFrom::Start(self.start + self.position))?;
        }
        let count = self.medium.read(&mut buffer[..wanted])?;
        self.position += count as u64;
        self.medium_position += count as u64;
        Ok(count)
    }
}

impl Seek for Region {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
