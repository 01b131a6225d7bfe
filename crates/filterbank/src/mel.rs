use cepstra_core::{Auto, Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::bank::Assembly;
use crate::bins::hz_range;
use crate::scale::spread;
use crate::{Bins, Filterbank, Normalise, Scale, SpectralBank, Vtln, triangle};

/// Triangles of one width, evenly spaced on a frequency scale.
///
/// With half-width h, the centres run from low + h to high − h. By default each triangle ends at
/// its neighbours' centres; a fixed width and more filters make the dense bank of Hönig, Stemmer,
/// Hacker and Brugnara (2005).
///
/// [`design`](SpectralBank::design) gives the weights, as `count` filters × bins, and lists the
/// errors.
///
/// # Examples
///
/// On a linear scale, three filters divide the range into four equal parts. On the mel scale they
/// lie lower.
///
/// ```
/// use cepstra_filterbank::{Bins, MelBank, Scale, SpectralBank, Vtln};
///
/// let bins = Bins::of_fft(512, 16_000)?;
/// let mut bank = MelBank::new(3);
/// let mel = bank.design(&bins, &Vtln::default())?;
/// let halfway = Scale::Mel.hz(Scale::Mel.position(8000.0) / 2.0);
/// assert!((mel.centres()[1] - halfway).abs() < 1e-6);
///
/// bank.scale = Scale::Linear;
/// let linear = bank.design(&bins, &Vtln::default())?;
/// assert_eq!(linear.centres(), [2000.0, 4000.0, 6000.0]);
/// # Ok::<(), cepstra_filterbank::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MelBank {
    /// The number of filters. Auto is one per bin.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 262_144)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: Auto<usize>,
    /// The filters are as wide as in an ordinary bank of this many, which need not be whole:
    /// h = (high − low)/(this + 1). Auto is `count`.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub width_as_in: Auto<f64>,
    /// The lowest edge in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 to below `high_hz`")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The highest edge in Hz. Zero or less counts down from Nyquist.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "above minus Nyquist, up to Nyquist"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// The scale on which the filters are evenly spaced.
    pub scale: Scale,
    /// The axis on which the sides are straight.
    pub slope_axis: SlopeAxis,
    /// Whether each triangle ends as many Hz above its centre as it starts below, as in SpeechBrain.
    pub symmetric: bool,
    /// How the triangles' corners are moved to the bins.
    pub edge_rule: EdgeRule,
    /// Whether the first and last filters are centred on `low_hz` and `high_hz`. Their outer halves
    /// then take the spectrum mirrored at those frequencies.
    pub mirror: bool,
    /// How each filter is scaled.
    pub normalise: Normalise,
    /// Whether a filter may cover no bin.
    pub allow_empty: bool,
}

/// The axis on which a triangle's sides are straight.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SlopeAxis {
    /// The bank's scale, as in HTK and Kaldi.
    Scale,
    /// Hz, as in librosa and Sphinx.
    Hz,
}

/// How a triangle's corners meet the bins of an FFT of size N.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EdgeRule {
    /// They stay where they are.
    Exact,
    /// They move to the nearest bin, as in Sphinx.
    NearestBin,
    /// They move to bin ⌊(N+1)·f/rate⌋, as in `python_speech_features`.
    FloorBin,
    /// They stay, but bins within half a bin of the bank's ends are left out, as in HTK.
    InnerBins,
}

impl Default for MelBank {
    fn default() -> Self {
        Self::new(24)
    }
}

impl MelBank {
    /// `count` mel filters from 0 Hz to Nyquist, each summing to 1.
    pub fn new(count: usize) -> Self {
        Self {
            count: Auto::Is(count),
            width_as_in: Auto::Auto,
            low_hz: 0.0,
            high_hz: 0.0,
            scale: Scale::Mel,
            slope_axis: SlopeAxis::Scale,
            symmetric: false,
            edge_rule: EdgeRule::Exact,
            mirror: false,
            normalise: Normalise::Sum,
            allow_empty: false,
        }
    }

