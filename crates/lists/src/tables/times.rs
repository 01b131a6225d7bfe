//! Which columns cut the recordings, and in which unit.

use cepstra_files::{Error, Result, require};

use crate::options::{ListOptions, TimeUnit};
use crate::span::{Rounding, Span};
use crate::tables::headings::{self, Role};

/// A toolkit whose reader gives times a meaning that their headings do not state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Unknown,
    /// `offset` and `duration` in seconds. The duration cuts even alone, unless it is 0.
    Nemo,
    /// `start` and `end` in seconds.
    Wenet,
    /// `start` and `stop` in samples. If they are equal, the rest of the recording is read.
    SpeechBrain,
}

/// A table's headings, and its first rows.
pub(crate) struct Preview<'a> {
    pub headings: &'a [String],
    pub rows: &'a [Vec<String>],
}

impl Preview<'_> {
    pub fn position(&self, heading: &str) -> Option<usize> {
        self.headings.iter().position(|own| own == heading).or_else(|| {
            let plain = headings::plain(heading);
            self.headings.iter().position(|own| !plain.is_empty() && headings::plain(own) == plain)
        })
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .filter_map(move |row| Some(row.get(column)?.as_str()))
            .filter(|value| !value.is_empty())
    }
}

#[derive(Debug, Clone)]
struct Column {
    index: usize,
    heading: String,
    /// None if only times on a clock, such as `1:02.5`, can be read.
    unit: Option<TimeUnit>,
    /// Whether `1.250` could be 1250, as a German spreadsheet writes it.
    may_group_by_points: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Times {
    start: Option<Column>,
    end: Option<Column>,
    duration: Option<Column>,
    dialect: Dialect,
}

impl Times {
    /// `chosen` are the start, end and duration that flags name. None if nothing is cut.
    pub fn find(
        table: &Preview,
        chosen: [Option<usize>; 3],
        mut dialect: Dialect,
        options: &ListOptions,
    ) -> Result<Option<Self>> {
        if options.time_unit == Some(TimeUnit::None) {
            return Ok(None);
        }
        let named = |heading| table.position(heading);
        let own = match dialect {
            Dialect::Nemo => [named("offset"), None, named("duration")],
            Dialect::Wenet => [named("start"), named("end"), None],
            Dialect::SpeechBrain if counts_samples(table) => [named("start"), named("stop"), None],
            _ => [None; 3],
        };
        // A toolkit's own columns decide, unless they lack a side that another column has.
        let has = |role| !candidates(table, role).is_empty();
        let has_own_end = own[1].or(own[2]).is_some();
        let is_own = chosen == [None; 3]
            && match own[0] {
                Some(_) => has_own_end || !has(Role::End) && !has(Role::Duration),
                None => !has(Role::Start) && (own[1].is_some() || !has(Role::End)),
            };
        if !is_own {
            dialect = Dialect::Unknown;
        }
        let indices = if is_own { own } else { by_heading(table, chosen)? };
        let column = |index: Option<usize>| {
            index.map(|index| Column::new(table, index, dialect, options)).transpose()
        };
        let times = Self {
            start: column(indices[0])?,
            end: column(indices[1])?,
            duration: column(indices[2])?,
            dialect,
        };
        let in_samples = times.columns().filter(|column| column.is_in_samples()).count();
        require!(
            in_samples == 0 || in_samples == times.columns().count(),
            "the columns {} mix samples and seconds",
            times.headings()
        );
        let cuts = times.columns().next().is_some();
        Ok(cuts.then_some(times))
    }

    /// The columns' names, for a message.
    pub fn headings(&self) -> String {
        let quoted: Vec<_> = self.columns().map(|column| format!("`{}`", column.heading)).collect();
        quoted.join(" and ")
    }

