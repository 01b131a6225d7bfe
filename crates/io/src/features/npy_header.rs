//! The header of an npy file: a Python dictionary with the keys `descr`, `fortran_order` and `shape`.
//!
//! The crates that read it bring a parser generator, which was a twelfth of the first build.

use cepstra_files::bytes::HEADER_BYTES;
use cepstra_files::bytes::Order::Little;
use cepstra_files::{Error, Result, require};

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

pub(super) struct Header<'a> {
    /// NumPy's name of the values' type, such as `<f4`.
    pub descr: &'a str,
    pub is_by_column: bool,
    pub shape: Vec<u64>,
}

impl<'a> Header<'a> {
    /// The header of a file, and the bytes after it.
    pub fn read(bytes: &'a [u8]) -> Result<(Self, &'a [u8])> {
        let len_bytes = match bytes.get(SIGNATURE.len()..8) {
            Some([1, 0]) => 2,
            Some([2 | 3, 0]) => 4,
            Some([major, minor]) => {
                return Err(Error::content(format_args!("npy version {major}.{minor} is unknown")));
            }
            _ => return Err(Error::content("the npy header is cut short")),
        };
        let len = Little.number(bytes, 8, len_bytes);
        let rest = bytes.get(8 + len_bytes..).unwrap_or_default();
        require!(len <= rest.len().min(HEADER_BYTES) as u64, "the npy header claims {len} bytes");
        let (text, data) = rest.split_at(len as usize);
        let header = str::from_utf8(text).ok().and_then(Self::parse).ok_or_else(|| {
            Error::content("the npy header does not describe a plain array of frames × values")
        })?;
        Ok((header, data))
    }

    fn parse(text: &'a str) -> Option<Self> {
        let mut text = Text(text);
        let (mut descr, mut is_by_column, mut shape) = (None, None, None);
        text.take("{")?;
        text.items("}", |text| {
            let key = text.string()?;
            text.take(":")?;
            match key {
                "descr" => descr = Some(text.string()?),
                "fortran_order" => is_by_column = Some(text.boolean()?),
                "shape" => shape = Some(text.numbers()?),
                _ => return None,
            }
            Some(())
        })?;
        let header = Self { descr: descr?, is_by_column: is_by_column?, shape: shape? };
        text.0.trim().is_empty().then_some(header)
    }
}

/// What is left to read.
struct Text<'a>(&'a str);

impl<'a> Text<'a> {
    fn take(&mut self, token: &str) -> Option<()> {
        self.0 = self.0.trim_start().strip_prefix(token)?;
        Some(())
    }

    /// Items with commas between them, and perhaps after the last, up to `end`.
    fn items(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        while self.take(end).is_none() {
            item(self)?;
            if self.take(",").is_none() {
                return self.take(end);
            }
        }
        Some(())
    }

    fn string(&mut self) -> Option<&'a str> {
        let quote = ["'", "\""].into_iter().find(|quote| self.take(quote).is_some())?;
        let string;
        (string, self.0) = self.0.split_once(quote)?;
        Some(string)
    }

    fn boolean(&mut self) -> Option<bool> {
        self.take("True").map(|()| true).or_else(|| self.take("False").map(|()| false))
    }

    /// A tuple, or the list that some writers give in its place.
    fn numbers(&mut self) -> Option<Vec<u64>> {
        let end = self.take("(").map(|()| ")").or_else(|| self.take("[").map(|()| "]"))?;
        let mut numbers = Vec::new();
        self.items(end, |text| {
            let start = text.0.trim_start();
            text.0 = start.trim_start_matches(|letter: char| letter.is_ascii_digit());
            numbers.push(start[..start.len() - text.0.len()].parse().ok()?);
            // Python 2 marked long integers.
            text.take("L");
            Some(())
        })?;
        Some(numbers)
    }
}
