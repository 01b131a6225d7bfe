//! A few of their frames, against which a guess is tried in about a ten-thousandth of a second.

use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Bank, Extractor, Features, Length, Tap};
use rayon::prelude::*;

use crate::budget::Budget;
use crate::numbers::{distinct, thinned};
use crate::parts::Parts;
use crate::recording::Recording;
use crate::shape::fit::{Column, Fit, Line};
use crate::shape::guess::Guess;
use crate::theirs::target::columns;
use crate::timing::alignment::LONGEST_WINDOW;
use crate::timing::scene::Scene;
use crate::usual;

const FEWEST_FRAMES: usize = 6;
/// Wider frames are spectra, or features that are being read the wrong way round.
const MOST_BANDS: usize = 520;
const MOST_CEPSTRA: usize = 130;

pub struct Probe<'a> {
    pub scene: Scene<'a>,
    budget: Budget<'a>,
    frames: Vec<usize>,
    /// Frames that are analysed for the sake of the clip's peak, and not compared.
    peaks: Vec<usize>,
    /// Those that vary.
    pub columns: Vec<Column>,
}

impl<'a> Probe<'a> {
    /// Loud frames, which floors and dither disturb the least.
    pub fn loud(scene: Scene<'a>, budget: Budget<'a>) -> Option<Self> {
        let frames = scene.inner_frames();
        let quiet = (2 * frames.len() / 5).min(frames.len().saturating_sub(32));
        let count = if scene.reading.statics.values_per_frame() > 32 { 32 } else { 56 };
        Self::new(scene, budget, thinned(&frames[quiet..], count), Vec::new())
    }

    /// Frames of every level, with those in which `guess` has its lowest and highest bands.
    pub fn wide(scene: Scene<'a>, budget: Budget<'a>, guess: &Guess) -> Option<Self> {
        let mut frames = scene.inner_frames();
        frames.retain(|&frame| scene.reading.has_power(frame));
        let mut chosen = thinned(&frames, 71);
        // The filters' heights are not known yet, and they decide which frame has the peak.
        let bands_with = |&normalise| {
            budget.spend()?;
            let guess = guess.with(|own| own.edit_mel(|bank| bank.normalise = normalise));
            extract_in_place(scene.recording, &guess.bands())
        };
        let each: Vec<_> = usual::NORMALISATIONS.par_iter().filter_map(bands_with).collect();
        let bands = each.first()?;
        let lowest = |frame: usize| {
            let filled = bands.frame(frame).unwrap_or_default().iter().filter(|&&band| band > 0.0);
            filled.copied().reduce(f32::min).unwrap_or(0.0)
        };
        frames.sort_by(|&a, &b| lowest(a).total_cmp(&lowest(b)));
        chosen.extend(frames.iter().take(8));
        let peak = |bands: &Features<f32>| {
            let values = bands.as_slice().iter().enumerate();
            Some(values.max_by(|a, b| a.1.total_cmp(b.1))?.0 / bands.values_per_frame())
        };
        let peaks = distinct(each.iter().filter_map(peak));
        Self::new(scene, budget, distinct(chosen), peaks)
    }

    fn new(
        scene: Scene<'a>,
        budget: Budget<'a>,
        frames: Vec<usize>,
        peaks: Vec<usize>,
    ) -> Option<Self> {
        let columns = columns(&scene.reading.statics, &frames).into_iter().enumerate();
        let varying = columns.filter_map(|(i, values)| Column::new(i, &values, scene.reading));
        let columns = Vec::from_iter(varying);
        let is_enough = frames.len() >= FEWEST_FRAMES && !columns.is_empty();
        is_enough.then_some(Self { scene, budget, frames, peaks, columns })
    }

    pub fn width(&self) -> usize {
        self.scene.reading.statics.values_per_frame()
    }

    /// The mean of the frames' numbers.
    pub fn middle_frame(&self) -> f64 {
        self.frames.iter().sum::<usize>() as f64 / self.frames.len() as f64
    }

    /// The mean of the columns' scores, if they have these variances left.
    pub fn score(&self, variances: impl Iterator<Item = f64>) -> f64 {
        let scores = variances.zip(&self.columns).map(|(left, column)| column.score(left));
        scores.sum::<f64>() / self.columns.len() as f64
    }

