//! From a decoder's samples to one channel in the caller's precision, in one pass.

use std::ops::Range;

use cepstra_core::Sample;
use cepstra_core::compiled_once;
use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Result, require};

use crate::block::{Block, Samples};
use crate::options::Channel;
use crate::pcm::{Coding, Pcm, a_law, mu_law};

/// Also watches for what would make the result useless without looking wrong.
#[derive(Default)]
pub(crate) struct Mixer {
    pub channel: Channel,
    /// The number of samples that are silence in place of damage.
    pub lost: u64,
    energies: Energies,
    pub floats: Floats,
}

/// What is done with samples that are stored as floats.
#[derive(Default, Clone, Copy)]
pub(crate) enum Floats {
    #[default]
    AsTheyAre,
    /// They are refused if they lie far beyond full scale.
    Watched,
    DividedBy(f64),
}

compiled_once!(fn mix = Mixer::append, (mixer: &mut Mixer, block: &Block, output: &mut Vec<T>) -> Result<()>);

impl Mixer {
    /// Appends the block to `output`.
    pub fn mix<T: Sample>(&mut self, block: &Block, output: &mut Vec<T>) -> Result<()> {
        mix(self, block, output)
    }

    fn append<T: Sample>(&mut self, block: &Block, output: &mut Vec<T>) -> Result<()> {
        let Block { channels, ref range, .. } = *block;
        // A mono stretch of a stereo file is in both of its channels.
        let pick = match self.channel {
            _ if channels == 1 => Some(0),
            Channel::Auto | Channel::Mean => None,
            Channel::Index(index) => {
                require!(
                    index < channels,
                    "there is no channel {index} in a later part of the file, which has {channels}"
                );
                Some(index)
            }
        };
        let start = output.len();
        let pass =
            Pass { channels, range: range.clone(), pick, energies: &mut self.energies, output };
        match &block.samples {
            Samples::Coded(pcm, bytes) => {
                pass.coded(pcm, bytes);
                if matches!(pcm.coding, Coding::Float32 | Coding::Float64) {
                    self.floats.apply(&mut output[start..])?;
                }
            }
            Samples::Floats(words) => pass.interleaved(words, |word| T::of(word.into())),
            Samples::Shorts(words) => pass.interleaved(words, from_i16),
            Samples::FloatPlanes(planes) => pass.planar(planes, |word| T::of(word.into())),
            Samples::IntegerPlanes(planes) => pass.planar(planes, from_i32),
            Samples::Lost => {
                output.resize(start + range.len(), T::zero());
                self.lost += range.len() as u64;
            }
            Samples::Pause => output.resize(start + range.len(), T::zero()),
        }
        Ok(())
    }

    /// Whether the channels that were averaged since [`forget`](Self::forget) cancel each other.
    pub fn has_cancelled(&self) -> bool {
        self.energies.show_cancelling()
    }

    pub fn forget(&mut self) {
        self.energies = Energies::default();
    }
}

impl Floats {
    fn apply<T: Sample>(self, samples: &mut [T]) -> Result<()> {
        // 24 dB above full scale.
        let is_huge = |sample: &T| sample.abs() > T::of(16.0);
        match self {
            Self::DividedBy(scale) => samples.iter_mut().for_each(|sample| *sample /= T::of(scale)),
            Self::Watched if samples.iter().fold(false, |any, sample| any | is_huge(sample)) => {
                let sizes = samples.iter().filter(|own| own.is_finite() && is_huge(own));
                let peak = sizes.map(|sample| sample.abs().as_f64()).fold(0.0, f64::max);
                require!(
                    peak == 0.0,
                    "the samples are floats that reach {peak:.0}, where full scale is 1; if they \
                     were saved at 16-bit scale, pass `Options::full_scale = 32768`, or else \
                     `Options::full_scale = 1`"
                );
            }
            _ => {}
        }
        Ok(())
    }
}

fn from_i16<T: Sample>(word: i16) -> T {
    T::of(word.into()) * T::of(1.0 / 32768.0)
}

fn from_i32<T: Sample>(word: i32) -> T {
    T::of(word.into()) * T::of(1.0 / 2_147_483_648.0)
}

struct Pass<'a, T> {
    channels: usize,
    range: Range<usize>,
    /// None for the mean.
    pick: Option<usize>,
    energies: &'a mut Energies,
    output: &'a mut Vec<T>,
}

