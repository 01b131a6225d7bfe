use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, check, kernel};

/// The highest order of any all-pole model.
pub const HIGHEST_ORDER: usize = 1024;

/// The linear autocorrelation `r[m] = Σₙ x[n]·x[n+m]` for m = 0…`order`, summed in `f64`.
///
/// A frame of `frame_length` samples gives `order + 1` lags. They are not divided by its length.
///
/// # Errors
///
/// [`Error::Parameter`](crate::Error::Parameter) if `order` is above 1025, or `frame_length` is 0
/// or more than a frame may have.
///
/// # Examples
///
/// ```
/// let lags = cepstra_spectral::autocorrelation::<f64>(3, 2)?.apply(&[1.0, 2.0, 3.0])?;
/// assert_eq!(lags, [1.0 + 4.0 + 9.0, 2.0 + 6.0, 3.0]);
/// # Ok::<(), cepstra_spectral::Error>(())
/// ```
pub fn autocorrelation<T: Sample>(frame_length: usize, order: usize) -> Result<Transform<T>> {
    check::count("order", order, 0..=HIGHEST_ORDER + 1)?;
    Transform::new(Autocorrelation { frame_length, lags: order + 1 })
}

#[derive(Clone)]
struct Autocorrelation {
    frame_length: usize,
    lags: usize,
}

impl<T: Sample> Stage<T> for Autocorrelation {
    fn shape(&self) -> Shape {
        Shape::new(self.frame_length, self.lags).wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (samples, lags) = block.rewrite_wide(self.lags);
        correlate::<T>(isa, samples, lags);
    }
}

kernel!(fn correlate = correlate_lanes(samples: &[f64], lags: &mut [f64]));

#[inline(always)]
fn correlate_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, samples: &[f64], lags: &mut [f64]) {
    cross_correlate::<V::Wide>(
        cpu,
        V::Wide::rows(samples),
        V::Wide::rows(samples),
        V::Wide::rows_mut(lags),
    );
}

/// `lags[m] = Σₙ x[n]·y[n+m]`.
#[inline(always)]
pub(crate) fn cross_correlate<W: Lanes<f64>>(
    cpu: W::Cpu,
    x: &[W::Row],
    y: &[W::Row],
    lags: &mut [W::Row],
) {
    const GROUP: usize = 4;
    let zero = W::constant(cpu, 0.0);
    for (group, lags) in lags.chunks_mut(GROUP).enumerate() {
        let later = y.get(group * GROUP..).unwrap_or_default();
        let (mut sums, mut window) = ([zero; GROUP], [zero; GROUP]);
        // Backwards, so that the window starts with the zeros beyond the end.
        for (now, later) in x.iter().zip(later).rev() {
            window = [W::load(cpu, later), window[0], window[1], window[2]];
            let now = W::load(cpu, now);
            for i in 0..GROUP {
                sums[i] = now.mul_add(window[i], sums[i]);
            }
        }
        for i in 0..GROUP {
            if let Some(lag) = lags.get_mut(i) {
                sums[i].store(lag);
            }
        }
    }
}
