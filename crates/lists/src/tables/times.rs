//! The columns that cut the recordings, and their unit.

use cepstra_files::{Error, Result, require};

use super::headings::{self, Role};
use super::layout::{GENERAL, Layout};
use super::number::{is_grouped, parse};
use super::{Row, Table};
use crate::options::{ListOptions, TimeUnit};
use crate::span::{Rounding, Span};

pub(crate) struct Column {
    index: usize,
    heading: String,
    /// None if only times on a clock, such as `1:02.5`, can be read.
    unit: Option<TimeUnit>,
    /// The marks that could set off thousands here as well as a fraction.
    unclear_marks: Vec<char>,
}

pub(crate) struct Times {
    pub start: Option<Column>,
    pub end: Option<Column>,
    pub duration: Option<Column>,
    layout: Layout,
}

impl Times {
    /// The columns that the options name, or else the layout's own, or else the usual ones.
    pub fn find(table: &Table, mut layout: Layout, options: &ListOptions) -> Result<Self> {
        let chosen = [&options.start_column, &options.end_column, &options.duration_column];
        let [start, end, duration] = chosen.map(|heading| table.chosen(heading));
        let chosen = [start?, end?, duration?];
        let indices = match layout.times {
            _ if options.time_unit == Some(TimeUnit::None) => [None; 3],
            Some(own) if chosen == [None; 3] => own.map(|name| table.usual(&[name])),
            _ => {
                layout = GENERAL;
                usual(table, chosen)?
            }
        };
        Self::new(table, indices, layout, options)
    }

    /// The start, the end and the duration are in these columns.
    pub fn new(
        table: &Table,
        indices: [Option<usize>; 3],
        layout: Layout,
        options: &ListOptions,
    ) -> Result<Self> {
        let all = indices.iter().flatten().flat_map(|&index| table.values(index));
        let column = |index| Column::new(table, index, all.clone(), layout, options);
        let [start, end, duration] = indices.map(|index| index.map(column).transpose());
        let times = Self { start: start?, end: end?, duration: duration?, layout };
        let in_samples = times.columns().filter(|column| column.is_in_samples()).count();
        require!(
            in_samples == 0 || in_samples == times.columns().count(),
            "the columns {} mix samples and seconds",
            times.headings().unwrap_or_default()
        );
        Ok(times)
    }

    /// The columns' names, for a message. None if nothing is cut.
    pub fn headings(&self) -> Option<String> {
        let quoted = self.columns().map(|column| format!("`{}`", column.heading));
        quoted.reduce(|all, next| format!("{all} and {next}"))
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.columns().map(|column| column.index)
    }

    /// None for the whole recording.
    pub fn span(&self, row: &Row) -> Result<Option<Span>, String> {
        let read = |own: &Option<Column>| own.as_ref().map_or(Ok(None), |own| own.read(row));
        let start = read(&self.start)?;
        // Kaldi writes −1 for the end of the recording.
        let mut end = read(&self.end)?.filter(|&end| end != -1.0);
        let mut duration = read(&self.duration)?;
        if self.layout.reads_on {
            end.take_if(|end| *end == start.unwrap_or(0.0));
            duration.take_if(|duration| *duration <= 0.0);
        }
        let is_in_samples = self.columns().any(Column::is_in_samples);
        let rounding = if is_in_samples { Rounding::None } else { self.layout.rounding };
        match (start, end, duration) {
            (None, None, None) => Ok(None),
            // SpeechBrain's JSON leaves out a start of 0.
            (None, Some(_), _) if self.start.is_some() && !self.layout.reads_on => {
                Err("there is an end, and the start is missing".into())
            }
            (_, None, Some(duration)) => {
                Span::lasting(start.unwrap_or(0.0), duration, rounding).map(Some)
            }
            _ => Span::between(start.unwrap_or(0.0), end, rounding).map(Some),
        }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        [&self.start, &self.end, &self.duration].into_iter().flatten()
    }
}