    /// The weight of each residual in a least-squares step that lowers the score.
    pub fn weights(&self, fit: &Fit) -> Vec<f64> {
        let weight =
            |(line, column): (&Line, &Column)| (line.around_line + column.noise).sqrt().recip();
        let weights = fit.lines.iter().zip(&self.columns).map(weight);
        weights.flat_map(|weight| std::iter::repeat_n(weight, self.frames.len())).collect()
    }

    /// None if the guess cannot be built, has another width, or comes too late.
    pub fn fit(&self, guess: &Guess) -> Option<Fit> {
        if !self.is_worth_trying(guess) {
            return None;
        }
        let ours = self.extract(guess).filter(|ours| ours.values_per_frame() == self.width())?;
        let mut residuals = Vec::with_capacity(self.columns.len() * self.frames.len());
        let mut lines = Vec::with_capacity(self.columns.len());
        let mut sum = 0.0;
        let mut worst = 0.0;
        for column in &self.columns {
            let begin = residuals.len();
            let frames = ours.frames().take(self.frames.len());
            residuals.extend(frames.map(|frame| f64::from(frame[column.index])));
            // Only a lifter that is shorter than the cepstra turns a column over.
            let may_fall = guess.config.output == Tap::Cepstra && column.index > 10;
            let line = column.line(&mut residuals[begin..], may_fall);
            let score = column.score(line.around_line);
            sum += score;
            worst = score.max(worst);
            lines.push(line);
        }
        let score = sum / self.columns.len() as f64;
        score.is_finite().then(|| Fit { guess: guess.clone(), score, worst, lines, residuals })
    }

    fn is_worth_trying(&self, guess: &Guess) -> bool {
        let config = &guess.config;
        let most_values = match (config.output, &config.bank) {
            (Tap::Cepstra, _) => MOST_CEPSTRA,
            (_, Bank::None) => usize::MAX,
            _ => MOST_BANDS,
        };
        let longest = (LONGEST_WINDOW * f64::from(guess.rate)).max(4096.0);
        let can_be_linear =
            config.output == Tap::LogBands && config.energy.position == EnergyPosition::None;
        self.width() <= most_values
            && guess.length as f64 <= longest
            && (can_be_linear || !self.scene.reading.is_linear)
    }

    /// Our values for the probe's frames.
    pub fn extract(&self, guess: &Guess) -> Option<Features<f32>> {
        self.budget.spend()?;
        let frames = self.frames.iter().chain(&self.peaks).copied();
        if guess.has_memory() {
            let all = extract_in_place(self.scene.recording, guess)?;
            let chosen: Option<Vec<_>> = frames.map(|frame| all.frame(frame)).collect();
            return Features::new(chosen?.concat(), all.values_per_frame()).ok();
        }
        // The frames are laid end to end, each after the sample that its pre-emphasis needs.
        let mut config = guess.in_place();
        config.frame.hop = Length::Samples(guess.length + 1);
        config.frame.extend = [-1, 0];
        let mut extractor = Extractor::new(&config, guess.rate).ok()?;
        let samples = self.scene.recording.at(guess.rate)?;
        let mut laid =
            Vec::with_capacity((self.frames.len() + self.peaks.len()) * (guess.length + 1));
        for frame in frames {
            let first = guess.start + (frame * guess.hop) as i64 - 1;
            let end = laid.len() + guess.length + 1;
            laid.resize(end.min(laid.len() + (-first).max(0) as usize), 0.0);
            let rest = samples.get(first.max(0) as usize..).unwrap_or_default();
            laid.extend(rest.iter().take(end - laid.len()).map(|&sample| sample as f32));
            laid.resize(end, 0.0);
        }
        extractor.extract(&laid).ok()
    }
}

fn extract_in_place(recording: &Recording, guess: &Guess) -> Option<Features<f32>> {
    let samples = recording.in_f32(guess.rate)?;
    Extractor::new(&guess.in_place(), guess.rate).ok()?.extract(&samples).ok()
}
