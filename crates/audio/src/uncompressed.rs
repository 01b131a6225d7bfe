//! A part whose samples have a fixed size and lie side by side.

use cepstra_files::Result;

use crate::block::Block;
use crate::containers::{signature, tags};
use crate::info::AudioInfo;
use crate::part::Part;
use crate::pcm::{Layout, Pcm};
use crate::region::Region;
use crate::remarks::Remarks;

pub(crate) struct Uncompressed {
    info: AudioInfo,
    pcm: Pcm,
    start: u64,
    end: u64,
    position: u64,
}

impl Uncompressed {
    pub fn new(file: &mut Region, layout: &Layout, remarks: &mut Remarks) -> Result<Self> {
        let info = layout.pcm.info(layout.format)?;
        let stride = layout.pcm.stride() as u64;
        let start = layout.start.min(file.len());
        let present = file.len() - start;
        let end = match layout.len {
            Some(len) => {
                if len / stride > present / stride {
                    remarks.warn_truncated(present / stride, len / stride);
                }
                start + len.min(present)
            }
            None => {
                let next_file = signature::find_repeated(file, start)?.unwrap_or(file.len());
                tags::audio_end(file, start..next_file, layout.pcm.order)?
            }
        };
        Ok(Self { info, pcm: layout.pcm, start, end, position: 0 })
    }

    fn samples(&self) -> u64 {
        (self.end - self.start) / self.pcm.stride() as u64
    }
}

impl Part for Uncompressed {
    fn info(&self) -> &AudioInfo {
        &self.info
    }

    fn next(
        &mut self,
        file: &mut Region,
        _: &mut Remarks,
        take: &mut dyn FnMut(Block) -> Result<()>,
    ) -> Result<bool> {
        const PIECE_BYTES: usize = 1 << 15;
        let stride = self.pcm.stride();
        let count = (self.samples() - self.position).min(PIECE_BYTES.div_ceil(stride) as u64);
        if count == 0 {
            return Ok(false);
        }
        let first = self.start + self.position * stride as u64;
        take(Block::coded(self.pcm, file.bytes(first, count as usize * stride)?))?;
        self.position += count;
        Ok(true)
    }

    fn len(&mut self, _: &mut Region, _: &mut Remarks) -> Result<u64> {
        Ok(self.samples())
    }

    fn seek(&mut self, sample: u64) {
        self.position = sample.min(self.samples());
    }

    fn end(&self) -> Option<u64> {
        Some(self.end)
    }
}
