use std::collections::BTreeMap;

use cepstra_core::{Error, Features, Result, check};
use nalgebra::{DMatrix, DVector};

/// Linear discriminant analysis: the directions in which classes of frames differ most.
#[derive(Debug, Clone)]
pub struct Lda {
    /// Σ x·xᵀ about the first frame seen, which keeps the sums small.
    scatter: DMatrix<f64>,
    origin: Option<DVector<f64>>,
    /// Each class's number of frames, and their sum.
    classes: BTreeMap<usize, (f64, DVector<f64>)>,
}

impl Lda {
    /// Starts on frames of `values_per_frame` values, such as ±3 spliced frames of cepstra.
    pub fn new(values_per_frame: usize) -> Result<Self> {
        check::count("values per frame for LDA", values_per_frame, 1..=2048)?;
        Ok(Self {
            scatter: DMatrix::zeros(values_per_frame, values_per_frame),
            origin: None,
            classes: BTreeMap::new(),
        })
    }

    /// Takes in a clip, with a class for each frame, such as the state that it is aligned to.
    pub fn add(&mut self, features: &Features<f32>, classes: &[usize]) -> Result<()> {
        let len = self.scatter.nrows();
        if (features.values_per_frame(), features.frame_count()) != (len, classes.len()) {
            return Err(Error::length(
                "the clip",
                features.as_slice().len(),
                format_args!("{} frames of {len}", classes.len()),
            ));
        }
        check::finite(features.as_slice())?;
        let mut frames = DMatrix::from_iterator(
            len,
            classes.len(),
            features.as_slice().iter().map(|&x| f64::from(x)),
        );
        for (mut frame, &class) in frames.column_iter_mut().zip(classes) {
            frame -= &*self.origin.get_or_insert_with(|| frame.clone_owned());
            let (count, sum) =
                self.classes.entry(class).or_insert_with(|| (0.0, DVector::zeros(len)));
            *count += 1.0;
            *sum += frame;
        }
        self.scatter.gemm(1.0, &frames, &frames.transpose(), 1.0);
        Ok(())
    }

    /// The `dimensions` best directions as rows, best first, each with unit variance within a class.
    ///
    /// A little is added to the diagonal of the within-class scatter, so it may be singular.
    pub fn fit(&self, dimensions: usize) -> Result<Vec<Vec<f64>>> {
        let len = self.scatter.nrows();
        check::count("LDA dimensions", dimensions, 1..=len)?;
        check::count("number of classes", self.classes.len(), 2..=usize::MAX)?;
        let count: f64 = self.classes.values().map(|(count, _)| count).sum();
        let mean = self.classes.values().map(|(_, sum)| sum).sum::<DVector<f64>>() / count;
        let of_means = self
            .classes
            .values()
            .map(|(frames, sum)| sum * sum.transpose() / (frames * count))
            .sum::<DMatrix<f64>>();
        let (mut within, between) =
            (&self.scatter / count - &of_means, of_means - &mean * mean.transpose());
        for i in 0..len {
            within[(i, i)] += 1e-6 * (within[(i, i)] + between[(i, i)]).abs() + 1e-12;
        }

        let singular =
            || Error::parameter("LDA", "a scatter matrix", "it is singular beyond repair");
        let whitening = within
            .cholesky()
            .and_then(|factor| factor.l().solve_lower_triangular(&DMatrix::identity(len, len)))
            .ok_or_else(singular)?;
        let eigen = (&whitening * between * whitening.transpose()).symmetric_eigen();
        let mut order: Vec<usize> = (0..len).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let row =
            |&i: &usize| whitening.tr_mul(&eigen.eigenvectors.column(i)).iter().copied().collect();
        Ok(order[..dimensions].iter().map(row).collect())
    }
}
