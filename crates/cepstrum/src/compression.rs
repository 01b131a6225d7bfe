use std::f64::consts::LOG10_E;

use cepstra_core::simd::{Lanes, exp, ln, ln_of_each};
use cepstra_core::{Auto, Block, Result, Sample, Sequence, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::dynamic_range::DynamicRange;

/// The logarithm of each band: `gain·log(max(x + add, floor)) + offset`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LogConfig {
    /// The base of the logarithm, or decibels.
    pub unit: LogUnit,
    /// The least value under the logarithm.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub floor: f64,
    /// A constant added before the floor.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub add: f64,
    /// Raises values to within this many dB of the clip's largest, which needs the whole clip.
    /// Auto sets no such floor.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "dB")))]
    pub dynamic_range_db: Auto<f64>,
    /// Subtracts the logarithm of the clip's largest value, as librosa's `ref=np.max` does. This
    /// needs the whole clip.
    pub relative_to_peak: bool,
    /// A factor on the logarithm.
    #[cfg_attr(feature = "schema", schemars(range(min = 1e-6, max = 1_000_000)))]
    pub gain: f64,
    /// A constant added last.
    #[cfg_attr(feature = "schema", schemars(range(min = -1_000_000, max = 1_000_000)))]
    pub offset: f64,
}

/// A logarithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LogUnit {
    /// ln x.
    Ln,
    /// log₁₀ x.
    Log10,
    /// 10·log₁₀ x.
    Db,
}

impl Default for LogConfig {
    fn default() -> Self {
        Self {
            unit: LogUnit::Ln,
            floor: 1e-10,
            add: 0.0,
            dynamic_range_db: Auto::Auto,
            relative_to_peak: false,
            gain: 1.0,
            offset: 0.0,
        }
    }
}

impl LogConfig {
    /// The transform for frames of `len` bands, without the steps that need the clip's peak.
    ///
    /// Frames keep their length. [`build_dynamic_range`](Self::build_dynamic_range) gives the other
    /// steps.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `len` is 0 or a field is out of range, such
    /// as a `floor` of 0.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_cepstrum::{LogConfig, LogUnit};
    ///
    /// let mut log = LogConfig::default();
    /// log.unit = LogUnit::Db;
    /// let levels = log.build::<f32>(3)?.apply(&[1.0, 100.0, 0.0])?;
    ///
    /// // The silent band has the floor of 10⁻¹⁰.
    /// let rounded: Vec<f32> = levels.iter().map(|db| db.round()).collect();
    /// assert_eq!(rounded, [0.0, 20.0, -100.0]);
    /// # Ok::<(), cepstra_cepstrum::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        check::floor("floor", self.floor)?;
        check::number("add", self.add, 0.0..=1e30)?;
        check::number("offset", self.offset, -1e6..=1e6)?;
        let [floor, add, factor, offset] =
            [self.floor, self.add, self.factor()?, self.offset].map(T::of);
        Transform::new(Compression { len, floor, add, factor, offset, exponentiate: false })
    }

    /// Whether a step depends on the clip's largest value.
    pub fn needs_peak(&self) -> bool {
        self.dynamic_range_db != Auto::Auto || self.relative_to_peak
    }

    /// The dynamic range and the peak's subtraction, if they are asked for, on the first `bands` of
    /// each frame's `len` values.
    pub fn build_dynamic_range<T: Sample>(&self, bands: usize, len: usize) -> Result<Sequence<T>> {
        if !self.needs_peak() {
            return Sequence::identity(len);
        }
        let range = match self.dynamic_range_db {
            Auto::Auto => None,
            Auto::Is(db) => {
                check::number("dynamic_range_db", db, 0.0..=1e3)?;
                Some(T::of(self.factor()? * db / (10.0 * LOG10_E)))
            }
        };
        check::count("number of bands", bands, 1..=len)?;
        let new_peak = self.relative_to_peak.then(|| T::of(self.offset));
        Sequence::whole_clip(DynamicRange { bands, len, range, new_peak })
    }

    /// The factor on the natural logarithm.
    fn factor(&self) -> Result<f64> {
        check::number("gain", self.gain, 1e-6..=1e6)?;
        Ok(match self.unit {
            LogUnit::Ln => self.gain,
            LogUnit::Log10 => self.gain * LOG10_E,
            LogUnit::Db => self.gain * 10.0 * LOG10_E,
        })
    }
}

/// The power law of loudness: `max(x, floor)^exponent`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PowerLawConfig {
    /// The exponent. PLP's cube root is 0.33.
    #[cfg_attr(feature = "schema", schemars(range(min = 0.001, max = 1)))]
    pub exponent: f64,
    /// The least value before the power.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub floor: f64,
}

impl Default for PowerLawConfig {
    fn default() -> Self {
        Self { exponent: 0.33, floor: 1e-10 }
    }
}

impl PowerLawConfig {
    /// The transform for frames of `len` bands.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        check::floor("floor", self.floor)?;
        check::number("exponent", self.exponent, 1e-3..=1.0)?;
        let [floor, add, factor, offset] = [self.floor, 0.0, self.exponent, 0.0].map(T::of);
        Transform::new(Compression { len, floor, add, factor, offset, exponentiate: true })
    }
}

#[derive(Clone)]
struct Compression<T> {
    len: usize,
    floor: T,
    add: T,
    factor: T,
    offset: T,
    exponentiate: bool,
}

impl<T: Sample> Stage<T> for Compression<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        logarithm(block.isa(), self, block.values());
        if self.exponentiate {
            exponential(block.isa(), block.values());
        }
    }
}

kernel!(fn logarithm = logarithm_lanes(stage: &Compression<T>, values: &mut [T]));
kernel!(pub(crate) fn exponential = exponential_lanes(values: &mut [T]));

#[inline(always)]
fn logarithm_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, stage: &Compression<T>, values: &mut [T]) {
    let (add, floor) = (V::splat(cpu, stage.add), V::splat(cpu, stage.floor));
    let (factor, offset) = (V::splat(cpu, stage.factor), V::splat(cpu, stage.offset));
    let (fours, rest) = V::rows_mut(values).as_chunks_mut::<4>();
    for four in fours {
        let mut x = [add; 4];
        for i in 0..4 {
            x[i] = (V::load(cpu, &four[i]) + add).max(floor);
        }
        let x = ln_of_each(cpu, x);
        for i in 0..4 {
            x[i].mul_add(factor, offset).store(&mut four[i]);
        }
    }
    for row in rest {
        ln(cpu, (V::load(cpu, row) + add).max(floor)).mul_add(factor, offset).store(row);
    }
}

#[inline(always)]
fn exponential_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &mut [T]) {
    for row in V::rows_mut(values) {
        exp(cpu, V::load(cpu, row)).store(row);
    }
}
