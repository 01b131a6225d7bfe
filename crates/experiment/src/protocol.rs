//! What is to be recognised, and on which clips.

use anyhow::{Result, bail, ensure};
use cepstra_corpus::Progress;
use cepstra_eval::statistics::Jackknife;
use cepstra_io::spelling::look_alikes;

use crate::category::Field;
use crate::choices::Task;
use crate::messages::Messages;
use crate::options::Options;
use crate::results::{ALPHA, Category, Division, Protocol};
use crate::row::Row;
use crate::split::{own_division, used};
use crate::{caveats, folds, rounds};

/// With fewer even speakers than this, an interval is over a fifth wider for that reason alone.
const ENOUGH_SPEAKERS: f64 = 8.0;
const FOR_SENTENCES: &str = "compare recognises one word or fixed phrase in a clip. With sentences it \
    can tell the speakers apart (`Options::task = speaker`), measure how far noise moves the \
    features \
    (`Options::no_labels`), or test single words that a manifest cuts out by its columns `start` \
    and `end` \
    (with `Options::time_unit`)";

const LABEL: Field = |row| row.label.as_deref();
const SPEAKER: Field = |row| row.speaker.as_deref();
const TRANSCRIPT: Field = |row| row.transcript.as_deref();

/// Whether each row takes part, and the protocol of those that do. None if nothing is recognised.
pub fn plan(
    rows: &[Row],
    options: &Options,
    messages: &Messages,
) -> Result<Option<(Vec<bool>, Protocol)>> {
    let has = |field: Field| rows.iter().any(|row| field(row).is_some());
    if options.no_labels {
        return Ok(None);
    }
    if options.task == Task::Speaker {
        ensure!(
            has(SPEAKER) || has(LABEL),
            "`Options::task = speaker` needs the column `speaker`, `Options::utt2spk`, or \
             {{speaker}} in `Options::pattern`"
        );
        let field = if has(SPEAKER) { SPEAKER } else { LABEL };
        if !has(SPEAKER) {
            messages.note("there is no column `speaker`, so the labels are taken for the speakers");
        }
        return build(rows, [field, field], options, messages).map(Some);
    }
    if has(LABEL) {
        return match build(rows, [LABEL, SPEAKER], options, messages) {
            Err(error) if are_sentences(rows, LABEL) => {
                bail!("the labels look like sentences, and {FOR_SENTENCES}. As it is, {error}")
            }
            planned => planned.map(Some),
        };
    }
    if has(TRANSCRIPT) {
        return Ok(by_transcripts(rows, options, messages));
    }
    messages.note(
        "no column `label` or `Options::pattern` gives labels, so only deviations are measured",
    );
    Ok(None)
}

/// Transcripts serve as labels if they can. Nobody asked for that, so it is no error if they cannot.
fn by_transcripts(
    rows: &[Row],
    options: &Options,
    messages: &Messages,
) -> Option<(Vec<bool>, Protocol)> {
    if let Some(row) = rows.iter().find(|row| row.transcript.is_none())
        && !are_sentences(rows, TRANSCRIPT)
    {
        messages.warn(format_args!(
            "only deviations are measured, because {} has no transcript to be its label",
            row.name
        ));
        return None;
    }
    let held_back = Messages::new(&());
    match build(rows, [TRANSCRIPT, SPEAKER], options, &held_back) {
        Ok(planned) => {
            messages.note("the transcripts are taken for the labels");
            held_back.into_told().iter().for_each(|message| messages.tell(message));
            return Some(planned);
        }
        Err(_) if are_sentences(rows, TRANSCRIPT) => messages.warn(format_args!(
            "the transcripts are sentences, so only deviations are measured: {FOR_SENTENCES}"
        )),
        Err(error) => messages.warn(format_args!(
            "only deviations are measured, as the transcripts cannot be the labels: {error}"
        )),
    }
    None
}

