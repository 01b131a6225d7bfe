//! What the `parquet` crate's failures mean to a user.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cepstra_files::{Error, Result};
use parquet::errors::ParquetError;

pub(super) fn damaged(error: ParquetError) -> Error {
    match error {
        ParquetError::NYI(what) => Error::content(format_args!(
            "the Parquet file uses {what}; write it again with Snappy or Zstandard"
        )),
        error => Error::content(format_args!("the Parquet file is damaged or cut short: {error}")),
    }
}

/// The `parquet` crate panics on some damage.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let panicked = |_| Err(Error::content("the Parquet file is damaged"));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(panicked)
}
