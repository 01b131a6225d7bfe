use cepstra_core::{Error, Features, Pipeline, PipelineBuilder, Result, limits};

use crate::assemble::{Starts, assemble_below_order};
use crate::{Config, Spectrum, Tap};

/// An LP or MVDR front-end at several model orders, from one Levinson-Durbin pass, in `f64`.
///
/// ```
/// use cepstra_features::{OrderSweep, Preset};
///
/// let mut sweep = OrderSweep::new(&Preset::ScaledMvdr.config(), 16_000, &[40, 60, 80])?;
/// assert_eq!(sweep.extract(&[0.1; 1600])?.len(), 3);
/// # Ok::<(), cepstra_features::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct OrderSweep {
    /// Each joins as many orders as fit in a frame, which is nearly always all of them.
    pipelines: Vec<Pipeline<f64>>,
    values_per_order: usize,
}

impl OrderSweep {
    /// Builds `config` at each of `orders`. A lag window is that of the highest.
    pub fn new(config: &Config, sample_rate: u32, orders: &[usize]) -> Result<Self> {
        if config.output == Tap::Frames
            || !config.output.leads_to_cepstra()
            || config.drops_frames()
        {
            return Err(Error::config(
                "a sweep of orders cannot give the frames, pitch, measures or a mask, or drop frames",
            ));
        }
        let highest = orders.iter().copied().max();
        let highest = highest.ok_or_else(|| Error::config("a sweep needs at least one order"))?;
        let starts = Starts::default();
        let at_order = |&order: &usize| {
            let mut config = config.clone();
            match &mut config.spectrum {
                Spectrum::Lp(lp) => lp.order = order,
                Spectrum::Mvdr(mvdr) => mvdr.order = order,
                _ => {
                    return Err(Error::config(
                        "only spectrum.kind = \"lp\" and \"mvdr\" have a model order to sweep",
                    ));
                }
            }
            assemble_below_order(&config, sample_rate, highest, &starts)
        };
        let mut joined: Vec<PipelineBuilder<f64>> = Vec::new();
        let mut values_per_order = 0;
        for builder in orders.iter().map(at_order) {
            let builder = builder?;
            values_per_order = builder.values_per_frame();
            match joined.last_mut() {
                Some(last)
                    if last.values_per_frame() + values_per_order <= limits::FRAME_VALUES =>
                {
                    last.join(builder)?
                }
                _ => joined.push(builder),
            }
        }
        let pipelines = joined.into_iter().map(PipelineBuilder::build).collect();
        Ok(Self { pipelines, values_per_order })
    }

    /// The features of a clip at each order.
    pub fn extract(&mut self, samples: &[f64]) -> Result<Vec<Features<f64>>> {
        let len = self.values_per_order;
        let mut each = Vec::new();
        for pipeline in &mut self.pipelines {
            let joined = pipeline.extract(samples)?;
            for first in (0..joined.values_per_frame()).step_by(len) {
                let values = joined.frames().flat_map(|frame| &frame[first..first + len]);
                each.push(Features::new(values.copied().collect(), len)?);
            }
        }
        Ok(each)
    }
}
