//! What the steps that weigh each band by a gain have in common. Here the lanes hold bands.

use cepstra_core::simd::Lanes;

/// Stands in for no power, so that ratios are finite and decays stop short of the denormals.
pub(crate) const LEAST_POWER: f64 = 1e-100;

/// Follows `input` quickly down and slowly up, if `fall` is the smaller memory.
#[inline(always)]
pub(crate) fn lower_envelope<W: Lanes<f64>>(
    cpu: W::Cpu,
    [fall, rise]: [f64; 2],
    envelope: W,
    input: W,
) -> W {
    let memory = input.if_below(envelope, W::splat(cpu, fall), W::splat(cpu, rise));
    blend(cpu, envelope, input, memory)
}

#[inline(always)]
pub(crate) fn blend<W: Lanes<f64>>(cpu: W::Cpu, old: W, new: W, memory: W) -> W {
    memory * old + (W::splat(cpu, 1.0) - memory) * new
}
