//! Tells a list's layout by its content.

use std::path::Path;

use cepstra_files::{Result, in_file, text};

use crate::entry::Listing;
use crate::locate::Locator;
use crate::options::ListOptions;
use crate::tables::columns::List;
use crate::tables::header::Header;
use crate::{headless, json};

/// Reads a list or a manifest in any layout that cepstra knows, gzipped or not.
///
/// The layouts are a path on each line, perhaps with text after it; tables with a header; fairseq's
/// TSV; and the JSON of NeMo, WeNet, SpeechBrain and Lhotse. Relative paths start from the list's
/// folder, or else from the current one.
///
/// ```no_run
/// let listing = cepstra_lists::read_manifest("train.jsonl.gz", &Default::default())?;
/// for entry in &listing.entries {
///     println!("{} is spoken by {:?}", entry.source, entry.speaker);
/// }
/// # Ok::<(), cepstra_lists::Error>(())
/// ```
///
/// # Errors
///
/// No line can be used, or a column looks like a time and its unit is unknown. A bad line among
/// good ones is an entry with a [`Source::Unusable`](crate::Source::Unusable).
pub fn read_manifest(path: impl AsRef<Path>, options: &ListOptions) -> Result<Listing> {
    let path = path.as_ref();
    let locator = Locator::new(path, options);
    let mut list = List { path, options, locator, listing: Listing::default() };
    in_file(path, || read(&text::read(path)?, &mut list))?;
    list.locator.rooted(list.listing).unless_all_bad()
}

fn read(text: &str, list: &mut List) -> Result<()> {
    if json::is_json(text) {
        return json::read(text, list);
    }
    if let Some(root) =
        headless::fairseq_root(text, &list.locator).filter(|_| list.options.path_column.is_none())
    {
        headless::read_fairseq(text, root, list);
        return Ok(());
    }
    match Header::find(text, list.options) {
        Some(header) => header.read(text, list),
        None => headless::read(text, list),
    }
}
