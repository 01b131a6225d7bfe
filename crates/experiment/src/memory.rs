//! Asks for a stage's memory before it starts, since a refusal in its midst would end the program.

use anyhow::Result;
use cepstra_features::engine::check;

use crate::candidates::Candidate;
use crate::options::Options;

pub fn check(what: &'static str, bytes: usize) -> Result<()> {
    Ok(check::headroom(what, bytes, rayon::current_num_threads())?)
}

/// For one front-end, which is trained on `versions` of the `clips` at `rate`.
pub fn check_trials(
    candidate: &Candidate,
    clips: &[Vec<f32>],
    rate: u32,
    options: &Options,
    versions: usize,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    let stretch = f64::from(candidate.sample_rate()) / f64::from(rate);
    let lens = Vec::from_iter(clips.iter().map(|own| (own.len() as f64 * stretch) as usize));
    let frames: usize = lens.iter().map(|&len| candidate.features.frame_count(len)).sum();
    let measured = candidate.bands.values_per_frame() + candidate.statics.values_per_frame();
    // Each thread trains a fold's model on a copy of the features.
    let trained = candidate.features.values_per_frame() * versions * (1 + threads);
    // Adaptation holds speakers' samples, and each thread a few distorted copies of one clip.
    let held = if options.adapt.is_empty() { 50 } else { lens.len() };
    let samples = lens.iter().take(held).sum::<usize>()
        + 8 * threads * lens.iter().copied().max().unwrap_or(0);
    check("the features and their models", 4 * (frames * trained.max(2 * measured) + samples))
}
