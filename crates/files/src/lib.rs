//! What cepstra's readers of files share: one error type, signatures, binary headers, text, and
//! data that waits in the temporary folder. Programs get the error from `cepstra-audio` or
//! `cepstra-io`.

pub mod bytes;
mod error;
#[cfg(feature = "text")]
pub mod gzip;
pub mod kinds;
pub mod swelling;
pub mod temporary;
#[cfg(feature = "text")]
pub mod text;

pub use error::{Error, Result, in_file};
