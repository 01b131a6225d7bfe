use std::path::PathBuf;

use cepstra_options::{choice, declare};

declare! {
    /// How to read a manifest that does not speak for itself.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct ListOptions {
        /// The folder that the paths in a list start from. The default is the list's own, or the
        /// current one.
        #[option(heading = "Manifest", value_name = "DIR")]
        pub audio_root: Option<PathBuf>,
        /// The column or JSON key that names the audio. In a list with no header, a number from 1.
        #[option(value_name = "NAME")]
        pub path_column: Option<String>,
        /// The column that names the output.
        #[option(value_name = "NAME")]
        pub id_column: Option<String>,
        /// The column that has the speaker.
        #[option(value_name = "NAME")]
        pub speaker_column: Option<String>,
        /// The column that has the label.
        #[option(value_name = "NAME")]
        pub label_column: Option<String>,
        /// The column that has a segment's start.
        #[option(value_name = "NAME")]
        pub start_column: Option<String>,
        /// The column that has a segment's end.
        #[option(value_name = "NAME")]
        pub end_column: Option<String>,
        /// The column that has a segment's duration, in place of its end.
        #[option(value_name = "NAME")]
        pub duration_column: Option<String>,
        /// The unit of times whose heading states none.
        #[option(value_name = "UNIT")]
        pub time_unit: Option<TimeUnit>,
        /// The column that has each line's channel: a number from 0, A or B, or left or right.
        /// `none` ignores a column named `channel`.
        #[option(value_name = "NAME")]
        pub channel_column: Option<String>,
        /// The number that a list gives to the first channel: 0 or 1.
        #[option(value_name = "N")]
        pub first_channel: Option<usize>,
        /// The tier of a TextGrid or of ELAN's table. With it, a folder or a recording stands for
        /// its TextGrids.
        #[option(value_name = "NAME")]
        pub tier: Option<String>,
        /// What counts as the current folder, for a job that was handed to another process.
        #[option(no_flag)]
        pub working_folder: Option<PathBuf>,
        /// Further columns to keep in [`Entry::cells`](crate::Entry::cells), if the list has them.
        #[option(skip)]
        pub other_columns: Vec<String>,
    }
}

impl ListOptions {
    /// The columns that are named.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &String> {
        let of_names =
            [&self.path_column, &self.id_column, &self.speaker_column, &self.label_column];
        let of_parts =
            [&self.start_column, &self.end_column, &self.duration_column, &self.channel_column];
        of_names.into_iter().chain(of_parts).flatten()
    }
}

choice! {
    /// The unit of a manifest's times.
    pub enum TimeUnit {
        /// Seconds.
        Seconds = "s",
        /// Milliseconds.
        Milliseconds = "ms",
        /// Samples at the recording's own rate.
        Samples = "samples",
        /// No column cuts the recordings.
        None = "none",
    }
}
