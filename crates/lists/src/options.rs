use std::path::PathBuf;
use std::str::FromStr;

use cepstra_files::Error;

/// How to read a manifest that does not speak for itself. The fields are the command's flags.
///
/// A column is given by its heading or JSON key. In a list with no header it is a number from 1.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ListOptions {
    /// The column that names the audio.
    pub path_column: Option<String>,
    /// The column that names the output.
    pub id_column: Option<String>,
    /// The column that has the speaker.
    pub speaker_column: Option<String>,
    /// The column that has the label.
    pub label_column: Option<String>,
    /// Further columns to keep in [`Entry::cells`](crate::Entry::cells), if the list has them.
    pub other_columns: Vec<String>,
    /// The column that has the start.
    pub start_column: Option<String>,
    /// The column that has the end.
    pub end_column: Option<String>,
    /// The column that has the duration, in place of the end.
    pub duration_column: Option<String>,
    /// The unit of times whose heading states none.
    pub time_unit: Option<TimeUnit>,
    /// The folder that relative paths start from, in place of the list's own or the current one.
    pub audio_root: Option<PathBuf>,
    /// What counts as the current folder, for a job that was handed to another process.
    pub working_folder: Option<PathBuf>,
}

/// The unit of a manifest's times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `s`.
    Seconds,
    /// `ms`.
    Milliseconds,
    /// `samples`, at the recording's own rate.
    Samples,
    /// `none`: the columns do not cut the recordings.
    None,
}

impl FromStr for TimeUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "s" => Ok(Self::Seconds),
            "ms" => Ok(Self::Milliseconds),
            "samples" => Ok(Self::Samples),
            "none" => Ok(Self::None),
            _ => Err(Error::content(format_args!(
                "unknown unit `{name}`; use s, ms, samples or none"
            ))),
        }
    }
}
