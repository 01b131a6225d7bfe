//! What marks Kaldi's archives.

use super::Format;

/// The kind of Kaldi archive that starts with `bytes`, if any.
pub(crate) fn archive_format(bytes: &[u8]) -> Option<Format> {
    let key_len = bytes.iter().position(|&byte| byte <= b' ').filter(|&len| len > 0)?;
    match &bytes[key_len..] {
        [b' ', 0, b'B', ..] => Some(Format::Ark),
        [b' ', rest @ ..] if rest.trim_ascii_start().starts_with(b"[") => Some(Format::ArkText),
        _ => None,
    }
}
