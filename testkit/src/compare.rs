use std::fmt;

/// How two frames × coefficients arrays differ.
#[derive(Debug, Clone, Default)]
pub struct Difference {
    /// The largest absolute difference.
    pub largest: f64,
    /// The frame that has it.
    pub frame: usize,
    /// The coefficient that has it.
    pub coefficient: usize,
    actual: f64,
    expected: f64,
    all: Vec<f64>,
}

impl Difference {
    /// The smallest bound that holds for `share` of the values.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut sorted = self.all.clone();
        sorted.sort_by(f64::total_cmp);
        let rank = (share * sorted.len() as f64).ceil() as usize;
        sorted.get(rank.saturating_sub(1)).copied().unwrap_or(0.0)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { largest, frame, coefficient, actual, expected, .. } = self;
        write!(
            f,
            "{largest:.1e} at frame {frame}, coefficient {coefficient} ({actual:.6} for {expected:.6})"
        )
    }
}

/// Compares every value. Another size, or a value that is not finite, is an error.
pub fn compare<A, E>(
    actual: &[A],
    expected: &[E],
    values_per_frame: usize,
) -> Result<Difference, String>
where
    A: Copy + Into<f64>,
    E: Copy + Into<f64>,
{
    if actual.len() != expected.len() || !actual.len().is_multiple_of(values_per_frame) {
        let frames = |len: usize| len as f64 / values_per_frame as f64;
        return Err(format!(
            "{} frames of {values_per_frame} where {} are expected",
            frames(actual.len()),
            frames(expected.len())
        ));
    }
    let mut worst = Difference::default();
    let mut all = Vec::with_capacity(actual.len());
    for (i, (&actual, &expected)) in actual.iter().zip(expected).enumerate() {
        let (actual, expected): (f64, f64) = (actual.into(), expected.into());
        let (frame, coefficient, gap) =
            (i / values_per_frame, i % values_per_frame, (actual - expected).abs());
        if !gap.is_finite() {
            return Err(format!(
                "{actual} for {expected} at frame {frame}, coefficient {coefficient}"
            ));
        }
        if i == 0 || gap > worst.largest {
            worst =
                Difference { largest: gap, frame, coefficient, actual, expected, all: Vec::new() };
        }
        all.push(gap);
    }
    Ok(Difference { all, ..worst })
}

/// Asserts that two arrays have the same size and differ by at most `tolerance` everywhere.
#[track_caller]
pub fn assert_close<A, E>(actual: &[A], expected: &[E], values_per_frame: usize, tolerance: f64)
where
    A: Copy + Into<f64>,
    E: Copy + Into<f64>,
{
    match compare(actual, expected, values_per_frame) {
        Ok(worst) => assert!(worst.largest <= tolerance, "{worst} exceeds {tolerance:e}"),
        Err(problem) => panic!("{problem}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_worst_element_even_at_the_edge() {
        let worst = compare(&[0.1, 0.0, 0.0, 0.0, 0.0, 0.5], &[0.0; 6], 3).unwrap();
        assert_eq!((worst.largest, worst.frame, worst.coefficient), (0.5, 1, 2));
        assert_eq!(worst.quantile(0.8), 0.1);
    }

    #[test]
    fn refuses_other_sizes_and_values_that_are_not_finite() {
        assert!(compare(&[0.0; 3], &[0.0; 6], 3).is_err());
        assert!(compare(&[f64::NAN], &[0.0], 1).is_err());
        assert!(compare(&[f64::INFINITY], &[f64::INFINITY], 1).is_err());
    }
}
