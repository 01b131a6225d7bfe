use cepstra_core::simd::{Lanes, ln};
use cepstra_core::{Block, Note, Result, Sample, Sequence, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::peak_normalisation::PeakNormalisation;

/// A frame's log energy, ln max(E, floor), as one more feature.
///
/// It is measured early in a chain of transforms and placed at the end of the same chain.
///
/// # Examples
///
/// ```
/// use cepstra_energy::{EnergyConfig, EnergyPosition};
///
/// let energy = EnergyConfig::new(EnergyPosition::First);
/// let mut chain = energy.build_meter::<f64>(2)?.then(energy.build_placement(2)?)?;
/// assert!((chain.apply(&[3.0, 4.0])?[0] - 25_f64.ln()).abs() < 1e-12);
/// # Ok::<(), cepstra_energy::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EnergyConfig {
    /// Where the log energy goes in the output.
    pub position: EnergyPosition,
    /// What is summed.
    pub source: EnergySource,
    /// The least energy.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub floor: f64,
    /// Whether the clip's loudest frame is set to 1, as HTK's `ENORMALISE` does:
    /// 1 − `peak_scale`·min(peak − ln E, `peak_range_db` in nepers). This needs the whole clip.
    pub normalise_to_peak: bool,
    /// How far below the peak the energy is floored, in dB.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "dB")))]
    pub peak_range_db: f64,
    /// The factor on the distance from the peak.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub peak_scale: f64,
}

/// Where the log energy goes in a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EnergyPosition {
    /// Nowhere.
    None,
    /// Before the other values.
    First,
    /// After them.
    Last,
    /// In place of the first, which is usually c0.
    ReplaceFirst,
}

/// What a frame's energy is the sum of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EnergySource {
    /// The squared samples, before the frame's own pre-emphasis and its window.
    Raw,
    /// The squared samples, after the window.
    Windowed,
    /// The values of the spectrum.
    Spectrum,
}

impl Default for EnergyConfig {
    fn default() -> Self {
        Self::new(EnergyPosition::None)
    }
}

impl EnergyConfig {
    /// The raw energy at `position`.
    pub fn new(position: EnergyPosition) -> Self {
        Self {
            position,
            source: EnergySource::Raw,
            floor: 1e-10,
            normalise_to_peak: false,
            peak_range_db: 50.0,
            peak_scale: 0.1,
        }
    }

    /// Notes the log energy of frames of `len` values, and leaves them as they are.
    pub fn build_meter<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        check::floor("floor", self.floor)?;
        if self.position == EnergyPosition::None {
            return Transform::identity(len);
        }
        Transform::new(Meter {
            len,
            squares: self.source != EnergySource::Spectrum,
            floor: T::of(self.floor),
        })
    }

    /// Puts the noted log energy into frames of `len` values.
    pub fn build_placement<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        match self.position {
            EnergyPosition::None => Transform::identity(len),
            position => Transform::new(Placement { len, position }),
        }
    }

    /// The transform from frames of `len` values to their log energy alone, wherever it is to go.
    ///
    /// Each frame gives one value. The energy is the sum of the squares, or with
    /// [`EnergySource::Spectrum`] the plain sum.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `floor` is not from the least normal `f32`
    /// to 10³⁰, or `len` is 0 or more than a frame may have.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_energy::EnergyConfig;
    ///
    /// // The second frame is silent, so it has the floor of 10⁻¹⁰.
    /// let mut log_energy = EnergyConfig::default().build_column::<f64>(2)?;
    /// let column = log_energy.apply(&[3.0, 4.0, 0.0, 0.0])?;
    /// assert!((column[0] - 25_f64.ln()).abs() < 1e-9);
    /// assert!((column[1] - 1e-10_f64.ln()).abs() < 1e-9);
    /// # Ok::<(), cepstra_energy::Error>(())
    /// ```
    pub fn build_column<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        let meter = Self { position: EnergyPosition::First, ..self.clone() }.build_meter(len)?;
        meter.then(Transform::new(Reading(len))?)
    }

    /// The normalisation to the peak, if asked for, on frames of `len` values with the energy placed.
    pub fn build_normalisation<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        check::number("peak_range_db", self.peak_range_db, 0.0..=1e3)?;
        check::number("peak_scale", self.peak_scale, 0.0..=1e3)?;
        let column = match self.position {
            _ if !self.normalise_to_peak => return Sequence::identity(len),
            EnergyPosition::None => return Sequence::identity(len),
            EnergyPosition::Last => len.saturating_sub(1),
            EnergyPosition::First | EnergyPosition::ReplaceFirst => 0,
        };
        Sequence::whole_clip(PeakNormalisation {
            len,
            column,
            range_db: self.peak_range_db,
            scale: self.peak_scale,
        })
    }
}

#[derive(Clone)]
struct Meter<T> {
    len: usize,
    squares: bool,
    floor: T,
}

impl<T: Sample> Stage<T> for Meter<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (values, note) = block.values_and_note(Note::Energy);
        measure(isa, self, values, note);
    }
}

kernel!(fn measure = measure_lanes(meter: &Meter<T>, values: &[T], note: &mut [T]));

#[inline(always)]
fn measure_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    meter: &Meter<T>,
    values: &[T],
    note: &mut [T],
) {
    let mut sums = [V::constant(cpu, 0.0); 4];
    for rows in V::rows(values).chunks(4) {
        for i in 0..4 {
            if let Some(row) = rows.get(i) {
                let x = V::load(cpu, row);
                sums[i] = if meter.squares { x.mul_add(x, sums[i]) } else { x + sums[i] };
            }
        }
    }
    let energy = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    ln(cpu, energy.max(V::splat(cpu, meter.floor))).store_at(note, 0);
}

#[derive(Clone)]
struct Placement {
    len: usize,
    position: EnergyPosition,
}

impl<T: Sample> Stage<T> for Placement {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len + usize::from(self.position != EnergyPosition::ReplaceFirst))
    }

    fn process(&mut self, block: &mut Block<T>) {
        block.resize(self.len + usize::from(self.position != EnergyPosition::ReplaceFirst));
        let (values, note) = block.values_and_note(Note::Energy);
        let (lanes, others) = (note.len(), self.len * note.len());
        if self.position == EnergyPosition::First {
            values.copy_within(..others, lanes);
        }
        let start = if self.position == EnergyPosition::Last { others } else { 0 };
        values[start..start + lanes].copy_from_slice(note);
    }
}

/// Replaces frames of this many values with their noted energy.
#[derive(Clone)]
struct Reading(usize);

impl<T: Sample> Stage<T> for Reading {
    fn shape(&self) -> Shape {
        Shape::new(self.0, 1)
    }

    fn process(&mut self, block: &mut Block<T>) {
        block.resize(1);
        let (values, note) = block.values_and_note(Note::Energy);
        values.copy_from_slice(note);
    }
}
