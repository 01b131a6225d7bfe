//! Praat's TextGrid, as long or short text.
//!
//! Both have the same numbers, strings and flags in the same order. Praat skips all else, and so
//! does this.

use cepstra_files::{Error, Result, require};

use super::interval::{Interval, text_of};
use crate::span::{Rounding, Span};

pub(super) fn parse(text: &str) -> Result<Vec<Interval>> {
    let mut tokens = Tokens { rest: text, line: 1 };
    let kind = tokens.string().unwrap_or_default();
    require!(
        kind.starts_with("ooTextFile"),
        "this is no TextGrid in Praat's long or short text format; save it as a text file"
    );
    let class = tokens.string()?;
    require!(class == "TextGrid", "this is a {class:.40} of Praat's, and not a TextGrid");
    tokens.domain()?;
    let tiers = if tokens.next("<exists>")? == "<absent>" { 0 } else { tokens.count()? };
    let mut intervals = Vec::new();
    for _ in 0..tiers {
        let (class, name) = (tokens.string()?, tokens.string()?);
        require!(
            matches!(&class[..], "IntervalTier" | "TextTier"),
            "line {}: expected a tier, but found `{class:.40}`",
            tokens.line
        );
        tokens.domain()?;
        for _ in 0..tokens.count()? {
            let start = tokens.number()?;
            let line = tokens.line;
            // The points of a TextTier have no length.
            let end = (class == "IntervalTier").then(|| tokens.number()).transpose()?;
            let label = text_of(&tokens.string()?);
            if end.is_some() {
                let interval = Interval::new(line, Span::between(start, end, Rounding::Middles));
                intervals.push(Interval { label, ..interval }.on_tier(name.trim()));
            }
        }
    }
    require!(
        tokens.next("").is_err(),
        "line {}: the TextGrid goes on after the intervals that it counts",
        tokens.line
    );
    Ok(intervals)
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    /// The next number, string or flag, as it is written.
    fn next(&mut self, expected: &str) -> Result<&'a str> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let up_to =
                |is_end: fn(char) -> bool| self.rest.find(is_end).unwrap_or(self.rest.len());
            match self.rest.chars().next() {
                None => return Err(self.wrong(expected, "the end of the file")),
                Some('"') => {
                    let len = string_len(self.rest).ok_or_else(|| self.wrong("a quote", "none"))?;
                    return Ok(self.take(len));
                }
                Some('0'..='9' | '+' | '-' | '<') => {
                    return Ok(self.take(up_to(char::is_whitespace)));
                }
                Some('!') => self.take(up_to(|letter| letter == '\n')),
                Some(_) => self.take(up_to(char::is_whitespace)),
            };
        }
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn string(&mut self) -> Result<String> {
        let token = self.next("a string")?;
        let inside = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Ok(inside.ok_or_else(|| self.wrong("a string", token))?.replace("\"\"", "\""))
    }

    fn number(&mut self) -> Result<f64> {
        let token = self.next("a number")?;
        token.parse().map_err(|_| self.wrong("a number", token))
    }

    fn count(&mut self) -> Result<usize> {
        let token = self.next("a count")?;
        token.parse().map_err(|_| self.wrong("a count", token))
    }

    fn domain(&mut self) -> Result<()> {
        self.number().and_then(|_| self.number()).map(drop)
    }

    fn wrong(&self, expected: &str, found: &str) -> Error {
        Error::at_line(self.line, format_args!("expected {expected}, but found {found:.40}"))
    }
}

/// The bytes up to and with the first quote that is not doubled, after the opening one.
fn string_len(text: &str) -> Option<usize> {
    let mut len = 1;
    loop {
        len += text[len..].find('"')? + 1;
        if !text[len..].starts_with('"') {
            return Some(len);
        }
        len += 1;
    }
}
