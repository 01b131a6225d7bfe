//! Columns that are not read, but may be meant to select audio.
//!
//! These are guesses, so none decides what is read. Each stops the run and suggests the options.

use std::collections::HashMap;

use cepstra_files::{Error, Result, require};

use super::headings::{self, Role, as_argument, words};
use super::layout::Layout;
use super::times::{self, Times};
use super::{Table, cell};
use crate::list::List;
use crate::options::TimeUnit;

/// The rows that a column is judged by.
const SAMPLE: usize = 1000;
const WHOLE: &str = "or `Options::time_unit = none` for whole recordings";

const CHANNELS: [&str; 8] =
    ["channel", "chan", "ch", "chn", "channelid", "channelindex", "kanal", "canal"];

/// Words that name a side of a segment wherever they stand.
const STARTS: &str = "start begin starttime startzeit anfang beginn début debut inicio início \
    inizio comienzo alku początek začátek начало 开始 開始 起始 시작";
const ENDS: &str = "end stop finish endtime endzeit ende fim einde eind slut slutt loppu koniec \
    konec конец 结束 結束 終了 종료";
/// Those that do so only in a pair that rises.
const WEAK_STARTS: &str =
    "onset offset from beg in on st s t0 t1 tmin xmin tstart tbeg von de da desde van";
const WEAK_ENDS: &str =
    "offset to out off et ed e t1 t2 tmax xmax tend tstop bis fin final fine à a hasta tot";
/// Those that show a column to hold something else.
const OTHERS: &str = "year date day month age hz khz db f0 f1 f2 f3 pitch freq frequency char \
    character token line page lat lon latitude longitude score count duration length total";

struct Numbers<'a> {
    column: usize,
    heading: &'a str,
    words: Vec<String>,
    is_clock: bool,
}

impl<'a> Numbers<'a> {
    /// None unless most of its cells are numbers or times.
    fn of(table: &'a Table, column: usize) -> Option<Self> {
        let values = table.values(column).take(SAMPLE);
        let heading = &table.headings[column];
        let is_clock = values.clone().all(|own| own.contains(':'));
        let has_numbers = 2 * values.clone().filter_map(times::parse).count() > values.count();
        has_numbers.then(|| Self { column, heading, words: words(heading), is_clock })
    }

    fn says(&self, list: &str) -> bool {
        // Chinese, Japanese and Korean headings have no spaces.
        let is_in = |known: &str| {
            self.words.iter().any(|own| own == known || known >= "⺀" && own.contains(known))
        };
        list.split(' ').any(is_in)
    }

    fn is_first(&self, list: &str) -> bool {
        self.words.first().is_some_and(|first| list.split(' ').any(|known| known == first))
    }

    /// Whether it says nothing else but `time` and a unit.
    fn is_only(&self, list: &str) -> bool {
        let has_unit = self.words.len() > 1 && headings::unit(self.heading).is_some();
        let count = self.words.iter().filter(|own| *own != "time").count();
        count == 1 + usize::from(has_unit) && self.is_first(list)
    }
}

/// Fails if a column that is not among those `read` looks like it selects audio.
pub(crate) fn check(
    table: &Table,
    layout: Layout,
    path: Option<usize>,
    read: &[usize],
    times: &Times,
    list: &mut List,
) -> Result<()> {
    let unread = || (0..table.headings.len()).filter(|column| !read.contains(column));
    let is_cut = times.start.is_some() && (times.end.is_some() || times.duration.is_some());
    let may_cut = !is_cut && list.options.time_unit != Some(TimeUnit::None);
    let options = list.options;
    let is_channel = |heading: &str| {
        options.channel_column.is_none() && CHANNELS.contains(&&headings::plain(heading)[..])
    };
    if let Some(column) = unread()
        .find(|&own| is_channel(&table.headings[own]) && varies_within_a_file(table, path, own))
    {
        return Err(Error::content(format_args!(
            "`{}` differs between lines of one recording, and is not read; if it has channels, as \
             numbers from 0 or A and B, pass `Options::channel_column = {}`, or else \
             `Options::channel_column = none`",
            table.headings[column],
            as_argument(&table.headings[column])
        )));
    }
    let Some(tool) = layout.sole_reader else {
        let doubt = || nested(table, unread()).or_else(|| of_times(table, path, unread(), times));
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
        if is_start || is_channel(heading) {
            list.listing.note(format!("{remark}, so neither does cepstra; {option} reads it"));
        }
    }
    if may_cut && nested(table, unread()).is_some() {
        list.listing.note(format!("{tool} does not read nested segments, so neither does cepstra"));
    }
    Ok(())
}

