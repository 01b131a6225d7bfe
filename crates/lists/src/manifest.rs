//! Tells a list's layout: by its signature, by its name, and last by its first lines.

use std::path::Path;

use cepstra_files::{Error, Result, in_file, require, text};

use crate::annotations::{self, elan, raven};
use crate::entry::Listing;
use crate::kinds::{Kind, kind_of};
use crate::list::List;
use crate::options::ListOptions;
use crate::tables::{entries, header, layout};
use crate::{headless, json};

/// Reads a list, a manifest or an annotation in any layout that cepstra knows. Text may be gzipped.
///
/// The layouts are a path on each line, perhaps with text after it; tables with a header; fairseq's
/// TSV; the JSON of NeMo, WeNet, SpeechBrain and Lhotse; Parquet; TextGrid, RTTM, STM and CTM; and
/// the tables of ELAN and Raven. Relative paths start from the list's folder, or else from the
/// current one.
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
/// No line can be used, or a column may select audio and the options must say how. A bad line among
/// good ones is an entry with a [`Source::Unusable`](crate::Source::Unusable).
pub fn read_manifest(path: impl AsRef<Path>, options: &ListOptions) -> Result<Listing> {
    let path = path.as_ref();
    let mut list = List::new(path, options);
    in_file(path, || match kind_of(path) {
        None => read_text(&text::read(path)?, &mut list),
        #[cfg(feature = "parquet")]
        Some(Kind::Parquet) => {
            check_no_tier(options).and_then(|()| crate::parquet::read(&mut list))
        }
        #[cfg(not(feature = "parquet"))]
        Some(Kind::Parquet) => Err(Error::content("Parquet needs the Cargo feature `parquet`")),
        Some(kind) => Err(Error::content(kind.refusal())),
    })?;
    list.locator.rooted(list.listing).unless_all_bad()
}

fn read_text(text: &str, list: &mut List) -> Result<()> {
    if let Some(intervals) = annotations::parse(text, list) {
        return annotations::add(intervals?, list);
    }
    let options = list.options;
    if json::is_json(text) {
        check_no_tier(options)?;
        return json::read(text, list);
    }
    if let Some(root) = headless::fairseq_root(text).filter(|_| options.path_column.is_none()) {
        check_no_tier(options)?;
        headless::read_fairseq(text, root, list);
        return Ok(());
    }
    // Flags that choose the times make any table a general one.
    let is_ravens = |all: &[String]| options.start_column.is_none() && raven::heads(all);
    let is_elans = |all: &[String]| options.start_column.is_none() && elan::heads(all);
    let is_header =
        |all: &[String]| is_ravens(all) || is_elans(all) || layout::names_paths(all, options);
    let intervals = match header::read(text, &is_header)? {
        Some(table) if is_ravens(&table.headings) => raven::parse(table, options),
        Some(table) if is_elans(&table.headings) => elan::parse(table, text, options),
        Some(table) => {
            check_no_tier(options)?;
            return entries::read_table(table, list);
        }
        None if let Some(intervals) = elan::parse_headless(text, options) => intervals,
        None => {
            check_no_tier(options)?;
            return headless::read(text, list);
        }
    };
    annotations::add(intervals?, list)
}

fn check_no_tier(options: &ListOptions) -> Result<()> {
    require!(options.tier.is_none(), "`Options::tier` needs an annotation, and this is a list");
    Ok(())
}
