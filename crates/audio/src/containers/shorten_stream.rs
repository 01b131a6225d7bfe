//! Shorten, versions 1 and 2: Robinson, "SHORTEN: Simple lossless and near-lossless waveform
//! compression", Cambridge, 1994. Only decoding finds its blocks, so it hands on 16-bit PCM.

use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result, require};

use crate::bits::Bits;
use crate::pcm::{Coding, Pcm, mu_law};
use crate::region::Region;
use crate::track::{Batch, Codec, Demuxer, Ending, Track};

const LONGEST_BLOCK: u32 = 4096;
/// Room for the longest block at 64 bits a sample.
const COMMAND_BYTES: usize = 1 << 15;
/// The most channels, past samples of a predictor, and past means.
const MOST_OF_EACH: u32 = 64;

#[derive(Clone, Copy, PartialEq)]
enum SampleType {
    Signed8,
    Unsigned8,
    Signed16,
    MuLaw,
}

#[derive(Clone)]
pub struct Stream {
    /// Where the bits start, in bytes.
    start: u64,
    /// The bits read so far.
    position: u64,
    /// Version 2 rounds where version 1 truncates.
    rounds: bool,
    sample_type: SampleType,
    block_len: usize,
    /// The low bits that are 0 in all samples, and so were dropped.
    shift: u32,
    keeps_means: bool,
    channels: Vec<History>,
    ending: Option<Ending>,
}

/// Both are oldest first.
#[derive(Clone)]
struct History {
    samples: Vec<i64>,
    block_means: Vec<i64>,
}

enum Step {
    Block(Vec<i64>),
    Kept(Vec<u8>),
    Setting,
    Quit,
}

impl Stream {
    pub fn open(file: &mut Region, start: u64) -> Result<Self> {
        let damaged = || Error::content("the shorten header is damaged or cut short");
        let [b'a', b'j', b'k', b'g', version, ref rest @ ..] = *file.bytes(start, 64)? else {
            return Err(damaged());
        };
        if !(1..=2).contains(&version) {
            return Err(Error::codec(format_args!("shorten version {version}")));
        }
        let mut bits = Bits::new(rest);
        let fields: Option<Vec<u32>> = (0..6).map(|_| long(&mut bits)).collect();
        let Some(&[type_code, channels, block_len, order, means, skipped]) = fields.as_deref()
        else {
            return Err(damaged());
        };
        let sample_type = match type_code {
            1 => SampleType::Signed8,
            2 => SampleType::Unsigned8,
            3 | 5 => SampleType::Signed16,
            8 => SampleType::MuLaw,
            _ => return Err(Error::codec(format_args!("shorten type {type_code}"))),
        };
        require!(channels > 0 && block_len > 0, "the shorten header is damaged");
        if channels.max(order).max(means) > MOST_OF_EACH || block_len > LONGEST_BLOCK || skipped > 0
        {
            return Err(Error::codec("this kind of shorten"));
        }
        let middle = if sample_type == SampleType::Unsigned8 { 0x80 } else { 0 };
        let history = History {
            samples: vec![0; order.max(3) as usize],
            block_means: vec![middle; means.max(1) as usize],
        };
        Ok(Self {
            start: start + 5,
            position: bits.position as u64,
            rounds: version == 2,
            sample_type,
            block_len: block_len as usize,
            shift: 0,
            keeps_means: means > 0,
            channels: vec![history; channels as usize],
            ending: None,
        })
    }

    pub fn is_mu_law(&self) -> bool {
        self.sample_type == SampleType::MuLaw
    }

    pub fn channels(&self) -> u64 {
        self.channels.len() as u64
    }

    /// The bytes that are kept as they were, before the first samples.
    pub fn kept_header(&self, file: &mut Region) -> Result<Vec<u8>> {
        let mut stream = self.clone();
        let mut header = Vec::new();
        while let Some(Step::Kept(bytes)) = stream.step(file, 0)? {
            header.extend(bytes);
        }
        Ok(header)
    }

    pub fn track(self, format: &'static str, sample_rate: u64) -> Track {
        let pcm = Pcm {
            sample_rate,
            channels: self.channels(),
            coding: Coding::Signed(2),
            order: Order::Little,
        };
        Track::new(format, Codec::Shorten(pcm), self)
    }

    /// Carries out one command. None if it is damaged or cut short.
    fn step(&mut self, file: &mut Region, channel: usize) -> Result<Option<Step>> {
        let mut bits = Bits::new(file.bytes(self.start + self.position / 8, COMMAND_BYTES)?);
        bits.position = (self.position % 8) as usize;
        let step = self.command(&mut bits, channel);
        self.position += bits.position as u64 - self.position % 8;
        Ok(step)
    }

    fn command(&mut self, bits: &mut Bits, channel: usize) -> Option<Step> {
        match unsigned(bits, 2)? {
            4 => return Some(Step::Quit),
            5 => {
                self.block_len =
                    long(bits).filter(|len| (1..=LONGEST_BLOCK).contains(len))? as usize
            }
            6 => self.shift = unsigned(bits, 2).filter(|&shift| shift <= 32)?,
            9 => {
                let bytes =
                    (0..unsigned(bits, 5)?).map(|_| unsigned(bits, 8).map(|byte| byte as u8));
                return bytes.collect::<Option<_>>().map(Step::Kept);
            }
            predictor @ (0..=3 | 7 | 8) => {
                return self.block(bits, predictor, channel).map(Step::Block);
            }
            _ => return None,
        }
        Some(Step::Setting)
    }

