//! Files that mark intervals in recordings. Each labelled interval is an utterance.

pub mod elan;
mod interval;
mod nist;
pub mod raven;
mod textgrid;

use std::collections::HashMap;
use std::path::Path;

use cepstra_files::{Result, require, text};

use self::interval::{Interval, speaker_and_level};
use crate::entry::{Entry, Source};
use crate::kinds::{has_extension, has_extension_under_gzip};
use crate::list::List;
use crate::options::TimeUnit;

/// None unless the name or the first line is that of a TextGrid or of one of NIST's files.
pub(crate) fn parse(text: &str, list: &List) -> Option<Result<Vec<Interval>>> {
    let is_named = |extension| has_extension_under_gzip(list.path, &[extension]);
    let first = text::all_lines(text).next().unwrap_or_default().1;
    if is_named("TextGrid") || first.contains("\"ooTextFile") || first.starts_with("\"Praat ") {
        return Some(textgrid::parse(text));
    }
    let format = if is_named("stm") {
        nist::stm
    } else if is_named("ctm") {
        nist::ctm
    } else if is_named("rttm") || nist::is_rttm(first) {
        nist::rttm
    } else {
        return None;
    };
    Some(nist::parse(text, format, list.options))
}

pub(crate) fn add(mut intervals: Vec<Interval>, list: &mut List) -> Result<()> {
    require!(
        list.options.time_unit != Some(TimeUnit::None),
        "an annotation gives intervals; for whole recordings, give those in its place"
    );
    choose_tier(&mut intervals, list)?;
    let own_name = own_name(list.path);
    let mut recordings = HashMap::new();
    for Interval { line, recording, span, speaker, label, .. } in intervals {
        let path = recordings.entry(recording).or_insert_with_key(|names| {
            let find = |name: &String| list.locator.recording(text::check_name(name)?);
            names.iter().map(find).reduce(Result::or).unwrap_or_else(|| find(&own_name))
        });
        let entry = || {
            let span = Some(span?);
            speaker.iter().chain(&label).try_for_each(|name| text::check_name(name).map(drop))?;
            let whole = Entry::new(Source::File(path.clone()?));
            Ok(Entry { span, speaker, label, is_interval: true, ..whole })
        };
        list.add(line, entry());
    }
    if list.listing.entries.is_empty() {
        list.listing.note("no interval has a label".into());
    }
    Ok(())
}

/// Raven and BirdNET add more than one extension.
fn own_name(path: &Path) -> String {
    let path = if has_extension(path, &["gz"]) { path.with_extension("") } else { path.into() };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let end = [".Table.", ".BirdNET.", ".selections"].iter().find_map(|mark| stem.find(mark));
    stem[..end.unwrap_or(stem.len())].to_owned()
}

/// Keeps the intervals that have a label, on the tiers that the options name. Empty ones are here
/// to show that a tier exists.
fn choose_tier(intervals: &mut Vec<Interval>, list: &mut List) -> Result<()> {
    let mut tiers: Vec<&str> = intervals.iter().filter_map(|own| own.tier.as_deref()).collect();
    tiers.sort_unstable();
    tiers.dedup();
    let names = format!("`{:.300}`", tiers.join("`, `"));
    if let Some(wanted) = &list.options.tier {
        require!(!tiers.is_empty(), "`Options::tier` was given, and this annotation has no tiers");
        let is = |name: &str| name.to_lowercase() == wanted.to_lowercase();
        let is_wanted = |tier: &str| is(tier) || is(speaker_and_level(tier).1);
        require!(
            tiers.into_iter().any(is_wanted),
            "there is no tier `{wanted}` of intervals among {names}"
        );
        intervals.retain(|own| own.tier.as_deref().is_none_or(is_wanted));
    } else if tiers.len() > 1 {
        list.listing.note(format!("reading the tiers {names}; `Options::tier` picks one"));
    }
    intervals.retain(|own| own.tier.is_none() || own.label.is_some());
    Ok(())
}
