use cepstra_core::{Error, Features, FrameConfig, Length, Pipeline, PipelineBuilder, Result};
use cepstra_energy::EnergyPosition;

use crate::assemble::assemble_from_reflection;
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
    reflection: Pipeline<f64>,
    /// Each takes the first one's frames, end to end, as its signal.
    rest: Vec<Pipeline<f64>>,
}

impl OrderSweep {
    /// Builds `config` at each of `orders`. A lag window is that of the highest.
    pub fn new(config: &Config, sample_rate: u32, orders: &[usize]) -> Result<Self> {
        if config.energy.position != EnergyPosition::None || config.output == Tap::Frames {
            return Err(Error::config("a sweep of orders cannot give the frames, or their energy"));
        }
        let (highest, framing) =
            (orders.iter().copied().max().unwrap_or(0), config.frame.framing(sample_rate)?);
        let reflection = match &config.spectrum {
            Spectrum::Lp(lp) => {
                lp.at_rate(sample_rate)?.build_reflection(framing.length(), highest)
            }
            Spectrum::Mvdr(mvdr) => {
                mvdr.at_rate(sample_rate)?.build_reflection(framing.length(), highest)
            }
            _ => {
                return Err(Error::config(
                    "only spectrum.kind = \"lp\" and \"mvdr\" have a model order to sweep",
                ));
            }
        };
        let mut builder = PipelineBuilder::new(&config.signal, framing)?;
        builder.transform(config.frame.build(framing.length())?)?;
        builder.transform(reflection.map_err(|error| error.within("spectrum"))?)?;

        let mut packed = FrameConfig::default();
        (packed.length, packed.hop) = (
            Length::Samples(builder.values_per_frame()),
            Length::Samples(builder.values_per_frame()),
        );
        let rest = orders
            .iter()
            .map(|&order| {
                assemble_from_reflection(
                    config,
                    framing,
                    packed.framing(sample_rate)?,
                    [highest, order],
                )
            })
            .collect::<Result<_>>()?;
        Ok(Self { reflection: builder.build(), rest })
    }

    /// The features of a clip at each order.
    pub fn extract(&mut self, samples: &[f64]) -> Result<Vec<Features<f64>>> {
        let reflection = self.reflection.extract(samples)?;
        self.rest.iter_mut().map(|rest| rest.extract(reflection.as_slice())).collect()
    }
}
