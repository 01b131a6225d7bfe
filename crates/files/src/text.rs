//! The one place where users' text files are decoded.

use std::fs::File;
use std::path::Path;

use encoding_rs::UTF_8;

use crate::bytes::read_up_to;
use crate::{Error, Result, gzip, require};

/// The most bytes in a list or a configuration.
const TEXT_BYTES: u64 = 1 << 32;

/// UTF-8, or UTF-16 with a byte-order mark, with every line ending as `\n`. Bytes that are neither
/// become U+FFFD, which is harmless in a comment. A NUL is an error.
pub fn decode(bytes: &[u8]) -> Result<String> {
    // Ctrl-Z ends some DOS files, and joined files keep their byte-order marks.
    let text = (UTF_8.decode(bytes).0)
        .trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{feff}', "");
    let Some((before, _)) = text.split_once('\0') else { return Ok(text) };
    Err(Error::at_line(
        before.split('\n').count(),
        "there is a NUL byte, so this is not a text file; if it is UTF-16 with no byte-order mark, \
         save it as UTF-8",
    ))
}

/// A text file, which may be gzipped.
pub fn read(path: &Path) -> Result<String> {
    let file = File::open(path)?;
    let check_len = |len: u64| {
        let most = TEXT_BYTES;
        require!(len <= most, "a text file may have at most {most} bytes");
        Ok(())
    };
    check_len(file.metadata()?.len())?;
    let bytes = read_up_to(&mut gzip::unpacked(file)?, TEXT_BYTES + 1)?;
    check_len(bytes.len() as u64)?;
    decode(&bytes)
}

/// [`read`] for text that holds names, where a guessed code page would name another file.
pub fn read_names(path: &Path) -> Result<String> {
    let text = read(path)?;
    for (number, line) in all_lines(&text) {
        check_name(line).map_err(|reason| Error::at_line(number, reason))?;
    }
    Ok(text)
}

/// Refuses a name that was not decoded whole.
pub fn check_name(name: &str) -> Result<&str, String> {
    match name.contains('\u{fffd}') {
        true => Err(format!("`{name}` is not UTF-8 or UTF-16; save the file as UTF-8")),
        false => Ok(name),
    }
}

/// The lines that are not blank, trimmed, with their numbers.
pub fn all_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The same without comments, for a format that has them.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    all_lines(text).filter(|(_, line)| !line.starts_with('#'))
}

/// `text` without one pair of quotes around it.
pub fn unquote(text: &str) -> &str {
    ['"', '\'']
        .iter()
        .find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(text)
}
