//! Dimitriadis, Maragos and Potamianos's measures of how far noise moves features. They need no labels.

use cepstra_core::{Error, Features, Result};

/// For each value of a frame, two sums over all clips.
#[derive(Debug, Clone, Default, PartialEq)]
struct Sums(Vec<[f64; 2]>);

impl Sums {
    fn add(&mut self, other: impl ExactSizeIterator<Item = [f64; 2]>) -> Result<()> {
        if self.0.is_empty() {
            self.0 = vec![[0.0; 2]; other.len()];
        }
        if other.len() != self.0.len() {
            return Err(Error::length("a frame", other.len(), self.0.len()));
        }
        self.0
            .iter_mut()
            .zip(other)
            .for_each(|(sums, more)| *sums = [sums[0] + more[0], sums[1] + more[1]]);
        Ok(())
    }

    /// Adds `total` of each column's sums of `term(clean, noisy)`.
    fn add_clip(
        &mut self,
        clean: &Features<f32>,
        noisy: &Features<f32>,
        term: impl Fn(f64, f64) -> [f64; 2],
        total: impl Fn([f64; 2]) -> [f64; 2],
    ) -> Result<()> {
        if (clean.values_per_frame(), clean.frame_count())
            != (noisy.values_per_frame(), noisy.frame_count())
        {
            return Err(Error::length(
                "the noisy clip",
                noisy.as_slice().len(),
                "the shape of the clean one",
            ));
        }
        let mut clip = Self(vec![[0.0; 2]; clean.values_per_frame()]);
        for (clean, noisy) in clean.frames().zip(noisy.frames()) {
            clip.add(
                clean.iter().zip(noisy).map(|(&clean, &noisy)| term(clean.into(), noisy.into())),
            )?;
        }
        self.add(clip.0.into_iter().map(total))
    }
}

/// The band-energy deviation of Eqs. 4 and 6: |mean noisy − mean clean| / mean clean, within each
/// clip, averaged in dB over the clips.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct BandDeviation(Sums);

impl BandDeviation {
    /// Takes in the band energies of one clip.
    pub fn add(&mut self, clean: &Features<f32>, noisy: &Features<f32>) -> Result<()> {
        let in_db = |[gap, clean]: [f64; 2]| {
            Some(10.0 * (gap / clean).abs().log10())
                .filter(|db| db.is_finite())
                .map_or([0.0; 2], |db| [db, 1.0])
        };
        self.0.add_clip(clean, noisy, |clean, noisy| [noisy - clean, clean], in_db)
    }

    /// Each band's deviation in dB; NaN for a band that was always empty or unchanged.
    pub fn decibels(&self) -> Vec<f64> {
        self.0.0.iter().map(|[sum, count]| sum / count).collect()
    }
}

/// The normalised cepstral deviation of Eq. 25: the RMS difference over the RMS clean value.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct CepstralDeviation(Sums);

impl CepstralDeviation {
    /// Takes in the cepstra of one clip.
    pub fn add(&mut self, clean: &Features<f32>, noisy: &Features<f32>) -> Result<()> {
        self.0.add_clip(
            clean,
            noisy,
            |clean, noisy| [(noisy - clean).powi(2), clean * clean],
            |sums| sums,
        )
    }

    /// Each coefficient's deviation in dB, over all frames; not finite for one that never moved.
    pub fn decibels(&self) -> Vec<f64> {
        self.0.0.iter().map(|[gaps, clean]| 10.0 * (gaps / clean).log10()).collect()
    }
}