    /// Predictors 0 to 3 are polynomials, 7 is linear prediction, and 8 is a block of zeros.
    fn block(&mut self, bits: &mut Bits, predictor: u32, channel: usize) -> Option<Vec<i64>> {
        let rounding = |count: usize| if self.rounds { count as i64 / 2 } else { 0 };
        let mean_shift = if self.rounds && self.keeps_means { self.shift } else { 0 };
        let History { samples: past, block_means } = &mut self.channels[channel];
        let mean = |values: &[i64]| {
            (values.iter().sum::<i64>() + rounding(values.len())) / values.len() as i64
        };
        let offset = mean(block_means) >> mean_shift;

        let mut x = past.clone();
        let width = if predictor == 8 { 0 } else { unsigned(bits, 3).filter(|&k| k < 31)? + 1 };
        let mut weights = Vec::new();
        if predictor == 7 {
            let order = unsigned(bits, 2).filter(|&order| order as usize <= past.len())?;
            weights = (0..order).map(|_| signed(bits, 6)).collect::<Option<_>>()?;
        }
        for n in past.len()..past.len() + self.block_len {
            let predicted = match predictor {
                0 => offset,
                1 => x[n - 1],
                2 => 2 * x[n - 1] - x[n - 2],
                3 => 3 * (x[n - 1] - x[n - 2]) + x[n - 3],
                7 => {
                    let terms = weights.iter().zip(x.iter().rev()).map(|(a, x)| a * (x - offset));
                    offset + ((terms.sum::<i64>() + rounding(64)) >> 5)
                }
                _ => 0,
            };
            let sample = predicted + if predictor == 8 { 0 } else { signed(bits, width)? };
            // There is no checksum, but damage soon runs out of range.
            if sample.abs() > 1 << 15 || (sample << self.shift).abs() > 1 << 24 {
                return None;
            }
            x.push(sample);
        }
        let kept = past.len();
        past.copy_from_slice(&x[self.block_len..]);
        x.drain(..kept);
        if self.keeps_means {
            block_means.remove(0);
            block_means.push(mean(&x) << mean_shift);
        }
        Some(x)
    }

    fn linear(&self, value: i64) -> Option<i16> {
        match self.sample_type {
            SampleType::Signed8 => (value << self.shift << 8).try_into().ok(),
            SampleType::Unsigned8 => (((value << self.shift) - 0x80) << 8).try_into().ok(),
            SampleType::Signed16 => (value << self.shift).try_into().ok(),
            SampleType::MuLaw => Some(mu_law(mu_law_code(value, self.shift))),
        }
    }

    /// One block of every channel, interleaved.
    fn packet(&mut self, file: &mut Region, bytes: &mut Vec<u8>) -> Result<Option<Ending>> {
        let count = self.channels.len();
        let mut channel = 0;
        while channel < count {
            match self.step(file, channel)? {
                Some(Step::Block(block))
                    if channel == 0 || bytes.len() == 2 * count * block.len() =>
                {
                    bytes.resize(2 * count * block.len(), 0);
                    let places = bytes.as_chunks_mut().0.iter_mut().skip(channel).step_by(count);
                    for (place, value) in places.zip(block) {
                        let Some(sample) = self.linear(value) else {
                            return Ok(Ending::early(file));
                        };
                        *place = sample.to_le_bytes();
                    }
                    channel += 1;
                }
                Some(Step::Kept(_) | Step::Setting) => {}
                Some(Step::Quit) if channel == 0 => {
                    return Ok(Ending::at(self.start + 4 * self.position.div_ceil(32)));
                }
                _ => return Ok(Ending::early(file)),
            }
        }
        Ok(None)
    }
}

impl Demuxer for Stream {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        if self.ending.is_none() {
            self.ending = self.packet(file, &mut batch.bytes)?;
            batch.packets.push(0..batch.bytes.len());
        }
        Ok(self.ending)
    }
}

/// µ-law is coded as the rank of its magnitude, among those that are multiples of 2^`shift`.
fn mu_law_code(value: i64, shift: u32) -> u8 {
    let rank = if value < 0 { !value } else { value };
    // The step doubles every 16 codes, so the ranks skip half as many codes in each later segment.
    let mut code = 127;
    let mut intercept = 0;
    for segment in 0..=shift {
        intercept = 8 * i64::from(segment) + intercept / 2;
        code = code.min((rank << (shift - segment)) + intercept);
    }
    (if value < 0 { 127 - code } else { 255 - code }) as u8
}

/// A Rice code: the high bits in unary, then `width` low bits.
fn unsigned(bits: &mut Bits, width: u32) -> Option<u32> {
    let high = u64::from(bits.unary()?);
    (high << width | u64::from(bits.take(width)?)).try_into().ok()
}

/// The sign is the lowest bit.
fn signed(bits: &mut Bits, width: u32) -> Option<i64> {
    let code = i64::from(unsigned(bits, width)?);
    Some(code >> 1 ^ -(code & 1))
}

/// A Rice code that states its own width.
fn long(bits: &mut Bits) -> Option<u32> {
    let width = unsigned(bits, 2).filter(|&width| width <= 32)?;
    unsigned(bits, width)
}
