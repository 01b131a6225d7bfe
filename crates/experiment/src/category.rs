//! Texts of clips as numbers.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use cepstra_io::spelling::canonical;

use crate::results::Category;
use crate::row::Row;

/// One of the texts that a row may have.
pub type Field = fn(&Row) -> Option<&str>;

impl Category {
    pub(crate) fn new<'a>(values: impl IntoIterator<Item = &'a str>) -> Self {
        let values: Vec<String> = values.into_iter().map(canonical).collect();
        let names: Vec<String> = BTreeSet::from_iter(values.iter().cloned()).into_iter().collect();
        let place = |value: &String| names.partition_point(|name| name < value);
        Self { of_clip: values.iter().map(place).collect(), names }
    }

    /// The column `heading`, which every row must have.
    pub(crate) fn of_column(rows: &[&Row], heading: &str, field: Field) -> Result<Self> {
        let values = rows.iter().map(|row| {
            field(row).with_context(|| {
                format!("{} has no {heading}; it goes in the column `{heading}`", row.name)
            })
        });
        Ok(Self::new(values.collect::<Result<Vec<_>>>()?))
    }

    /// For each name, the different `values` that its clips have.
    pub(crate) fn spread<T: Ord + Copy>(&self, values: &[T]) -> Vec<BTreeSet<T>> {
        let mut sets = vec![BTreeSet::new(); self.names.len()];
        for (&own, &value) in self.of_clip.iter().zip(values) {
            sets[own].insert(value);
        }
        sets
    }
}
