//! Why a configuration is close and yet no match: the causes that no key can undo.

use cepstra_features::Features;

use crate::answer::residue::Residue;
use crate::numbers::{correlation, dot, median, rounded, scatter};
use crate::parts::Parts;
use crate::theirs::storage::Storage;
use crate::theirs::target::columns;
use crate::whole::clip::Clip;

/// An error in the middle column that any resampler or compression can leave.
const CLOSE: f64 = 0.1;
/// Up to this error, a cause must be shown by an experiment.
const NEARLY_CLOSE: f64 = 0.3;
/// The share of the band that most resamplers keep. Ours keeps 98%.
const USUAL_PASS_BAND: f64 = 0.95;

/// The likely cause and its cure, as sentences.
pub fn cause(residue: &Residue) -> Option<String> {
    let middle = median(residue.by_column(residue.errors));
    let is_close = middle < CLOSE;
    let is_nearly_close = middle < NEARLY_CLOSE;
    if is_nearly_close && let Some(steps) = dither(residue) {
        return Some(format!(
            "The likely cause is dither, or other faint noise in the samples, of about {} in \
             16-bit units. For an exact answer, make the features again with no dither.",
            rounded(steps, 1)
        ));
    }
    let own_rate = residue.clip.recording.rate;
    let rate = residue.clip.recording.rate_for(residue.config);
    if rate != own_rate && (is_close || is_nearly_close && follows_roll_off(residue, rate)) {
        return Some(format!(
            "The likely cause is another resampler: the features were made at {rate} Hz, and the \
             recording has {own_rate} Hz. For an exact answer, give the audio as that tool \
             resampled it."
        ));
    }
    (is_close && is_compressed(residue)).then(|| {
        "The likely cause is that the features were stored compressed, as Kaldi's usually are. \
         For an exact answer, store them without compression."
            .into()
    })
}

/// The dither, in steps of 16 bits, that leaves errors as large in the same frames and columns.
fn dither(residue: &Residue) -> Option<f64> {
    let Residue { clip, config, .. } = residue;
    let logs = |sizes: Vec<f64>| Vec::from_iter(sizes.iter().map(|size| (size + 1e-9).ln()));
    let by_frame = |errors: &Features<f64>| logs(residue.by_frame(errors));
    let by_column = |errors: &Features<f64>| logs(residue.by_column(errors));
    let gaps = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
    let errors_of = |dither: f64| {
        let features = clip.ours(&config.with(|own| own.signal.dither = dither))?;
        Some(clip.errors(residue.ours, &features, Storage::Fine))
    };

    let theirs = by_frame(residue.errors);
    let step = config.signal.scale / 32_768.0;
    let mut dither = step;
    for _ in 0..2 {
        dither *= median(gaps(&theirs, &by_frame(&errors_of(dither)?))).exp();
    }
    let errors = errors_of(dither)?;
    let ours = by_frame(&errors);
    let is_alike = correlation(&theirs, &ours) > 0.6
        && scatter(&gaps(&theirs, &ours)) < 0.4
        && scatter(&gaps(&by_column(residue.errors), &by_column(&errors))) < 0.25;
    is_alike.then_some(dither / step)
}

/// Whether a resampler that keeps less of the band would move our values the way that theirs lie.
fn follows_roll_off(residue: &Residue, rate: u32) -> bool {
    let Residue { clip, config, .. } = residue;
    let moves = || {
        let recording =
            clip.recording.narrowed(USUAL_PASS_BAND * f64::from(rate.min(clip.recording.rate)))?;
        let features = Clip { recording: &recording, ..**clip }.ours(config)?;
        Some(clip.errors(residue.ours, &features, Storage::Fine))
    };
    moves().is_some_and(|moves| {
        let moves = moves.as_slice();
        let errors = residue.errors.as_slice();
        dot(moves, errors) > 0.7 * (dot(moves, moves) * dot(errors, errors)).sqrt()
    })
}

/// Values that were stored in 8 bits take at most 256 values in a column.
fn is_compressed(residue: &Residue) -> bool {
    let repeats = |mut column: Vec<f64>| {
        column.sort_by(f64::total_cmp);
        // The lowest may rest on a floor.
        let upper = &column[column.len() / 4..];
        upper.windows(2).filter(|pair| pair[0] == pair[1]).count() as f64 / upper.len() as f64
    };
    let share = |features| median(columns(features, &residue.frames).into_iter().map(repeats));
    share(&residue.clip.target.features) > 0.1 + 2.0 * share(residue.ours)
}
