//! The parts of a file, one after another, at the rate of the first.

use cepstra_core::{Resampler, Sample};
use cepstra_files::{Error, Result, require};

use crate::block::Block;
use crate::info::AudioInfo;
use crate::mix::Mixer;
use crate::open;
use crate::part::Part;
use crate::region::Region;
use crate::remarks::Remarks;
use crate::resample::resampler;
use crate::spooled::Spooled;

pub(crate) struct Recording {
    info: AudioInfo,
    /// Only one part is open at a time. None after the last.
    current: Option<Current>,
    /// The origin of the first part.
    start: u64,
    /// Every part's origin and first sample, once the length was asked for.
    index: Vec<(u64, u64)>,
    len: u64,
    /// The sum of the resamplers' sizes, which bounds the time spent on designing them.
    conversion_cost: u64,
}

struct Current {
    part: Box<dyn Part>,
    origin: u64,
    conversion: Option<Conversion>,
    has_ended: bool,
}

/// Takes a later part to the first one's rate.
struct Conversion {
    resampler: Resampler<f64>,
    /// Samples to drop, which came before a sought one.
    early: u64,
}

impl Recording {
    /// `part` starts at the origin of `file`. Its rate may differ from `info`'s.
    pub fn new(
        file: &mut Region,
        info: AudioInfo,
        part: Box<dyn Part>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let start = file.origin();
        if let Some(end) = part.end() {
            // This warns at once of bytes that a header does not count.
            open::find_following(file, end, remarks)?;
            file.set_origin(start);
        }
        let mut recording =
            Self { info, current: None, start, index: Vec::new(), len: 0, conversion_cost: 0 };
        recording.enter(file, part, remarks)?;
        Ok(recording)
    }

    pub fn info(&self) -> &AudioInfo {
        &self.info
    }

    /// Appends the next samples, which may be none, and tells whether the recording goes on.
    pub fn next<T: Sample>(
        &mut self,
        file: &mut Region,
        mixer: &mut Mixer,
        remarks: &mut Remarks,
        output: &mut Vec<T>,
    ) -> Result<bool> {
        let Some(current) = &mut self.current else { return Ok(false) };
        file.set_origin(current.origin);
        if current.has_ended {
            return self.enter_following(file, remarks);
        }
        let mut channels = self.info.channels;
        let mut unconverted = Vec::new();
        let mut take = |block: Block| {
            channels = block.channels;
            match current.conversion {
                None => mixer.mix(&block, output),
                Some(_) => mixer.mix(&block, &mut unconverted),
            }
        };
        current.has_ended = !current.part.next(file, remarks, &mut take)?;
        if let Some(conversion) = &mut current.conversion {
            conversion.run(&unconverted, current.has_ended, output)?;
        }
        if channels != self.info.channels {
            remarks.note(format!(
                "the number of channels changes from {} to {channels} within the file",
                self.info.channels
            ));
        }
        Ok(true)
    }

    /// Makes `sample` the next one, and gives the number of samples in all parts.
    pub fn seek(&mut self, file: &mut Region, sample: u64, remarks: &mut Remarks) -> Result<u64> {
        if self.index.is_empty() {
            self.measure(file, remarks)?;
        }
        let sample = sample.min(self.len);
        let (origin, first) = self.index[self.index.partition_point(|part| part.1 <= sample) - 1];
        let rate = u64::from(self.info.sample_rate);
        let current = self.reopen(file, origin, remarks)?;
        current.part.len(file, remarks)?;
        current.has_ended = false;

        let mut sample = sample - first;
        if let Some(conversion) = &mut current.conversion {
            // The two rates are in step at whole seconds, and no filter reaches back two of them.
            let second = (sample / rate).saturating_sub(2);
            conversion.resampler.reset();
            conversion.early = sample - second * rate;
            sample = second * u64::from(current.part.info().sample_rate);
        }
        if current.part.must_restart_for(sample) {
            current.part = Box::new(Spooled::new(&mut *current.part, file, remarks)?);
        }
        current.part.seek(sample);
        Ok(self.len)
    }

    fn measure(&mut self, file: &mut Region, remarks: &mut Remarks) -> Result<()> {
        let rate = u128::from(self.info.sample_rate);
        let mut index = Vec::new();
        let mut len = 0;
        loop {
            let origin = match &self.current {
                Some(current) if !index.is_empty() => current.origin,
                _ => self.start,
            };
            let part = &mut self.reopen(file, origin, remarks)?.part;
            index.push((origin, len));
            let own_len = u128::from(part.len(file, remarks)?);
            len += (own_len * rate).div_ceil(part.info().sample_rate.into()) as u64;
            if !self.enter_following(file, remarks)? {
                self.index = index;
                self.len = len;
                return Ok(());
            }
        }
    }

    /// Makes the part that was found at `origin` the current one.
    fn reopen(
        &mut self,
        file: &mut Region,
        origin: u64,
        remarks: &mut Remarks,
    ) -> Result<&mut Current> {
        file.set_origin(origin);
        if self.current.as_ref().is_none_or(|current| current.origin != origin) {
            let part = open::again(file, remarks)?;
            self.conversion_cost = 0;
            self.enter(file, part, remarks)?;
        }
        self.current.as_mut().ok_or_else(|| Error::content("the file changed while it was read"))
    }

    /// Moves on from a part whose end is known, and tells whether another follows it.
    fn enter_following(&mut self, file: &mut Region, remarks: &mut Remarks) -> Result<bool> {
        let Some(end) = self.current.as_ref().and_then(|current| current.part.end()) else {
            return Ok(false);
        };
        let Some(part) = open::following(file, end, remarks)? else { return Ok(false) };
        self.enter(file, part, remarks)?;
        Ok(true)
    }

    fn enter(&mut self, file: &Region, part: Box<dyn Part>, remarks: &mut Remarks) -> Result<()> {
        let from = part.info().sample_rate;
        let to = self.info.sample_rate;
        let mut conversion = None;
        if from != to {
            require!(
                self.conversion_cost <= (1 << 23) + 16 * (file.origin() - self.start),
                "the rate changes too often within the file"
            );
            let resampler = resampler(from, to)?;
            self.conversion_cost += resampler.delay() as u64 * u64::from(to.div_ceil(from));
            conversion = Some(Conversion { resampler, early: 0 });
            remarks.note(format!(
                "the rate changes to {from} Hz within the file; that part was resampled to {to} Hz"
            ));
        }
        self.current = Some(Current { part, origin: file.origin(), conversion, has_ended: false });
        Ok(())
    }
}

impl Conversion {
    fn run<T: Sample>(&mut self, input: &[f64], is_last: bool, output: &mut Vec<T>) -> Result<()> {
        let mut converted = Vec::new();
        self.resampler.push(input, &mut converted)?;
        if is_last {
            self.resampler.finish(&mut converted);
        }
        let dropped = self.early.min(converted.len() as u64);
        self.early -= dropped;
        output.extend(converted[dropped as usize..].iter().map(|&sample| T::of(sample)));
        Ok(())
    }
}
