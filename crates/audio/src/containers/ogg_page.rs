//! The pages of an Ogg file (RFC 3533).

use cepstra_files::Result;
use cepstra_files::bytes::Order::Little;
use crc::{Algorithm, CRC_32_CKSUM, Crc, Table};

use crate::region::Region;

const HEADER_BYTES: usize = 27;
static PAGE_CRC: Crc<u32, Table<16>> =
    Crc::<u32, Table<16>>::new(&Algorithm { xorout: 0, ..CRC_32_CKSUM });

pub struct Page {
    pub start: u64,
    pub body: u64,
    pub end: u64,
    pub continues_a_packet: bool,
    pub is_first: bool,
    pub is_last: bool,
    /// The codec's clock after the last packet that ends here.
    pub granule: i64,
    pub serial: u64,
    pub sequence: u32,
    /// The sizes of its segments. One below 255 ends a packet.
    pub segments: Vec<u8>,
}

impl Page {
    /// The first sound page from `from` on. `wasted` counts the bytes of pages that were not.
    pub fn find(file: &mut Region, mut from: u64, wasted: &mut u64) -> Result<Option<Self>> {
        while *wasted <= (1 << 24) + 8 * from {
            if let Some(page) = Self::claimed_at(file, from)? {
                if page.is_sound(file)? {
                    return Ok(Some(page));
                }
                *wasted += page.end - page.start;
            }
            let Some(next) = file.find(from + 1, b"OggS")? else { break };
            from = next;
        }
        Ok(None)
    }

    fn claimed_at(file: &mut Region, start: u64) -> Result<Option<Self>> {
        let head = file.bytes(start, HEADER_BYTES + 255)?;
        let count = usize::from(head.get(HEADER_BYTES - 1).copied().unwrap_or(0));
        let segments = head.get(HEADER_BYTES..HEADER_BYTES + count);
        let Some(segments) = segments.filter(|_| head.starts_with(b"OggS\0")) else {
            return Ok(None);
        };
        let body = start + (HEADER_BYTES + count) as u64;
        Ok(Some(Self {
            start,
            body,
            end: body + segments.iter().map(|&len| u64::from(len)).sum::<u64>(),
            continues_a_packet: head[5] & 1 != 0,
            is_first: head[5] & 2 != 0,
            is_last: head[5] & 4 != 0,
            granule: Little.number(head, 6, 8) as i64,
            serial: Little.number(head, 14, 4),
            sequence: Little.number(head, 18, 4) as u32,
            segments: segments.to_vec(),
        }))
    }

    fn is_sound(&self, file: &mut Region) -> Result<bool> {
        let len = (self.end - self.start) as usize;
        let bytes = file.bytes(self.start, len)?;
        let mut crc = PAGE_CRC.digest();
        [&bytes[..22], &[0; 4], &bytes[26..]].into_iter().for_each(|piece| crc.update(piece));
        Ok(bytes.len() == len && u64::from(crc.finalize()) == Little.number(bytes, 22, 4))
    }
}
