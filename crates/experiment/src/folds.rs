//! The folds that we make when a corpus brings none.

use anyhow::{Result, bail, ensure};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::choices::Folds;
use crate::messages::{Messages, some_of};
use crate::results::{Category, Division, Protocol};
use crate::split::Folding;

const USUAL_FOLDS: usize = 4;

fn numbered(division: Division, count: usize, of_clip: Vec<Option<usize>>) -> Folding {
    Folding { division, names: (1..=count).map(|number| number.to_string()).collect(), of_clip }
}

/// Whole speakers in folds, so that each is tested unseen.
pub fn by_speaker(labels: &Category, speakers: &Category, folds: Option<Folds>) -> Result<Folding> {
    const OWN_VOICE: &str = "`Options::share_speakers` trains and tests on the same voices";
    if let [only] = &speakers.names[..] {
        ensure!(
            !only.is_empty(),
            "the clips have no speaker; it goes in the column `speaker`, in utt2spk or in \
             `Options::pattern`, or {OWN_VOICE}"
        );
        bail!(
            "all clips are by a single speaker, `{only}`, so none can be tested unseen; {OWN_VOICE}"
        );
    }
    for (label, own) in labels.names.iter().zip(labels.spread(&speakers.of_clip)) {
        if let [speaker] = Vec::from_iter(own)[..] {
            bail!(
                "the label `{label:.80}` has a single speaker, `{}`, so it cannot be tested on an unseen one; {OWN_VOICE}",
                speakers.names[speaker]
            );
        }
    }
    let count = match folds {
        Some(Folds::Count(count)) => count,
        Some(Folds::OnePerSpeaker) => speakers.names.len(),
        None => speakers.names.len().min(USUAL_FOLDS),
    };
    let of_clip = cepstra_eval::assign_folds(&speakers.of_clip, count)?;
    for (label, own) in labels.names.iter().zip(labels.spread(&of_clip)) {
        ensure!(
            own.len() > 1,
            "all speakers of the label `{label}` fall in one fold; use more folds, or \
             `Options::folds = speakers`"
        );
    }
    Ok(numbered(Division::BySpeaker, count, of_clip.into_iter().map(Some).collect()))
}

/// Clips dealt in turn, label by label and speaker by speaker, so that every fold has its share.
pub fn by_clip(
    labels: &Category,
    speakers: &Category,
    folds: Option<Folds>,
    seed: u64,
    messages: &Messages,
) -> Result<Folding> {
    let all: Vec<usize> = (0..labels.of_clip.len()).collect();
    let clips_of_label = labels.spread(&all);
    let (dealt, lone): (Vec<usize>, Vec<usize>) =
        all.iter().partition(|&&clip| clips_of_label[labels.of_clip[clip]].len() > 1);
    ensure!(
        dealt.len() > lone.len(),
        "{} of the {} labels have a single clip, which cannot be both trained on and tested",
        lone.len(),
        labels.names.len()
    );
    if !lone.is_empty() {
        let names: Vec<String> =
            lone.iter().map(|&clip| labels.names[labels.of_clip[clip]].clone()).collect();
        messages.warn(format_args!(
            "these have a single clip, which is trained on and not tested:{}",
            some_of(&names)
        ));
    }
    let count = match folds {
        Some(Folds::Count(count)) => count,
        _ => dealt.len().min(USUAL_FOLDS),
    };
    ensure!(
        (2..=dealt.len()).contains(&count),
        "folds = {count}: there must be at least 2, and no more than the {} clips",
        dealt.len()
    );
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    Ok(numbered(Division::ByClip, count, deal(dealt, labels, speakers, count, &mut random)))
}

fn deal(
    mut clips: Vec<usize>,
    labels: &Category,
    speakers: &Category,
    count: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<Option<usize>> {
    // In the list's order, each run of similar clips would have the same mix of labels in every
    // fold, and a model would beat chance on labels that mean nothing.
    clips.shuffle(random);
    clips.sort_by_key(|&clip| (labels.of_clip[clip], speakers.of_clip[clip]));
    let mut of_clip = vec![None; labels.of_clip.len()];
    for (turn, clip) in clips.into_iter().enumerate() {
        of_clip[clip] = Some(turn % count);
    }
    of_clip
}

/// Another division of the same kind, unless every one that is drawn leaves a label untrained.
pub fn again(protocol: &Protocol, random: &mut Xoshiro256PlusPlus) -> Option<Vec<Option<usize>>> {
    const DRAWS: usize = 100;
    let Protocol { labels, speakers, .. } = protocol;
    let count = protocol.folds.len();
    if protocol.division == Division::ByClip {
        return Some(deal(protocol.tested().collect(), labels, speakers, count, random));
    }
    let mut clips_of_speaker = vec![0; speakers.names.len()];
    speakers.of_clip.iter().for_each(|&speaker| clips_of_speaker[speaker] += 1);
    let draw = |_| {
        let mut order: Vec<usize> = (0..speakers.names.len()).collect();
        order.shuffle(random);
        let mut sizes = vec![0; count];
        let mut fold_of_speaker = vec![None; order.len()];
        for speaker in order {
            let smallest = (0..count).min_by_key(|&fold| sizes[fold]).unwrap_or(0);
            sizes[smallest] += clips_of_speaker[speaker];
            fold_of_speaker[speaker] = Some(smallest);
        }
        speakers.of_clip.iter().map(|&speaker| fold_of_speaker[speaker]).collect::<Vec<_>>()
    };
    (0..DRAWS).map(draw).find(|of_clip| labels.spread(of_clip).iter().all(|own| own.len() > 1))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// The model knows which run of 24 clips a clip is from, and names that run's commonest label.
    #[test]
    fn labels_that_mean_nothing_score_chance_in_a_sorted_list() {
        const CLIPS: usize = 24_000;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let labels = Category::new((0..CLIPS).map(|_| ["a", "b", "c"][random.random_range(0..3)]));
        let folds = by_clip(&labels, &labels, None, 0, &Messages::new(&())).unwrap().of_clip;
        let is_right = |&clip: &usize| {
            let trained = (clip / 24 * 24..).take(24).filter(|&other| folds[other] != folds[clip]);
            let votes = |label| trained.clone().filter(|&own| labels.of_clip[own] == label).count();
            (0..3).max_by_key(|&label| votes(label)) == Some(labels.of_clip[clip])
        };
        let share = (0..CLIPS).filter(is_right).count() as f64 / CLIPS as f64;
        assert!((share - 1.0 / 3.0).abs() < 0.015, "{share}");
    }
}