    /// Hönig's dense bank: one filter per bin, each as wide as in the bank of 24.
    pub fn dense() -> Self {
        Self { count: Auto::Auto, width_as_in: Auto::Is(24.0), ..Self::default() }
    }

    fn on_slope_axis(&self, hz: f64) -> f64 {
        if self.slope_axis == SlopeAxis::Hz { hz } else { self.scale.position(hz) }
    }
}

impl SpectralBank for MelBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        self.scale.check()?;
        let count = self.count.or_else(|| bins.hz.len());
        check::values_per_frame("count", count)?;
        let width_as_in = self.width_as_in.or_else(|| count as f64);
        check::number("width_as_in", width_as_in, 1.0..=1e6)?;
        let (low_hz, high_hz) = hz_range(self.low_hz, self.high_hz, bins.nyquist)?;
        let warp = vtln.over(low_hz, high_hz, bins.nyquist)?;
        let grid = Grid::new(self.edge_rule, bins)?;

        let (low, high) = (self.scale.position(low_hz), self.scale.position(high_hz));
        let half_width = (high - low) / (width_as_in + 1.0);
        let inset = if self.mirror { 0.0 } else { half_width };
        let positions: Vec<f64> = bins.hz.iter().map(|&hz| self.on_slope_axis(hz)).collect();
        let ends = [low_hz, high_hz].map(|hz| self.on_slope_axis(hz));

        let mut assembly = Assembly::new(bins, self.normalise, self.allow_empty);
        for i in 0..count {
            let centre = spread(low + inset, high - inset, i, count);
            let mut corners_hz = [centre - half_width, centre, centre + half_width]
                .map(|at| grid.snap(warp.apply(self.scale.hz(at))));
            if self.symmetric {
                corners_hz[2] = 2.0 * corners_hz[1] - corners_hz[0];
            }
            let corners = corners_hz.map(|hz| self.on_slope_axis(hz));
            let (start, mut weights) = triangle::sample(&positions, corners);
            for (weight, bin) in weights.iter_mut().zip(start..) {
                if self.mirror {
                    *weight = mirrored_height(positions[bin], corners, ends);
                }
                if !grid.keeps(bin, low_hz, high_hz) {
                    *weight = 0.0;
                }
            }
            assembly.add(corners_hz, (start, weights))?;
        }
        Ok(assembly.finish())
    }
}

/// The triangle's height at `x` and at its images in both `ends`. An end is its own image.
fn mirrored_height(x: f64, corners: [f64; 3], ends: [f64; 2]) -> f64 {
    if x < ends[0] || x > ends[1] {
        return 0.0;
    }
    let images = ends.iter().filter(|&&end| end != x).map(|end| 2.0 * end - x);
    images.chain([x]).map(|x| triangle::height(x, corners)).sum()
}

/// An [`EdgeRule`] on the bins of one FFT.
struct Grid {
    rule: EdgeRule,
    size: f64,
    rate: f64,
}

impl Grid {
    fn new(rule: EdgeRule, bins: &Bins) -> Result<Self> {
        match (rule, bins.fft_size) {
            (EdgeRule::Exact, size) | (_, size @ Some(_)) => {
                Ok(Self { rule, size: size.unwrap_or(1) as f64, rate: 2.0 * bins.nyquist })
            }
            _ => Err(Error::parameter(
                "edge_rule",
                format_args!("{rule:?}"),
                "only \"exact\" suits a spectrum whose bins are not evenly spaced",
            )),
        }
    }

    fn snap(&self, hz: f64) -> f64 {
        let bin = match self.rule {
            EdgeRule::Exact | EdgeRule::InnerBins => return hz,
            EdgeRule::NearestBin => (hz * self.size / self.rate + 0.5).floor(),
            EdgeRule::FloorBin => (hz * (self.size + 1.0) / self.rate + 1e-9).floor(),
        };
        bin * self.rate / self.size
    }

    fn keeps(&self, bin: usize, low_hz: f64, high_hz: f64) -> bool {
        let nearest = |hz: f64| (hz * self.size / self.rate + 0.5) as usize;
        self.rule != EdgeRule::InnerBins || (nearest(low_hz) < bin && bin < nearest(high_hz))
    }
}
