//! One front-end's models, fold by fold, and their decisions.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Result, bail};
use cepstra_eval::Utterance;
use cepstra_features::Config;
use rayon::prelude::*;

use crate::adaptation::{Orders, Plan, Recording, project_all};
use crate::choices::OrderIn;
use crate::extraction::{Extraction, Version};
use crate::model::{Labelled, Model, ProjectedHmm, Trainer, relabelled};
use crate::options::Options;
use crate::results::{Choice, Protocol, Round};

pub struct Recognition<'a> {
    options: &'a Options,
    protocol: &'a Protocol,
    trainer: &'a Trainer,
    extraction: Extraction<'a>,
    plan: Plan<'a>,
    /// Each clip's [`Labelled::group`].
    groups: Vec<usize>,
}

/// A clip in one condition.
type Take<'a> = (&'a Version<'a>, usize);

impl<'a> Recognition<'a> {
    pub fn new(
        options: &'a Options,
        protocol: &'a Protocol,
        trainer: &'a Trainer,
        extraction: Extraction<'a>,
    ) -> Self {
        let plan = Plan::new(options, extraction.candidate, extraction.messages);
        Self { options, protocol, trainer, extraction, plan, groups: validation_groups(protocol) }
    }

    /// For each round and each of its folds, a model of the clips outside it, in all these `versions`.
    pub fn train(&self, versions: &[&Version]) -> Result<Vec<Vec<Model>>> {
        let train = |round: &Round, fold: usize| {
            self.extraction.messages.check_stop()?;
            let takes: Vec<Take> = (self.training_clips(round, fold)?.into_iter())
                .flat_map(|clip| versions.iter().map(move |&version| (version, clip)))
                .collect();
            let model = self.trainer.train(&self.labelled(&takes), self.static_len())?;
            match (model, &self.plan.orders) {
                (Model::Hmm(first), Some(orders)) if self.options.order_in != OrderIn::Test => {
                    self.with_own_orders(first, orders, takes)
                }
                (model, _) => Ok(model),
            }
        };
        let folds = || (0..self.protocol.folds.len()).into_par_iter();
        let of_round = |round| folds().map(|fold| train(round, fold)).collect();
        self.protocol.rounds.iter().map(of_round).collect()
    }

    /// All that the round does not withhold, but for the fold's own clips and any copies of them.
    fn training_clips(&self, round: &Round, fold: usize) -> Result<Vec<usize>> {
        let originals = &self.extraction.corpus.originals;
        let own = self.clips().filter(|&clip| round.fold_of_clip[clip] == Some(fold));
        let tested: HashSet<usize> = own.map(|clip| originals[clip]).collect();
        let is_free =
            |clip: &usize| !tested.contains(&originals[*clip]) && !round.withheld.contains(clip);
        let clips: Vec<usize> = self.clips().filter(is_free).collect();
        let labels = &self.protocol.labels;
        let trained: HashSet<usize> = clips.iter().map(|&clip| labels.of_clip[clip]).collect();
        if let Some(label) = (0..labels.names.len()).find(|label| !trained.contains(label)) {
            bail!(
                "the clips of `{:.80}` have the same audio as tested ones, so none is left to train on",
                labels.names[label]
            );
        }
        Ok(clips)
    }

    /// The `first` model, adapted to or trained on each training speaker's likeliest order.
    fn with_own_orders(
        &self,
        mut first: Box<ProjectedHmm>,
        orders: &Orders,
        mut takes: Vec<Take>,
    ) -> Result<Model> {
        let speaker_of = |&(_, clip): &Take| self.protocol.speakers.of_clip[clip];
        takes.sort_by_key(speaker_of);
        let at_own_order = |own: &[Take]| {
            self.extraction.messages.check_stop()?;
            let labels: Vec<usize> = self.labelled(own).iter().map(|clip| clip.label).collect();
            Ok(orders.choose(&first, &self.recordings(own)?, &labels)?.utterances)
        };
        let by_speaker =
            takes.par_chunk_by(|a, b| speaker_of(a) == speaker_of(b)).map(at_own_order);
        let utterances: Vec<Utterance> =
            by_speaker.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let clips = relabelled(&utterances, &self.labelled(&takes));
        if self.options.order_in == OrderIn::Training {
            return self.trainer.train(&clips, self.static_len());
        }
        let projected = project_all(&first, &utterances)?;
        let known: Vec<(&Utterance, usize)> =
            projected.iter().zip(clips.iter().map(|clip| clip.label)).collect();
        first.hmm = first.hmm.adapt(&known, self.plan.classes)?;
        Ok(Model::Hmm(first))
    }

