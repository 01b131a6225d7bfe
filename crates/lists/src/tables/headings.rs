//! The headings that a general table may have. Case, spaces and punctuation do not count.

use crate::options::TimeUnit;

/// Each list is in the order of preference.
pub(crate) const PATHS: &[&str] = &[
    "path",
    "file",
    "file_name",
    "file_path",
    "wav",
    "audio",
    "audio_path",
    "audio_file_path",
    "wav_file_name",
    "audio_file",
    "audio_file_name",
    "wav_path",
    "wav_file",
];
pub(crate) const IDS: &[&str] = &["id", "utt_id", "utterance", "key"];
pub(crate) const SPEAKERS: &[&str] = &["speaker", "speaker_id", "spk", "spk_id", "client_id"];
pub(crate) const LABELS: &[&str] = &["label"];
pub(crate) const CHANNELS: &[&str] = &["channel"];
pub(crate) const RATES: &[&str] = &["sample_rate", "sampling_rate"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Start,
    End,
    Duration,
}

const ROLES: [(&str, Role); 8] = [
    ("start", Role::Start),
    ("begin", Role::Start),
    ("onset", Role::Start),
    ("offset", Role::Start),
    ("end", Role::End),
    ("stop", Role::End),
    ("duration", Role::Duration),
    ("dur", Role::Duration),
];

/// In lower case, with letters and digits only.
pub(crate) fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(crate) fn position(headings: &[String], name: &str) -> Option<usize> {
    headings.iter().position(|own| own == name).or_else(|| {
        let name = plain(name);
        headings.iter().position(|own| !name.is_empty() && plain(own) == name)
    })
}

/// The role of a heading that is a word of [`ROLES`], then perhaps `time`, and then perhaps a unit.
pub(crate) fn as_time(heading: &str) -> Option<(Role, Option<TimeUnit>)> {
    let plain = plain(heading);
    let (role, rest) = ROLES.iter().find_map(|own| Some((own.1, plain.strip_prefix(own.0)?)))?;
    let rest = rest.strip_prefix("time").unwrap_or(rest);
    match rest.strip_prefix("in").unwrap_or(rest) {
        "" => Some((role, None)),
        // `starts` is a plural, and states no seconds.
        "s" => Some((role, last_unit(heading))),
        rest => Some((role, Some(unit_named(rest)?))),
    }
}

/// The unit that a heading states.
pub(crate) fn unit(heading: &str) -> Option<TimeUnit> {
    as_time(heading).map_or_else(|| last_unit(heading), |time| time.1)
}

fn last_unit(heading: &str) -> Option<TimeUnit> {
    match &words(heading)[..] {
        // ELAN's `ss.msec` and `hh:mm:ss.ms` are seconds with a fraction.
        [.., seconds, _] if seconds == "ss" => Some(TimeUnit::Seconds),
        words => unit_named(words.last()?),
    }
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

/// The same heading as one word that a shell leaves alone, for a message that suggests an option.
pub(crate) fn as_argument(heading: &str) -> String {
    words(heading).join("_")
}

/// The words of `vad_start`, `Anfang (ms)` or `clipStart`, in lower case.
pub(crate) fn words(heading: &str) -> Vec<String> {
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
    words.map(str::to_owned).collect()
}
