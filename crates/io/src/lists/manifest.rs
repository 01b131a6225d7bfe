use std::path::Path;

use super::{Entry, Source, locate};
use crate::error::{in_file, require};
use crate::{Error, Result, text};

const PATH_COLUMNS: &[&str] = &[
    "path",
    "file",
    "filename",
    "filepath",
    "wav",
    "audio",
    "audiopath",
    "audiofilepath",
    "wavfilename",
];

/// Reads a CSV manifest, or a list with one path on each line.
///
/// A manifest has a header with a column `path`, and perhaps `id`, `speaker` and `label`. Commas,
/// semicolons, tabs or bars separate them. Relative paths start from the list's folder, or else
/// from the current one.
pub fn read_list(path: impl AsRef<Path>) -> Result<Vec<Entry>> {
    let path = path.as_ref();
    in_file(path, || {
        let text = text::read_names(path)?;
        let folders = [path.parent().unwrap_or(Path::new("")), Path::new("")];
        let entry = |name: &str| Entry::new(Source::File(locate(name, folders)));
        if let Some(header) = Header::find(&text) {
            return header.entries(&text, entry);
        }
        let is_name = |line: &&str| {
            !line.is_empty() && (!line.starts_with('#') || locate(line, folders).is_file())
        };
        let entries: Vec<Entry> = text
            .lines()
            .map(str::trim)
            .filter(is_name)
            .map(|line| entry(text::unquote(line)))
            .collect();
        let is_table =
            text::lines(&text).next().is_some_and(|(_, line)| line.contains([',', ';', '\t', '|']));
        let is_found = |entry: &Entry| matches!(&entry.source, Source::File(file) if file.exists());
        require!(
            !is_table || entries.iter().any(is_found),
            "a manifest needs a header line with a column `path`"
        );
        Ok(entries)
    })
}

struct Header {
    line: usize,
    delimiter: u8,
    /// In lower case, without spaces, dashes and quotes.
    names: Vec<String>,
}

impl Header {
    /// A title may stand above it.
    fn find(text: &str) -> Option<Self> {
        let plain = |name: &str| name.trim().replace([' ', '_', '-', '"', '\''], "").to_lowercase();
        let candidates =
            text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).take(10).flat_map(
                |(text, line)| {
                    b",;\t|".map(|delimiter| Self {
                        line,
                        delimiter,
                        names: text.split(char::from(delimiter)).map(plain).collect(),
                    })
                },
            );
        // Of the ways to split the first line that has the column, the one that gives most columns.
        candidates
            .filter(|header| header.column(PATH_COLUMNS).is_some())
            .min_by_key(|header| (header.line, usize::MAX - header.names.len()))
    }

    fn column(&self, synonyms: &[&str]) -> Option<usize> {
        synonyms.iter().find_map(|synonym| self.names.iter().position(|name| name == synonym))
    }

    fn entries(&self, text: &str, entry: impl Fn(&str) -> Entry) -> Result<Vec<Entry>> {
        if let Some(column) =
            self.column(&["start", "stop", "end", "offset", "starttime", "endtime"])
        {
            let name = &self.names[column];
            return Err(Error::at_line(
                self.line,
                format_args!(
                    "the column `{name}` would cut the recordings, in a unit that it does not state; use a wav.scp with segments, or rename the column"
                ),
            ));
        }
        let body = text.splitn(self.line + 1, '\n').nth(self.line).unwrap_or_default();
        let mut reader = csv::ReaderBuilder::new();
        // Tab- and bar-separated files have no quoting, and their transcripts have stray quotes.
        reader.quoting(b",;".contains(&self.delimiter));
        reader.delimiter(self.delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        let [path, id, speaker, label] = [
            PATH_COLUMNS,
            &["id", "uttid", "utterance", "key"],
            &["speaker", "speakerid", "spk", "spkid"],
            &["label"],
        ]
        .map(|names| self.column(names));

        let mut entries = Vec::new();
        for record in reader.from_reader(body.as_bytes()).records() {
            let record = record.map_err(Error::content)?;
            let line = self.line + record.position().map_or(0, |position| position.line() as usize);
            let field = |column: Option<usize>| {
                record.get(column?).map(text::unquote).filter(|field| !field.is_empty())
            };
            let is_comment = record.len() == 1 && record[0].starts_with('#');
            if is_comment || record.iter().all(str::is_empty) {
                continue;
            }
            require!(
                record.iter().skip(self.names.len()).all(str::is_empty),
                "line {line} has more fields than the header; put quotes around a name that has a separator in it"
            );
            let name = field(path).ok_or_else(|| Error::at_line(line, "the path is missing"))?;
            let holds_rows = |field: &str| {
                field.lines().skip(1).any(|line| line.contains(char::from(self.delimiter)))
            };
            require!(
                !name.contains('\n') && !record.iter().any(holds_rows),
                "line {line}: a quote is not closed"
            );
            let [id, speaker, label] =
                [id, speaker, label].map(|column| field(column).map(str::to_owned));
            entries.push(Entry { id, speaker, label, ..entry(name) });
        }
        Ok(entries)
    }
}
