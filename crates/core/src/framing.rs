use serde::{Deserialize, Serialize};

use crate::frame_shaping::Shaping;
use crate::{Length, Result, Rounding, Sample, SamplePeriod, Transform, Window, check, limits};

/// How a signal is cut into frames, and how each is shaped.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FrameConfig {
    /// The frame length L.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = format!("1 to {} samples", limits::FRAME_SAMPLES)))
    )]
    pub length: Length,
    /// The step H from one frame to the next.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = format!("1 to {} samples", limits::FRAME_SAMPLES)))
    )]
    pub hop: Length,
    /// How times become samples.
    pub rounding: Rounding,
    /// The time between two samples, which HTK does not always take from the sample rate.
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "100 ns")))]
    pub sample_period: SamplePeriod,
    /// Where the first frame lies, and which is the last.
    pub edges: Edges,
    /// Frames are placed as if the signal had this many more samples at its start and at its end. A
    /// negative number means fewer.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = -65_536, max = 65_536))))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "samples")))]
    pub extend: [i32; 2],
    /// What stands in for samples beyond the signal's ends.
    pub padding: Padding,
    /// Whether each frame's mean is subtracted.
    pub remove_dc: bool,
    /// Pre-emphasis within each frame, with `x[−1] = x[0]`, as HTK and Kaldi apply it.
    #[cfg_attr(feature = "schema", schemars(range(min = -1, max = 1)))]
    pub pre_emphasis: f64,
    /// The window, applied last.
    pub window: Window,
}

/// Where frame t starts, and how many frames N samples give, for frames of L samples every H.
/// No samples give no frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Edges {
    /// At tH; whole frames only, as in HTK and Kaldi: 1 + ⌊(N−L)/H⌋.
    #[default]
    Snip,
    /// At tH; the last is padded, as in `python_speech_features`: 1 + ⌈(N−L)/H⌉.
    PadLast,
    /// At tH; the whole frames and one more, as in Sphinx.
    OneMore,
    /// Centred on tH, as in librosa: 1 + ⌊N/H⌋ for even L.
    Centred,
    /// Centred, without the last frame, as in Whisper: ⌊N/H⌋ for even L.
    CentredDropLast,
    /// Centred on (t + ½)H, as in Kaldi without `snip-edges`: N/H, rounded.
    MidHop,
    /// Centred on (t + ½)H, as in HiFi-GAN: ⌊N/H⌋ for even L − H.
    MidHopWhole,
}

/// How a signal a b c continues beyond its ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Padding {
    /// 0 0 | a b c | 0 0
    #[default]
    Zeros,
    /// c b | a b c | b a
    Reflect,
    /// b a | a b c | c b
    Symmetric,
    /// a a | a b c | c c
    Edge,
}

impl Default for FrameConfig {
    fn default() -> Self {
        Self {
            length: Length::Ms(25.0),
            hop: Length::Ms(10.0),
            rounding: Rounding::default(),
            sample_period: SamplePeriod::default(),
            edges: Edges::default(),
            extend: [0, 0],
            padding: Padding::default(),
            remove_dc: false,
            pre_emphasis: 0.0,
            window: Window::default(),
        }
    }
}

impl FrameConfig {
    /// The frames' positions at a sample rate: their length and hop in samples, and their number.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if the rate lies outside
    /// [`limits::SAMPLE_RATE`], if the length or the hop does not come to between 1 and
    /// [`limits::FRAME_SAMPLES`] samples, or if `extend` or `sample_period` is out of range.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_core::{Edges, FrameConfig};
    ///
    /// // 25 ms, every 10 ms.
    /// let mut config = FrameConfig::default();
    /// let framing = config.framing(16_000)?;
    /// assert_eq!(framing.length(), 400);
    /// assert_eq!(framing.hop(), 160);
    /// assert_eq!(framing.count(16_000), 1 + (16_000 - 400) / 160);
    ///
    /// config.edges = Edges::Centred;
    /// assert_eq!(config.framing(16_000)?.count(16_000), 1 + 16_000 / 160);
    /// # Ok::<(), cepstra_core::Error>(())
    /// ```
    pub fn framing(&self, sample_rate: u32) -> Result<Framing> {
        check::sample_rate(sample_rate)?;
        self.sample_period.check()?;
        let most = limits::FRAME_SAMPLES as i32;
        self.extend
            .iter()
            .try_for_each(|&more| check::count("frame.extend", more, -most..=most))?;
        let rate = self.sample_period.rate_for_lengths(sample_rate);
        let samples =
            |name, length: Length| length.samples(name, rate, self.rounding, limits::FRAME_SAMPLES);
        let (length, hop) =
            (samples("frame.length", self.length)?, samples("frame.hop", self.hop)?);
        let Self { edges, extend, padding, .. } = *self;
        Ok(Framing { sample_rate, length, guide_length: length, hop, edges, extend, padding })
    }

