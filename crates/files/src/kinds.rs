//! What a file is, by its name or by its signature. Either comes before any search of its content.

use std::path::Path;

/// The extensions of audio and video. Of recordings that share a name, a list means the first two.
pub const AUDIO_EXTENSIONS: &[&str] = &[
    "wav", "flac", "wave", "mp3", "m4a", "aac", "ogg", "oga", "opus", "aif", "aiff", "aifc", "au",
    "snd", "sph", "nist", "wv1", "wv2", "gsm", "shn", "mp2", "ac3", "wma", "amr", "caf", "w64",
    "rf64", "m4b", "mka", "weba", "webm", "mp4", "mov", "mkv", "3gp", "avi",
];
const RAW_EXTENSIONS: &[&str] = &["raw", "pcm", "sw", "ul", "al", "ulaw", "alaw"];

/// The number of bytes that hold any signature.
pub const SIGNATURE_BYTES: usize = 512;

/// Whether the name ends in one of these, in any case.
pub fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

/// The same, with or without `.gz` after it.
pub fn has_extension_under_gzip(path: &Path, known: &[&str]) -> bool {
    match path.file_stem() {
        Some(stem) if has_extension(path, &["gz"]) => has_extension(stem.as_ref(), known),
        _ => has_extension(path, known),
    }
}

/// Whether it is named like audio or video, or like samples with no header if those count.
pub fn is_named_audio(path: impl AsRef<Path>, takes_raw: bool) -> bool {
    has_extension(path.as_ref(), AUDIO_EXTENSIONS)
        || takes_raw && has_extension(path.as_ref(), RAW_EXTENSIONS)
}

/// A kind of file that is neither a recording nor a list in text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A tar file.
    Tar,
    /// A zip file.
    Zip,
    /// A Parquet file.
    Parquet,
    /// Any file in gzip.
    Gzip,
    /// An archive that cepstra does not unpack, such as 7z.
    OtherArchive,
    /// Arrow's files and streams.
    Arrow,
    /// A spreadsheet program's own file.
    Workbook,
    /// YAML.
    Yaml,
    /// ELAN's own file.
    Elan,
    /// An object that Praat saved as binary.
    PraatBinary,
    /// Arrays of numbers, as NumPy, HDF5 or PyTorch store them.
    Arrays,
    /// A picture or a document.
    Document,
}

const SIGNATURES: &[(usize, &[u8], Kind)] = &[
    (257, b"ustar\0", Kind::Tar),
    (257, b"ustar  \0", Kind::Tar),
    (0, b"PK\x03\x04", Kind::Zip),
    (0, b"PK\x05\x06", Kind::Zip),
    (0, b"PAR1\x15", Kind::Parquet),
    (0, b"\x1f\x8b\x08", Kind::Gzip),
    (0, b"7z\xbc\xaf\x27\x1c", Kind::OtherArchive),
    (0, b"Rar!\x1a\x07", Kind::OtherArchive),
    (0, b"\xfd7zXZ\0", Kind::OtherArchive),
    (0, b"\x28\xb5\x2f\xfd", Kind::OtherArchive),
    (4, b"1AY&SY", Kind::OtherArchive),
    (0, b"ARROW1\0\0", Kind::Arrow),
    (0, b"ooBinaryFile", Kind::PraatBinary),
    (0, b"\x93NUMPY", Kind::Arrays),
    (0, b"\x89HDF\r\n", Kind::Arrays),
    (0, b"%PDF-", Kind::Document),
    (0, b"\x89PNG\r\n", Kind::Document),
    (6, b"JFIF\0", Kind::Document),
    (6, b"Exif\0\0", Kind::Document),
];

const EXTENSIONS: &[(&[&str], Kind)] = &[
    (&["tar", "tgz"], Kind::Tar),
    (&["zip"], Kind::Zip),
    (&["parquet"], Kind::Parquet),
    (&["7z", "rar", "xz", "txz", "bz2", "tbz2", "zst"], Kind::OtherArchive),
    (&["arrow", "feather"], Kind::Arrow),
    (&["xlsx", "xlsm", "xlsb", "xls", "ods", "numbers"], Kind::Workbook),
    (&["yaml", "yml"], Kind::Yaml),
    (&["eaf"], Kind::Elan),
    (&["npz", "pt", "pth", "safetensors"], Kind::Arrays),
    (&["doc", "docx", "odt", "pptx"], Kind::Document),
];

impl Kind {
    /// By the extension, under any `.gz`.
    pub fn named(path: &Path) -> Option<Self> {
        EXTENSIONS.iter().find(|own| has_extension_under_gzip(path, own.0)).map(|own| own.1)
    }

    /// By the first [`SIGNATURE_BYTES`]. A workbook is a zip file too, so there the name decides.
    pub fn signed(head: &[u8], path: &Path) -> Option<Self> {
        let has = |start, mark: &[u8]| head.get(start..start + mark.len()) == Some(mark);
        match SIGNATURES.iter().find(|own| has(own.0, own.1))?.2 {
            outer @ (Self::Zip | Self::Gzip) => match Self::named(path) {
                Some(Self::Tar | Self::Parquet) if outer == Self::Zip => Some(outer),
                Some(Self::Zip | Self::Parquet) | None => Some(outer),
                inner => inner,
            },
            kind => Some(kind),
        }
    }

    /// What it is, and the way forward for one who gave it as a recording or a list.
    pub fn refusal(self) -> &'static str {
        match self {
            Self::Tar => "this is a tar file, and not one recording; `extract` reads its members",
            Self::Zip => "this is a zip file, and not one recording; `extract` reads its members",
            Self::Parquet => {
                "this is a Parquet file, and not one recording; `extract` reads its rows"
            }
            Self::Gzip => "this is a gzip file; unpack it first",
            Self::OtherArchive => "this archive is neither tar, tar.gz nor zip; unpack it first",
            Self::Arrow => {
                "this is an Arrow file, which cepstra does not read; save it as Parquet, as with \
                 `Dataset.to_parquet`"
            }
            Self::Workbook => "this is a workbook, which cepstra does not read; save it as CSV",
            Self::Yaml => {
                "this is YAML, which cepstra does not read; save a list as JSON lines or CSV. For \
                 a model's settings, `Options::config` names the nearest preset"
            }
            Self::Elan => {
                "this is ELAN's own file, which cepstra does not read; export it as tab-delimited \
                 text or as a TextGrid"
            }
            Self::PraatBinary => "this is a binary file of Praat's; save it as text, or as WAV",
            Self::Arrays => "this file holds arrays of numbers; save any samples in it as WAV",
            Self::Document => "this is a picture or a document, and holds no audio",
        }
    }
}

/// Whether a file's first bytes are text: UTF-16 by its mark, or else with no control codes and
/// hardly a byte that is not UTF-8.
pub fn is_text(head: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\t\n\r\x0c\x1a".contains(byte);
    let garbled: usize = head.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    matches!(head, [0xff, 0xfe, 1..=0xff, 0, ..] | [0xfe, 0xff, 0, 1..=0xff, ..])
        || !head.is_empty() && !head.iter().any(is_control) && garbled <= 3 + head.len() / 16
}