    /// Each tested clip's decision under its own fold's model, and what adaptation chose.
    pub fn test(
        &self,
        version: &Version,
        round: &Round,
        models: &[Model],
    ) -> Result<(Vec<Option<usize>>, Vec<Choice>)> {
        let mut sessions: BTreeMap<(usize, usize), Vec<Take>> = BTreeMap::new();
        for (clip, fold) in round.fold_of_clip.iter().enumerate() {
            if let Some(fold) = *fold {
                let speaker = self.protocol.speakers.of_clip[clip];
                sessions.entry((speaker, fold)).or_default().push((version, clip));
            }
        }
        let heard = sessions
            .par_iter()
            .map(|(&(speaker, fold), takes)| self.recognise(takes, speaker, fold, models));
        let heard: Vec<(Vec<usize>, Option<Choice>)> = heard.collect::<Result<_>>()?;

        let mut decisions = vec![None; version.utterances.len()];
        let mut choices = Vec::new();
        for (takes, (own, choice)) in sessions.values().zip(heard) {
            for (&(_, clip), decision) in takes.iter().zip(own) {
                decisions[clip] = Some(decision);
            }
            choices.extend(choice);
        }
        Ok((decisions, choices))
    }

    /// One choice for each speaker from all their `clean` clips. Where the test saw them all at once,
    /// it is the one among `tested`.
    pub fn choose_for_all(
        &self,
        clean: &Version,
        models: &[Model],
        tested: &[Choice],
    ) -> Result<Vec<Choice>> {
        if tested.iter().all(|choice| choice.order.is_none() && choice.warp.is_none()) {
            return Ok(Vec::new());
        }
        let Protocol { speakers, fold_of_clip, .. } = self.protocol;
        let folds_of_speaker = speakers.spread(fold_of_clip);
        let choose = |speaker: usize| {
            let earlier = tested.iter().find(|choice| choice.speaker == speaker);
            if earlier.is_some() && folds_of_speaker[speaker].len() == 1 {
                return Ok(earlier.cloned());
            }
            let own = self.clips().filter(|&clip| speakers.of_clip[clip] == speaker);
            let takes: Vec<Take> = own.map(|clip| (clean, clip)).collect();
            Ok(self.recognise(&takes, speaker, 0, models)?.1)
        };
        (0..speakers.names.len())
            .into_par_iter()
            .map(choose)
            .filter_map(Result::transpose)
            .collect()
    }

    /// The front-end with the LDA of all these `versions`. No score depends on it.
    pub fn projected(&self, versions: &[&Version]) -> Result<Option<Config>> {
        let takes: Vec<Take> = self
            .clips()
            .flat_map(|clip| versions.iter().map(move |&version| (version, clip)))
            .collect();
        let projection = self.trainer.fit_lda(&self.labelled(&takes), self.static_len())?;
        Ok(projection.map(|own| own.after(self.extraction.candidate)))
    }

    fn recognise(
        &self,
        takes: &[Take],
        speaker: usize,
        fold: usize,
        models: &[Model],
    ) -> Result<(Vec<usize>, Option<Choice>)> {
        self.extraction.messages.check_stop()?;
        match &models[fold] {
            Model::Hmm(model) if !self.options.adapt.is_empty() => {
                let (decisions, choice) = self.plan.adapt(model, &self.recordings(takes)?)?;
                Ok((decisions, Some(Choice { speaker, fold, ..choice })))
            }
            model => {
                let decide = |&(version, clip): &Take| model.recognise(&version.utterances[clip]);
                Ok((takes.par_iter().map(decide).collect::<Result<_>>()?, None))
            }
        }
    }

    fn clips(&self) -> std::ops::Range<usize> {
        0..self.groups.len()
    }

    fn static_len(&self) -> usize {
        self.extraction.candidate.static_len()
    }

    fn labelled<'t>(&self, takes: &[Take<'t>]) -> Vec<Labelled<'t>> {
        let labelled = |&(version, clip): &Take<'t>| Labelled {
            utterance: &version.utterances[clip],
            label: self.protocol.labels.of_clip[clip],
            group: self.groups[clip],
        };
        takes.iter().map(labelled).collect()
    }

    fn recordings<'t>(&self, takes: &[Take<'t>]) -> Result<Vec<Recording<'t>>> {
        let recording = |&(version, clip): &Take<'t>| {
            Ok((self.extraction.samples(version.distortion, clip)?, &version.utterances[clip]))
        };
        takes.iter().map(recording).collect()
    }
}

/// Settings are chosen as they will be tested: on unseen speakers, or on unseen clips of known ones.
fn validation_groups(protocol: &Protocol) -> Vec<usize> {
    if !protocol.shares_speakers {
        return protocol.speakers.of_clip.clone();
    }
    let mut counts = vec![0; protocol.labels.names.len()];
    let turn = |&label: &usize| {
        counts[label] += 1;
        counts[label]
    };
    protocol.labels.of_clip.iter().map(turn).collect()
}
