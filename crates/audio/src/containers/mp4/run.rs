//! Packets that lie side by side: a chunk of the tables, or a run of a fragment.

use std::io;
use std::ops::Range;

use cepstra_files::bytes::Order::Big;

use crate::region::Region;

#[derive(Clone, Default)]
pub struct Run {
    pub position: u64,
    pub count: u64,
    pub sizes: Sizes,
    /// When it starts, in the track's ticks, if a fragment says so.
    pub time: Option<u64>,
    /// Whether a packet's duration comes before its listed size. A long one stands for a pause.
    pub has_durations: bool,
}

#[derive(Clone, Copy)]
pub enum Sizes {
    Same(u64),
    /// Where the next size is, and how far it is from there to the one after.
    Listed {
        position: u64,
        step: u64,
    },
}

impl Default for Sizes {
    fn default() -> Self {
        Self::Same(0)
    }
}

impl Run {
    /// Takes the next packet off. PCM, which has a `stride`, comes many moments at a time.
    pub fn take(&mut self, file: &mut Region, stride: u64) -> io::Result<Range<u64>> {
        const PCM_BYTES: u64 = 1 << 15;
        let time = self.time.take();
        let (count, len) = match &mut self.sizes {
            Sizes::Same(size) if stride > 0 => {
                // QuickTime gives the size of any PCM as 1.
                let size = stride.max(*size);
                let count = self.count.min(PCM_BYTES.div_ceil(size));
                (count, count * size)
            }
            Sizes::Same(size) => (1, *size),
            Sizes::Listed { position, step } => {
                let size = Big.number(file.bytes(*position, 4)?, 0, 4);
                if let Some(time) = time.filter(|_| self.has_durations) {
                    self.time = time.checked_add(Big.number(file.bytes(*position - 4, 4)?, 0, 4));
                }
                *position += *step;
                (1, size)
            }
        };
        let start = self.position;
        self.position = start.saturating_add(len);
        self.count -= count;
        Ok(start..self.position)
    }

    /// Where its last packet ends.
    pub fn end(&self, file: &mut Region) -> io::Result<u64> {
        if let Sizes::Same(size) = self.sizes {
            return Ok(self.position.saturating_add(self.count * size));
        }
        let mut rest = self.clone();
        while rest.count > 0 {
            rest.take(file, 0)?;
        }
        Ok(rest.position)
    }
}
