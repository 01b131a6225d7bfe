//! A shorten file on its own, which keeps the header of the file that it was made from.

use std::io::Cursor;

use cepstra_files::{Error, Result};

use super::shorten_stream::Stream;
use super::signature::Container;
use super::{aiff, wav};
use crate::region::{Buffered, Region};
use crate::remarks::Remarks;
use crate::track::{Content, Track};

/// `stated_rate` is for a file that was made from samples with no header.
pub fn bare_track(
    file: &mut Region,
    stated_rate: Option<u32>,
    remarks: &mut Remarks,
) -> Result<Track> {
    let stream = Stream::open(file, 0)?;
    let sample_rate = match kept_rate(&stream.kept_header(file)?).or(stated_rate.map(u64::from)) {
        Some(rate) => rate,
        None if stream.is_mu_law() => {
            remarks
                .note("the file states no rate; its µ-law samples were taken for 8000 Hz".into());
            8000
        }
        None => {
            return Err(Error::content(
                "this shorten file does not tell its rate; state it with `Options::raw_rate`",
            ));
        }
    };
    Ok(stream.track("shorten", sample_rate))
}

fn kept_rate(header: &[u8]) -> Option<u64> {
    let mut file = Buffered::new(Cursor::new(header)).ok()?;
    let content = match Container::starting(header)? {
        Container::Wav => wav::content(&mut file),
        _ => aiff::layout(&mut file).map(Content::Samples),
    };
    match content.ok()? {
        Content::Samples(layout) => Some(layout.pcm.sample_rate),
        Content::Packets(_) => None,
    }
}
