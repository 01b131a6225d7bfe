//! A part that was decoded to a temporary file, since it can only be decoded from its start.

use std::io::Write;

use cepstra_files::{Result, temporary};
use tempfile::SpooledTempFile;

use crate::block::Block;
use crate::info::AudioInfo;
use crate::mix::Mixer;
use crate::options::Channel;
use crate::part::Part;
use crate::raw::RawFormat;
use crate::region::{Buffered, Region};
use crate::remarks::Remarks;
use crate::uncompressed::Uncompressed;

pub(crate) struct Spooled {
    info: AudioInfo,
    end: Option<u64>,
    spool: Buffered<SpooledTempFile>,
    samples: Uncompressed,
}

impl Spooled {
    /// Only AAC comes here, and `f32` holds its samples exactly.
    pub fn new(part: &mut dyn Part, file: &mut Region, remarks: &mut Remarks) -> Result<Self> {
        let info = part.info().clone();
        let mut spool = temporary::spool();
        let mut mixer = Mixer::default();
        let mut write = |block: Block| {
            let mut bytes = vec![[0; 4]; block.range.len() * info.channels];
            for channel in 0..info.channels {
                let mut plane = Vec::new();
                mixer.channel = Channel::Index(channel);
                mixer.mix::<f32>(&block, &mut plane)?;
                let places = bytes.iter_mut().skip(channel).step_by(info.channels);
                places.zip(plane).for_each(|(place, sample)| *place = sample.to_le_bytes());
            }
            Ok(spool.write_all(bytes.as_flattened()).map_err(temporary::in_temporary_folder)?)
        };
        part.seek(0);
        while part.next(file, remarks, &mut write)? {}
        if mixer.lost > 0 {
            remarks.warn("the file is damaged: what could not be decoded is silence".into());
        }

        let mut spool = Buffered::new(spool)?;
        let format = RawFormat::new(info.sample_rate, info.channels, "f32le")?;
        let layout = format.layout(Some(spool.len()));
        let samples = Uncompressed::new(&mut spool, &layout, remarks)?;
        Ok(Self { info, end: part.end(), spool, samples })
    }
}

impl Part for Spooled {
    fn info(&self) -> &AudioInfo {
        &self.info
    }

    fn next(
        &mut self,
        _: &mut Region,
        remarks: &mut Remarks,
        take: &mut dyn FnMut(Block) -> Result<()>,
    ) -> Result<bool> {
        self.samples.next(&mut self.spool, remarks, take)
    }

    fn len(&mut self, _: &mut Region, remarks: &mut Remarks) -> Result<u64> {
        self.samples.len(&mut self.spool, remarks)
    }

    fn seek(&mut self, sample: u64) {
        self.samples.seek(sample);
    }

    fn end(&self) -> Option<u64> {
        self.end
    }
}
