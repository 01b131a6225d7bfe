//! NIST's STM, CTM and RTTM, as SCTK defines them. Times are in seconds, and channels count from A
//! or 1.

use cepstra_files::{Result, require, text};

use super::interval::{Interval, text_of};
use crate::options::{ListOptions, TimeUnit};
use crate::span::{Rounding, Span};
use crate::tables::{channels, number};

/// The types of RTTM's lines that are not a speaker's turn.
const OTHER_KINDS: &str =
    "SEGMENT NOSCORE NO_RT_METADATA LEXEME NON-LEX NON-SPEECH FILLER EDIT IP SU CB A/P SPKR-INFO";

/// Reads the fields of a line. None for one that marks no utterance.
pub(super) type Format = for<'a> fn(&[&'a str]) -> Result<Option<Mark<'a>>, String>;

pub(super) struct Mark<'a> {
    recording: &'a str,
    channel: &'a str,
    span: Span,
    speaker: Option<&'a str>,
    label: Option<String>,
}

/// `file channel speaker start end [<labels>] words`
pub(super) fn stm<'a>(fields: &[&'a str]) -> Result<Option<Mark<'a>>, String> {
    let [recording, channel, speaker, start, end, words @ ..] = fields else {
        return Err("expected `file channel speaker start end words`".into());
    };
    // Labels are like `<o,f0,male>`. A transcript may start with `<unk>`.
    let is_labels = |own: &&str| own.starts_with('<') && own.ends_with('>') && *own != "<unk>";
    let has_labels = words.first().is_some_and(is_labels);
    let words = words[usize::from(has_labels)..].join(" ");
    if words.eq_ignore_ascii_case("ignore_time_segment_in_scoring")
        || speaker.eq_ignore_ascii_case("inter_segment_gap")
    {
        return Ok(None);
    }
    let span = Span::between(seconds(start)?, Some(seconds(end)?), Rounding::Nearest)?;
    Ok(Some(Mark { recording, channel, span, speaker: Some(speaker), label: text_of(&words) }))
}

/// `file channel start duration word [confidence]`
pub(super) fn ctm<'a>(fields: &[&'a str]) -> Result<Option<Mark<'a>>, String> {
    match fields {
        // The marks around alternative words have no times.
        [_, _, "*", "*", ..] => Ok(None),
        [recording, channel, start, duration, word, ..] => {
            let span = Span::lasting(seconds(start)?, seconds(duration)?, Rounding::Nearest)?;
            Ok(Some(Mark { recording, channel, span, speaker: None, label: text_of(word) }))
        }
        _ => Err("expected `file channel start duration word`".into()),
    }
}

/// `SPEAKER file channel start duration orthography subtype speaker confidence`
pub(super) fn rttm<'a>(fields: &[&'a str]) -> Result<Option<Mark<'a>>, String> {
    match fields {
        [kind, recording, channel, start, duration, _, _, speaker, ..] => {
            if OTHER_KINDS.split(' ').any(|other| kind.eq_ignore_ascii_case(other)) {
                return Ok(None);
            } else if !kind.eq_ignore_ascii_case("SPEAKER") {
                return Err(format!("`{kind:.40}` is no type of RTTM's"));
            }
            let span = Span::lasting(seconds(start)?, seconds(duration)?, Rounding::Nearest)?;
            let speaker = Some(*speaker).filter(|own| !is_absent(own));
            Ok(Some(Mark { recording, channel, span, speaker, label: speaker.and_then(text_of) }))
        }
        _ => Err("expected `SPEAKER file channel start duration <NA> <NA> speaker`".into()),
    }
}

pub(super) fn is_rttm(line: &str) -> bool {
    (line.starts_with("SPEAKER ") || line.starts_with("SPKR-INFO ")) && line.contains("<NA>")
}

pub(super) fn parse(text: &str, format: Format, options: &ListOptions) -> Result<Vec<Interval>> {
    let lines = text::all_lines(text)
        .filter(|(_, line)| !line.starts_with(";;") && !line.starts_with("**"));
    let mark = |(number, line): (usize, _)| {
        Some((number, format(&str::split_whitespace(line).collect::<Vec<_>>()).transpose()?))
    };
    let marks: Vec<(usize, Result<Mark, String>)> = lines.filter_map(mark).collect();

    require!(
        !matches!(options.time_unit, Some(TimeUnit::Milliseconds | TimeUnit::Samples)),
        "`Options::time_unit` disagrees with this format, whose times are in seconds"
    );

    // Kaldi writes 0 for a recording's only channel.
    let channels = marks.iter().flat_map(|own| &own.1).map(|mark| mark.channel);
    let is_ignored = options.channel_column.as_deref() == Some("none")
        || options.first_channel.is_none() && channels.clone().all(|own| own == "0");
    require!(
        is_ignored || options.first_channel.is_some() || channels.clone().all(|own| own != "0"),
        "there is a channel 0, though NIST counts from 1; pass `Options::first_channel = 0` if this \
         file counts from 0"
    );
    let first = options.first_channel.unwrap_or(1);
    let interval = |line, mark: Mark| {
        let channel = Some(mark.channel).filter(|own| !is_ignored && !is_absent(own));
        let mut span = mark.span;
        span.channel = channel.map(|own| channels::index(own, first)).transpose()?;
        Ok(Interval {
            recording: vec![mark.recording.to_owned()],
            speaker: mark.speaker.map(str::to_owned),
            label: mark.label,
            ..Interval::new(line, Ok(span))
        })
    };
    let or_bad = |(line, mark): (usize, Result<Mark, String>)| {
        let own = mark.and_then(|mark| interval(line, mark));
        own.unwrap_or_else(|reason| Interval::new(line, Err(reason)))
    };
    Ok(marks.into_iter().map(or_bad).collect())
}

fn is_absent(field: &str) -> bool {
    field.eq_ignore_ascii_case("<NA>") || field == "NA"
}

fn seconds(field: &str) -> Result<f64, String> {
    number::parse(field).ok_or_else(|| format!("`{field:.40}` is not a time"))
}