/// Whether the texts are mostly long, and seldom come again.
fn are_sentences(rows: &[Row], field: Field) -> bool {
    let texts = Category::new(rows.iter().filter_map(field));
    // Chinese and Japanese have no spaces.
    let is_long = |text: &&String| text.contains(char::is_whitespace) || text.len() > 20;
    let long = texts.names.iter().filter(is_long).count();
    2 * long > texts.names.len() && 4 * texts.names.len() > texts.of_clip.len()
}

fn build(
    rows: &[Row],
    [label, speaker]: [Field; 2],
    options: &Options,
    messages: &Messages,
) -> Result<(Vec<bool>, Protocol)> {
    let (is_used, own) = own_division(rows, options, messages)?;
    let rows = used(rows, &is_used);
    let is_of_words = options.task == Task::Word;
    let labels = Category::of_column(&rows, if is_of_words { "label" } else { "speaker" }, label)?;
    let speakers = match rows.iter().any(|row| speaker(row).is_some()) {
        true => Category::of_column(&rows, "speaker", speaker)?,
        false => Category::new(rows.iter().map(|_| "")),
    };
    check_names(&labels, &speakers, options.task, messages)?;
    let folding = match own {
        Some(folding) => folding,
        None if is_of_words && !options.share_speakers => {
            folds::by_speaker(&labels, &speakers, options.folds)?
        }
        None => folds::by_clip(&labels, &speakers, options.folds, options.seed, messages)?,
    };
    for (name, own) in labels.names.iter().zip(labels.spread(&folding.of_clip)) {
        if let [Some(fold)] = Vec::from_iter(own)[..] {
            let part = if folding.division == Division::Split { "split" } else { "fold" };
            bail!(
                "all clips of `{name:.80}` are in the {part} `{}`, so none is left to train on",
                folding.names[fold]
            );
        }
    }

    let folds_of_speaker = speakers.spread(&folding.of_clip);
    let mut protocol = Protocol {
        shares_speakers: folds_of_speaker.iter().any(|own| own.len() > 1),
        tested_speakers: folds_of_speaker
            .iter()
            .filter(|own| own.iter().any(Option::is_some))
            .count(),
        has_few_speakers: false,
        labels,
        speakers,
        folds: folding.names,
        fold_of_clip: folding.of_clip,
        division: folding.division,
        rounds: Vec::new(),
        scored_rounds: 0,
    };
    rounds::plan(&mut protocol, options);
    let effective =
        Jackknife::new(&protocol.speakers_of_tested(), 1, 1.0 - ALPHA)?.effective_speakers();
    protocol.has_few_speakers = protocol.tested_speakers > 1 && effective < ENOUGH_SPEAKERS;
    caveats::of_speakers(&protocol, effective, options, messages);
    caveats::of_labels(&protocol, messages);
    Ok((is_used, protocol))
}

fn check_names(
    labels: &Category,
    speakers: &Category,
    task: Task,
    messages: &Messages,
) -> Result<()> {
    if let [only] = &labels.names[..] {
        let kind = if task == Task::Word { "label" } else { "speaker" };
        bail!("every clip has the {kind} `{only}`; recognition needs at least two");
    }
    // One speaker under two names would be tested on a model that was trained on them.
    if let Some((first, second)) = look_alikes(&speakers.names) {
        bail!(
            "the speakers `{first}` and `{second}` look like one; spell them the same, or less alike"
        );
    }
    // Case does tell some labels apart, such as phonemes.
    if let Some((first, second)) = look_alikes(&labels.names) {
        messages.warn(format_args!("`{first}` and `{second}` count as two labels"));
    }
    Ok(())
}

impl Protocol {
    /// Whether the corpus says who speaks.
    pub fn names_speakers(&self) -> bool {
        self.speakers.names != [""]
    }

    /// The clips that are tested.
    pub(crate) fn tested(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.fold_of_clip.len()).filter(|&clip| self.fold_of_clip[clip].is_some())
    }

    pub(crate) fn speakers_of_tested(&self) -> Vec<usize> {
        self.tested().map(|clip| self.speakers.of_clip[clip]).collect()
    }
}
