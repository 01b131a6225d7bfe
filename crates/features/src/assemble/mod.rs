//! Turns a [`Config`] into a pipeline, one section after another.

mod bands;
mod cepstra;
mod energy;
mod joins;
mod measures;
mod pitch;
mod sharing;
mod spectrum;

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use cepstra_core::{Auto, Error, Framing, PipelineBuilder, Result, Sample, Sequence, Transform};
use cepstra_energy::EnergySource;
use cepstra_filterbank::{Bins, Filterbank};

use crate::columns::Columns;
use crate::{Cepstra, Config, Tap};

/// Makes a user's stage for frames with a given number of values.
pub(crate) type StageFactory<'a, T> = Box<dyn FnOnce(usize) -> Result<Transform<T>> + 'a>;

/// The builders that earlier analyses have passed through, by all the settings that led to each.
pub(crate) type Starts<T> = RefCell<HashMap<String, PipelineBuilder<T>>>;

/// The steps of a pipeline, the names of its values, and what its first bank looks like.
pub(crate) struct Assembled<T: Sample> {
    pub builder: PipelineBuilder<T>,
    pub columns: Columns,
    pub frequencies: Vec<f64>,
    pub filterbank: Option<Filterbank>,
}

pub(crate) fn assemble<T: Sample>(
    config: &Config,
    sample_rate: u32,
    own_stages: Vec<(Tap, StageFactory<T>)>,
) -> Result<Assembled<T>> {
    let starts = (!config.join.is_empty()).then(Starts::default);
    let assembly = Assembly::new(config, config.frame.framing(sample_rate)?, starts.as_ref())?;
    Assembly { own_stages, ..assembly }.finish()
}

/// `config` with its predictor taken from a Levinson-Durbin pass to the `highest` order. All that
/// are assembled from the same `starts` share that pass.
pub(crate) fn assemble_below_order<T: Sample>(
    config: &Config,
    sample_rate: u32,
    highest: usize,
    starts: &Starts<T>,
) -> Result<PipelineBuilder<T>> {
    let assembly = Assembly::new(config, config.frame.framing(sample_rate)?, Some(starts))?;
    Ok(Assembly { highest_order: Some(highest), ..assembly }.finish()?.builder)
}

struct Assembly<'a, T: Sample> {
    config: &'a Config,
    framing: Framing,
    builder: PipelineBuilder<T>,
    own_stages: Vec<(Tap, StageFactory<'a, T>)>,
    /// Set if the recursion runs to this order, for other front-ends to share.
    highest_order: Option<usize>,
    /// Set if other analyses may share steps with this one.
    starts: Option<&'a Starts<T>>,
    /// The settings of the steps so far.
    history: String,
    /// The branch that gives the log energy, if it has one.
    energy: Option<PipelineBuilder<T>>,
    columns: Columns,
    /// The frequency in Hz of each value of the latest spectrum or bands.
    frequencies: Vec<f64>,
    filterbank: Option<Filterbank>,
}

impl<'a, T: Sample> Assembly<'a, T> {
    fn new(config: &'a Config, framing: Framing, starts: Option<&'a Starts<T>>) -> Result<Self> {
        let mut assembly = Self {
            config,
            framing,
            builder: PipelineBuilder::new(&config.signal, framing)?,
            own_stages: Vec::new(),
            highest_order: None,
            starts,
            history: String::new(),
            energy: None,
            columns: Columns::Numbered("sample", framing.length()),
            frequencies: Vec::new(),
            filterbank: None,
        };
        // The rate has been checked, and changes no sample.
        let mut signal = config.signal.clone();
        signal.sample_rate = Auto::Auto;
        signal.highest_rate = Auto::Auto;
        assembly.share(&(signal, framing));
        Ok(assembly)
    }

    fn finish(mut self) -> Result<Assembled<T>> {
        self.analysis()?;
        if let Some((tap, _)) = self.own_stages.first() {
            return Err(Error::config(format!(
                "a stage was added at {tap:?}, which this front-end does not pass"
            )));
        }
        self.post_processing()?;
        let Self { builder, columns, frequencies, filterbank, .. } = self;
        Ok(Assembled { builder, columns, frequencies, filterbank })
    }

