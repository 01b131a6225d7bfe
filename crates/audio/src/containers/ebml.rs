//! The elements that Matroska consists of (RFC 8794).

use cepstra_files::bytes::Order::Big;

pub const MOST_HEADER_BYTES: usize = 12;

pub struct Element {
    pub id: u64,
    pub header_len: u64,
    /// The size of the content, which a live recorder leaves open.
    pub len: Option<u64>,
}

impl Element {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (_, id_len) = number(bytes).filter(|&(_, len)| len <= 4)?;
        let (len, size_len) = number(&bytes[id_len..])?;
        Some(Self {
            id: Big.number(bytes, 0, id_len),
            header_len: (id_len + size_len) as u64,
            len: Some(len).filter(|&len| len + 1 != 1 << (7 * size_len)),
        })
    }
}

/// A number whose leading zeros tell its length, and that length.
pub fn number(bytes: &[u8]) -> Option<(u64, usize)> {
    let len = bytes.first()?.leading_zeros() as usize + 1;
    (len <= bytes.len().min(8)).then(|| (Big.number(bytes, 0, len) & ((1 << (7 * len)) - 1), len))
}

/// The contents of the elements called `id` among `bytes`.
pub fn children(mut bytes: &[u8], id: u64) -> impl Iterator<Item = &[u8]> {
    let all = std::iter::from_fn(move || {
        let element = Element::parse(bytes)?;
        let rest = &bytes[element.header_len as usize..];
        let (content, rest) = rest.split_at_checked(element.len?.try_into().ok()?)?;
        bytes = rest;
        Some((element.id, content))
    });
    all.filter_map(move |(found, content)| (found == id).then_some(content))
}

pub fn child(bytes: &[u8], id: u64) -> Option<&[u8]> {
    children(bytes, id).next()
}

pub fn unsigned(bytes: &[u8], id: u64) -> Option<u64> {
    child(bytes, id).map(|digits| Big.number(digits, 0, digits.len().min(8)))
}

pub fn float(bytes: &[u8], id: u64) -> Option<f64> {
    let digits = child(bytes, id)?;
    match digits.len() {
        4 => Some(f32::from_be_bytes(*digits.first_chunk()?).into()),
        _ => Some(f64::from_be_bytes(*digits.first_chunk()?)),
    }
}
