use cepstra_core::{Auto, Emit, Isa, Result, Sample, Sequence, SequenceStage, check};
use serde::{Deserialize, Serialize};

/// Frames of zeros at the end of a clip, for models that expect them.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PadConfig {
    /// Cuts the clip, or pads it, to this many frames. Auto leaves it as it is.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_048_576)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub frames: Auto<usize>,
    /// Whether a clip with more than `frames` frames keeps them all.
    pub keep_longer: bool,
    /// Then pads the clip to a multiple of this many frames.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_048_576)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub multiple: Auto<usize>,
    /// The number of frames added after that.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1_048_576)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub extra: usize,
}

const MOST_FRAMES: usize = 1 << 20;

impl PadConfig {
    /// The step for frames of `len` values.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        self.build_with(0.0, len)
    }

    /// The number of frames beyond which a clip is cut, if there is one.
    pub fn most_frames(&self) -> Option<usize> {
        match self.frames {
            Auto::Is(frames) if !self.keep_longer => Some(frames),
            _ => None,
        }
    }

    /// [`build`](Self::build), with `fill` in place of zeros.
    pub(crate) fn build_with<T: Sample>(&self, fill: f64, len: usize) -> Result<Sequence<T>> {
        let identity = Sequence::identity(len)?;
        check::count("frames", self.frames.or_else(|| 1), 1..=MOST_FRAMES)?;
        check::count("multiple", self.multiple.or_else(|| 1), 1..=MOST_FRAMES)?;
        check::count("extra", self.extra, 0..=MOST_FRAMES)?;
        if *self == (Self { keep_longer: self.keep_longer, ..Self::default() }) {
            return Ok(identity);
        }
        Sequence::new(Pad { config: self.clone(), filler: vec![T::of(fill); len], emitted: 0 })
    }
}

#[derive(Clone)]
struct Pad<T> {
    config: PadConfig,
    filler: Vec<T>,
    emitted: usize,
}

impl<T: Sample> SequenceStage<T> for Pad<T> {
    fn input_len(&self) -> usize {
        self.filler.len()
    }

    fn output_len(&self) -> usize {
        self.filler.len()
    }

    fn push(&mut self, _: Isa, frames: &[T], emit: Emit<T>) {
        let count = (frames.len() / self.filler.len())
            .min(self.config.most_frames().unwrap_or(usize::MAX) - self.emitted);
        self.emitted += count;
        if count > 0 {
            emit(&frames[..count * self.filler.len()]);
        }
    }

    fn finish(&mut self, _: Isa, emit: Emit<T>) {
        (self.emitted..self.frame_count(self.emitted)).for_each(|_| emit(&self.filler));
    }

    fn reset(&mut self) {
        self.emitted = 0;
    }

    fn frame_count(&self, frames: usize) -> usize {
        let PadConfig { frames: least, multiple, extra, .. } = self.config;
        let frames = self.config.most_frames().unwrap_or(frames.max(least.or_else(|| 0)));
        let multiple = multiple.or_else(|| 1);
        frames.div_ceil(multiple).saturating_mul(multiple).saturating_add(extra)
    }
}
