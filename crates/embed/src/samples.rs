use cepstra_features::engine::check;

use crate::Result;

/// Floats beyond this are plainly 16-bit values.
const LOUDEST: f32 = 16.0;

/// One channel of audio, in either of the forms that programs hold it in.
#[derive(Debug, Clone, Copy)]
pub enum Samples<'a> {
    /// Values in [−1, 1).
    Float(&'a [f32]),
    /// Values that stand for themselves over 32768.
    Short(&'a [i16]),
}

impl<'a> Samples<'a> {
    /// The most samples to work on at once, so that they stay in the cache from step to step.
    pub const PIECE: usize = 1 << 14;

    /// The number of samples.
    pub fn count(self) -> usize {
        match self {
            Self::Float(samples) => samples.len(),
            Self::Short(samples) => samples.len(),
        }
    }

    /// The samples in turn, at most [`PIECE`](Self::PIECE) at a time.
    pub fn pieces(self) -> impl Iterator<Item = Samples<'a>> {
        (0..self.count()).step_by(Self::PIECE).map(move |start| {
            let range = start..self.count().min(start + Self::PIECE);
            match self {
                Self::Float(samples) => Self::Float(&samples[range]),
                Self::Short(samples) => Self::Short(&samples[range]),
            }
        })
    }

    /// `start` is the position of the first sample in its signal.
    pub(crate) fn check(self, start: u64) -> Result<()> {
        match self {
            Self::Float(samples) => Ok(check::samples_within(samples, LOUDEST, start)?),
            Self::Short(_) => Ok(()),
        }
    }

    /// The samples as floats, which are put in `room` if they must be converted.
    pub(crate) fn as_floats(self, room: &'a mut Vec<f32>) -> &'a [f32] {
        match self {
            Self::Float(samples) => samples,
            Self::Short(samples) => {
                room.clear();
                room.extend(samples.iter().map(|&sample| f32::from(sample) / 32768.0));
                room
            }
        }
    }
}