fn nested(table: &Table, mut unread: impl Iterator<Item = usize>) -> Option<String> {
    let has_segments = |&column: &usize| {
        let heading = headings::plain(&table.headings[column]);
        let is_alignment =
            ["word", "phone", "token", "align", "char"].iter().any(|own| heading.contains(own));
        let is_segments = |cell: &str| {
            let has_key =
                |word| ["\"", "'"].iter().any(|quote| cell.contains(&format!("{quote}{word}")));
            cell.starts_with(['[', '{'])
                && cell.len() > 2
                && (["segment", "timestamp", "interval"].iter().any(|own| heading.contains(own))
                    || ["start", "begin", "onset", "offset"].into_iter().any(has_key))
        };
        !is_alignment && table.values(column).take(SAMPLE).any(is_segments)
    };
    let heading = &table.headings[unread.find(has_segments)?];
    Some(format!(
        "`{heading}` seems to hold segments, which are not read from there; give each segment a \
         line of its own, or pass a nested key, as in `Options::start_column = {}.start`, {WHOLE}",
        as_argument(heading)
    ))
}

fn of_times(
    table: &Table,
    path: Option<usize>,
    unread: impl Iterator<Item = usize>,
    times: &Times,
) -> Option<String> {
    let mut all: Vec<Numbers> = unread.filter_map(|column| Numbers::of(table, column)).collect();
    let has_start = times.start.is_some();
    let length = all.iter().find(|own| has_start && own.says("duration dur length len dauer"));
    let length = length.map(|own| lone(own, "duration"));
    all.retain(|own| !own.says(OTHERS));

    let start = all.iter().find(|own| own.says(STARTS) || own.is_first("onset offset"));
    let end = all.iter().find(|own| own.says(ENDS) || has_start && own.is_only(WEAK_ENDS));
    let weak_pair = || {
        let start = all.iter().find(|own| own.says(STARTS) || own.is_only(WEAK_STARTS))?;
        let is_end = |own: &&Numbers| own.says(ENDS) || own.is_only(WEAK_ENDS);
        let end = all.iter().filter(is_end).find(|own| own.column != start.column)?;
        Some([start, end]).filter(|&pair| rises(table, pair))
    };
    let mut neighbours = all.array_windows().map(<[_; 2]>::each_ref);
    let pair = start.zip(end).map(Into::into).filter(|_| !has_start).or_else(weak_pair);
    match pair.or_else(|| neighbours.find(|&pair| look_like_times(table, path, pair))) {
        Some([Numbers { heading: start, .. }, Numbers { heading: end, .. }]) => Some(format!(
            "the columns `{start}` and `{end}` look like times; pass \
             `Options::start_column = {}` and `Options::end_column = {}`, with \
             `Options::time_unit` if they state none, {WHOLE}",
            as_argument(start),
            as_argument(end)
        )),
        None => (start.filter(|_| !has_start).map(|own| lone(own, "start")))
            .or(end.filter(|_| times.end.is_none()).map(|own| lone(own, "end")))
            .or(length),
    }
}

fn lone(Numbers { heading, .. }: &Numbers, role: &str) -> String {
    format!(
        "the column `{heading}` looks like a segment's {role}; pass \
         `Options::{role}_column = {}`, {WHOLE}",
        as_argument(heading)
    )
}

/// Each row's file, and its two numbers.
fn pairs<'a>(
    table: &'a Table,
    path: Option<usize>,
    pair: [&Numbers; 2],
) -> impl Iterator<Item = (Option<&'a str>, f64, f64)> + Clone + use<'a> {
    let columns = pair.map(|own| own.column);
    table.rows().take(SAMPLE).filter_map(move |row| {
        let [first, second] = columns.map(|column| times::parse(row.get(column)?));
        Some((cell(row, path), first?, second?))
    })
}

fn rises(table: &Table, pair: [&Numbers; 2]) -> bool {
    let pairs = pairs(table, None, pair);
    5 * pairs.clone().filter(|own| own.1 < own.2).count() > 4 * pairs.count()
}

/// For neighbours whose headings are in no language that we know.
fn look_like_times(
    table: &Table,
    path: Option<usize>,
    pair @ [first, second]: [&Numbers; 2],
) -> bool {
    let pairs = pairs(table, path, pair);
    let unit = headings::unit(first.heading);
    // With no header there is nothing else to go by, and a start and a duration need not rise.
    let is_bare = first.heading.parse() == Ok(first.column + 1);
    let has_fractions = pairs.clone().any(|own| own.1.fract() != 0.0 || own.2.fract() != 0.0);
    let mut ends = HashMap::new();
    let mut follows =
        pairs.filter_map(|(file, start, end)| Some(ends.insert(file?, end)? <= start));
    let are_in_turn = follows.next() == Some(true) && follows.all(|follows| follows);
    let share_a_unit = unit.is_some() && unit == headings::unit(second.heading);
    second.column == first.column + 1
        && (is_bare && has_fractions
            || (is_bare || share_a_unit || first.is_clock && second.is_clock || are_in_turn)
                && rises(table, pair))
}

fn varies_within_a_file(table: &Table, path: Option<usize>, column: usize) -> bool {
    let mut seen = HashMap::new();
    let mut cells = table.rows().filter_map(|row| cell(row, path).zip(cell(row, Some(column))));
    cells.any(|(file, own)| *seen.entry(file).or_insert(own) != own)
}
