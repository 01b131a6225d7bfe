//! The packets of a Matroska track. Clusters are entered and never left, so their sizes, which
//! live recorders leave open, are not needed.

use cepstra_files::Result;
use cepstra_files::bytes::Order::Big;

use super::ebml::{self, Element};
use super::signature;
use crate::limits;
use crate::region::Region;
use crate::track::{Batch, Demuxer, Ending, Time};

pub const SEGMENT: u64 = 0x1853_8067;
pub const CLUSTER: u64 = 0x1F43_B675;
const EBML: u64 = 0x1A45_DFA3;
const TIMESTAMP: u64 = 0xE7;
const SIMPLE_BLOCK: u64 = 0xA3;
const BLOCK_GROUP: u64 = 0xA0;
const BLOCK: u64 = 0xA1;
const DISCARD_PADDING: u64 = 0x75A2;
/// All else that a segment or a cluster may hold. Any other name is damage.
const PASSED: [u64; 13] = [
    0x114D_9B74,
    0x1549_A966,
    0x1654_AE6B,
    0x1C53_BB6B,
    0x1941_A469,
    0x1043_A770,
    0x1254_C367,
    0x5854,
    0xA7,
    0xAB,
    0xAF,
    0xBF,
    0xEC,
];

#[derive(Clone)]
pub struct Blocks {
    track: u64,
    /// The unit of time, in seconds.
    tick: f64,
    /// What goes before each packet.
    prefix: Vec<u8>,
    cluster_time: u64,
    /// The time of the first block of any track.
    start: Option<f64>,
    position: u64,
    segment_end: Option<u64>,
}

impl Demuxer for Blocks {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        while batch.packets.is_empty() {
            if self.step(file, batch)? {
                continue;
            }
            let is_complete = self.segment_end.is_some_and(|end| self.position >= end);
            if is_complete || signature::is_boundary(file, self.position)? {
                let is_early = batch.lost_bytes > 0 || !is_complete && self.segment_end.is_some();
                return Ok(Some(Ending { position: self.position, is_early }));
            }
            let Some(cluster) = file.find(self.position + 1, &(CLUSTER as u32).to_be_bytes())?
            else {
                return Ok(Ending::early(file));
            };
            batch.lost_bytes += cluster - self.position;
            self.position = cluster;
        }
        Ok(None)
    }
}

impl Blocks {
    pub fn new(
        track: u64,
        tick: f64,
        prefix: &[u8],
        position: u64,
        segment_end: Option<u64>,
    ) -> Self {
        let prefix = prefix.to_vec();
        Self { track, tick, prefix, cluster_time: 0, start: None, position, segment_end }
    }

    /// The seconds from the first block of any track to the first of this one.
    pub fn lead(mut self, file: &mut Region) -> Result<f64> {
        let mut batch = Batch::default();
        self.next(file, &mut batch)?;
        Ok(batch.time.seconds().zip(self.start).map_or(0.0, |(own, start)| own - start))
    }

    fn time_of(&self, block: &[u8]) -> Option<f64> {
        let (_, track_len) = ebml::number(block)?;
        let offset = i16::from_be_bytes(*block[track_len..].first_chunk()?);
        Some((self.cluster_time as f64 + f64::from(offset)) * self.tick)
    }

