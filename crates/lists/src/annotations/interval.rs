//! A stretch of a recording, as any annotation marks it.

use crate::span::Span;

/// The tiers that are named for what they mark. Any other is named for its speaker.
const LEVELS: &str = "word words phone phones phoneme phonemes segment segments syllable syllables \
    utterance utterances sentence sentences phrase phrases vowel vowels label labels text \
    transcript transcription default silences ort ort-mau kan kan-mau mau";

pub(crate) struct Interval {
    pub line: usize,
    /// The names that its recording may have, the surest first. With none, it has the annotation's.
    pub recording: Vec<String>,
    /// Or why the line cannot be used.
    pub span: Result<Span, String>,
    pub tier: Option<String>,
    pub speaker: Option<String>,
    pub label: Option<String>,
}

impl Interval {
    pub fn new(line: usize, span: Result<Span, String>) -> Self {
        Self { line, recording: Vec::new(), span, tier: None, speaker: None, label: None }
    }

    /// The speaker is the tier's, unless the interval has one.
    pub fn on_tier(self, tier: &str) -> Self {
        let speaker = self.speaker.or(speaker_and_level(tier).0.map(str::to_owned));
        Self { tier: Some(tier.to_owned()), speaker, ..self }
    }
}

/// The Montreal Forced Aligner writes `Ann - words`, and ELAN's templates `words@Ann`.
pub(super) fn speaker_and_level(tier: &str) -> (Option<&str>, &str) {
    match (tier.rsplit_once(" - "), tier.split_once('@')) {
        (Some((speaker, level)), _) | (_, Some((level, speaker))) => (Some(speaker), level),
        _ if LEVELS.split(' ').any(|level| level.eq_ignore_ascii_case(tier)) => (None, tier),
        _ => (Some(tier).filter(|tier| !tier.is_empty()), tier),
    }
}

/// A path that a program wrote, perhaps on another machine: as it is, and then as a name alone.
pub(super) fn places(path: &str) -> [String; 2] {
    [path, path.rsplit(['/', '\\']).next().unwrap_or(path)].map(str::to_owned)
}

/// None for a blank.
pub(super) fn text_of(cell: &str) -> Option<String> {
    Some(cell.trim()).filter(|text| !text.is_empty()).map(str::to_owned)
}
