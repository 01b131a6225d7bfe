//! Turns a [`Config`] into a pipeline, one section after another.

mod bands;
mod cepstra;
mod spectrum;

use cepstra_core::{
    Error, Framing, Pipeline, PipelineBuilder, Result, Sample, Sequence, SignalConfig, Transform,
    check,
};
use cepstra_energy::{EnergyPosition, EnergySource};
use cepstra_filterbank::Filterbank;
use cepstra_spectral::{LpConfig, MvdrConfig};

use crate::{Cepstra, Config, Spectrum, Tap};

/// Makes a user's stage for frames with a given number of values.
pub(crate) type StageFactory<'a, T> = Box<dyn FnOnce(usize) -> Result<Transform<T>> + 'a>;

/// A pipeline, and what its bank looks like.
pub(crate) struct Assembled<T: Sample> {
    pub pipeline: Pipeline<T>,
    pub frequencies: Vec<f64>,
    pub filterbank: Option<Filterbank>,
}

pub(crate) fn assemble<T: Sample>(
    config: &Config,
    sample_rate: u32,
    own_stages: Vec<(Tap, StageFactory<T>)>,
) -> Result<Assembled<T>> {
    let framing = config.frame.framing(sample_rate)?;
    let builder = PipelineBuilder::new(&config.signal, framing)?;
    Assembly { own_stages, ..Assembly::new(config, framing, builder) }.finish()
}

/// The part of `config` after Levinson-Durbin, at an order below the highest. Its signal is what
/// `build_reflection` gave for the frames of `framing`, cut by `packed`.
pub(crate) fn assemble_from_reflection<T: Sample>(
    config: &Config,
    framing: Framing,
    packed: Framing,
    [highest, order]: [usize; 2],
) -> Result<Pipeline<T>> {
    let mut config = config.clone();
    if let Spectrum::Lp(LpConfig { order: own, .. })
    | Spectrum::Mvdr(MvdrConfig { order: own, .. }) = &mut config.spectrum
    {
        *own = order;
    }
    let mut untouched = SignalConfig::default();
    untouched.pre_emphasis = 0.0;
    let mut assembly = Assembly::new(&config, framing, PipelineBuilder::new(&untouched, packed)?);
    assembly.reflection_order = Some(highest);
    Ok(assembly.finish()?.pipeline)
}

struct Assembly<'a, T: Sample> {
    config: &'a Config,
    framing: Framing,
    builder: PipelineBuilder<T>,
    own_stages: Vec<(Tap, StageFactory<'a, T>)>,
    /// Set if the input is reflection coefficients up to this order, and not samples.
    reflection_order: Option<usize>,
    /// The frequency in Hz of each value of the latest spectrum or bands.
    frequencies: Vec<f64>,
    filterbank: Option<Filterbank>,
}

impl<'a, T: Sample> Assembly<'a, T> {
    fn new(config: &'a Config, framing: Framing, builder: PipelineBuilder<T>) -> Self {
        Self {
            config,
            framing,
            builder,
            own_stages: Vec::new(),
            reflection_order: None,
            frequencies: Vec::new(),
            filterbank: None,
        }
    }

    fn finish(mut self) -> Result<Assembled<T>> {
        self.analysis()?;
        if let Some((tap, _)) = self.own_stages.first() {
            return Err(Error::config(format!(
                "a stage was added at {tap:?}, which this front-end does not pass"
            )));
        }
        self.post_processing()?;
        Ok(Assembled {
            pipeline: self.builder.build(),
            frequencies: self.frequencies,
            filterbank: self.filterbank,
        })
    }

    fn analysis(&mut self) -> Result<()> {
        let config = self.config;
        if self.reflection_order.is_none() {
            self.frames()?;
        }
        if self.stops_at(Tap::Frames)? {
            return self.require_time_energy("the output is the frames");
        }
        if let (Cepstra::Predictor(cepstra), Tap::Cepstra) = (&config.cepstra, config.output) {
            self.predictor_cepstra(cepstra)?;
            return self.stops_at(Tap::Cepstra).map(drop);
        }
        let bins = self.spectrum().map_err(|error| error.within("spectrum"))?;
        self.frequencies = bins.hz().to_vec();
        self.meter(EnergySource::Spectrum)?;
        if self.stops_at(Tap::Spectrum)? {
            return Ok(());
        }
        self.bands(&bins)?;
        if self.stops_at(Tap::Bands)? {
            return Ok(());
        }
        self.compression()?;
        if self.stops_at(Tap::LogBands)? {
            return Ok(());
        }
        self.cepstra()?;
        self.stops_at(Tap::Cepstra).map(drop)
    }

    fn post_processing(&mut self) -> Result<()> {
        let config = self.config;
        self.add("energy", |len| config.energy.build_placement(len))?;
        self.add_sequence("energy", |len| config.energy.build_normalisation(len))?;
        self.add_sequence("normalise", |len| config.normalise.build(len))?;
        self.add_sequence("deltas", |len| config.deltas.build(len))?;
        self.add_sequence("splice", |len| config.splice.build(len))?;
        self.add("projection", |len| config.projection.build(len))?;
        self.add_sequence("pad", |len| config.pad.build(len))?;
        self.add_sequence("affine", |len| config.affine.build(len))
    }

    fn meter(&mut self, source: EnergySource) -> Result<()> {
        let energy = &self.config.energy;
        if energy.source == source {
            self.add("energy", |len| energy.build_meter(len))
        } else {
            Ok(())
        }
    }

    fn require_time_energy(&self, reason: &str) -> Result<()> {
        let energy = &self.config.energy;
        let possible =
            energy.position == EnergyPosition::None || energy.source != EnergySource::Spectrum;
        check::require(possible, "energy.source", "\"spectrum\"", || reason)
    }

    /// Adds the user's stages at `tap`, and tells whether the chain ends there.
    fn stops_at(&mut self, tap: Tap) -> Result<bool> {
        for (_, make) in self.own_stages.extract_if(.., |(at, _)| *at == tap) {
            let stage = make(self.builder.values_per_frame())?;
            let (takes, gives) = (stage.input_len(), stage.output_len());
            if takes != gives && tap != Tap::Cepstra {
                // The steps up to the weighting are built for the frequencies that they are given.
                if matches!(tap, Tap::Frames | Tap::Spectrum) && self.config.output != tap {
                    return Err(Error::config(format!(
                        "a stage at {tap:?} must keep the frame's {takes} values, and this gives {gives}"
                    )));
                }
                self.frequencies.clear();
            }
            self.builder.transform(stage)?;
        }
        Ok(self.config.output == tap)
    }

    fn add(
        &mut self,
        section: &str,
        build: impl FnOnce(usize) -> Result<Transform<T>>,
    ) -> Result<()> {
        let transform =
            build(self.builder.values_per_frame()).map_err(|error| error.within(section))?;
        self.builder.transform(transform)
    }

    fn add_sequence(
        &mut self,
        section: &str,
        build: impl FnOnce(usize) -> Result<Sequence<T>>,
    ) -> Result<()> {
        let sequence =
            build(self.builder.values_per_frame()).map_err(|error| error.within(section))?;
        self.builder.sequence(sequence)
    }
}
