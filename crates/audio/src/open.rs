//! From the bytes at a file's origin to the part that reads them.

use cepstra_files::{Error, Result, require};

use crate::containers::signature::{self, Container};
use crate::containers::{
    aiff, caf, flac, flac_header, frames, matroska, mp4, ogg, plain_headers, shorten, sphere, tags,
    wav, wave64,
};
use crate::delayed::Delayed;
use crate::leftovers;
use crate::packets::Packets;
use crate::part::Part;
use crate::raw::RawFormat;
use crate::region::Region;
use crate::remarks::Remarks;
use crate::sniff::{Kind, sniff};
use crate::track::Content;
use crate::uncompressed::Uncompressed;

/// The first part, or None if the content is unknown. The origin moves past any tags and junk.
pub(crate) fn first(
    file: &mut Region,
    raw: Option<&RawFormat>,
    is_named_mp3: bool,
    ignores_length: bool,
    remarks: &mut Remarks,
) -> Result<Option<Box<dyn Part>>> {
    require!(file.len() > 0 || raw.is_some(), "the file is empty");
    let is_tagged = tags::skip_leading(file)?;
    if is_tagged && let Some(start) = signature::after_padding(file, 0)? {
        file.skip(start);
    }
    let expects_frames = is_tagged || is_named_mp3;
    let mut content = match (sniff(file)?, raw) {
        (Kind::Unknown | Kind::Likely(_), Some(raw)) if !expects_frames => {
            Content::Samples(raw.layout(Some(file.len())))
        }
        (Kind::Unknown, _) => {
            let reach = if expects_frames { file.len() } else { 1 << 13 };
            let Some(start) = frames::find_first(file, 0..reach)? else { return Ok(None) };
            leftovers::tell_of_leading(file, start, remarks)?;
            file.skip(start);
            content(file, Kind::Frames, raw, remarks)?
        }
        (kind, _) => content(file, kind, raw, remarks)?,
    };
    if let Content::Samples(layout) = &mut content {
        layout.len = layout.len.filter(|_| !ignores_length);
    }
    part(file, content, remarks).map(Some)
}

/// The part after one that ends at `end`, with the origin moved to it.
pub(crate) fn following(
    file: &mut Region,
    end: u64,
    remarks: &mut Remarks,
) -> Result<Option<Box<dyn Part>>> {
    if !find_following(file, end, remarks)? {
        return Ok(None);
    }
    match again(file, remarks) {
        // Sound audio is not passed over as damage is.
        Err(Error::Codec { codec, .. }) => Err(Error::content(format_args!(
            "the last {} bytes are another recording, in {codec}; split the file there",
            file.len()
        ))),
        Err(error) if error.io_kind().is_none() => {
            remarks.warn(format!(
                "the last {} bytes are another recording, which was left out: {error}",
                file.len()
            ));
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// Moves the origin to what follows a part that ends at `end`, and tells whether that is audio.
pub(crate) fn find_following(file: &mut Region, end: u64, remarks: &mut Remarks) -> Result<bool> {
    let origin = file.origin();
    if end >= file.len() {
        return Ok(false);
    }
    // A byte of padding may follow an odd number of bytes.
    for start in [end, end + 1] {
        file.set_origin(origin + start);
        tags::skip_all(file)?;
        if !matches!(later_kind(file)?, Kind::Unknown | Kind::Likely(_)) {
            return Ok(true);
        }
    }
    file.set_origin(origin);
    let len = file.len();
    let next = match signature::after_padding(file, end)? {
        Some(start) => Some(start),
        None if frames::start_here(file)? => frames::find_first(file, end..len)?,
        None => signature::find_repeated(file, end)?,
    };
    leftovers::tell_of_trailing(file, end..next.unwrap_or(len), remarks)?;
    file.skip(next.unwrap_or(0));
    Ok(next.is_some())
}

/// The part at an origin where one was found before.
pub(crate) fn again(file: &mut Region, remarks: &mut Remarks) -> Result<Box<dyn Part>> {
    let kind = match later_kind(file)? {
        Kind::Unknown => Kind::Frames,
        kind => kind,
    };
    let mut content = content(file, kind, None, remarks)?;
    // On a pipe, libsndfile writes its header once more after the samples.
    if let Content::Samples(layout) = &mut content
        && layout.start >= file.len()
    {
        layout.len = None;
    }
    part(file, content, remarks)
}

/// FLAC may change its rate or its channels from one frame to the next, with no new header.
fn later_kind(file: &mut Region) -> Result<Kind> {
    match flac_header::Header::parse(file.bytes(0, flac_header::MOST_BYTES)?) {
        Some(_) => Ok(Kind::Container(Container::Flac)),
        None => sniff(file),
    }
}

fn content(
    file: &mut Region,
    kind: Kind,
    raw: Option<&RawFormat>,
    remarks: &mut Remarks,
) -> Result<Content> {
    let whole = 0..file.len();
    Ok(match kind {
        Kind::Container(Container::Wav) => wav::content(file)?,
        Kind::Container(Container::Wave64) => wave64::content(file)?,
        Kind::Container(Container::Aiff) => Content::Samples(aiff::layout(file)?),
        Kind::Container(Container::Au) => Content::Samples(plain_headers::au(file)?),
        Kind::Container(Container::Sphere) => sphere::content(file)?,
        Kind::Container(Container::Caf) => caf::content(file)?,
        Kind::Container(Container::Flac) => Content::Packets(flac::track(file)?),
        Kind::Container(Container::Ogg) => Content::Packets(ogg::track(file, remarks)?),
        Kind::Container(Container::Matroska) => Content::Packets(matroska::track(file, remarks)?),
        Kind::Container(Container::Mp4) => Content::Packets(mp4::track(file, remarks)?),
        Kind::Container(Container::Shorten) => {
            let rate = raw.map(RawFormat::sample_rate);
            Content::Packets(shorten::bare_track(file, rate, remarks)?)
        }
        Kind::Htk(layout) => Content::Samples(layout),
        Kind::Frames | Kind::Unknown => Content::Packets(frames::track(file, None, whole)?),
        Kind::Foreign(codec) => return Err(Error::codec(codec)),
        Kind::Likely(codec) => return Err(Error::codec(codec)),
    })
}

fn part(file: &mut Region, content: Content, remarks: &mut Remarks) -> Result<Box<dyn Part>> {
    Ok(match content {
        Content::Samples(layout) => Box::new(Uncompressed::new(file, &layout, remarks)?),
        Content::Packets(track) => {
            let lead = track.lead;
            Delayed::by(lead, Box::new(Packets::new(file, track)?), remarks)?
        }
    })
}
