//! Columns that look like times, under headings that are not known.

use std::collections::HashMap;

use crate::tables::headings::{self, as_argument};
use crate::tables::number;
use crate::tables::times::Times;
use crate::tables::{Table, cell};

/// The rows that a column is judged by.
pub(super) const SAMPLE: usize = 1000;
pub(super) const WHOLE: &str = "or `Options::time_unit = none` for whole recordings";

/// Words that name a side of a segment wherever they stand.
const STARTS: &str = "start begin anfang beginn début debut inicio início inizio comienzo alku \
    początek začátek начало 开始 開始 起始 시작";
const ENDS: &str = "end stop finish ende fim einde eind slut slutt loppu koniec konec конец 结束 \
    結束 終了 종료";
/// Those that do so only in a pair that rises, and with no other word but `time` and a unit.
const WEAK_STARTS: &str =
    "onset offset from beg in on st s t0 t1 tmin xmin tbeg von de da desde van";
const WEAK_ENDS: &str =
    "offset to out off et ed e t1 t2 tmax xmax bis fin final fine à a hasta tot";
/// Those that show a column to hold something else.
const OTHERS: &str = "year date day month age hz khz db f0 f1 f2 f3 pitch freq frequency char \
    character page lat lon latitude longitude score count duration length total rt reaction latency";

struct Column<'a> {
    index: usize,
    heading: &'a str,
    words: Vec<String>,
    /// Its letters, less `time` and any unit.
    core: String,
}

/// What to tell the user, if one of the `unread` columns may be a side that `times` lack.
pub(super) fn doubt(
    table: &Table,
    path: Option<usize>,
    unread: impl Iterator<Item = usize>,
    times: &Times,
) -> Option<String> {
    let mut all: Vec<Column> = unread.filter_map(|index| Column::of(table, index)).collect();
    let has_start = times.start.is_some();
    let length = all.iter().find(|own| own.says("length len") || own.core.contains("dur"));
    let length = length.map(|own| own.suggest("`Options::duration_column`"));
    all.retain(|own| !own.says(OTHERS));

    let is_bare_time =
        |own: &Column| own.core.is_empty() && length.is_some() && !is_clock(table, own);
    let start = all.iter().find(|own| own.is_start() || is_bare_time(own));
    let end = all.iter().find(|own| own.says(ENDS) || has_start && own.is(WEAK_ENDS));
    let named_pair = || {
        let start = all.iter().find(|own| own.is_start() || own.is(WEAK_STARTS))?;
        let is_end = |own: &&Column| {
            own.says(ENDS) || own.is(WEAK_ENDS) || own.core == start.core.replace("start", "end")
        };
        let end = all.iter().filter(is_end).find(|own| own.index != start.index)?;
        Some([start, end]).filter(|&pair| start.is_start() || rises(table, pair))
    };
    let mut neighbours = all.array_windows().map(<[_; 2]>::each_ref);
    match named_pair().or_else(|| neighbours.find(|&pair| look_like_times(table, path, pair))) {
        Some([Column { heading: start, .. }, Column { heading: end, .. }]) => Some(format!(
            "the columns `{start}` and `{end}` look like times; pass \
             `Options::start_column = {}` and `Options::end_column = {}`, with \
             `Options::time_unit` if they state none, {WHOLE}",
            as_argument(start),
            as_argument(end)
        )),
        None => (start.filter(|_| !has_start).map(|own| own.suggest("`Options::start_column`")))
            .or(end.filter(|_| times.end.is_none()).map(|own| own.suggest("`Options::end_column`")))
            .or(length.filter(|_| has_start)),
    }
}

impl<'a> Column<'a> {
    /// None unless some cell is like a time.
    fn of(table: &'a Table, index: usize) -> Option<Self> {
        let heading = &table.headings[index];
        let words = headings::words(heading);
        let has_unit = words.len() > 1 && headings::unit(heading).is_some();
        let named = words[..words.len() - usize::from(has_unit)].iter().filter(|own| *own != "t");
        let core = named.map(|own| own.replace("time", "")).collect();
        let has_times = table.values(index).take(SAMPLE).any(|own| loosely(own).is_some());
        (has_times && !words.is_empty()).then_some(Self { index, heading, words, core })
    }

    fn says(&self, list: &str) -> bool {
        // Chinese, Japanese and Korean headings have no spaces.
        let is_in = |known: &str| known >= "⺀" && self.core.contains(known);
        list.split(' ').any(|known| is_in(known) || self.words.iter().any(|own| own == known))
    }

    fn is(&self, list: &str) -> bool {
        list.split(' ').any(|known| known == self.core)
    }

    fn is_start(&self) -> bool {
        let leads = ["onset", "offset"].contains(&&self.words[0][..]);
        leads || self.says(STARTS) || self.core.contains("start") || self.core.contains("begin")
    }

    fn suggest(&self, option: &str) -> String {
        let (heading, argument) = (self.heading, as_argument(self.heading));
        format!(
            "the column `{heading}` looks like a segment's time; pass {option} {argument}, {WHOLE}"
        )
    }
}

/// A number that orders times of one form, such as `0.5s` or `00:00:01:12`. None for a date.
fn loosely(cell: &str) -> Option<f64> {
    let is_time = cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(['-', '/']);
    let digits = || cell.replace(|c: char| !c.is_ascii_digit() && c != '.', "").parse().ok();
    number::parse(cell).or_else(|| is_time.then(digits)?)
}

fn is_clock(table: &Table, column: &Column) -> bool {
    table.values(column.index).take(SAMPLE).all(|own| own.contains(':'))
}

/// Each row's file, and its two numbers.
fn pairs<'a>(
    table: &'a Table,
    path: Option<usize>,
    pair: [&Column; 2],
    parse: fn(&str) -> Option<f64>,
) -> impl Iterator<Item = (Option<&'a str>, f64, f64)> + Clone + use<'a> {
    let indices = pair.map(|own| own.index);
    table.rows().take(SAMPLE).filter_map(move |row| {
        let [first, second] = indices.map(|index| parse(row.get(index)?));
        Some((cell(row, path), first?, second?))
    })
}

fn rises(table: &Table, pair: [&Column; 2]) -> bool {
    let pairs = pairs(table, None, pair, loosely);
    5 * pairs.clone().filter(|own| own.1 < own.2).count() > 4 * pairs.count()
}

/// For neighbours whose headings are in no language that we know.
fn look_like_times(
    table: &Table,
    path: Option<usize>,
    pair @ [first, second]: [&Column; 2],
) -> bool {
    let pairs = pairs(table, path, pair, number::parse);
    let unit = headings::unit(first.heading);
    let share_a_unit = unit.is_some() && unit == headings::unit(second.heading);
    let are_clocks = pair.iter().all(|own| is_clock(table, own));
    // With no header there is nothing else to go by, and a start and a duration need not rise.
    let is_bare = first.heading.parse() == Ok(first.index + 1)
        && 2 * pairs.clone().count() >= table.rows().take(SAMPLE).count();
    let has_fractions = pairs.clone().any(|own| own.1.fract() != 0.0 || own.2.fract() != 0.0);
    let mut ends = HashMap::new();
    let mut follows =
        pairs.filter_map(|(file, start, end)| Some(ends.insert(file?, end)? <= start));
    let are_in_turn = follows.next() == Some(true) && follows.all(|follows| follows);
    second.index == first.index + 1
        && (is_bare && has_fractions
            || (is_bare || share_a_unit || are_clocks || are_in_turn) && rises(table, pair))
}
