//! Tables with a header: Common Voice's, SpeechBrain's, and any spreadsheet.

use std::borrow::Cow;

use cepstra_files::{Error, Result};

use crate::kinds::is_named_audio;
use crate::options::ListOptions;
use crate::tables::columns::{List, path_column};
use crate::tables::rows::{self, DELIMITERS, Rows};
use crate::tables::times::{Dialect, Preview};

pub(crate) struct Header {
    line: usize,
    delimiter: char,
    headings: Vec<String>,
    path: usize,
}

impl Header {
    /// A title may stand above it, but no line that names audio.
    pub fn find(text: &str, options: &ListOptions) -> Option<Self> {
        let names_audio = |line: &str| {
            line.split(DELIMITERS).any(|cell| is_named_audio(cell.trim().trim_matches('"'), true))
        };
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).take(10);
        for (number, line) in lines {
            let is_remark = line.starts_with('#');
            if names_audio(line) && !is_remark {
                return None;
            }
            let splits = DELIMITERS.into_iter().rev().filter_map(|delimiter| {
                let cells = rows::split(line, delimiter)?;
                let headings: Vec<String> = cells.into_iter().map(Cow::into_owned).collect();
                let path = path_column(&headings, options)?;
                let is_comment = is_remark && headings.len() == 1;
                (!is_comment).then_some(Self { line: number, delimiter, headings, path })
            });
            let header = splits.max_by_key(|header| header.headings.len());
            // LJSpeech's rows name no extension, and a transcript may be the word "file".
            if header.is_some() || line.contains('|') && !is_remark && !line.contains("sep=") {
                return header;
            }
        }
        None
    }

    pub fn read(&self, text: &str, list: &mut List) -> Result<()> {
        let count = self.headings.len();
        let rows = Rows::new(text, self.line, self.delimiter, count);
        let preview = rows::preview(rows.clone().filter_map(|(_, row)| row));
        let table = Preview { headings: &self.headings, rows: &preview };
        let has = |heading| table.position(heading).is_some();
        let is_speechbrain = ["id", "duration", "start", "stop"].into_iter().all(has);
        let dialect = if is_speechbrain { Dialect::SpeechBrain } else { Dialect::Unknown };
        let columns = list
            .columns(&table, self.path, dialect)
            .map_err(|error| Error::at_line(self.line, error))?;
        // Common Voice keeps its audio there.
        if has("client_id") {
            list.locator = list.locator.clone().preferring("clips");
        }

        let may_overflow = columns.needs_only_first_of(count);
        for (line, row) in rows {
            match row {
                None => list.add(line, Err("a quote is not closed".into())),
                // Files that were joined repeat it.
                Some(row) if row == self.headings => {}
                Some(row)
                    if !may_overflow && row.iter().skip(count).any(|cell| !cell.is_empty()) =>
                {
                    let reason = "there are more fields than in the header; put quotes around one that has a separator in it";
                    list.add(line, Err(reason.into()));
                }
                Some(row) => list.add_row(line, &columns, &row),
            }
        }
        Ok(())
    }
}
