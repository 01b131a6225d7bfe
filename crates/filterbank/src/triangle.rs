use cepstra_core::{Error, Result};

use crate::bank::Assembly;
use crate::{Bins, Filterbank, Normalise, Vtln};

/// A triangle of height 1 at `x`.
pub(crate) fn height(x: f64, [low, centre, high]: [f64; 3]) -> f64 {
    if x < low || x >= high {
        0.0
    } else if x < centre {
        (x - low) / (centre - low)
    } else {
        (high - x) / (high - centre)
    }
}

/// The first of the rising `positions` under a triangle, and the heights from there on.
pub(crate) fn sample(positions: &[f64], corners: [f64; 3]) -> (usize, Vec<f64>) {
    let start = positions.partition_point(|&x| x < corners[0]);
    let under = positions[start..].iter().take_while(|&&x| x < corners[2]);
    (start, under.map(|&x| height(x, corners)).collect())
}

/// A bank of triangles that are linear in Hz. Those that reach above Nyquist are dropped.
pub(crate) fn hz_triangles(
    triangles: &[[f64; 3]],
    bins: &Bins,
    vtln: &Vtln,
    normalise: Normalise,
    allow_empty: bool,
) -> Result<Filterbank> {
    let warp = vtln.over(0.0, bins.nyquist, bins.nyquist)?;
    let mut assembly = Assembly::new(bins, normalise, allow_empty);
    for triangle in triangles.iter().filter(|triangle| triangle[2] <= bins.nyquist + 1e-6) {
        let corners = triangle.map(|hz| warp.apply(hz));
        assembly.add(corners, sample(&bins.hz, corners))?;
    }
    let bank = assembly.finish();
    if bank.centres().is_empty() {
        let reason = format!("every filter reaches above Nyquist, {} Hz", bins.nyquist);
        return Err(Error::parameter("count", triangles.len(), reason));
    }
    Ok(bank)
}
