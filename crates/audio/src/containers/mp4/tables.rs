//! The tables that list a track's packets. They are read as they are needed.

use std::ops::Range;

use cepstra_files::bytes::Order::Big;
use cepstra_files::{Error, Result};

use super::boxes::{self, Name};
use super::run::{Run, Sizes};
use crate::region::Region;

#[derive(Clone)]
pub struct Chunks {
    /// Where each chunk is.
    offsets: Table,
    /// From which chunk on, counted from 1, a chunk has how many packets.
    groupings: Table,
    sizes: Sizes,
    chunk: u64,
    packets_per_chunk: u64,
    packets_left: u64,
}

/// The rows that were not yet passed.
#[derive(Clone, Default)]
struct Table {
    rows: Range<u64>,
    row_len: usize,
}

impl Table {
    fn find(
        file: &mut Region,
        within: Range<u64>,
        name: &Name,
        row_len: usize,
    ) -> Result<Option<Self>> {
        let Some(content) = boxes::find(file, within, &[name])? else { return Ok(None) };
        let count = Big.number(file.bytes(content.start, 8)?, 4, 4);
        let start = content.start + 8;
        Ok(Some(Self { rows: start..content.end.min(start + count * row_len as u64), row_len }))
    }

    fn peek<'a>(&self, file: &'a mut Region) -> Result<Option<&'a [u8]>> {
        if self.rows.is_empty() || self.rows.start + self.row_len as u64 > self.rows.end {
            return Ok(None);
        }
        Ok(Some(file.bytes(self.rows.start, self.row_len)?))
    }

    fn pass(&mut self) {
        self.rows.start += self.row_len as u64;
    }
}

impl Chunks {
    pub fn new(file: &mut Region, table: Range<u64>) -> Result<Self> {
        if boxes::find(file, table.clone(), &[b"stz2"])?.is_some() {
            return Err(Error::codec("MP4's compactly listed"));
        }
        let content = boxes::find(file, table.clone(), &[b"stsz"])?.ok_or_else(|| {
            Error::content("the table of the packets' sizes is missing or damaged")
        })?;
        let head = file.bytes(content.start, 12)?;
        let packets_left = Big.number(head, 8, 4);
        let sizes = match Big.number(head, 4, 4) {
            0 if 12 + 4 * packets_left > content.end - content.start => {
                return Err(Error::content("the table of the packets' sizes is cut short"));
            }
            0 => Sizes::Listed { position: content.start + 12, step: 4 },
            size => Sizes::Same(size),
        };
        let offsets = match Table::find(file, table.clone(), b"stco", 4)? {
            Some(offsets) => offsets,
            None => Table::find(file, table.clone(), b"co64", 8)?.unwrap_or_default(),
        };
        let groupings = Table::find(file, table, b"stsc", 12)?.unwrap_or_default();
        Ok(Self { offsets, groupings, sizes, chunk: 0, packets_per_chunk: 0, packets_left })
    }

    pub fn next(&mut self, file: &mut Region) -> Result<Option<Run>> {
        let Some(row) = self.offsets.peek(file)?.filter(|_| self.packets_left > 0) else {
            return Ok(None);
        };
        let position = Big.number(row, 0, row.len());
        self.offsets.pass();
        self.chunk += 1;
        while let Some(row) = self.groupings.peek(file)?
            && Big.number(row, 0, 4) <= self.chunk
        {
            self.packets_per_chunk = Big.number(row, 4, 4);
            self.groupings.pass();
        }
        let run = Run {
            position,
            count: self.packets_per_chunk.min(self.packets_left),
            sizes: self.sizes,
            ..Run::default()
        };
        self.packets_left -= run.count;
        if let Sizes::Listed { position, step } = &mut self.sizes {
            *position += run.count * *step;
        }
        Ok(Some(run))
    }

    /// Whether the chunks so far hold all the packets that have a size.
    pub fn is_complete(&self) -> bool {
        self.packets_left == 0
    }
}

/// When each packet starts, in the track's ticks.
#[derive(Clone)]
pub struct Times {
    /// How many packets in a row last how long.
    durations: Table,
    time: u64,
    duration: u64,
    left: u64,
}

impl Times {
    pub fn new(file: &mut Region, table: Range<u64>) -> Result<Self> {
        let durations = Table::find(file, table, b"stts", 8)?.unwrap_or_default();
        Ok(Self { durations, time: 0, duration: 0, left: 0 })
    }

    pub fn next(&mut self, file: &mut Region) -> Result<Option<u64>> {
        while self.left == 0 {
            let Some(row) = self.durations.peek(file)? else { return Ok(None) };
            self.left = Big.number(row, 0, 4);
            // Writers do put negative numbers here.
            self.duration = (Big.number(row, 4, 4) as i32).max(0) as u64;
            self.durations.pass();
        }
        let start = self.time;
        self.time += self.duration;
        self.left -= 1;
        Ok(Some(start))
    }
}
