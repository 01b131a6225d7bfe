use cepstra_core::{Matrix, Result, Sample, Transform, check};
use serde::{Deserialize, Serialize};

/// A fixed linear map of each frame, such as a fitted LDA.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ProjectionConfig {
    /// One row of weights for each output value. No rows leave frames as they are.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "a finite weight in each row for each value in a frame"))
    )]
    pub rows: Vec<Vec<f64>>,
}

impl ProjectionConfig {
    /// The map with these rows.
    pub fn new(rows: Vec<Vec<f64>>) -> Self {
        Self { rows }
    }

    /// The transform for frames of `len` values.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        if self.rows.is_empty() {
            return Transform::identity(len);
        }
        let mut matrix = Matrix::new(len);
        for row in &self.rows {
            check::require(
                row.len() == len,
                "rows",
                format_args!("a row of {}", row.len()),
                || format!("frames have {len} values here, so each row needs as many"),
            )?;
            matrix.push_row(0, row.clone())?;
        }
        matrix.build()
    }
}
