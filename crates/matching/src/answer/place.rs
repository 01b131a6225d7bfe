//! Where the errors lie that have no known cause.

use std::ops::Range;

use crate::answer::residue::Residue;
use crate::numbers::{dot, mean};
use crate::parts::Parts;

/// A place must hold this share of the squared error.
const MOST: f64 = 0.8;

/// A sentence on where most of the squared error lies.
pub fn place(residue: &Residue) -> String {
    let places = [at_ends, in_one_frame, in_constants, in_columns, in_quiet_frames];
    let place = places.into_iter().find_map(|test| test(residue));
    let place = place.as_deref().unwrap_or("all over: some step differs that was not found");
    format!("The difference lies {place}.")
}

fn squares(residue: &Residue, frames: impl IntoIterator<Item = usize>) -> f64 {
    frames.into_iter().map(|frame| dot(&residue.errors[frame], &residue.errors[frame])).sum()
}

fn at_ends(residue: &Residue) -> Option<String> {
    let count = residue.errors.frame_count();
    let sounding = residue.clip.target.sounding;
    let deltas = &residue.config.deltas;
    let margin = (sounding / 8).clamp(1, 3 + deltas.order * deltas.width);
    let most = MOST * squares(residue, 0..count);
    let first = squares(residue, 0..margin);
    let last = squares(residue, sounding.saturating_sub(margin).max(margin)..count);
    let ends = match (first > most, last > most) {
        (true, _) => "first",
        (_, true) => "last",
        _ => "first and last",
    };
    (first + last > most)
        .then(|| format!("in the {ends} frames: the tools treat the recording's ends differently"))
}

fn in_one_frame(residue: &Residue) -> Option<String> {
    let frames = 0..residue.errors.frame_count();
    let most = MOST * squares(residue, frames.clone());
    let frame = frames.into_iter().find(|&frame| squares(residue, [frame]) > most)?;
    Some(format!("in frame {frame}, counted from 0"))
}

fn in_constants(residue: &Residue) -> Option<String> {
    let means = residue.means(residue.errors);
    let sizes = residue.by_column(residue.errors);
    // A few columns that are far off are named instead.
    let is_constant = dot(&means, &means) > MOST * dot(&sizes, &sizes);
    (is_constant && worst_columns(residue).is_none())
        .then(|| "in a constant in each column: a scale or a normalisation differs".into())
}

/// The narrowest run of columns that holds most of the error, unless that is no narrow one.
fn worst_columns(residue: &Residue) -> Option<Range<usize>> {
    let squares = Vec::from_iter(residue.by_column(residue.errors).iter().map(|size| size * size));
    let width = squares.len();
    let most = MOST * squares.iter().sum::<f64>();
    let mut sums = vec![0.0];
    for square in squares {
        sums.push(sums[sums.len() - 1] + square);
    }
    let run = |len: usize| {
        let first = (0..=width - len).find(|&first| sums[first + len] - sums[first] > most)?;
        Some(first..first + len)
    };
    let narrowest = (1..=2 * width / 3).find_map(run)?;
    (2 * narrowest.len() <= width || narrowest.start >= statics(residue)).then_some(narrowest)
}

fn statics(residue: &Residue) -> usize {
    residue.errors.values_per_frame() / (residue.config.deltas.order + 1)
}

fn in_columns(residue: &Residue) -> Option<String> {
    let Range { start, end } = worst_columns(residue)?;
    let names = residue.clip.extractor::<f32>(residue.config)?.column_names();
    let mut range = names[start].clone();
    if end > start + 1 {
        range += &format!(" to {}", names[end - 1]);
    }
    let statics = statics(residue);
    let part = if start >= statics {
        "the deltas"
    } else if !["band", "bin"].iter().any(|word| range.starts_with(word)) {
        return Some(format!("in {range}"));
    } else if 2 * end <= statics {
        "the low bands"
    } else if 2 * start >= statics {
        "the high bands"
    } else {
        "the middle bands"
    };
    Some(format!("in {part} ({range})"))
}

fn in_quiet_frames(residue: &Residue) -> Option<String> {
    let level = |&frame: &usize| match residue.config.dct() {
        Some(_) => residue.ours[frame][0],
        None => mean(&residue.ours[frame]),
    };
    let mut frames = residue.frames.clone();
    frames.sort_by(|a, b| level(a).total_cmp(&level(b)));
    let quiet = squares(residue, frames[..frames.len() / 3].iter().copied());
    (quiet > MOST * squares(residue, frames))
        .then(|| "in the quiet frames: a floor differs, or faint noise was added".into())
}
