use cepstra_core::simd::{Aligned, Lanes, MAX_LANES, ln};
use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::C0;
use crate::cepstra::lifter_weights;

/// The cepstrum of an all-pole model, from its predictor `[ε, a₁…a_M]`, in `f64`:
/// c0 = ln ε, and cₙ = −aₙ − Σ_{k<n} (k/n)·cₖ·aₙ₋ₖ. There may be more cepstra than poles.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PredictorCepstraConfig {
    /// The number of coefficients that come out.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 4096)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "values")))]
    pub count: usize,
    /// Where c0 goes.
    pub c0: C0,
    /// The length L of the lifter, which multiplies cₙ by 1 + (L/2)·sin(πn/L). 0 is no lifter.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10_000)))]
    pub lifter: f64,
    /// A factor on every coefficient.
    #[cfg_attr(feature = "schema", schemars(range(min = -1_000_000, max = 1_000_000)))]
    pub gain: f64,
    /// The least prediction error ε under the logarithm.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub error_floor: f64,
}

impl Default for PredictorCepstraConfig {
    fn default() -> Self {
        Self::new(13)
    }
}

impl PredictorCepstraConfig {
    /// The first `count` coefficients.
    pub fn new(count: usize) -> Self {
        Self { count, c0: C0::First, lifter: 0.0, gain: 1.0, error_floor: 1e-30 }
    }

    /// The transform from predictors of `order` to cepstra.
    pub fn build<T: Sample>(&self, order: usize) -> Result<Transform<T>> {
        check::values_per_frame("order", order)?;
        check::count("count", self.count, 1..=4096)?;
        check::number("gain", self.gain, -1e6..=1e6)?;
        check::floor("error_floor", self.error_floor)?;
        let indices = self.c0.indices(self.count)?;
        let lifter = lifter_weights(self.lifter, &indices)?;
        let outputs = indices
            .iter()
            .zip(lifter)
            .map(|(&n, weight)| (n, self.gain * weight / n.max(1) as f64))
            .collect();
        let highest = indices.iter().copied().max().unwrap_or(0);
        Transform::new(Recursion {
            order,
            outputs,
            error_floor: self.error_floor,
            highest,
            ramped: Aligned::zeros((highest + 1) * MAX_LANES),
        })
    }
}

#[derive(Clone)]
struct Recursion {
    order: usize,
    /// For each output, its index n and its factor on n·cₙ.
    outputs: Vec<(usize, f64)>,
    error_floor: f64,
    highest: usize,
    /// c0, then n·cₙ, for which the recursion needs no division.
    ramped: Aligned<f64>,
}

impl<T: Sample> Stage<T> for Recursion {
    fn shape(&self) -> Shape {
        Shape::new(self.order + 1, self.outputs.len()).wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (predictor, cepstra) = block.rewrite_wide(self.outputs.len());
        recurse::<T>(isa, self, predictor, cepstra);
    }
}

kernel!(fn recurse = recurse_lanes(stage: &mut Recursion, predictor: &[f64], cepstra: &mut [f64]));

#[inline(always)]
fn recurse_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &mut Recursion,
    predictor: &[f64],
    cepstra: &mut [f64],
) {
    let (a, ramped) = (V::Wide::rows(predictor), V::Wide::rows_mut(&mut stage.ramped));
    ln(cpu, V::Wide::load(cpu, &a[0]).max(V::Wide::constant(cpu, stage.error_floor)))
        .store(&mut ramped[0]);
    for n in 1..=stage.highest {
        let mut sum = match a.get(n) {
            Some(a_n) => V::Wide::load(cpu, a_n) * V::Wide::constant(cpu, n as f64),
            None => V::Wide::constant(cpu, 0.0),
        };
        for k in n.saturating_sub(stage.order).max(1)..n {
            sum = V::Wide::load(cpu, &ramped[k]).mul_add(V::Wide::load(cpu, &a[n - k]), sum);
        }
        (-sum).store(&mut ramped[n]);
    }
    for (row, &(n, factor)) in V::Wide::rows_mut(cepstra).iter_mut().zip(&stage.outputs) {
        (V::Wide::load(cpu, &ramped[n]) * V::Wide::constant(cpu, factor)).store(row);
    }
}
