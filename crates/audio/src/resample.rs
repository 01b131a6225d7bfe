use std::any::Any;
use std::sync::Mutex;

use cepstra_core::{Resampler, Sample};
use cepstra_files::Result;

/// A whole signal at another rate: N samples become exactly ⌈N·to/from⌉, with no delay.
///
/// For a signal that comes in pieces, use a [`Resampler`].
///
/// # Errors
///
/// [`Error::Features`](crate::Error::Features) if a rate is not from 100 to 768,000 Hz, a sample is
/// NaN or infinite, or the result does not fit in memory.
///
/// # Examples
///
/// ```
/// // A tenth of a second, from 44.1 to 16 kHz.
/// let samples = cepstra_audio::resample(&[0.0_f32; 4410], 44_100, 16_000)?;
/// assert_eq!(samples.len(), 1600);
/// # Ok::<(), cepstra_audio::Error>(())
/// ```
pub fn resample<T: Sample>(samples: &[T], from: u32, to: u32) -> Result<Vec<T>> {
    let mut resampler = resampler(from, to)?;
    let mut output = Vec::new();
    resampler.push(samples, &mut output)?;
    resampler.finish(&mut output);
    Ok(output)
}

/// A new resampler. Designing one takes as long as resampling a short clip, so a few are kept.
pub(crate) fn resampler<T: Sample>(from: u32, to: u32) -> Result<Resampler<T>> {
    type Design = (u32, u32, Box<dyn Any + Send>);
    const MOST_KEPT: usize = 8;
    /// Rates with no large common factor need megabytes.
    const LARGEST_KEPT: usize = 1 << 16;
    static DESIGNS: Mutex<Vec<Design>> = Mutex::new(Vec::new());

    // The lock is never waited for, since a fork may have left it held for ever.
    let kept = DESIGNS.try_lock().ok().and_then(|designs| {
        let mut alike = designs.iter().filter(|design| design.0 == from && design.1 == to);
        alike.find_map(|design| design.2.downcast_ref().cloned())
    });
    if let Some(resampler) = kept {
        return Ok(resampler);
    }
    let resampler = Resampler::new(from, to)?;
    if resampler.delay() * to.div_ceil(from) as usize <= LARGEST_KEPT
        && let Ok(mut designs) = DESIGNS.try_lock()
    {
        designs.truncate(MOST_KEPT - 1);
        designs.insert(0, (from, to, Box::new(resampler.clone())));
    }
    Ok(resampler)
}
