//! From a spectrum to compressed bands.

use cepstra_cepstrum::{LogConfig, PowerLawConfig};
use cepstra_core::{Result, Sample, Transform, check};
use cepstra_filterbank::{Bins, SpectralBank};

use super::Assembly;
use crate::columns::Columns;
use crate::{BandFilter, Bank, Compression, Level};

impl<T: Sample> Assembly<'_, T> {
    pub(super) fn bands(&mut self, bins: &Bins) -> Result<()> {
        let config = self.config;
        let recipe: Option<&dyn SpectralBank> = match &config.bank {
            Bank::Mel(bank) => Some(bank),
            Bank::LinearLog(bank) => Some(bank),
            Bank::Hfcc(bank) => Some(bank),
            Bank::Bark(bank) => Some(bank),
            Bank::Uniform(bank) => Some(bank),
            Bank::Gammatone(bank) => Some(bank),
            Bank::BandPass(_) => self.band_pass().map(|_| None)?,
            Bank::None => check::require(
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
        self.band_filter()?;
        self.add("level", |len| match &config.level {
            Level::None => Transform::identity(len),
            Level::MeanPower(mean_power) => mean_power.build(len),
        })?;
        self.check_floor("weighting.floor", config.weighting.floor)?;
        let weights = config.weighting.build(&self.frequencies);
        self.add("weighting", |_| weights)?;
        self.share(&(
            config.frame.sample_period,
            &config.bank,
            &config.vtln,
            &config.band_filter,
            &config.level,
            &config.weighting,
        ));
        self.columns = Columns::Numbered("band", self.builder.values_per_frame());
        Ok(())
    }

    fn band_filter(&mut self) -> Result<()> {
        const SECTION: &str = "band_filter";
        match &self.config.band_filter {
            BandFilter::None => Ok(()),
            BandFilter::Rasta(rasta) => self.add(SECTION, |len| rasta.build(len)),
            BandFilter::Denoise(denoise) => self.add(SECTION, |len| denoise.build(len)),
            BandFilter::MediumTime(filter) => self.add_sequence(SECTION, |len| filter.build(len)),
            BandFilter::Suppress(filter) => self.add_sequence(SECTION, |len| filter.build(len)),
        }
    }

    /// HTK's floors suit 16-bit values, and would flatten bands whose level has been taken out.
    fn check_floor(&self, key: &str, floor: f64) -> Result<()> {
        let (step, level) = match (&self.config.level, &self.config.band_filter) {
            (Level::MeanPower(mean_power), _) => ("level.kind = \"mean-power\"", mean_power.gain),
            (_, BandFilter::Suppress(_)) => ("band_filter.kind = \"suppress\"", 1.0),
            _ => return Ok(()),
        };
        check::require(floor < level, key, floor, || {
            format!("{step} brings the bands to about {level} and less; use a floor such as 1e-10")
        })
    }

    pub(super) fn compression(&mut self) -> Result<()> {
        let compression = &self.config.compression;
        let frames_per_second = f64::from(self.framing.sample_rate()) / self.framing.hop() as f64;
        self.add("compression", |len| match compression {
            Compression::None => Transform::identity(len),
            Compression::PowerLaw(power_law) => power_law.build(len),
            Compression::Log(log) => log.build(len),
            Compression::Pcen(pcen) => pcen.build(len, frames_per_second),
        })?;
        if let Compression::Log(LogConfig { floor, .. })
        | Compression::PowerLaw(PowerLawConfig { floor, .. }) = compression
        {
            self.check_floor("compression.floor", *floor)?;
        }
        self.share(compression);
        match compression {
            Compression::Log(log) if log.needs_peak() => {
                self.add_sequence("compression", |len| log.build_dynamic_range(len, len))
            }
            _ => Ok(()),
        }
    }
}