    /// The removal of the mean alone, if it is asked for, as a raw energy needs it first.
    pub fn build_dc_removal<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        Shaping::build(&Window::Rectangular.weights(len)?, 0.0, self.remove_dc)
    }

    /// The removal of the mean, the pre-emphasis and the window, for frames of `len` samples.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        check::number("pre_emphasis", self.pre_emphasis, -1.0..=1.0)?;
        Shaping::build(&self.window.weights(len)?, self.pre_emphasis, self.remove_dc)
    }
}

/// The positions of frames in a signal, in samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Framing {
    sample_rate: u32,
    length: usize,
    /// The length of the frames that the edge rule places and counts. These share their middles.
    guide_length: usize,
    hop: usize,
    edges: Edges,
    extend: [i32; 2],
    pub(crate) padding: Padding,
}

impl Framing {
    /// The sample rate in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// The number of samples in a frame.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The number of samples from one frame to the next.
    pub fn hop(&self) -> usize {
        self.hop
    }

    /// Frames of this length and padding, with the middles and the count of those of `first`.
    #[must_use]
    pub fn centred_on(&self, first: &Self) -> Self {
        let Self { guide_length, hop, edges, extend, .. } = *first;
        Self { guide_length, hop, edges, extend, ..*self }
    }

    /// The first sample of a frame; negative in the padding.
    pub fn start(&self, frame: u64) -> i64 {
        let inset = self.guide_length as i64 / 2 - self.length as i64 / 2;
        self.guide_start(frame).saturating_add(inset)
    }

    /// The most samples that must be kept for one frame until it counts.
    pub(crate) fn span(&self) -> usize {
        // A frame that lies some way beyond an end mirrors samples twice as far back.
        let [before, after] = self.extend.map(|more| more.unsigned_abs() as usize);
        self.length.max(self.guide_length) + before + 2 * after
    }

    /// How many samples past the guide's end a frame waits for, if it reads `after` more than its own.
    pub(crate) fn look_ahead(&self, after: usize) -> usize {
        let frame = self.span().div_ceil(self.hop) as u64;
        let guide_end = self.guide_start(frame) as u64 + self.guide_length as u64;
        let end = self.start(frame) as u64 + (self.length + after) as u64;
        let latest = self.hop + self.extend[1].unsigned_abs() as usize;
        let counted = (0..=latest).find(|&more| self.count(guide_end + more as u64) > frame);
        counted.unwrap_or(latest).max(end.saturating_sub(guide_end) as usize)
    }

    fn guide_start(&self, frame: u64) -> i64 {
        let lead = self.lead() + i64::from(self.extend[0]);
        (frame as i64).saturating_mul(self.hop as i64).saturating_sub(lead)
    }

    /// How far the edge rule puts the first frame before the start.
    fn lead(&self) -> i64 {
        let (length, hop) = (self.guide_length as i64, self.hop as i64);
        match self.edges {
            Edges::Snip | Edges::PadLast | Edges::OneMore => 0,
            Edges::Centred | Edges::CentredDropLast => length / 2,
            Edges::MidHop => length / 2 - hop / 2,
            Edges::MidHopWhole => (length - hop) / 2,
        }
    }

    /// The time of a frame's middle, in seconds.
    pub fn time(&self, frame: u64) -> f64 {
        (self.start(frame) as f64 + self.length as f64 / 2.0) / f64::from(self.sample_rate)
    }

    /// The number of frames in a signal of `samples` samples.
    pub fn count(&self, samples: u64) -> u64 {
        let (length, hop) = (self.guide_length as u64, self.hop as u64);
        let whole = |samples: u64| samples.checked_sub(length).map_or(0, |spare| 1 + spare / hop);
        let is_empty = samples == 0;
        let samples = samples.saturating_add_signed((self.extend[0] + self.extend[1]).into());
        let padded = samples.saturating_add_signed(2 * self.lead());
        match self.edges {
            _ if is_empty || samples == 0 => 0,
            Edges::Snip | Edges::Centred | Edges::MidHopWhole => whole(padded),
            Edges::CentredDropLast => whole(padded).saturating_sub(1),
            Edges::PadLast => 1 + samples.saturating_sub(length).div_ceil(hop),
            Edges::OneMore => {
                whole(samples) + u64::from(samples > whole(samples).saturating_mul(hop))
            }
            Edges::MidHop => samples.saturating_add(hop / 2) / hop,
        }
    }
}
