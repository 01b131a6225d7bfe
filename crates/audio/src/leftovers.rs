//! Bytes around the audio that no header counts.

use std::ops::Range;

use cepstra_files::Result;
use cepstra_files::bytes::Order::{Big, Little};

use crate::containers::tags;
use crate::region::Region;
use crate::remarks::Remarks;

/// Fewer bytes hold too little audio to matter.
const MANY: u64 = 1024;
/// Taggers pad with a few thousand zeros. Many more may be a download that never finished.
const MANY_ZEROS: u64 = 4096;

/// Tells of what was passed over in the search for the first frame.
pub(crate) fn tell_of_leading(file: &mut Region, len: u64, remarks: &mut Remarks) -> Result<()> {
    // A stream that was recorded from its middle starts with a piece of a frame.
    const LONGEST_FRAME: u64 = 1729;
    if len - file.zeros_end(0)?.min(len) > LONGEST_FRAME {
        remarks.warn(format!(
            "the file may be damaged: {len} bytes before its first frame were left out"
        ));
    } else if len >= MANY_ZEROS {
        remarks.note(format!("{len} bytes before the first frame are blank, and were left out"));
    }
    Ok(())
}

/// Tells of bytes after the audio, unless they are a chunk or a tag.
pub(crate) fn tell_of_trailing(
    file: &mut Region,
    within: Range<u64>,
    remarks: &mut Remarks,
) -> Result<()> {
    if within.end - within.start < MANY {
        return Ok(());
    }
    // Up to seven bytes of padding come before a chunk.
    let padding_end = file.zeros_end(within.start)?;
    for start in within.start..=padding_end.min(within.start + 7) {
        if is_metadata(file.bytes(start, 24)?, within.end - start) {
            return Ok(());
        }
    }
    let end = tags::audio_end(file, within.clone(), Little)?;
    let len = end - within.start;
    if end.saturating_sub(padding_end) >= MANY {
        remarks.uncounted = Some(len);
    } else if len >= MANY_ZEROS {
        remarks.note(format!("{len} bytes after the audio are blank, and were left out"));
    }
    Ok(())
}

/// Whether `head` starts a tag, or a chunk that fits in `room`. Samples may look like a name.
fn is_metadata(head: &[u8], room: u64) -> bool {
    const TAGS: [&[u8]; 5] = [b"ID3", b"TAG", b"APETAGEX", b"LYRICSBEGIN", b"SEEK"];
    let is_name = head.iter().take(4).all(|byte| (b' '..=b'~').contains(byte));
    // As in WAV, AIFF, CAF and Wave64.
    let sizes = [
        Little.number(head, 4, 4),
        Big.number(head, 4, 4),
        Big.number(head, 4, 8),
        Little.number(head, 16, 8),
    ];
    TAGS.iter().any(|tag| head.starts_with(tag))
        || is_name && sizes.iter().any(|&size| size <= room)
}