    /// None for the whole recording.
    pub fn span(&self, row: &[impl AsRef<str>]) -> Result<Option<Span>, String> {
        let read =
            |column: &Option<Column>| column.as_ref().map_or(Ok(None), |column| column.read(row));
        let start = read(&self.start)?;
        // Kaldi writes −1 for the end of the recording.
        let mut end = read(&self.end)?.filter(|&end| end != -1.0);
        let mut duration = read(&self.duration)?;
        let rounding = match self.dialect {
            _ if self.columns().any(Column::is_in_samples) => Rounding::None,
            Dialect::Nemo | Dialect::Wenet => Rounding::Down,
            _ => Rounding::Nearest,
        };
        match self.dialect {
            Dialect::Nemo => duration = duration.filter(|&duration| duration > 0.0),
            Dialect::SpeechBrain if end == start.or(Some(0.0)) => end = None,
            _ => {}
        }
        match (start, end, duration) {
            (None, None, None) => Ok(None),
            (None, Some(_), _) if self.start.is_some() => {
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

impl Column {
    fn new(table: &Preview, index: usize, dialect: Dialect, options: &ListOptions) -> Result<Self> {
        let heading = table.headings[index].clone();
        let stated = headings::unit(&heading);
        require!(
            stated.zip(options.time_unit).is_none_or(|(stated, given)| stated == given),
            "`Options::time_unit` disagrees with the heading `{heading}`"
        );
        let unit = stated.or(options.time_unit).or(match dialect {
            Dialect::Nemo | Dialect::Wenet => Some(TimeUnit::Seconds),
            Dialect::SpeechBrain => Some(TimeUnit::Samples),
            Dialect::Unknown => None,
        });
        let is_clock = || table.values(index).all(|value| value.contains(':'));
        require!(unit.is_some() || is_clock(), "{}", unknown_unit(&heading));
        let mut values = table.values(index);
        let may_group_by_points = unit == Some(TimeUnit::Samples)
            || values.clone().any(|value| !value.contains('.'))
                && values.all(|value| {
                    is_grouped(value, '.') || value.len() <= 3 && !value.contains('.')
                });
        Ok(Self { index, heading, unit, may_group_by_points })
    }

    fn is_in_samples(&self) -> bool {
        self.unit == Some(TimeUnit::Samples)
    }

    /// In seconds, or in samples. None if the cell is empty.
    fn read(&self, row: &[impl AsRef<str>]) -> Result<Option<f64>, String> {
        let heading = &self.heading;
        let cell =
            row.get(self.index).ok_or_else(|| format!("the column `{heading}` is missing"))?;
        let cell = cell.as_ref();
        if cell.is_empty() {
            return Ok(None);
        }
        let wrong = |what| format!("`{cell:.40}` in the column `{heading}` is not {what}");
        let time = parse(cell).ok_or_else(|| wrong("a time"))?;
        match (self.unit, cell.contains(':')) {
            (Some(TimeUnit::Samples), is_clock) if is_clock || time.fract() != 0.0 => {
                Err(wrong("a whole number of samples"))
            }
            (Some(TimeUnit::Samples | TimeUnit::Milliseconds), false)
                if is_grouped(cell, ',') || self.may_group_by_points && is_grouped(cell, '.') =>
            {
                Err(wrong("clear, since its mark may set off thousands or a fraction"))
            }
            (Some(TimeUnit::Milliseconds), false) if time >= 0.0 => Ok(Some(time / 1000.0)),
            (None, false) => Err(unknown_unit(heading)),
            _ => Ok(Some(time)),
        }
    }
}

/// Whether `mark` stands where a mark of thousands would.
fn is_grouped(number: &str, mark: char) -> bool {
    number.split_once(mark).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
    })
}

fn unknown_unit(heading: &str) -> String {
    format!(
        "the column `{heading}` would cut the recordings into segments, in a unit that it does not \
         state; pass `Options::time_unit` as s, ms or samples, or `Options::time_unit = none` \
         for whole recordings"
    )
}

/// A number, perhaps with a decimal comma, or the seconds in `[hours:]minutes:seconds`.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let number = |part: &str| {
        let value: f64 = part.parse().or_else(|_| part.replacen(',', ".", 1).parse()).ok()?;
        value.is_finite().then_some(value)
    };
    if !text.contains(':') {
        return number(text);
    }
    let add = |sum: f64, part| Some(60.0 * sum + number(part).filter(|_| !part.starts_with('-'))?);
    text.split(':').try_fold(0.0, add).filter(|_| text.split(':').count() <= 3)
}

/// The columns that flags name, and for the other roles those whose headings read like them.
fn by_heading(table: &Preview, chosen: [Option<usize>; 3]) -> Result<[Option<usize>; 3]> {
    let only = |role, flag| {
        let mut found = candidates(table, role);
        found.retain(|&index| !chosen.contains(&Some(index)));
        match found[..] {
            [first, second, ..] => Err(Error::content(format_args!(
                "`{}` and `{}` could both cut the recordings; choose with {flag}, or pass \
                 `Options::time_unit = none` for whole recordings",
                table.headings[first], table.headings[second]
            ))),
            _ => Ok(found.first().copied()),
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

/// A heading that has other words in it, or a weak one, needs times below it, and perhaps a partner,
/// as `from` has in `to`.
fn candidates(table: &Preview, role: Role) -> Vec<usize> {
    let is_onset = |heading: &String| {
        headings::plain(heading).contains("onset")
            && headings::as_time(heading, false).is_some_and(|time| time.subject.is_empty())
    };
    let has_onset = table.headings.iter().any(is_onset);
    let times: Vec<_> =
        table.headings.iter().map(|heading| headings::as_time(heading, has_onset)).collect();
    let fits = |&index: &usize| {
        let Some(own) = times[index].as_ref().filter(|own| own.role == role) else { return false };
        let has_partner = times.iter().flatten().any(|other| {
            other.subject == own.subject
                && other.role != role
                && (own.is_firm || other.role != Role::Duration)
        });
        let has_times = table.values(index).any(|value| parse(value).is_some());
        own.is_firm && own.subject.is_empty() || has_times && (has_partner || own.stands_alone)
    };
    (0..times.len()).filter(fits).collect()
}

/// Whether `start` and `stop` agree with any duration, at a rate that audio could have. People also
/// write seconds under SpeechBrain's headings.
fn counts_samples(table: &Preview) -> bool {
    const LOWEST_RATE: f64 = 4000.0;
    let fits = |row: &Vec<String>| {
        let value = |heading| parse(row.get(table.position(heading)?)?);
        let samples = value("stop")? - value("start").unwrap_or(0.0);
        let seconds = value("duration").or_else(|| value("length"))?;
        (samples > 0.0).then_some(samples >= LOWEST_RATE * seconds)
    };
    let mut verdicts = table.rows.iter().filter_map(fits).peekable();
    verdicts.peek().is_none() || verdicts.any(|fits| fits)
}
