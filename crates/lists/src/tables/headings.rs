//! What a column's heading says of it.

use crate::options::TimeUnit;

/// Each list is in the order of preference, as [`plain`] gives its headings.
pub(crate) const PATHS: &[&str] = &[
    "path",
    "file",
    "filename",
    "filepath",
    "wav",
    "audio",
    "audiopath",
    "audiofilepath",
    "wavfilename",
    "audiofile",
    "audiofilename",
    "wavpath",
    "wavfile",
];
pub(crate) const IDS: &[&str] = &["id", "uttid", "utterance", "key"];
pub(crate) const SPEAKERS: &[&str] = &["speaker", "speakerid", "spk", "spkid", "clientid"];
pub(crate) const LABELS: &[&str] = &["label"];

/// In lower case, with letters and digits only.
pub(crate) fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Start,
    End,
    Duration,
}

/// A heading that reads like a time.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TimeHeading {
    pub role: Role,
    /// Whether its word for the role is hardly used for anything else, as `start` and unlike `from`.
    pub is_firm: bool,
    /// Whether it needs no partner, as `vad_start` and `offset_frames` do not and `dc_offset` does.
    pub stands_alone: bool,
    /// Its other words, apart from a unit: `vad` in `vad_start_ms`.
    pub subject: Vec<String>,
}

const ROLES: &[(&str, Role, bool)] = &[
    ("start", Role::Start, true),
    ("begin", Role::Start, true),
    ("onset", Role::Start, true),
    ("offset", Role::Start, true),
    ("end", Role::End, true),
    ("stop", Role::End, true),
    ("duration", Role::Duration, true),
    ("dur", Role::Duration, true),
    ("length", Role::Duration, false),
    ("beg", Role::Start, false),
    ("from", Role::Start, false),
    ("tmin", Role::Start, false),
    ("xmin", Role::Start, false),
    ("to", Role::End, false),
    ("finish", Role::End, false),
    ("tmax", Role::End, false),
    ("xmax", Role::End, false),
];
const FILLERS: &[&str] = &[
    "time",
    "timestamp",
    "t",
    "in",
    "at",
    "segment",
    "seg",
    "clip",
    "utt",
    "utterance",
    "audio",
    "cut",
    "chunk",
    "trim",
];

/// `has_onset` tells whether another column is an onset, which makes an offset the end.
pub(crate) fn as_time(heading: &str, has_onset: bool) -> Option<TimeHeading> {
    let words = words(heading);
    let &(word, role, is_firm) =
        ROLES.iter().find(|(word, ..)| words.iter().any(|own| own == word))?;
    let is_subject =
        |own: &String| own != word && !FILLERS.contains(&&own[..]) && unit_named(own).is_none();
    Some(TimeHeading {
        role: if word == "offset" && has_onset { Role::End } else { role },
        is_firm,
        stands_alone: is_firm
            && (words[0] == word || matches!(word, "start" | "begin" | "end" | "stop")),
        subject: words.into_iter().filter(is_subject).collect(),
    })
}

/// The unit that a heading states.
pub(crate) fn unit(heading: &str) -> Option<TimeUnit> {
    words(heading).iter().rev().find_map(|word| unit_named(word))
}

fn unit_named(word: &str) -> Option<TimeUnit> {
    match word {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(TimeUnit::Seconds),
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => {
            Some(TimeUnit::Milliseconds)
        }
        "sample" | "samples" => Some(TimeUnit::Samples),
        _ => None,
    }
}

/// The words of `start_time`, `Start (ms)`, `startTime` or `STARTSEC`, in lower case.
fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in heading.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.flat_map(|word| known_parts(word).unwrap_or(vec![word])).map(str::to_owned).collect()
}

/// A role with a filler or a unit run on to it. `starts` is a plural, and states no seconds.
fn known_parts(word: &str) -> Option<Vec<&str>> {
    let after = |word: &'static str, rest| Some((word, str::strip_prefix(rest, word)?));
    let (before, word) = FILLERS
        .iter()
        .filter_map(|filler| after(filler, word))
        .find(|(_, rest)| ROLES.iter().any(|role| role.2 && rest.starts_with(role.0)))
        .unwrap_or(("", word));
    let (role, rest) = ROLES.iter().filter(|role| role.2).find_map(|role| after(role.0, word))?;
    let rest = rest.strip_prefix("time").unwrap_or(rest);
    let parts = match rest {
        "" | "s" => [before, role, ""],
        _ => [before, role, unit_named(rest).map(|_| rest)?],
    };
    Some(parts.into_iter().filter(|part| !part.is_empty()).collect())
}
