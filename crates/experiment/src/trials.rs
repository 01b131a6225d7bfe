//! Trains and tests every front-end in every condition.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cepstra_corpus::Pass;
use cepstra_eval::{BandDeviation, CepstralDeviation, Utterance};
use cepstra_features::energy::Endpoints;
use cepstra_features::{Extractor, Features};
use rayon::prelude::*;

use crate::adaptation::{Choice, Plan};
use crate::candidates::Candidate;
use crate::conditions::Condition;
use crate::corpus::{Corpus, Truth};
use crate::messages::Messages;
use crate::messages::some_of;
use crate::model::{Labelled, Projection, Trainer};
use crate::options::Options;

pub struct Experiment {
    pub options: Options,
    pub corpus: Corpus,
    pub conditions: Vec<Condition>,
    pub candidates: Vec<Candidate>,
    endpoints: Endpoints,
    trainer: Trainer,
}

/// What one front-end did.
pub struct Run {
    /// One for each condition.
    pub trials: Vec<Trial>,
    /// Seconds of audio that one thread extracts in a second.
    pub speed: f64,
    /// The LDA of all clean clips, for later use; no score depends on it.
    pub projection: Option<Projection>,
}

pub struct Trial {
    /// The label chosen for each clip; none if there are no labels.
    pub decisions: Vec<usize>,
    /// What adaptation chose for each speaker.
    pub choices: Vec<Choice>,
    /// In dB, over bands and over cepstra; none in the clean condition.
    pub deviations: Option<[f64; 2]>,
}

/// One clip through one front-end.
struct Extracted {
    utterance: Utterance,
    statics: Features<f32>,
    bands: Features<f32>,
}

impl Experiment {
    pub fn new(
        options: Options,
        corpus: Corpus,
        conditions: Vec<Condition>,
        candidates: Vec<Candidate>,
    ) -> Result<Self> {
        ensure!(
            corpus.truth.is_some() || options.lda.is_none() && options.adapt.is_empty(),
            "--lda and --adapt need labels and speakers"
        );
        for candidate in &candidates {
            let Some(dimensions) = options.lda else { break };
            let (config, most) =
                (&candidate.config, (2 * Projection::CONTEXT + 1) * candidate.static_len());
            let ends_with_deltas = config.splice == Default::default()
                && config.projection == Default::default()
                && config.affine == Default::default();
            ensure!(
                ends_with_deltas,
                "--lda does its own splicing and projection, and {} already has some",
                candidate.name
            );
            ensure!(
                (1..=most).contains(&dimensions),
                "--lda must be from 1 to {most} for {}",
                candidate.name
            );
        }
        let mut endpoints = Endpoints::default();
        endpoints.activity = options.endpoints;
        Ok(Self {
            trainer: Trainer::new(&options)?,
            options,
            corpus,
            conditions,
            candidates,
            endpoints,
        })
    }

    /// Refuses clips that give no frame, and names those that will be stretched.
    pub fn check_lengths(&self, messages: &Messages) -> Result<()> {
        let fewest = |clip: &Vec<f32>| {
            let frames = |extractor: &Extractor<f32>| {
                extractor.frame_count(
                    (clip.len() as u64 * u64::from(extractor.sample_rate()))
                        .div_ceil(self.corpus.sample_rate.into()) as usize,
                )
            };
            self.candidates
                .iter()
                .map(|candidate| (frames(&candidate.features), &candidate.name))
                .min()
        };
        let below = |least: usize| {
            let clips = self.corpus.names.iter().zip(self.corpus.clips.iter().filter_map(fewest));
            clips
                .filter(|(_, (frames, _))| *frames < least)
                .map(|(clip, (frames, name))| format!("{clip}: {frames} frames of {name}"))
                .collect::<Vec<_>>()
        };
        ensure!(
            below(1).is_empty(),
            "some clips are shorter than one frame:{}",
            some_of(&below(1))
        );
        let least = self.trainer.least_frames();
        if self.corpus.truth.is_some() && !below(least).is_empty() {
            messages.warn(format_args!(
                "some clips are shorter than the model's {least} frames, and will be stretched:{}",
                some_of(&below(least))
            ));
        }
        Ok(())
    }

    pub fn run(&self, messages: &Messages) -> Result<Vec<Run>> {
        messages.progress.start(Pass::Trials, Some(self.candidates.len() * self.conditions.len()));
        let runs = self
            .candidates
            .iter()
            .map(|candidate| {
                self.run_one(candidate, messages).with_context(|| candidate.name.clone())
            })
            .collect();
        messages.progress.end();
        runs
    }

