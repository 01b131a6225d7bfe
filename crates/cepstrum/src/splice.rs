use cepstra_core::context::{WIDEST, Window, WindowRule, windowed};
use cepstra_core::{Auto, Result, Sample, Sequence, check};
use serde::{Deserialize, Serialize};

use crate::PadConfig;

/// Joins neighbouring frames: output t is frames t·step − before … t·step + after, end to end.
///
/// A step of 1 splices, and a larger one stacks: T frames give ⌈T/step⌉.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SpliceConfig {
    /// The number of earlier frames.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub before: usize,
    /// The number of later frames.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub after: usize,
    /// The number of input frames from one output frame to the next.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub step: usize,
    /// What stands in for frames beyond the clip.
    pub padding: SplicePadding,
    /// First pads the clip to a multiple of this many frames, as SeamlessM4T does.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_048_576)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub multiple: Auto<usize>,
    /// The value of the frames that `multiple` adds.
    #[cfg_attr(feature = "schema", schemars(range(min = -1e15, max = 1e15)))]
    pub fill: f64,
    /// Whether last frames that are too few for a whole step are dropped: T frames give ⌊T/step⌋.
    pub drop_last: bool,
}

/// What stands in for frames beyond a clip's ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SplicePadding {
    /// The first or the last frame.
    Repeat,
    /// Zeros.
    Zeros,
}

impl Default for SpliceConfig {
    fn default() -> Self {
        Self::new(0, 0)
    }
}

impl SpliceConfig {
    /// Each frame with `before` earlier and `after` later ones.
    pub fn new(before: usize, after: usize) -> Self {
        Self {
            before,
            after,
            step: 1,
            padding: SplicePadding::Repeat,
            multiple: Auto::Auto,
            fill: 0.0,
            drop_last: false,
        }
    }

    /// The step for frames of `len` values.
    ///
    /// An output frame has `len·(before + 1 + after)` values.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if a field is out of range, such as a `step`
    /// of 0, or `len` is 0 or makes too long a frame.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_cepstrum::SpliceConfig;
    ///
    /// let spliced = SpliceConfig::new(1, 1).build::<f32>(1)?.apply(&[1.0, 2.0, 3.0])?;
    /// assert_eq!(spliced[0], [1.0, 1.0, 2.0]);
    /// assert_eq!(spliced[1], [1.0, 2.0, 3.0]);
    /// assert_eq!(spliced[2], [2.0, 3.0, 3.0]);
    /// # Ok::<(), cepstra_cepstrum::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        check::count("before", self.before, 0..=WIDEST)?;
        check::count("after", self.after, 0..=WIDEST)?;
        check::count("step", self.step, 1..=WIDEST)?;
        check::number("fill", self.fill, -1e15..=1e15)?;
        let pad = PadConfig { multiple: self.multiple, ..PadConfig::default() };
        let padded = pad.build_with(self.fill, len)?;
        if (self.before, self.after, self.step) == (0, 0, 1) {
            return Ok(padded);
        }
        let rule = Splice { config: self.clone(), len };
        padded.then(windowed(rule, len, [self.before, self.after], self.step)?)
    }
}

#[derive(Clone)]
struct Splice {
    config: SpliceConfig,
    len: usize,
}

impl<T: Sample> WindowRule<T> for Splice {
    fn output_len(&self) -> usize {
        self.len.saturating_mul(self.config.before + 1 + self.config.after)
    }

    fn drops_short_step(&self) -> bool {
        self.config.drop_last
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        for (part, offset) in
            output.chunks_exact_mut(self.len).zip(-(self.config.before as isize)..)
        {
            if self.config.padding == SplicePadding::Zeros && window.get(offset).is_none() {
                part.fill(T::zero());
            } else {
                part.copy_from_slice(window.nearest(offset));
            }
        }
    }
}
