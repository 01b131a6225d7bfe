use serde::{Deserialize, Serialize};

use crate::{Result, check, limits};

/// HTK counts time in units of 100 ns.
const UNITS_PER_SECOND: f64 = 1e7;

/// The time that an analysis takes to lie between two samples.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(
    rename_all = "kebab-case",
    expecting = "expected \"exact\", \"htk\", a number or { hz = … }"
)]
#[non_exhaustive]
pub enum SamplePeriod {
    /// One over the sample rate.
    #[default]
    Exact,
    /// The same for lengths. For frequencies it is cut to a whole number of 100 ns, as HTK cuts it.
    Htk,
    /// One over this rate, whatever the signal's: a tool that was told another. It is written
    /// `{ hz = 22050 }`.
    Hz(#[cfg_attr(feature = "schema", schemars(range(min = 100, max = 768_000)))] u32),
    /// Like `htk`, from this many units of 100 ns whatever the rate: HTK's `SOURCERATE`.
    #[serde(untagged)]
    Fixed(
        #[cfg_attr(
            feature = "schema",
            schemars(range(min = UNITS_PER_SECOND / 768e3, max = 100_000))
        )]
        f64,
    ),
}

impl SamplePeriod {
    /// The rate in Hz at which times become samples, for a signal at `sample_rate`.
    pub fn rate_for_lengths(self, sample_rate: u32) -> f64 {
        match self {
            Self::Hz(rate) => rate.into(),
            Self::Fixed(units) => UNITS_PER_SECOND / units,
            _ => sample_rate.into(),
        }
    }

    /// The rate in Hz that gives a spectrum's bins their frequencies.
    pub fn rate_for_frequencies(self, sample_rate: u32) -> f64 {
        match self {
            Self::Exact => sample_rate.into(),
            Self::Hz(rate) => rate.into(),
            Self::Htk => UNITS_PER_SECOND / (UNITS_PER_SECOND / f64::from(sample_rate)).floor(),
            Self::Fixed(units) => UNITS_PER_SECOND / units.floor(),
        }
    }

    pub(crate) fn check(self) -> Result<()> {
        const KEY: &str = "frame.sample_period";
        let period = |rate: &u32| UNITS_PER_SECOND / f64::from(*rate);
        let rates = limits::SAMPLE_RATE;
        match self {
            Self::Exact | Self::Htk => Ok(()),
            Self::Hz(rate) => check::count(KEY, rate, rates),
            Self::Fixed(units) => {
                check::number(KEY, units, period(rates.end())..=period(rates.start()))
            }
        }
    }
}