    fn analysis(&mut self) -> Result<()> {
        let config = self.config;
        let samples = (config.output == Tap::Measures).then(|| self.builder.clone());
        self.frames()?;
        if self.stops_at(Tap::Frames)? {
            return self.require_time_energy("the output is the frames");
        }
        match (config.output, &config.cepstra) {
            (Tap::Pitch | Tap::PitchFeatures, _) => return self.pitch(),
            (Tap::Cepstra, Cepstra::Predictor(cepstra)) => self.predictor_cepstra(cepstra)?,
            (Tap::Vad | Tap::Measures, _) => {
                let is_measured = samples.is_some() && config.measures.needs_spectrum();
                if is_measured || self.measures_energy_at(EnergySource::Spectrum) {
                    self.up_to_spectrum()?;
                }
                match samples {
                    Some(samples) => self.measures(samples)?,
                    None => self.voice_activity()?,
                }
            }
            _ => return self.spectral_analysis(),
        }
        self.stops_at(config.output).map(drop)
    }

    fn spectral_analysis(&mut self) -> Result<()> {
        let bins = self.up_to_spectrum()?;
        if self.config.output == Tap::Spectrum {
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

    fn up_to_spectrum(&mut self) -> Result<Bins> {
        let bins = self.spectrum().map_err(|error| error.within("spectrum"))?;
        let period = self.config.frame.sample_period;
        let bins = bins.taken_at(period.rate_for_frequencies(self.framing.sample_rate()))?;
        self.frequencies = bins.hz().to_vec();
        self.columns = Columns::Numbered("bin", self.frequencies.len());
        self.meter(EnergySource::Spectrum)?;
        self.stops_at(Tap::Spectrum).map(|_| bins)
    }

    fn post_processing(&mut self) -> Result<()> {
        let config = self.config;
        self.place_energy()?;
        self.add_sequence("energy", |len| config.energy.build_normalisation(len))?;
        let own_len = self.builder.values_per_frame();
        self.join_features()?;
        // Deltas and splicing repeat the joined frame.
        let frame_len = self.builder.values_per_frame();
        let joined = |len: usize| Vec::from_iter((0..len).map(|i| i % frame_len >= own_len));
        if config.normalise.after_deltas {
            self.add_sequence("deltas", |len| config.deltas.build(len))?;
        }
        self.add_sequence("normalise", |len| config.normalise.build_beside(&joined(len)))?;
        self.add_sequence("arma", |len| config.arma.build_beside(&joined(len)))?;
        if !config.normalise.after_deltas {
            self.add_sequence("deltas", |len| config.deltas.build(len))?;
        }
        self.add_sequence("splice", |len| config.splice.build(len))?;
        self.add("projection", |len| config.projection.build(len))?;
        self.add_sequence("pad", |len| config.pad.build(len))?;
        self.add_sequence("affine", |len| match config.projection.rows.is_empty() {
            true => config.affine.build_beside(&joined(len)),
            false => config.affine.build(len),
        })?;
        self.columns = if config.projection.rows.is_empty() {
            let frame = Columns::Deltas(self.columns.clone().into(), config.deltas.order);
            Columns::Spliced(frame.into(), config.splice.before, config.splice.after)
        } else {
            Columns::Numbered("projected", self.builder.values_per_frame())
        };
        self.join_mask()
    }

    /// Adds the user's stages at `tap`, and tells whether the chain ends there.
    fn stops_at(&mut self, tap: Tap) -> Result<bool> {
        for (_, make) in self.own_stages.extract_if(.., |(at, _)| *at == tap) {
            let stage = make(self.builder.values_per_frame())?;
            let (takes, gives) = (stage.input_len(), stage.output_len());
            if takes != gives {
                // The steps up to the weighting are built for the frequencies that they are given.
                if matches!(tap, Tap::Frames | Tap::Spectrum) && self.config.output != tap {
                    return Err(Error::config(format!(
                        "a stage at {tap:?} must keep the frame's {takes} values, and this gives {gives}"
                    )));
                }
                if tap != Tap::Cepstra {
                    self.frequencies.clear();
                }
                self.columns = Columns::Numbered("value", gives);
            }
            self.builder.transform(stage)?;
            // No joined analysis has this stage, so none shares what follows it.
            self.history += "a stage of the user's\n";
        }
        Ok(self.config.output == tap)
    }

    /// Keeps the values at `places`, in that order.
    fn select(&mut self, places: Vec<usize>) -> Result<()> {
        let len = self.builder.values_per_frame();
        if places.iter().copied().eq(0..len) {
            return Ok(());
        }
        let count = places.len();
        // The closure is cloned for each signal, which must not allocate.
        let places: Arc<[usize]> = places.into();
        let pick = move |frame: &[T], output: &mut [T]| {
            output.iter_mut().zip(&*places).for_each(|(value, &place)| *value = frame[place]);
        };
        self.builder.transform(Transform::from_fn(len, count, pick)?)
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
