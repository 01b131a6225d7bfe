//! The one rule for an output whose name is taken: only what cepstra could have written is replaced.

use std::fs::File;
use std::io;
use std::path::Path;

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::bytes::read_up_to;
use cepstra_files::{Result, in_file, require};
use cepstra_lists::split_offset;

use crate::features::archive_format;

const HEAD_BYTES: u64 = 1 << 16;

/// A kind of file that cepstra writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// Features in any [`Format`](crate::Format).
    Features,
    /// An archive's `.scp`.
    Script,
    /// A Kaldi table with a number for each key.
    Numbers,
    /// A whole configuration.
    Configuration,
    /// A plot, as PNG or SVG.
    Plot,
    /// A file of a report, which has this text near its start.
    Report(&'static str),
}

impl OutputKind {
    /// Refuses to replace a file of another kind, unless `overwrite` allows it.
    ///
    /// ```
    /// use cepstra_io::OutputKind;
    ///
    /// let recording = "../../samples/synthetic-speech.wav";
    /// assert!(OutputKind::Features.check_replaces(recording, false).is_err());
    /// assert!(OutputKind::Features.check_replaces("new.npy", false).is_ok());
    /// ```
    pub fn check_replaces(self, path: impl AsRef<Path>, overwrite: bool) -> Result<()> {
        let path = path.as_ref();
        require!(
            overwrite || self.may_replace(path)?,
            "{} is not {} that cepstra could have written, so it was left as it is; choose another \
             name, or pass `Options::overwrite = true`",
            path.display(),
            self.name()
        );
        Ok(())
    }

    /// Whether `path` has a file of this kind, or nothing that could be lost.
    pub fn may_replace(self, path: impl AsRef<Path>) -> Result<bool> {
        use io::ErrorKind::{NotADirectory, NotFound};
        let path = path.as_ref();
        in_file(path, || match path.metadata() {
            Ok(file) if file.is_file() && file.len() > 0 => {
                Ok(self.fits(&read_up_to(&mut File::open(path)?, HEAD_BYTES)?, file.len()))
            }
            Err(error) if !matches!(error.kind(), NotFound | NotADirectory) => Err(error.into()),
            _ => Ok(true),
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Features => "a file of features",
            Self::Script => "an archive's script",
            Self::Numbers => "a table of numbers",
            Self::Configuration => "a configuration",
            Self::Plot => "a plot",
            Self::Report(_) => "a part of a report",
        }
    }

    /// Whether a file of `len` bytes that starts with `head` is of this kind.
    fn fits(self, head: &[u8], len: u64) -> bool {
        let text = String::from_utf8_lossy(head);
        // The head may end within a cell.
        let whole = if len > HEAD_BYTES { text.rfind(['\n', ',']) } else { None };
        let mut lines = text[..whole.unwrap_or(text.len())].split_terminator('\n');
        match self {
            Self::Features => is_binary_features(head, len) || is_our_csv(lines),
            Self::Script => lines.take(1).all(|line| split_offset(line).is_some()),
            Self::Numbers => {
                lines.all(|line| line.split_once(' ').is_some_and(|own| is_number(own.1)))
            }
            Self::Configuration => {
                lines.find(|line| !line.is_empty() && !line.starts_with('#')) == Some("version = 1")
                    && ["\n[signal]\n", "\n[frame]\n", "\n[vtln]\n"]
                        .iter()
                        .all(|own| text.contains(own))
            }
            // Ours are 8-bit RGB with no other chunk, and start with a blank page.
            Self::Plot if head.starts_with(b"\x89PNG") => {
                head.get(24..26) == Some(&[8, 2]) && head.get(37..41) == Some(b"IDAT")
            }
            Self::Plot => {
                text.starts_with("<svg width=")
                    && lines.nth(1).is_some_and(|line| line.starts_with(r#"<rect x="0" y="0""#))
            }
            Self::Report(mark) => lines.take(8).any(|line| line.contains(mark)),
        }
    }
}

/// Refuses an output that leads to the same existing file as an input.
pub fn check_spared(input: &Path, output: &Path) -> Result<()> {
    let is_same = input
        .canonicalize()
        .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output));
    require!(!is_same, "{} is an input, and would be overwritten", input.display());
    Ok(())
}

fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

fn is_binary_features(head: &[u8], len: u64) -> bool {
    if head.starts_with(b"\x93NUMPY") {
        let header = String::from_utf8_lossy(&head[..head.len().min(128)]);
        let shape = header.split(['(', ')']).nth(1).unwrap_or_default();
        return (header.contains("'<f4'") || header.contains("'<f8'"))
            && shape.split(',').filter(|size| is_number(size.trim())).count() == 2;
    }
    let htk_len = 12 + Big.number(head, 0, 4) * Big.number(head, 8, 2);
    let is_htk_waveform = Big.number(head, 10, 2) & 63 == 0;
    archive_format(head).is_some()
        || htk_len == len && !is_htk_waveform
        || 4 + 4 * Little.number(head, 0, 4) == len
}

/// Our values always have a point or an exponent, which a table of ids and labels lacks.
fn is_our_csv<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let mut lines = lines.peekable();
    let times = usize::from(lines.next_if(|header| header.starts_with("time,")).is_some());
    let is_value = |cell: &str| cell.parse::<f64>().is_ok_and(|_| cell.contains(['.', 'e']));
    lines.all(|line| line.split(',').all(is_number) && line.split(',').skip(times).all(is_value))
}
