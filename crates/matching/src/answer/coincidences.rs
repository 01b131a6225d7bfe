//! Keys that may be right for this recording only by chance. The tool may have a step that depends
//! on each clip, or that does nothing to this one, so no trial of other values can show them.

use cepstra_features::engine::Overflow;
use cepstra_features::{Auto, Config};

use crate::answer::nearest::Nearest;
use crate::numbers::{digits, rounded};
use crate::parts::Parts;
use crate::usual;
use crate::whole::clip::Clip;

const SHORT: &str = "the recording is too short to show what becomes of a longer one";
const ROUND_LENGTH: &str =
    "the recording has a length that tools often cut or pad to, which would not show";
const RESAMPLED: &str =
    "the tool's resampler may differ from ours where this clip does not show it";
const FULL_SCALE: &str =
    "the recording reaches full scale, so scaling each clip to its peak would not show";
const ROUND_RANGE: &str =
    "the values just fill a round range, so the tool may scale each clip to fill it";
const NOT_ROUND: &str = "the value is not round, so it may depend on the recording, as when a tool \
                         scales each clip to its peak or standardises it as a whole";

/// The seconds of every clip in Speech Commands, UrbanSound8K, ESC-50, AudioSet and GTZAN.
const CLIP_SECONDS: [f64; 5] = [1.0, 4.0, 5.0, 10.0, 30.0];

/// Each such key, and why.
pub fn coincidences<'a>(clip: &Clip, nearest: &'a Nearest) -> Vec<(&'a str, &'static str)> {
    let config = &nearest.config;
    let recording = clip.recording;
    let is_free = config.signal.duration == Auto::Auto;
    let limit = if is_free { "pad.frames" } else { "signal.overflow" };
    let tests = [
        (limit, SHORT, has_unreached_limit(clip, config)),
        ("signal.duration", ROUND_LENGTH, is_free && CLIP_SECONDS.contains(&recording.seconds())),
        ("signal.sample_rate", RESAMPLED, recording.rate_for(config) != recording.rate),
        ("signal.scale", FULL_SCALE, (recording.peak() - 1.0).abs() < 1e-3),
        ("compression.gain", ROUND_RANGE, fills_round_range(clip, config)),
    ];
    let holding =
        tests.into_iter().filter_map(|(key, reason, holds)| holds.then_some((key, reason)));
    let fitted = nearest.changes.iter().filter(|(key, value)| is_fitted(key, value));
    holding.chain(fitted.map(|(key, _)| (key.as_str(), NOT_ROUND))).collect()
}

/// Whether a longer recording would be cut short.
fn has_unreached_limit(clip: &Clip, config: &Config) -> bool {
    let longest = clip.extractor::<f32>(config).and_then(|extractor| extractor.longest_signal());
    let len = clip.recording.len_at(clip.recording.rate_for(config));
    config.signal.overflow == Overflow::Cut && longest.is_some_and(|longest| len <= longest)
}

/// Whether scaled logarithms run from one round number to another, such as from −1 to 1.
fn fills_round_range(clip: &Clip, config: &Config) -> bool {
    let values = || clip.target.features.as_slice().iter().copied();
    let ends = [values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)];
    let is_round = |end: f64| end.abs() < 1e-6 || (end / rounded(end, 3) - 1.0).abs() < 1e-6;
    config.log().is_some_and(|log| log.gain != 1.0 && log.offset != 0.0 || log.gain < 1.0)
        && ends.into_iter().all(is_round)
}

/// Whether a level was fitted, and not recognised.
fn is_fitted(key: &str, value: &str) -> bool {
    let known = [&usual::FLOORS[..], &usual::SCALES, &usual::GAINS].concat();
    let most_digits = match key.split('.').next() {
        _ if key == "signal.scale" => 1,
        Some("compression" | "affine") => 2,
        _ => return false,
    };
    let mut numbers = value.split(['[', ',', ']']).filter_map(|text| text.trim().parse().ok());
    numbers.any(|number| digits(number) > most_digits && !known.contains(&number))
}
