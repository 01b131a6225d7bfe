use std::collections::BinaryHeap;
use std::fmt;

use cepstra_core::{Error, Result, check, limits};
use serde::{Deserialize, Serialize};

/// Adjoining bands of one width, written `[low, high, width]` in Hz.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
#[non_exhaustive]
pub struct BandRange {
    /// The first band's lower edge, a multiple of the width.
    pub low_hz: f64,
    /// The last band's upper edge, a multiple of the width.
    pub high_hz: f64,
    /// The width: Nyquist divided by a power of two.
    pub width_hz: f64,
}

impl From<[f64; 3]> for BandRange {
    fn from([low_hz, high_hz, width_hz]: [f64; 3]) -> Self {
        Self { low_hz, high_hz, width_hz }
    }
}

impl From<BandRange> for [f64; 3] {
    fn from(range: BandRange) -> Self {
        [range.low_hz, range.high_hz, range.width_hz]
    }
}

impl fmt::Display for BandRange {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}, {}, {}]", self.low_hz, self.high_hz, self.width_hz)
    }
}

/// Band `index`, in frequency order, of the 2^`depth` that divide 0 Hz to Nyquist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub depth: u32,
    pub index: usize,
}

impl Node {
    /// The centre as a share of Nyquist.
    pub fn centre(self) -> f64 {
        (self.index as f64 + 0.5) / f64::from(1 << self.depth)
    }

    /// The node at `depth` that contains this one.
    pub fn ancestor(self, depth: u32) -> Self {
        Self { depth, index: self.index >> (self.depth - depth) }
    }

    /// Whether the high-pass filter leads here. Its output is reversed in frequency, so natural
    /// order is the Gray code of frequency order.
    pub fn is_high_pass(self) -> bool {
        (self.index ^ (self.index >> 1)) & 1 == 1
    }
}

/// The nodes of `ranges` below Nyquist, in the order of their centres.
pub(super) fn nodes(
    ranges: &[BandRange],
    frame_length: usize,
    sample_rate: u32,
) -> Result<Vec<Node>> {
    check::sample_rate(sample_rate)?;
    check::count("frame.length", frame_length, 1..=limits::FRAME_SAMPLES)?;
    for range in ranges {
        let sound = 0.0 <= range.low_hz
            && range.low_hz < range.high_hz
            && range.high_hz <= 1e6
            && range.width_hz > 0.0;
        check::require(
            sound,
            "bands",
            range,
            || "it must be [low, high, width] in Hz, with low below high",
        )?;
    }
    check_rate(ranges, sample_rate)?;
    check::require(
        frame_length.is_power_of_two(),
        "frame.length",
        format_args!("{frame_length} samples"),
        || {
            let above = frame_length.next_power_of_two();
            let nearest =
                if above - frame_length <= frame_length - above / 2 { above } else { above / 2 };
            let ms = nearest as f64 * 1e3 / f64::from(sample_rate);
            format!(
                "wavelet packets need a power of two; the nearest is {nearest} samples, or {ms}ms"
            )
        },
    )?;

    let nyquist = f64::from(sample_rate) / 2.0;
    let mut nodes = Vec::new();
    for range in ranges.iter().filter(|range| range.low_hz < nyquist) {
        let depth =
            (nyquist / range.width_hz).log2().round().clamp(0.0, f64::from(frame_length.ilog2()))
                as u32;
        let width_hz = nyquist / f64::from(1 << depth);
        let first = (range.low_hz / width_hz).round();
        let end = (range.high_hz / width_hz).round().max(first + 1.0);
        let nearest = BandRange { low_hz: first * width_hz, high_hz: end * width_hz, width_hz };
        check::require(nearest == *range, "bands", range, || {
            format!(
                "these are not nodes of the tree for {frame_length} samples at {sample_rate} Hz; the nearest are {nearest}"
            )
        })?;
        nodes.extend(
            (first as usize..(end as usize).min(1 << depth)).map(|index| Node { depth, index }),
        );
        check::values_per_frame("number of bands", nodes.len().max(1))?;
    }
    check::require(!nodes.is_empty(), "bands", "[]", || {
        format!("at least one band must lie below Nyquist, {nyquist} Hz")
    })?;
    // A heap is less WebAssembly than `sort`. Positive floats are in the order of their bits.
    let by_centre = nodes.iter().map(|node| (node.centre().to_bits(), node.depth, node.index));
    let sorted = BinaryHeap::from_iter(by_centre).into_sorted_vec();
    Ok(sorted.into_iter().map(|(_, depth, index)| Node { depth, index }).collect())
}

fn check_rate(ranges: &[BandRange], rate: u32) -> Result<()> {
    if rate.is_multiple_of(1000) && (rate / 1000).is_power_of_two() {
        return Ok(());
    }
    // The lowest rate that keeps all that both the signal and the bands hold.
    let needed = ranges.iter().fold(0.0, |top, range| range.high_hz.max(top)) * 2.0;
    let suggested = 1000 * rate.min(needed as u32).div_ceil(1000).next_power_of_two().min(512);
    Err(Error::sample_rate(
        rate,
        suggested,
        "wavelet packets need a rate of 1000 Hz times a power of two",
    ))
}
