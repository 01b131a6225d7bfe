//! Tells formats apart by their first bytes.

use std::fs::File;
use std::path::Path;

use cepstra_files::Result;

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
    let check = || -> Result<bool> {
        let mut file = Buffered::new(File::open(path)?)?;
        Ok(tags::skip_leading(&mut file)? || !matches!(sniff(&mut file)?, Kind::Unknown))
    };
    check().unwrap_or(false)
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
