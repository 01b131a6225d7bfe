//! From bands, or from a predictor, to cepstra.

use cepstra_cepstrum::{PredictorCepstraConfig, bands_and_c0};
use cepstra_core::{Error, Result, Sample, Transform};
use cepstra_filterbank::Weighting;
use cepstra_spectral::band_autocorrelation;

use super::Assembly;
use crate::columns::Columns;
use crate::{BandFilter, Bank, Cepstra, Compression, Level, Spectrum};

impl<T: Sample> Assembly<'_, T> {
    pub(super) fn cepstra(&mut self) -> Result<()> {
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
            Cepstra::BandsAndC0 => bands_and_c0(len),
        })?;
        if config.cepstra == Cepstra::BandsAndC0 {
            self.columns = self.columns.clone().then(Columns::Cepstra(vec![0]));
            return Ok(());
        }
        self.name_cepstra()
    }

    pub(super) fn predictor_cepstra(&mut self, cepstra: &PredictorCepstraConfig) -> Result<()> {
        let config = self.config;
        let untouched = config.weighting == Weighting::default()
            && config.vtln.warp == 1.0
            && config.level == Level::None;
        let lp = match (&config.spectrum, &config.bank, &config.band_filter, &config.compression) {
            (Spectrum::Lp(lp), Bank::None, BandFilter::None, Compression::None)
                if untouched && !lp.scaled =>
            {
                lp
            }
            _ => {
                return Err(Error::config(
                    "cepstra.kind = \"predictor\" needs an unscaled spectrum.kind = \"lp\", and no bank, \
                 VTLN, band filter, level, weighting or compression",
                ));
            }
        };
        self.require_time_energy("cepstra from a predictor have no spectrum")?;
        let lp = lp.at_rate(self.framing.sample_rate())?;
        self.predictor(&lp)?;
        self.add("cepstra", |_| cepstra.build(lp.order))?;
        self.name_cepstra()
    }

    fn name_cepstra(&mut self) -> Result<()> {
        let numbers = self.config.cepstra.c0().indices(self.builder.values_per_frame())?;
        self.columns = Columns::Cepstra(numbers);
        Ok(())
    }
}