    fn run_one(&self, candidate: &Candidate, messages: &Messages) -> Result<Run> {
        let (clean, plan) = (
            self.extract(candidate, &self.conditions[0])?,
            Plan::new(&self.options, candidate, messages),
        );
        let (mut trials, mut models) = (Vec::new(), Vec::new());
        for condition in &self.conditions {
            messages.progress.turn_to(&format!("{}, {}", candidate.name, condition.title()));
            let changed =
                if condition.is_clean() { None } else { Some(self.extract(candidate, condition)?) };
            let deviations = changed
                .as_ref()
                .map(|changed| deviations(&clean, changed, candidate.c0))
                .transpose()?;
            let (tested, mut trial) = (
                changed.as_ref().unwrap_or(&clean),
                Trial { decisions: Vec::new(), choices: Vec::new(), deviations },
            );
            if let Some(truth) = &self.corpus.truth {
                if condition.is_clean() || self.options.matched {
                    let train = |fold| {
                        self.trainer
                            .train(&outside(truth, tested, Some(fold)), candidate.static_len())
                    };
                    models = (0..truth.folds).into_par_iter().map(train).collect::<Result<_>>()?;
                }
                // Speaker by speaker, each under the model that was trained without them.
                let speaker = |speaker: usize| {
                    let own: Vec<usize> = (0..tested.len())
                        .filter(|&clip| truth.speakers.of_clip[clip] == speaker)
                        .collect();
                    let (model, utterances) = (
                        &models[truth.fold_of_clip[own[0]]],
                        own.iter().map(|&clip| &tested[clip].utterance),
                    );
                    if self.options.adapt.is_empty() {
                        return Ok((
                            utterances
                                .map(|utterance| model.recognise(utterance))
                                .collect::<Result<_>>()?,
                            None,
                            own,
                        ));
                    }
                    let with_samples = |(&clip, utterance)| {
                        Ok((
                            self.samples(condition, clip, candidate.features.sample_rate())?,
                            utterance,
                        ))
                    };
                    let (decisions, choice) = plan.adapt(
                        candidate,
                        model,
                        &own.iter()
                            .zip(utterances)
                            .map(with_samples)
                            .collect::<Result<Vec<_>>>()?,
                    )?;
                    Ok((decisions, Some(choice), own))
                };
                trial.decisions = vec![0; tested.len()];
                for (decisions, choice, own) in (0..truth.speakers.names.len())
                    .into_par_iter()
                    .map(speaker)
                    .collect::<Result<Vec<_>>>()?
                {
                    own.into_iter()
                        .zip(decisions)
                        .for_each(|(clip, decision)| trial.decisions[clip] = decision);
                    trial.choices.extend(choice);
                }
            }
            trials.push(trial);
            messages.progress.advance();
        }
        let all = self
            .corpus
            .truth
            .as_ref()
            .map(|truth| outside(truth, &clean, None))
            .unwrap_or_default();
        Ok(Run {
            trials,
            projection: self.trainer.fit_lda(&all, candidate.static_len())?,
            speed: self.speed(candidate)?,
        })
    }

    fn samples(&self, condition: &Condition, clip: usize, rate: u32) -> Result<Vec<f32>> {
        Ok(cepstra_io::resample(
            &condition.apply(&self.corpus, clip)?,
            self.corpus.sample_rate,
            rate,
        )?)
    }

    fn extract(&self, candidate: &Candidate, condition: &Condition) -> Result<Vec<Extracted>> {
        let (rate, measures) = (candidate.features.sample_rate(), self.conditions.len() > 1);
        let one = |[features, statics, bands]: &mut [Extractor<f32>; 3], clip: usize| {
            let samples = self.samples(condition, clip, rate)?;
            let word = self.endpoints.find(&samples, rate)?;
            let frames = features.extract(&samples)?;
            let frame_at = |sample: usize| {
                (0..frames.frame_count())
                    .take_while(|&t| features.frame_time(t) * f64::from(rate) < sample as f64)
                    .count()
            };
            let (word, measured) = (
                frame_at(word.start)..frame_at(word.end),
                if measures { &samples[..] } else { &[] },
            );
            anyhow::Ok(Extracted {
                utterance: Utterance::new(frames, word),
                statics: statics.extract(measured)?,
                bands: bands.extract(measured)?,
            })
        };
        let extractors =
            [&candidate.features, &candidate.statics, &candidate.bands].map(Extractor::clone);
        let named = |extractors: &mut _, clip: usize| {
            one(extractors, clip).with_context(|| self.corpus.names[clip].clone())
        };
        (0..self.corpus.clips.len()).into_par_iter().map_with(extractors, named).collect()
    }

    /// The best of three timings on up to 50 clips, while nothing else runs.
    fn speed(&self, candidate: &Candidate) -> Result<f64> {
        let (mut extractor, rate) = (candidate.statics.clone(), candidate.statics.sample_rate());
        let clips: Vec<Vec<f32>> = self
            .corpus
            .clips
            .iter()
            .take(50)
            .map(|clip| cepstra_io::resample(clip, self.corpus.sample_rate, rate))
            .collect::<Result<_, _>>()?;
        let seconds = clips.iter().map(Vec::len).sum::<usize>() as f64 / f64::from(rate);
        (0..3).try_fold(0.0, |best: f64, _| {
            let start = Instant::now();
            clips.iter().try_for_each(|clip| extractor.extract(clip).map(drop))?;
            Ok(best.max(seconds / start.elapsed().as_secs_f64()))
        })
    }
}

/// The clips that are not in `fold`.
fn outside<'a>(truth: &Truth, clips: &'a [Extracted], fold: Option<usize>) -> Vec<Labelled<'a>> {
    let kept = (0..clips.len()).filter(|&clip| Some(truth.fold_of_clip[clip]) != fold);
    kept.map(|clip| {
        (&clips[clip].utterance, truth.labels.of_clip[clip], truth.speakers.of_clip[clip])
    })
    .collect()
}

fn deviations(clean: &[Extracted], changed: &[Extracted], c0: Option<usize>) -> Result<[f64; 2]> {
    let (mut bands, mut cepstra) = (BandDeviation::default(), CepstralDeviation::default());
    for (clean, changed) in clean.iter().zip(changed) {
        bands.add(&clean.bands, &changed.bands)?;
        cepstra.add(&clean.statics, &changed.statics)?;
    }
    let mean = |decibels: Vec<f64>, skipped: Option<usize>| {
        let kept: Vec<f64> = decibels
            .into_iter()
            .enumerate()
            .filter(|&(i, db)| db.is_finite() && Some(i) != skipped)
            .map(|(_, db)| db)
            .collect();
        kept.iter().sum::<f64>() / kept.len() as f64
    };
    Ok([mean(bands.decibels(), None), mean(cepstra.decibels(), c0)])
}