    /// Takes in one element, and tells whether there was a sound one.
    fn step(&mut self, file: &mut Region, batch: &mut Batch) -> Result<bool> {
        let element = Element::parse(file.bytes(self.position, ebml::MOST_HEADER_BYTES)?);
        let Some(element) = element.filter(|element| element.id != EBML) else { return Ok(false) };
        let start = self.position + element.header_len;
        if element.id == CLUSTER {
            self.position = start;
            return Ok(true);
        }
        let Some(len) = element.len.filter(|len| start + len <= file.len()) else {
            return Ok(false);
        };
        if self.start.is_none() && matches!(element.id, SIMPLE_BLOCK | BLOCK_GROUP) {
            let content = file.bytes(start, len.min(limits::PACKET_BYTES as u64) as usize)?;
            let block =
                if element.id == BLOCK_GROUP { ebml::child(content, BLOCK) } else { Some(content) };
            self.start = block.and_then(|block| self.time_of(block));
        }
        let is_sound = match element.id {
            TIMESTAMP if len <= 8 => {
                self.cluster_time = Big.number(file.bytes(start, len as usize)?, 0, len as usize);
                true
            }
            // Video is passed without reading it.
            SIMPLE_BLOCK if !self.is_ours(file.bytes(start, 8)?) => true,
            SIMPLE_BLOCK | BLOCK_GROUP if len > limits::PACKET_BYTES as u64 => {
                element.id == BLOCK_GROUP
            }
            SIMPLE_BLOCK => self.take_block(file.bytes(start, len as usize)?, batch).is_some(),
            BLOCK_GROUP => self.take_group(file.bytes(start, len as usize)?, batch).is_some(),
            id => PASSED.contains(&id),
        };
        if is_sound {
            self.position = start + len;
        }
        Ok(is_sound)
    }

    fn is_ours(&self, block: &[u8]) -> bool {
        ebml::number(block).is_none_or(|(track, _)| track == self.track)
    }

    fn take_group(&self, group: &[u8], batch: &mut Batch) -> Option<()> {
        let block = ebml::child(group, BLOCK)?;
        if self.is_ours(block) {
            self.take_block(block, batch)?;
            let padding =
                ebml::child(group, DISCARD_PADDING).filter(|digits| digits.first() < Some(&0x80));
            batch.padding =
                padding.map_or(0, |digits| Big.number(digits, 0, digits.len())) as f64 / 1e9;
        }
        Some(())
    }

    fn take_block(&self, block: &[u8], batch: &mut Batch) -> Option<()> {
        let (_, track_len) = ebml::number(block)?;
        let [_, _, flags, ref body @ ..] = block[track_len..] else { return None };
        let packets = match flags >> 1 & 3 {
            0 => vec![body],
            1 => unlace_xiph(body)?,
            2 => unlace_fixed(body)?,
            _ => unlace_ebml(body)?,
        };
        packets.into_iter().for_each(|packet| batch.push(&[&self.prefix, packet].concat()));
        batch.time = Time::Start(self.time_of(block)?);
        Some(())
    }
}

/// Packets whose sizes are sums of bytes. In every lacing, the last packet has what is left.
pub fn unlace_xiph(body: &[u8]) -> Option<Vec<&[u8]>> {
    let (&count, mut rest) = body.split_first()?;
    let mut sizes = Vec::new();
    for _ in 0..count {
        let last = rest.iter().position(|&byte| byte < 255)?;
        sizes.push(255 * last + usize::from(rest[last]));
        rest = &rest[last + 1..];
    }
    split(rest, &sizes)
}

fn unlace_fixed(body: &[u8]) -> Option<Vec<&[u8]>> {
    let (&count, rest) = body.split_first()?;
    split(rest, &vec![rest.len() / (usize::from(count) + 1); count.into()])
}

/// Each size after the first is a signed difference.
fn unlace_ebml(body: &[u8]) -> Option<Vec<&[u8]>> {
    let (&count, mut rest) = body.split_first()?;
    let mut sizes: Vec<usize> = Vec::new();
    for _ in 0..count {
        let (number, len) = ebml::number(rest)?;
        let size = match sizes.last() {
            Some(&last) => (last as u64 + number + 1).checked_sub(1 << (7 * len - 1))?,
            None => number,
        };
        sizes.push(size.try_into().ok().filter(|&size| size <= body.len())?);
        rest = &rest[len..];
    }
    split(rest, &sizes)
}

fn split<'a>(mut bytes: &'a [u8], sizes: &[usize]) -> Option<Vec<&'a [u8]>> {
    let mut packets: Vec<_> =
        sizes.iter().map(|&size| bytes.split_off(..size)).collect::<Option<_>>()?;
    packets.push(bytes);
    Some(packets)
}
