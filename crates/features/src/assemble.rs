//! Turns a [`Config`] into a pipeline, one section after another.

use cepstra_cepstrum::{LogConfig, PredictorCepstraConfig};
use cepstra_core::{
    Auto, Error, Framing, Pipeline, PipelineBuilder, Result, Sample, Sequence, SignalConfig,
    Transform, Window, check,
};
use cepstra_energy::{EnergyPosition, EnergySource, Operator};
use cepstra_filterbank::{BandPassConfig, Bins, Filterbank, SpectralBank, Weighting};
use cepstra_spectral::{AllPoleConfig, Envelope, LpConfig, MvdrConfig, band_autocorrelation};

use crate::{BandFilter, Bank, Cepstra, Compression, Config, Spectrum, Tap};

/// Makes a user's stage for frames of a given length.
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
            return Err(Error::Config(format!(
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

    fn frames(&mut self) -> Result<()> {
        let frame = &self.config.frame;
        let energy = &self.config.energy;
        if energy.position != EnergyPosition::None && energy.source == EnergySource::Raw {
            self.add("frame", |len| frame.build_dc_removal(len))?;
        }
        self.meter(EnergySource::Raw)?;
        self.add("frame", |len| frame.build(len))?;
        self.meter(EnergySource::Windowed)
    }

    fn spectrum(&mut self) -> Result<Bins> {
        let (len, rate) = (self.framing.length(), self.framing.sample_rate());
        let (transform, bins) = match &self.config.spectrum {
            Spectrum::Periodogram(power) => {
                (power.build(len)?, Bins::of_fft(power.fft_size.for_frame(len)?, rate)?)
            }
            Spectrum::Lp(lp) => {
                let lp = lp.at_rate(rate)?;
                (
                    self.predictor(&lp)?.then(lp.build_envelope(len)?)?,
                    Bins::at(lp.frequencies(len, rate)?, rate)?,
                )
            }
            Spectrum::Mvdr(mvdr) => {
                let mvdr = mvdr.at_rate(rate)?;
                (
                    self.predictor(&mvdr)?.then(mvdr.build_envelope(len)?)?,
                    Bins::at(mvdr.frequencies(len, rate)?, rate)?,
                )
            }
            Spectrum::WaveletPackets(packets) => {
                (packets.build(len, rate)?, Bins::at(packets.centres(len, rate)?, rate)?)
            }
            Spectrum::Teager {} => return self.subbands(Operator::Teager),
            Spectrum::SquaredAmplitude {} => return self.subbands(Operator::SquaredAmplitude),
        };
        self.builder.transform(transform)?;
        Ok(bins)
    }

    fn predictor<E: Envelope>(&self, model: &AllPoleConfig<E>) -> Result<Transform<T>> {
        match self.reflection_order {
            Some(highest) => model.build_step_up(highest),
            None => model.build_predictor(self.framing.length()),
        }
    }

    fn subbands(&mut self, operator: Operator) -> Result<Bins> {
        let (frame, rate) = (&self.config.frame, self.framing.sample_rate());
        let plain =
            frame.window == Window::Rectangular && frame.pre_emphasis == 0.0 && !frame.remove_dc;
        if !plain {
            return Err(Error::Config(
                "band-pass filters run on the whole signal, so they need frame.window = \"rectangular\", \
                 frame.pre_emphasis = 0 and frame.remove_dc = false".into(),
            ));
        }
        let bank = self
            .band_pass()?
            .design(rate, &self.config.vtln)
            .map_err(|error| error.within("bank"))?;
        self.builder.subbands(bank.build()?, operator)?;
        Bins::at(bank.centres().to_vec(), rate)
    }

    fn band_pass(&self) -> Result<&BandPassConfig> {
        match (&self.config.spectrum, &self.config.bank) {
            (Spectrum::Teager {} | Spectrum::SquaredAmplitude {}, Bank::BandPass(bank)) => Ok(bank),
            _ => Err(Error::Config("bank.kind = \"band-pass\" and spectrum.kind = \"teager\" or \"squared-amplitude\" need each other".into())),
        }
    }

    fn bands(&mut self, bins: &Bins) -> Result<()> {
        let config = self.config;
        let recipe: Option<&dyn SpectralBank> = match &config.bank {
            Bank::Mel(bank) => Some(bank),
            Bank::LinearLog(bank) => Some(bank),
            Bank::Hfcc(bank) => Some(bank),
            Bank::Bark(bank) => Some(bank),
            Bank::Uniform(bank) => Some(bank),
            Bank::BandPass(_) => self.band_pass().map(|_| None)?,
            Bank::None {} => check::require(
                config.vtln.warp == 1.0,
                "vtln.warp",
                config.vtln.warp,
                || "there is no bank to warp",
            )
            .map(|()| None)?,
        };
        if let Some(recipe) = recipe {
            let bank = recipe.design(bins, &config.vtln).map_err(|error| error.within("bank"))?;
            let bank = config
                .weighting
                .weigh_bins(bank, bins)
                .map_err(|error| error.within("weighting"))?;
            self.add("bank", |_| bank.build())?;
            self.frequencies = bank.centres().to_vec();
            self.filterbank = Some(bank);
        } else {
            let power = config.weighting.frequency_power;
            check::require(
                power == 0.0,
                "weighting.frequency_power",
                power,
                || "it needs a bank that weighs a spectrum",
            )?;
        }
        self.add("band_filter", |len| match &config.band_filter {
            BandFilter::None {} => Transform::identity(len),
            BandFilter::Rasta(rasta) => rasta.build(len),
            BandFilter::Denoise(denoise) => denoise.build(len),
        })?;
        let weights = config.weighting.build(&self.frequencies);
        self.add("weighting", |_| weights)
    }

    fn compression(&mut self) -> Result<()> {
        match &self.config.compression {
            Compression::None {} => Ok(()),
            Compression::PowerLaw(power_law) => self.add("compression", |len| power_law.build(len)),
            Compression::Log(log) => {
                self.add("compression", |len| log.build(len))?;
                self.dynamic_range(log)
            }
        }
    }

    fn dynamic_range(&mut self, log: &LogConfig) -> Result<()> {
        if log.dynamic_range_db == Auto::Auto {
            return Ok(());
        }
        let bands = self.builder.frame_len();
        let [stow_energy, recover_energy] = self.config.energy.build_carriers(bands)?;
        self.builder.transform(stow_energy)?;
        self.add_sequence("compression", |len| log.build_dynamic_range(bands, len))?;
        self.builder.transform(recover_energy)
    }

    fn cepstra(&mut self) -> Result<()> {
        let config = self.config;
        self.add("cepstra", |len| match &config.cepstra {
            Cepstra::Dct(dct) => dct.build(len),
            Cepstra::Plp(_) if matches!(config.compression, Compression::Log(_)) => {
                Err(Error::parameter(
                    "compression.kind",
                    "\"log\"",
                    "PLP's all-pole model needs powers: use \"power-law\" or \"none\"",
                ))
            }
            Cepstra::Plp(plp) => {
                band_autocorrelation(len, plp.order, plp.duplicate_edges, plp.autocorrelation)?
                    .then(plp.levinson().build()?)?
                    .then(plp.cepstra().build(plp.order)?)
            }
            Cepstra::Predictor(_) => Transform::identity(len),
        })
    }

    fn predictor_cepstra(&mut self, cepstra: &PredictorCepstraConfig) -> Result<()> {
        let config = self.config;
        let untouched = config.weighting == Weighting::default() && config.vtln.warp == 1.0;
        let lp = match (&config.spectrum, &config.bank, &config.band_filter, &config.compression) {
            (Spectrum::Lp(lp), Bank::None {}, BandFilter::None {}, Compression::None {}) if untouched && !lp.scaled => lp,
            _ => return Err(Error::Config(
                "cepstra.kind = \"predictor\" needs an unscaled spectrum.kind = \"lp\", and no bank, \
                 VTLN, band filter, weighting or compression".into(),
            )),
        };
        self.require_time_energy("cepstra from a predictor have no spectrum")?;
        let lp = lp.at_rate(self.framing.sample_rate())?;
        let predictor = self.predictor(&lp);
        self.add("spectrum", |_| predictor)?;
        self.add("cepstra", |_| cepstra.build(lp.order))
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
            let stage = make(self.builder.frame_len())?;
            self.builder.transform(stage)?;
        }
        Ok(self.config.output == tap)
    }

    fn add(
        &mut self,
        section: &str,
        build: impl FnOnce(usize) -> Result<Transform<T>>,
    ) -> Result<()> {
        let transform = build(self.builder.frame_len()).map_err(|error| error.within(section))?;
        self.builder.transform(transform)
    }

    fn add_sequence(
        &mut self,
        section: &str,
        build: impl FnOnce(usize) -> Result<Sequence<T>>,
    ) -> Result<()> {
        let sequence = build(self.builder.frame_len()).map_err(|error| error.within(section))?;
        self.builder.sequence(sequence)
    }
}
