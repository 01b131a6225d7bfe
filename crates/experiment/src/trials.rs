//! Trains and tests every front-end in every condition.

use anyhow::{Context, Result, ensure};
use cepstra_corpus::Pass;

use crate::candidates::{Candidate, Recipe};
use crate::corpus::Corpus;
use crate::distortion::{self, Distortion};
use crate::extraction::{Extraction, Version};
use crate::memory;
use crate::messages::{Messages, some_of};
use crate::model::{self, Trainer};
use crate::options::Options;
use crate::projection::Projection;
use crate::recognition::Recognition;
use crate::results::{FrontEnd, Protocol, Trial};

pub struct Experiment<'a> {
    options: &'a Options,
    corpus: &'a Corpus,
    protocol: Option<&'a Protocol>,
    messages: &'a Messages<'a>,
    pub tests: Vec<Distortion>,
    pub training: Vec<Distortion>,
    candidates: Vec<Candidate>,
    trainer: Trainer,
}

impl<'a> Experiment<'a> {
    pub fn new(
        options: &'a Options,
        corpus: &'a Corpus,
        protocol: Option<&'a Protocol>,
        recipes: &[Recipe],
        messages: &'a Messages<'a>,
    ) -> Result<Self> {
        ensure!(
            protocol.is_some() || options.lda.is_none() && options.adapt.is_empty(),
            "`Options::lda` and `Options::adapt` need labels and speakers"
        );
        ensure!(
            protocol.is_some() || !options.trains_in_noise() && options.test.is_empty(),
            "`Options::train_noise` and `Options::test` need labels"
        );
        let tests = distortion::for_tests(options, corpus, protocol.is_some())?;
        let training = distortion::for_training(options, corpus)?;
        let build = |recipe: &Recipe| {
            recipe.build(corpus.sample_rate, messages).with_context(|| recipe.name.clone())
        };
        let candidates: Vec<Candidate> = recipes.iter().map(build).collect::<Result<_>>()?;
        if let Some(dimensions) = options.lda {
            candidates.iter().try_for_each(|candidate| Projection::check(candidate, dimensions))?;
        }
        let trainer = Trainer::new(options)?;
        Ok(Self { options, corpus, protocol, messages, tests, training, candidates, trainer })
    }

    /// The front-ends in the order of the options, with decisions but no scores.
    pub fn run(&self) -> Result<Vec<FrontEnd>> {
        self.check_lengths()?;
        let progress = self.messages.progress;
        progress.start(Pass::Trials, Some(self.candidates.len() * self.tests.len()));
        let run = |candidate: &Candidate| {
            self.run_one(candidate).with_context(|| candidate.recipe.name.clone())
        };
        let front_ends = self.candidates.iter().map(run).collect();
        progress.end();
        front_ends
    }

    /// Refuses clips that give no frame, and names those that will be stretched.
    fn check_lengths(&self) -> Result<()> {
        let fewest_frames = |samples: &Vec<f32>| {
            let frames = |candidate: &Candidate| {
                let resampled = (samples.len() as u64 * u64::from(candidate.sample_rate()))
                    .div_ceil(self.corpus.sample_rate.into());
                candidate.features.frame_count(resampled as usize)
            };
            self.candidates.iter().map(|own| (frames(own), &own.recipe.name)).min()
        };
        let below = |least: usize| -> Vec<String> {
            let fewest = self.corpus.samples.iter().filter_map(fewest_frames);
            let clips = self.corpus.clips.iter().zip(fewest);
            clips
                .filter(|(_, (frames, _))| *frames < least)
                .map(|(clip, (frames, name))| format!("{}: {frames} frames of {name}", clip.name))
                .collect()
        };
        let empty = below(1);
        ensure!(empty.is_empty(), "some clips are shorter than one frame:{}", some_of(&empty));
        let least = self.trainer.least_frames();
        let short = below(least);
        if self.protocol.is_some() && !short.is_empty() {
            self.messages.warn(format_args!(
                "some clips are shorter than the model's {least} frames, and will be stretched:{}",
                some_of(&short)
            ));
        }
        Ok(())
    }

    fn run_one(&self, candidate: &Candidate) -> Result<FrontEnd> {
        let versions = if self.protocol.is_some() { 1 + self.training.len() } else { 0 };
        let Corpus { samples, sample_rate, .. } = self.corpus;
        memory::check_trials(candidate, samples, *sample_rate, self.options, versions)?;
        let Recipe { name, preset, swept, config } = candidate.recipe.clone();
        let extraction = Extraction { corpus: self.corpus, candidate, messages: self.messages };
        let mut front_end = FrontEnd {
            name,
            preset,
            swept,
            config,
            projected: None,
            speakers: Vec::new(),
            speed: extraction.speed()?,
            trials: vec![Trial::default(); self.tests.len()],
        };
        self.measure(extraction, &mut front_end)?;
        if let Some(protocol) = self.protocol {
            self.recognise(extraction, protocol, &mut front_end)?;
        }
        Ok(front_end)
    }

    fn measure(&self, extraction: Extraction, front_end: &mut FrontEnd) -> Result<()> {
        let progress = self.messages.progress;
        progress.turn_to(&format!("{}, deviations", front_end.name));
        let clean = match self.tests.len() {
            1 => Vec::new(),
            _ => extraction.measure(&self.tests[0])?,
        };
        for (distortion, trial) in self.tests.iter().zip(&mut front_end.trials) {
            if !distortion.is_clean() {
                trial.deviations = Some(extraction.deviations(&clean, distortion)?);
            }
            if self.protocol.is_none() {
                progress.advance();
            }
        }
        Ok(())
    }

    fn recognise(
        &self,
        extraction: Extraction,
        protocol: &Protocol,
        front_end: &mut FrontEnd,
    ) -> Result<()> {
        let progress = self.messages.progress;
        let recognition = Recognition::new(self.options, protocol, &self.trainer, extraction);
        let mut models = Vec::new();
        for (distortion, trial) in self.tests.iter().zip(&mut front_end.trials) {
            progress.turn_to(&format!("{}, {}", front_end.name, distortion.condition.title()));
            let version = extraction.version(distortion, self.options.endpoints)?;
            if distortion.is_clean() || self.options.matched {
                let copies = self.training.iter().map(|noisy| extraction.copy_of(&version, noisy));
                let copies: Vec<Version> = copies.collect::<Result<_>>()?;
                let versions: Vec<&Version> = [&version].into_iter().chain(&copies).collect();
                models = recognition.train(&versions)?;
                trial.settings = model::settings(&models);
                if distortion.is_clean() {
                    front_end.projected = recognition.projected(&versions)?;
                }
            }
            let test =
                |round: usize| recognition.test(&version, &protocol.rounds[round], &models[round]);
            (trial.decisions, trial.choices) = test(0)?;
            for round in 1..models.len() {
                trial.later_decisions.push(test(round)?.0);
            }
            if distortion.is_clean() {
                front_end.speakers =
                    recognition.choose_for_all(&version, &models[0], &trial.choices)?;
            }
            progress.advance();
        }
        Ok(())
    }
}
