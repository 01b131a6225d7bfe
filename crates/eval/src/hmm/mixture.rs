//! A state's Gaussians, and their estimation from the frames aligned to it.

use std::f64::consts::TAU;

#[derive(Debug, Clone)]
pub(super) struct Gaussian {
    pub weight: f64,
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
}

impl Gaussian {
    /// The weighted log density as weights on x, on x², and on 1.
    pub fn as_polynomial(&self) -> Vec<f64> {
        let pairs = || self.means.iter().zip(&self.variances);
        let constant = self.weight.ln()
            - 0.5
                * pairs()
                    .map(|(mean, variance)| mean * mean / variance + (TAU * variance).ln())
                    .sum::<f64>();
        pairs()
            .map(|(mean, variance)| mean / variance)
            .chain(self.variances.iter().map(|variance| -0.5 / variance))
            .chain([constant])
            .collect()
    }
}

#[derive(Debug, Clone)]
pub(super) struct State {
    pub gaussians: Vec<Gaussian>,
    /// The chance of staying for another frame.
    pub stay: f64,
}

impl State {
    /// The distribution of all the scaled data.
    pub fn flat(values_per_frame: usize) -> Self {
        Self {
            gaussians: vec![Gaussian {
                weight: 1.0,
                means: vec![0.0; values_per_frame],
                variances: vec![1.0; values_per_frame],
            }],
            stay: 0.5,
        }
    }

    /// Halves the heaviest Gaussian, a fifth of a deviation to each side, until there are `count`.
    pub fn split_to(&mut self, count: usize) {
        while self.gaussians.len() < count {
            let heaviest =
                crate::recogniser::best(self.gaussians.iter().map(|gaussian| gaussian.weight));
            let [lower, upper] = [-0.2, 0.2].map(|side| {
                let Gaussian { weight, means, variances } = self.gaussians[heaviest].clone();
                let means = means
                    .iter()
                    .zip(&variances)
                    .map(|(mean, variance)| mean + side * variance.sqrt())
                    .collect();
                Gaussian { weight: weight / 2.0, means, variances }
            });
            self.gaussians[heaviest] = lower;
            self.gaussians.push(upper);
        }
    }

    /// A Gaussian with under a frame's worth of data keeps its shape, and a state with none its all.
    pub fn update(&mut self, counts: &Counts, variance_floor: f64) {
        let frames: f64 = counts.gaussians.iter().map(|sums| sums.frames).sum();
        if frames == 0.0 {
            return;
        }
        self.stay = (1.0 - counts.visits / frames).clamp(0.01, 0.99);
        for (gaussian, sums) in self.gaussians.iter_mut().zip(&counts.gaussians) {
            gaussian.weight = (sums.frames / frames).max(1e-4);
            for (i, [sum, squares]) in
                sums.moments.iter().enumerate().filter(|_| sums.frames >= 0.99)
            {
                gaussian.means[i] = sum / sums.frames;
                gaussian.variances[i] =
                    (squares / sums.frames - gaussian.means[i].powi(2)).max(variance_floor);
            }
        }
    }
}

/// What the frames aligned to one state add up to.
#[derive(Clone)]
pub(super) struct Counts {
    pub visits: f64,
    pub gaussians: Vec<Sums>,
}

#[derive(Clone)]
pub(super) struct Sums {
    pub frames: f64,
    /// For each value, its weighted sum and sum of squares.
    pub moments: Vec<[f64; 2]>,
}

impl Counts {
    pub fn new(gaussians: usize, values_per_frame: usize) -> Self {
        Self {
            visits: 0.0,
            gaussians: vec![
                Sums { frames: 0.0, moments: vec![[0.0; 2]; values_per_frame] };
                gaussians
            ],
        }
    }

    /// Shares a frame among the Gaussians by their posteriors.
    pub fn add(&mut self, frame: &[f32], posteriors: impl Iterator<Item = f32>) {
        for (sums, share) in self
            .gaussians
            .iter_mut()
            .zip(posteriors.map(f64::from))
            .filter(|(_, share)| *share > 1e-4)
        {
            sums.frames += share;
            for ([sum, squares], &x) in sums.moments.iter_mut().zip(frame) {
                *sum += share * f64::from(x);
                *squares += share * f64::from(x) * f64::from(x);
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.visits += other.visits;
        for (own, other) in self.gaussians.iter_mut().zip(&other.gaussians) {
            own.frames += other.frames;
            own.moments
                .as_flattened_mut()
                .iter_mut()
                .zip(other.moments.as_flattened())
                .for_each(|(own, other)| *own += other);
        }
    }
}
