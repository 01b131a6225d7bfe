//! Frames as the columns of a picture, in bounded memory.

use std::ops::Range;

use cepstra_features::Extractor;

use super::canvas::extent;

/// Half of this is still a column for each pixel of all but the widest pictures.
const MOST_COLUMNS: usize = 8192;

/// Runs of frames, summed. Whenever they grow too many, each pair becomes one.
pub struct Columns {
    sums: Vec<Vec<f64>>,
    frames_per_column: usize,
    frames: usize,
    /// For each value of a frame, its sum and its sum of squares over all frames.
    moments: Vec<[f64; 2]>,
    ends: [f64; 2],
}

impl Columns {
    pub fn new(len: usize) -> Self {
        let ends = [f64::INFINITY, f64::NEG_INFINITY];
        Self {
            sums: Vec::new(),
            frames_per_column: 1,
            frames: 0,
            moments: vec![[0.0; 2]; len],
            ends,
        }
    }

    pub fn add(&mut self, frame: impl Iterator<Item = f64>) {
        if self.frames == MOST_COLUMNS * self.frames_per_column {
            let merged =
                |pair: &[Vec<f64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
            self.sums = self.sums.chunks(2).map(merged).collect();
            self.frames_per_column *= 2;
        }
        let column = self.frames / self.frames_per_column;
        self.sums.resize_with(column + 1, || vec![0.0; self.moments.len()]);
        for ((value, sum), moments) in frame.zip(&mut self.sums[column]).zip(&mut self.moments) {
            *sum += value;
            *moments = [moments[0] + value, moments[1] + value * value];
            self.ends = [self.ends[0].min(value), self.ends[1].max(value)];
        }
        self.frames += 1;
    }

    /// The time that the columns cover, if `extractor` gave their frames.
    pub fn seconds(&self, extractor: &Extractor<f32>) -> Range<f64> {
        let half_hop = extractor.hop() as f64 / f64::from(extractor.sample_rate()) / 2.0;
        extractor.frame_time(0) - half_hop..extractor.frame_time(self.frames - 1) + half_hop
    }

    pub fn extent(&self) -> Range<f64> {
        extent(self.ends.into_iter(), 0.0)
    }

    /// Each column's mean frame. If `is_standard`, it is in deviations from the mean of all frames.
    pub fn means(&self, is_standard: bool) -> Vec<f32> {
        let standard = |value: f64, moments: &[f64; 2]| {
            let [mean, square] = moments.map(|sum| sum / self.frames as f64);
            (value - mean) / (square - mean * mean).max(1e-12).sqrt()
        };
        let mut means = Vec::new();
        for (column, sums) in self.sums.iter().enumerate() {
            let count = self.frames_per_column.min(self.frames - column * self.frames_per_column);
            means.extend(sums.iter().zip(&self.moments).map(|(sum, moments)| {
                let mean = sum / count as f64;
                (if is_standard { standard(mean, moments) } else { mean }) as f32
            }));
        }
        means
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_ramp_keeps_its_shape_in_few_columns() {
        let mut columns = Columns::new(1);
        (0..40_003).for_each(|t| columns.add([f64::from(t)].into_iter()));
        let means = columns.means(false);
        // Eight frames in each column, and three in the last.
        assert_eq!((means.len(), means[0], means[1], means[5000]), (5001, 3.5, 11.5, 40_001.0));
        assert_eq!(columns.extent(), 0.0..40_002.0);
        // A uniform distribution ends √3 deviations from its mean.
        assert!((columns.means(true)[0] + 3_f32.sqrt()).abs() < 1e-3);
    }
}
