//! Why a configuration is close and yet no match: the causes that no key can undo.

use cepstra_features::Features;

use crate::answer::residue::Residue;
use crate::numbers::{correlation, dot, median, rounded, scatter, size};
use crate::parts::Parts;
use crate::theirs::storage::Storage;
use crate::theirs::target::columns;
use crate::whole::clip::Clip;

/// Beyond this error in the middle column, no small cause is to blame.
const CLOSE: f64 = 0.3;
/// The typical error that two resamplers can leave well within the band.
const RIPPLE: f64 = 0.02;
/// The error that 8 bits can leave, as a share of a column's range.
const EIGHT_BITS: f64 = 1.0 / 250.0;
/// The share of the band that most resamplers keep. Ours keeps 98%.
const USUAL_PASS_BAND: f64 = 0.95;

/// The likely cause and its cure, as sentences.
pub fn cause(residue: &Residue) -> Option<String> {
    if median(residue.by_column(residue.errors)) >= CLOSE {
        return None;
    }
    if let Some(steps) = dither(residue) {
        return Some(format!(
            "The likely cause is dither, or other faint noise in the samples, of about {} in \
             16-bit units. For an exact answer, make the features again with no dither.",
            rounded(steps, 1)
        ));
    }
    let own_rate = residue.clip.recording.rate;
    let rate = residue.clip.recording.rate_for(residue.config);
    if rate != own_rate && (size(residue.errors.as_slice()) < RIPPLE || is_roll_off(residue, rate))
    {
        return Some(format!(
            "The likely cause is another resampler: the features were made at {rate} Hz, and the \
             recording has {own_rate} Hz. For an exact answer, give the audio as that tool \
             resampled it."
        ));
    }
    is_compressed(residue).then(|| {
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

/// Whether a resampler that keeps less of the band moves our values the way that theirs lie. One
/// that lets more through moves the same columns, and leaves most others nearly alone.
fn is_roll_off(residue: &Residue, rate: u32) -> bool {
    let Residue { clip, config, .. } = residue;
    let moves = || {
        let lower = rate.min(clip.recording.rate);
        let recording = clip.recording.narrowed(USUAL_PASS_BAND * f64::from(lower))?;
        let features = Clip { recording: &recording, ..**clip }.ours(config)?;
        Some(clip.errors(residue.ours, &features, Storage::Fine))
    };
    let Some(moves) = moves() else { return false };
    let are_alike = |a: &[f64], b: &[f64]| dot(a, b) > 0.7 * (dot(a, a) * dot(b, b)).sqrt();
    let moved = residue.by_column(&moves);
    let wrong = residue.by_column(residue.errors);
    // Most of the error lies in columns that the roll-off reaches.
    let reached = Vec::from_iter(
        moved.iter().zip(&wrong).map(
            |(moved, wrong)| {
                if *moved > 0.1 * wrong.min(RIPPLE) { *wrong } else { 0.0 }
            },
        ),
    );
    let bias = residue.means(residue.errors);
    are_alike(moves.as_slice(), residue.errors.as_slice())
        || are_alike(&residue.means(&moves), &bias) && size(&bias) > 0.5 * size(&wrong)
        || are_alike(&reached, &wrong) && median(wrong) < CLOSE / 3.0
}

/// Values that were stored in 8 bits repeat, and lie within a step of ours.
fn is_compressed(residue: &Residue) -> bool {
    let target = residue.clip.target;
    let sorted = |features| {
        let mut columns = columns(features, &residue.frames);
        columns.iter_mut().for_each(|column| column.sort_by(f64::total_cmp));
        columns
    };
    let repeats = |column: &Vec<f64>| {
        // The lowest may rest on a floor.
        let upper = &column[column.len() / 4..];
        upper.windows(2).filter(|pair| pair[0] == pair[1]).count() as f64 / upper.len() as f64
    };
    let theirs = sorted(&target.features);
    let ours = sorted(residue.ours);
    let errors = residue.by_column(&residue.clip.differences(residue.ours));
    let ranges = theirs.iter().map(|column| column[column.len() - 1] - column[0]);
    median(theirs.iter().map(repeats)) > 0.1 + 2.0 * median(ours.iter().map(repeats))
        && median(errors.iter().zip(ranges).map(|(error, range)| error / range)) < EIGHT_BITS
}
