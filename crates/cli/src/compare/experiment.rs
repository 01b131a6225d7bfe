//! Trains and tests every front-end in every condition.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cepstra_eval::{
    BandDeviation, BayesConfig, CepstralDeviation, Criterion, Example, HmmConfig, Recogniser,
    Utterance,
};
use cepstra_features::energy::{Activity, Endpoints};
use cepstra_features::{Auto, Extractor, Features};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::args::{self, Args, Recognizer};
use super::candidates::Candidate;
use super::conditions::Condition;
use super::corpus::{Corpus, Truth};
use super::some_of;

pub struct Experiment<'a> {
    pub args: &'a Args,
    pub corpus: &'a Corpus,
    pub conditions: &'a [Condition],
    pub candidates: &'a [Candidate],
    endpoints: Endpoints,
    hmm: HmmConfig,
    bayes: BayesConfig,
}

/// What one front-end did.
pub struct Run {
    /// One for each condition.
    pub trials: Vec<Trial>,
    /// Seconds of audio that one thread extracts in a second.
    pub speed: f64,
}

pub struct Trial {
    /// The label chosen for each clip; none if there are no labels.
    pub decisions: Vec<usize>,
    /// In dB, over bands and over cepstra; none in the clean condition.
    pub deviations: Option<[f64; 2]>,
}

/// One clip through one front-end.
struct Extracted {
    utterance: Utterance,
    statics: Features<f32>,
    bands: Features<f32>,
}

impl<'a> Experiment<'a> {
    pub fn new(
        args: &'a Args,
        corpus: &'a Corpus,
        conditions: &'a [Condition],
        candidates: &'a [Candidate],
    ) -> Result<Self> {
        let (mut endpoints, mut hmm, mut bayes) =
            (Endpoints::default(), HmmConfig::default(), BayesConfig::default());
        endpoints.activity = if args.endpoints == args::Endpoints::Variance {
            Activity::Variance
        } else {
            Activity::Differences
        };
        (hmm.states, hmm.mixtures, hmm.silence) = (args.states, args.mixtures, !args.no_silence);
        bayes.criterion = if args.criterion == args::Criterion::Squared {
            Criterion::Squared
        } else {
            Criterion::Absolute
        };
        bayes.weight = args.variance_weight.map_or(Auto::Auto, Auto::Is);
        let experiment = Self { args, corpus, conditions, candidates, endpoints, hmm, bayes };
        // Training on one frame shows at once whether the recogniser's settings are allowed.
        experiment.train(&[Example::new(&Utterance::whole(Features::new(vec![0.0], 1)?), 0, 0)])?;
        Ok(experiment)
    }

    /// Refuses clips that give no frame, and names those that will be stretched.
    pub fn check_lengths(&self) -> Result<()> {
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
            let clips = self.corpus.paths.iter().zip(self.corpus.clips.iter().filter_map(fewest));
            clips
                .filter(|(_, (frames, _))| *frames < least)
                .map(|(path, (frames, name))| {
                    format!("{}: {frames} frames of {name}", path.display())
                })
                .collect::<Vec<_>>()
        };
        ensure!(
            below(1).is_empty(),
            "some clips are shorter than one frame:{}",
            some_of(&below(1))
        );
        let least =
            if self.args.recognizer == Recognizer::Hmm { self.hmm.states } else { self.bayes.runs };
        if self.corpus.truth.is_some() && !below(least).is_empty() {
            eprintln!(
                "warning: some clips are shorter than the model's {least} frames, and will be stretched:{}",
                some_of(&below(least))
            );
        }
        Ok(())
    }

    pub fn run(&self) -> Result<Vec<Run>> {
        let style = ProgressStyle::with_template("{msg:40!} {wide_bar} {pos}/{len}, {eta} left")?;
        let bar = ProgressBar::new((self.candidates.len() * self.conditions.len()) as u64)
            .with_style(style);
        let runs = self
            .candidates
            .iter()
            .map(|candidate| self.run_one(candidate, &bar).with_context(|| candidate.name.clone()))
            .collect();
        bar.finish_and_clear();
        runs
    }

    fn run_one(&self, candidate: &Candidate, bar: &ProgressBar) -> Result<Run> {
        let clean = self.extract(candidate, &self.conditions[0])?;
        let (mut trials, mut models) = (Vec::new(), Vec::new());
        for condition in self.conditions {
            bar.set_message(format!("{}, {}", candidate.name, condition.title()));
            let changed =
                if condition.is_clean() { None } else { Some(self.extract(candidate, condition)?) };
            let (tested, mut decisions) = (changed.as_ref().unwrap_or(&clean), Vec::new());
            if let Some(truth) = &self.corpus.truth {
                if condition.is_clean() || self.args.matched {
                    models = self.train_folds(truth, tested)?;
                }
                decisions = tested
                    .par_iter()
                    .zip(&truth.fold_of_clip)
                    .map(|(clip, &fold)| models[fold].recognise(&clip.utterance))
                    .collect::<Result<_, _>>()?;
            }
            trials.push(Trial {
                decisions,
                deviations: changed
                    .map(|changed| deviations(&clean, &changed, candidate.c0))
                    .transpose()?,
            });
            bar.inc(1);
        }
        Ok(Run { trials, speed: self.speed(candidate)? })
    }

    fn extract(&self, candidate: &Candidate, condition: &Condition) -> Result<Vec<Extracted>> {
        let (rate, measures) = (candidate.features.sample_rate(), self.conditions.len() > 1);
        let one = |[features, statics, bands]: &mut [Extractor<f32>; 3], clip: usize| {
            let samples = cepstra_io::resample(
                &condition.apply(self.corpus, clip)?,
                self.corpus.sample_rate,
                rate,
            )?;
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
            one(extractors, clip).with_context(|| self.corpus.paths[clip].display().to_string())
        };
        (0..self.corpus.clips.len()).into_par_iter().map_with(extractors, named).collect()
    }

    /// For each fold, a model of the clips outside it.
    fn train_folds(&self, truth: &Truth, clips: &[Extracted]) -> Result<Vec<Box<dyn Recogniser>>> {
        let example = |clip: usize| {
            Example::new(
                &clips[clip].utterance,
                truth.labels.of_clip[clip],
                truth.speakers.of_clip[clip],
            )
        };
        let outside = |fold| {
            (0..clips.len())
                .filter(|&clip| truth.fold_of_clip[clip] != fold)
                .map(example)
                .collect::<Vec<_>>()
        };
        (0..truth.folds).into_par_iter().map(|fold| self.train(&outside(fold))).collect()
    }

    fn train(&self, examples: &[Example]) -> Result<Box<dyn Recogniser>> {
        Ok(match self.args.recognizer {
            Recognizer::Hmm => Box::new(self.hmm.train(examples)?),
            Recognizer::Bayes => Box::new(self.bayes.train(examples)?),
        })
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