impl<T: Sample> Pass<'_, T> {
    /// Each common coding has a loop of its own, which the compiler vectorises.
    fn coded(self, pcm: &Pcm, bytes: &[u8]) {
        let order = pcm.order;
        match (pcm.coding, order) {
            (Coding::Signed(2), Little) => self.words(bytes, |w| from_i16(i16::from_le_bytes(w))),
            (Coding::Signed(2), Big) => self.words(bytes, |w| from_i16(i16::from_be_bytes(w))),
            (Coding::Signed(3), Little) => {
                self.words(bytes, |[a, b, c]| from_i32(i32::from_le_bytes([0, a, b, c])));
            }
            (Coding::Signed(4), Little) => self.words(bytes, |w| from_i32(i32::from_le_bytes(w))),
            (Coding::Float32, Little) => self.words(bytes, |w| T::of(f32::from_le_bytes(w).into())),
            (Coding::MuLaw, _) => self.interleaved(bytes, |byte| from_i16(mu_law(byte))),
            (Coding::ALaw, _) => self.interleaved(bytes, |byte| from_i16(a_law(byte))),
            (coding, _) => {
                let words: Vec<u64> = (bytes.chunks_exact(coding.bytes()))
                    .map(|word| order.number(word, 0, word.len()))
                    .collect();
                self.interleaved(&words, |word| T::of(coding.value(word)));
            }
        }
    }

    fn words<const N: usize>(self, bytes: &[u8], value: impl Fn([u8; N]) -> T) {
        self.interleaved(bytes.as_chunks().0, value);
    }

    fn interleaved<W: Copy>(self, words: &[W], value: impl Fn(W) -> T) {
        let Self { channels, range, pick, energies, output } = self;
        let words = &words[range.start * channels..range.end * channels];
        let moments = words.chunks_exact(channels);
        match pick {
            Some(_) if channels == 1 => output.extend(words.iter().map(|&word| value(word))),
            Some(index) => output.extend(moments.map(|all| value(all[index]))),
            None => {
                for all in moments.clone().step_by(Energies::STRIDE) {
                    energies.add(all.iter().map(|&word| value(word).as_f64()));
                }
                let count = T::of(channels as f64);
                if channels == 2 {
                    let pairs = words.as_chunks().0.iter();
                    output.extend(pairs.map(|&[a, b]| (value(a) + value(b)) * T::of(0.5)));
                } else {
                    let sum = |all: &[W]| all.iter().fold(T::zero(), |sum, &w| sum + value(w));
                    output.extend(moments.map(|all| sum(all) / count));
                }
            }
        }
    }

    fn planar<W: Copy>(self, planes: &[&[W]], value: impl Fn(W) -> T) {
        let Self { channels, range, pick, energies, output } = self;
        let start = output.len();
        output.extend(planes[pick.unwrap_or(0)][range.clone()].iter().map(|&word| value(word)));
        if pick.is_some() {
            return;
        }
        for n in range.clone().step_by(Energies::STRIDE) {
            energies.add(planes.iter().map(|plane| value(plane[n]).as_f64()));
        }
        let sums = &mut output[start..];
        for plane in &planes[1..] {
            sums.iter_mut().zip(&plane[range.clone()]).for_each(|(sum, &word)| *sum += value(word));
        }
        let count = T::of(channels as f64);
        sums.iter_mut().for_each(|sum| *sum /= count);
    }
}

/// (Σx)² and Σx² over the channels, summed over time. They are equal for unrelated channels.
#[derive(Default)]
struct Energies {
    of_sum: f64,
    of_channels: f64,
    /// Σ(Σx²)², which tells a few clicks from a signal.
    squared: f64,
    /// The moments that are not silent, and those in which the channels cancel.
    sounding: u64,
    cancelled: u64,
    /// The latest such moments in a row in which they cancel by 30 dB, and the most so far.
    streak: u64,
    longest_streak: u64,
    latest: f64,
}

impl Energies {
    /// Every so many samples are enough to tell. It is prime, so that it is in step with few tones.
    const STRIDE: usize = 61;

    fn add(&mut self, channels: impl Iterator<Item = f64>) {
        let (sum, energy) = channels.fold((0.0, 0.0), |(sum, energy), x| (sum + x, energy + x * x));
        self.of_sum += sum * sum;
        self.of_channels += energy;
        self.squared += energy * energy;
        // Idle lines may rest at opposite levels, as A-law's do.
        if std::mem::replace(&mut self.latest, energy) != energy && energy > 1e-8 {
            self.sounding += 1;
            self.cancelled += u64::from(sum * sum < 0.1 * energy);
            self.streak = if sum * sum < 1e-3 * energy { self.streak + 1 } else { 0 };
            self.longest_streak = self.longest_streak.max(self.streak);
        }
    }

    /// Whether the mean is 10 dB below that of unrelated channels, on at least eight loud moments or
    /// on most of many. A stretch that vanishes is enough too, as in clips that were joined.
    fn show_cancelling(&self) -> bool {
        let is_broad = self.of_channels.powi(2) >= 8.0 * self.squared
            || self.cancelled >= 16 && 4 * self.cancelled >= 3 * self.sounding;
        self.of_sum < 0.1 * self.of_channels && is_broad || self.longest_streak >= 128
    }
}
