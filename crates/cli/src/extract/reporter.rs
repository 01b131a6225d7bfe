//! Progress, notes and the summary, on standard error.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use super::inputs::Utterance;
use super::worker::Remarks;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Note,
    Problem,
    Nothing,
}

pub struct Reporter {
    /// The least level that is printed.
    level: Level,
    /// The bar's title, unless it is hidden.
    title: Option<&'static str>,
    started: Instant,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    bar: Option<ProgressBar>,
    succeeded: usize,
    failed: usize,
    seconds: f64,
    /// The frames so far, and the values in the latest.
    shape: (u64, usize),
    rates: BTreeSet<u32>,
    noted: HashSet<String>,
}

impl Reporter {
    pub fn new(quiet: bool) -> Self {
        let (level, title) =
            if quiet { (Level::Problem, None) } else { (Level::Note, Some("features")) };
        Self { level, title, started: Instant::now(), tally: Mutex::default() }
    }

    pub fn progress_only(like: &Self, title: &'static str) -> Self {
        Self { level: Level::Nothing, title: like.title.and(Some(title)), ..Self::new(true) }
    }

    /// Shows a bar, if there is a terminal and more than one utterance.
    pub fn start(&self, utterances: usize) {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left")
            .expect("the template is sound");
        let title = self.title.filter(|_| utterances > 1);
        self.tally().bar = title
            .map(|title| ProgressBar::new(utterances as u64).with_style(style).with_prefix(title));
    }

    pub fn stop(&self) {
        self.tally().bar.take().inspect(|bar| bar.finish_and_clear());
    }

    pub fn note(&self, text: &str) {
        self.say(&self.tally(), Level::Note, format_args!("note: {text}"));
    }

    pub fn fail(&self, text: &str) {
        let mut tally = self.tally();
        tally.failed += 1;
        tally.bar.iter().for_each(|bar| bar.inc(1));
        self.say(&tally, Level::Problem, format_args!("error: {text}"));
    }

    pub fn succeed(&self, utterance: &Utterance, remarks: Remarks) {
        let mut tally = self.tally();
        tally.succeeded += 1;
        tally.bar.iter().for_each(|bar| bar.inc(1));
        tally.seconds += remarks.samples as f64 / f64::from(remarks.sample_rate);
        tally.shape = (tally.shape.0 + remarks.frames, remarks.values_per_frame);
        for note in remarks.notes {
            if tally.noted.insert(note.clone()) {
                let others = if tally.bar.is_some() { " (and any others like it)" } else { "" };
                self.say(
                    &tally,
                    Level::Note,
                    format_args!("note: {}{others}: {note}", utterance.label()),
                );
            }
        }
        for warning in remarks.warnings {
            self.say(
                &tally,
                Level::Problem,
                format_args!("warning: {}: {warning}", utterance.label()),
            );
        }
        if tally.rates.insert(remarks.sample_rate) && tally.rates.len() > 1 {
            let (label, rates) = (utterance.label(), &tally.rates);
            self.say(&tally, Level::Problem, format_args!("warning: {label}: this run mixes sample rates, {rates:?} Hz, whose features do not compare; --resample makes them one"));
        }
    }

    pub fn any_failed(&self) -> bool {
        self.tally().failed > 0
    }

    pub fn summarise(&self, done_before: usize, output: Option<&Path>) {
        let tally = self.tally();
        let Tally { succeeded, failed, seconds, shape: (frames, values), .. } = *tally;
        let place = output.map_or("standard output".into(), |path| path.display().to_string());
        match (succeeded, failed, done_before) {
            (0, 1, 0) => {}
            (0, 2.., 0) => self.say(
                &tally,
                Level::Problem,
                format_args!("0 done, {failed} failed: no features were written to {place}"),
            ),
            (1, 0, 0) => self.say(
                &tally,
                Level::Note,
                format_args!("{frames} frames × {values} values → {place}"),
            ),
            _ => {
                let (level, elapsed) = (
                    if failed > 0 { Level::Problem } else { Level::Note },
                    self.started.elapsed().as_secs_f64(),
                );
                let before = if done_before > 0 {
                    format!(", {done_before} done before")
                } else {
                    String::new()
                };
                self.say(&tally, level, format_args!("{succeeded} done{before}, {failed} failed: {seconds:.0} s of audio in {elapsed:.2} s → {place}"));
            }
        }
    }

    fn say(&self, tally: &Tally, level: Level, line: std::fmt::Arguments) {
        match &tally.bar {
            _ if level < self.level => {}
            Some(bar) => bar.suspend(|| eprintln!("{line}")),
            None => eprintln!("{line}"),
        }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
