//! A channel on each line.

use cepstra_files::{Error, Result};

use super::layout::Layout;
use super::{Row, Table, cell, headings, number};
use crate::list::List;

pub(crate) struct Channels {
    pub column: usize,
    first: usize,
}

impl Channels {
    pub fn find(table: &Table, layout: Layout, list: &mut List) -> Result<Option<Self>> {
        let options = list.options;
        let is_chosen = options.channel_column.is_some();
        let column = match &options.channel_column {
            Some(name) if name == "none" => None,
            Some(_) => table.chosen(&options.channel_column)?,
            None => table.usual(headings::CHANNELS).filter(|_| layout.sole_reader.is_none()),
        };
        let Some(column) = column else { return Ok(None) };
        let heading = &table.headings[column];
        let values = table.values(column);
        // Corpora from television and video sites say there where a clip came from.
        if !is_chosen && 2 * values.clone().filter_map(parse).count() < values.clone().count() {
            list.listing.note(format!("`{heading}` holds no channel numbers, and is not read"));
            return Ok(None);
        }
        let numbers = values.filter_map(|own| match parse(own)? {
            Channel::Number(number) => Some(number),
            Channel::Index(_) => None,
        });
        // One who names the column has read that it counts from 0, unless it runs to 2 without a 0.
        let is_unclear =
            numbers.clone().all(|own| own > 0) && numbers.max() > Some(usize::from(is_chosen));
        match options.first_channel {
            None if is_unclear => Err(Error::content(format_args!(
                "the column `{heading}` has no channel 0, so it may count from 0 or from 1; pass \
                 `Options::first_channel = 0` or `Options::first_channel = 1`, or \
                 `Options::channel_column = none` to ignore it"
            ))),
            first => Ok(Some(Self { column, first: first.unwrap_or(0) })),
        }
    }

    pub fn of(&self, row: &Row) -> Result<Option<usize>, String> {
        cell(row, Some(self.column)).map(|text| index(text, self.first)).transpose()
    }
}

enum Channel {
    Number(usize),
    /// By a letter or a side, which leave no doubt of the index.
    Index(usize),
}

fn parse(text: &str) -> Option<Channel> {
    let is = |names: [&str; 3]| names.iter().any(|name| text.eq_ignore_ascii_case(name));
    match () {
        () if is(["A", "L", "left"]) => Some(Channel::Index(0)),
        () if is(["B", "R", "right"]) => Some(Channel::Index(1)),
        // pandas writes `1.0` in a column that has an empty cell.
        () => number::parse(text.trim_start_matches(|c| "channelCHANNEL_ ".contains(c)))
            .filter(|number| number.fract() == 0.0 && *number >= 0.0 && !text.contains(':'))
            .map(|number| Channel::Number(number as usize)),
    }
}

/// The index from 0 of a channel, where numbers count from `first`.
pub(crate) fn index(text: &str, first: usize) -> Result<usize, String> {
    let index = parse(text).and_then(|channel| match channel {
        Channel::Number(number) => number.checked_sub(first),
        Channel::Index(index) => Some(index),
    });
    index.ok_or_else(|| {
        format!("`{text:.40}` is not a channel: A, B, left, right, or a number from {first}")
    })
}
