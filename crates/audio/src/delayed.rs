//! Sound that starts after its picture. Silence goes before it, so that its times are a player's.

use cepstra_files::{Result, require};

use crate::block::{Block, Samples};
use crate::info::AudioInfo;
use crate::limits;
use crate::part::Part;
use crate::region::Region;
use crate::remarks::Remarks;

/// The seconds of silence for sound that starts `lead` seconds late.
pub(crate) fn silence_for(lead: f64, remarks: &mut Remarks) -> Result<f64> {
    /// Less comes of rounding, and of an encoder's delay.
    const LEAST_SECONDS: f64 = 0.01;
    if lead.is_nan() || lead < LEAST_SECONDS {
        return Ok(0.0);
    }
    require!(
        lead <= limits::SILENT_SECONDS,
        "its sound starts {lead:.0} s after its picture, and may start {} s after",
        limits::SILENT_SECONDS
    );
    remarks.note("the sound starts after the picture, so silence was put before it".into());
    Ok(lead)
}

pub(crate) struct Delayed {
    part: Box<dyn Part>,
    /// In samples.
    silence: u64,
    silence_left: u64,
}

impl Delayed {
    pub fn by(lead: f64, part: Box<dyn Part>, remarks: &mut Remarks) -> Result<Box<dyn Part>> {
        let rate = f64::from(part.info().sample_rate);
        let silence = (silence_for(lead, remarks)? * rate).round() as u64;
        Ok(if silence == 0 {
            part
        } else {
            Box::new(Self { part, silence, silence_left: silence })
        })
    }
}

impl Part for Delayed {
    fn info(&self) -> &AudioInfo {
        self.part.info()
    }

    fn next(
        &mut self,
        file: &mut Region,
        remarks: &mut Remarks,
        take: &mut dyn FnMut(Block) -> Result<()>,
    ) -> Result<bool> {
        let count = self.silence_left.min(1 << 16);
        if count == 0 {
            return self.part.next(file, remarks, take);
        }
        self.silence_left -= count;
        take(Block::new(Samples::Pause, self.info().channels, count as usize)).map(|()| true)
    }

    fn len(&mut self, file: &mut Region, remarks: &mut Remarks) -> Result<u64> {
        Ok(self.silence + self.part.len(file, remarks)?)
    }

    fn seek(&mut self, sample: u64) {
        self.silence_left = self.silence.saturating_sub(sample);
        self.part.seek(sample.saturating_sub(self.silence));
    }

    fn must_restart_for(&self, sample: u64) -> bool {
        self.part.must_restart_for(sample.saturating_sub(self.silence))
    }

    fn end(&self) -> Option<u64> {
        self.part.end()
    }
}
