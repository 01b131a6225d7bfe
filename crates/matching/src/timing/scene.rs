//! A reading of their features together with the times of its frames.

use crate::budget::Budget;
use crate::recording::Recording;
use crate::theirs::reading::Reading;
use crate::timing::alignment::Alignment;
use crate::timing::outline::Outline;

/// Features that follow the recording less than this are not searched for.
const WEAKEST: f64 = 0.25;
/// A scene needs this share of the evidence of the best.
const LEAST_EVIDENCE: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub reading: &'a Reading<'a>,
    pub alignment: Alignment,
    /// The recording, or its start if it is long.
    pub recording: &'a Recording,
    pub outline: &'a Outline,
}

impl<'a> Scene<'a> {
    /// The readings that follow a recording of this many seconds. Those of the likeliest target
    /// come first, in their own order.
    pub fn likely(
        readings: &'a [Reading<'a>],
        head: &'a Recording,
        outline: &'a Outline,
        seconds: f64,
        budget: Budget,
    ) -> Vec<Self> {
        let aligned = |reading| {
            let alignment = Alignment::find(reading, outline, seconds, budget)?;
            Some(Self { reading, alignment, recording: head, outline })
        };
        let evidence = |scene: &Self| scene.alignment.evidence();
        let mut scenes = Vec::from_iter(readings.iter().filter_map(aligned));
        let leader = scenes.iter().max_by(|a, b| evidence(a).total_cmp(&evidence(b)));
        let Some(&leader) = leader else { return scenes };
        let least = LEAST_EVIDENCE * evidence(&leader);
        scenes.retain(|scene| scene.alignment.strength >= WEAKEST && evidence(scene) >= least);
        scenes.sort_by_key(|scene| !std::ptr::eq(scene.reading.target, leader.reading.target));
        scenes
    }

    /// The frames that the search may use and that no padding touches, the quietest first.
    pub fn inner_frames(&self) -> Vec<usize> {
        let time = |frame: &usize| self.alignment.time(*frame);
        let within = |margin: f64| {
            let times = self.outline.from + margin..self.outline.to() - margin;
            let frames = 0..self.reading.statics.frame_count().saturating_sub(2);
            let inner = frames.filter(|frame| times.contains(&time(frame)));
            Vec::from_iter(inner.filter(|&frame| self.reading.is_open(frame)))
        };
        let mut frames = within((2.2 * self.alignment.hop).max(0.07));
        if frames.len() < 12 {
            frames = within(0.015);
        }
        let level = |frame: &usize| self.outline.at(time(frame))[0];
        frames.sort_by(|a, b| level(a).total_cmp(&level(b)));
        frames
    }
}