/// The `chosen` columns, and for the other roles those with the usual headings.
fn usual(table: &Table, chosen: [Option<usize>; 3]) -> Result<[Option<usize>; 3]> {
    let starts_with = |heading: &str, word| headings::plain(heading).starts_with(word);
    let known = || {
        let all = table.headings.iter().enumerate();
        all.filter_map(|(index, heading)| Some((index, heading, headings::as_time(heading)?.0)))
    };
    // After an onset, an offset is the end.
    let has_onset = known().any(|own| starts_with(own.1, "onset"));
    let only = |wanted, option| {
        let mut found = known().filter(|&(index, heading, role)| {
            let role = if has_onset && starts_with(heading, "offset") { Role::End } else { role };
            role == wanted && !chosen.contains(&Some(index))
        });
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(Error::content(format_args!(
                "`{}` and `{}` could both cut the recordings; choose with {option}, or pass \
                 `Options::time_unit = none` for whole recordings",
                first.1, second.1
            ))),
            (first, _) => Ok(first.map(|own| own.0)),
        }
    };
    let [mut start, mut end, mut duration] = chosen;
    if start.is_none() {
        start = only(Role::Start, "`Options::start_column`")?;
    }
    if end.is_none() && duration.is_none() {
        end = only(Role::End, "`Options::end_column`")?;
        if start.is_some() && end.is_none() {
            duration = only(Role::Duration, "`Options::duration_column`")?;
        }
    }
    Ok([start, end, duration])
}

impl Column {
    /// `all` are the cells of every column of times.
    fn new<'a>(
        table: &Table,
        index: usize,
        all: impl Iterator<Item = &'a str> + Clone,
        layout: Layout,
        options: &ListOptions,
    ) -> Result<Self> {
        let heading = table.headings[index].clone();
        let stated = headings::unit(&heading);
        require!(
            stated.zip(options.time_unit).is_none_or(|(stated, given)| stated == given),
            "`Options::time_unit` disagrees with the heading `{heading}`"
        );
        let unit = stated.or(options.time_unit).or(layout.unit);
        let is_clock = || table.values(index).all(|value| value.contains(':'));
        require!(unit.is_some() || is_clock(), "{}", unknown_unit(&heading));

        let is_decimal = |mark| all.clone().any(|own| own.contains(mark) && !is_grouped(own, mark));
        let is_unclear = |&(mark, other): &(char, char)| match unit {
            _ if table.delimiter.is_none() => false,
            Some(TimeUnit::Samples) => true,
            Some(TimeUnit::Milliseconds) => !is_decimal(mark),
            // Seconds often have three decimals, and seldom pass 1000.
            _ if mark == '.' && table.delimiter == Some(b',') => {
                !is_decimal(mark) && is_decimal(other)
            }
            _ => {
                let is_hundreds = |own: &str| own.len() == 3 && own.parse::<u16>().is_ok();
                !is_decimal(mark) && (is_decimal(other) || all.clone().any(is_hundreds))
            }
        };
        let marks = [('.', ','), (',', '.')].into_iter().filter(is_unclear);
        Ok(Self { index, heading, unit, unclear_marks: marks.map(|own| own.0).collect() })
    }

    fn is_in_samples(&self) -> bool {
        self.unit == Some(TimeUnit::Samples)
    }

    /// In seconds, or in samples. None if the cell is empty.
    fn read(&self, row: &Row) -> Result<Option<f64>, String> {
        let heading = &self.heading;
        let cell =
            row.get(self.index).ok_or_else(|| format!("the column `{heading}` is missing"))?;
        if cell.is_empty() {
            return Ok(None);
        }
        let wrong = |what| format!("`{cell:.40}` in the column `{heading}` is not {what}");
        let time = parse(cell).ok_or_else(|| wrong("a time"))?;
        match (self.unit, cell.contains(':')) {
            (_, false) if self.unclear_marks.iter().any(|&mark| is_grouped(cell, mark)) => {
                Err(wrong("clear, since its mark may set off thousands or a fraction"))
            }
            (Some(TimeUnit::Samples), is_clock) if is_clock || time.fract() != 0.0 => {
                Err(wrong("a whole number of samples"))
            }
            (Some(TimeUnit::Milliseconds), false) if time >= 0.0 => Ok(Some(time / 1000.0)),
            (None, false) => Err(unknown_unit(heading)),
            _ => Ok(Some(time)),
        }
    }
}

fn unknown_unit(heading: &str) -> String {
    format!(
        "the column `{heading}` would cut the recordings into segments, in a unit that it does not \
         state; pass `Options::time_unit` as s, ms or samples, or `Options::time_unit = none` \
         for whole recordings"
    )
}
