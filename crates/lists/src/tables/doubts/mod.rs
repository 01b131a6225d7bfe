//! Columns that are not read, but may be meant to select audio.
//!
//! These are guesses, so none decides what is read. Each stops the run and suggests the options.

mod times;

use std::collections::{HashMap, HashSet};

use cepstra_files::{Error, Result, require};

use self::times::{SAMPLE, WHOLE};
use super::headings::{self, Role, as_argument, words};
use super::layout::Layout;
use super::times::Times;
use super::{Table, cell, channels};
use crate::list::List;
use crate::options::TimeUnit;

const CHANNELS: [&str; 6] = ["channel", "chan", "ch", "chn", "kanal", "canal"];

/// Fails if a column that is not among those `read` looks like it selects audio.
pub(crate) fn check(
    table: &Table,
    layout: Layout,
    path: Option<usize>,
    read: &[usize],
    times: &Times,
    list: &mut List,
) -> Result<()> {
    let options = list.options;
    let unread = || (0..table.headings.len()).filter(|column| !read.contains(column));
    let is_cut = times.start.is_some() && (times.end.is_some() || times.duration.is_some());
    let may_cut = !is_cut && options.time_unit != Some(TimeUnit::None);
    let lacks_channel = options.channel_column.is_none()
        && !table.usual(headings::CHANNELS).is_some_and(|own| read.contains(&own));
    if let Some(column) =
        unread().find(|&own| lacks_channel && has_channels(table, layout, path, own))
    {
        return Err(Error::content(format_args!(
            "`{}` looks like each line's channel, and is not read; if it has numbers from 0, or A \
             and B, pass `Options::channel_column = {}`, or else `Options::channel_column = none`",
            table.headings[column],
            as_argument(&table.headings[column])
        )));
    }
    let Some(tool) = layout.sole_reader else {
        let doubt =
            || nested(table, unread()).or_else(|| times::doubt(table, path, unread(), times));
        return may_cut.then(doubt).flatten().map_or(Ok(()), |doubt| Err(Error::content(doubt)));
    };
    for column in unread() {
        let heading = &table.headings[column];
        let is_start = may_cut && matches!(headings::as_time(heading), Some((Role::Start, _)));
        let option = if is_start { "`Options::start_column`" } else { "`Options::channel_column`" };
        let remark = format!("{tool} does not read `{heading}`");
        require!(
            !(is_start && varies_within_a_file(table, path, column)),
            "{remark}, but it differs between lines of one recording; {option} reads it"
        );
        if is_start || lacks_channel && headings::plain(heading) == "channel" {
            list.listing.note(format!("{remark}, so neither does cepstra; {option} reads it"));
        }
    }
    if may_cut && nested(table, unread()).is_some() {
        list.listing.note(format!("{tool} does not read nested segments, so neither does cepstra"));
    }
    Ok(())
}

fn has_channels(table: &Table, layout: Layout, path: Option<usize>, column: usize) -> bool {
    let words = words(&table.headings[column]);
    let says = |known: &[&str]| words.iter().any(|own| known.contains(&&own[..]));
    let is_named = says(&CHANNELS) && !says(&["count", "num", "n"]);
    let values = || table.values(column).take(SAMPLE);
    let are_channels = || values().all(|own| channels::index(own, 0).is_ok_and(|index| index < 64));
    let differ = || values().collect::<HashSet<_>>().len() > 1;
    // A side or a track is often something else.
    (is_named || says(&["side", "track", "mic"]) && are_channels())
        && varies_within_a_file(table, path, column)
        || is_named && layout.sole_reader.is_none() && are_channels() && differ()
}

fn nested(table: &Table, mut unread: impl Iterator<Item = usize>) -> Option<String> {
    let has_segments = |&column: &usize| {
        let heading = headings::plain(&table.headings[column]);
        let says = |words: &[&str]| words.iter().any(|own| heading.contains(own));
        let is_named = says(&["segment", "timestamp", "interval", "span", "range"]);
        let has_key = |cell: &str| {
            let mut strings = cell.split(['"', '\'']).skip(1).step_by(2);
            strings.any(|key| matches!(headings::as_time(key), Some((Role::Start, _))))
        };
        let is_nested = |cell: &str| {
            cell.len() > 2 && cell.starts_with(['[', '{']) && (is_named || has_key(cell))
        };
        let mut values = table.values(column).take(SAMPLE);
        // An alignment describes an utterance, and does not cut it.
        !says(&["word", "phone", "token", "align", "char"])
            && (values.clone().any(is_nested)
                || values.next().is_some_and(are_ranges) && values.all(are_ranges))
    };
    let column = unread.find(has_segments)?;
    let heading = &table.headings[column];
    let key = match table.values(column).any(|own| own.starts_with('{')) {
        true => {
            format!("pass its keys, as in `Options::start_column = {}.start`", as_argument(heading))
        }
        false => "give each a line of its own, with a start and an end".into(),
    };
    Some(format!(
        "`{heading}` seems to hold segments, which are not read from there; {key}, {WHOLE}"
    ))
}

/// Whether it is like `0.5-1.5` or `[[0.5, 1], [2, 3]]`. Ages such as `20-29` have no fraction.
fn are_ranges(cell: &str) -> bool {
    let parts = cell.split(['[', ']', '(', ')', ',', '-', '–', ' ']).filter(|own| !own.is_empty());
    let times: Option<Vec<f64>> = parts.map(super::number::parse).collect();
    let is_range = |times: Vec<f64>| match times.as_chunks() {
        (pairs @ [_, ..], []) => {
            (pairs.len() == 1 || cell.starts_with("[["))
                && pairs.iter().all(|[start, end]| start < end)
        }
        _ => false,
    };
    cell.contains(['.', ':']) && cell.contains(['[', '(', '-', '–']) && times.is_some_and(is_range)
}

fn varies_within_a_file(table: &Table, path: Option<usize>, column: usize) -> bool {
    let mut seen = HashMap::new();
    let mut cells = table.rows().filter_map(|row| cell(row, path).zip(cell(row, Some(column))));
    cells.any(|(file, own)| *seen.entry(file).or_insert(own) != own)
}
