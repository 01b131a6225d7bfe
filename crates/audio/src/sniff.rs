//! Tells formats apart by their first bytes.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use cepstra_files::kinds::{self, SIGNATURE_BYTES};
use cepstra_files::{Error, Result};

use crate::containers::signature::Container;
use crate::containers::{foreign, frames, plain_headers, tags};
use crate::pcm::Layout;
use crate::region::{Buffered, Region};

pub(crate) enum Kind {
    Container(Container),
    Htk(Layout),
    /// MPEG audio or AAC, as frames with no container.
    Frames,
    /// A format that we lack, by name.
    Foreign(String),
    /// The same, with a signature so weak that raw samples could have it.
    Likely(&'static str),
    Unknown,
}

/// Whether a file starts like audio or video in a format that cepstra knows of, even if it cannot
/// decode it.
pub fn is_audio(path: impl AsRef<Path>) -> bool {
    File::open(path).is_ok_and(starts_as_audio)
}

/// [`is_audio`] for the bytes of any medium.
pub fn starts_as_audio(medium: impl Read + Seek) -> bool {
    let check = || -> Result<bool> {
        let mut file = Buffered::new(medium)?;
        // The first member of a tar file may be named `NIST` or `ID3`.
        let is_other = kinds::Kind::signed(file.bytes(0, SIGNATURE_BYTES)?, "".as_ref()).is_some();
        Ok(!is_other
            && (tags::skip_leading(&mut file)? || !matches!(sniff(&mut file)?, Kind::Unknown)))
    };
    check().unwrap_or(false)
}

/// Refuses a file whose signature, or else whose name, says that it is no recording. A search
/// would find the frames of an MP3 inside it.
pub(crate) fn check_is_no_other(file: &mut Region, path: &Path) -> Result<()> {
    let mut other = kinds::Kind::signed(file.bytes(0, SIGNATURE_BYTES)?, path);
    if let (None, Some(named)) = (other, kinds::Kind::named(path)) {
        other = matches!(sniff(file)?, Kind::Unknown).then_some(named);
    }
    other.map_or(Ok(()), |kind| Err(Error::content(kind.refusal())))
}

pub(crate) fn sniff(file: &mut Region) -> Result<Kind> {
    let len = file.len();
    let head = file.bytes(0, 64)?;
    if let Some(container) = Container::starting(head) {
        return Ok(Kind::Container(container));
    }
    if let Some(layout) = plain_headers::htk_waveform(head, len) {
        return Ok(Kind::Htk(layout));
    }
    if let Some(name) = foreign::certain(file)? {
        return Ok(Kind::Foreign(name));
    }
    if frames::start_here(file)? {
        return Ok(Kind::Frames);
    }
    Ok(foreign::likely(file)?.map_or(Kind::Unknown, Kind::Likely))
}
