//! From samples to a spectrum.

use cepstra_core::{Error, Result, Sample, Window};
use cepstra_energy::{EnergySource, Operator};
use cepstra_filterbank::{BandPassBank, Bins};
use cepstra_spectral::{AllPoleConfig, Envelope};

use super::Assembly;
use crate::{Bank, Spectrum};

impl<T: Sample> Assembly<'_, T> {
    pub(super) fn frames(&mut self) -> Result<()> {
        let frame = &self.config.frame;
        if self.measures_energy_at(EnergySource::Raw) && frame.remove_dc {
            self.add("frame", |len| frame.build_dc_removal(len))?;
            self.share(&"no mean");
        }
        self.meter(EnergySource::Raw)?;
        self.add("frame", |len| frame.build(len))?;
        self.share(&(frame.remove_dc, frame.pre_emphasis, frame.window));
        self.meter(EnergySource::Windowed)
    }

    pub(super) fn spectrum(&mut self) -> Result<Bins> {
        let (len, rate) = (self.framing.length(), self.framing.sample_rate());
        let config = self.config;
        let (transform, bins) = match &config.spectrum {
            Spectrum::Periodogram(power) => {
                (power.build(len)?, Bins::of_fft(power.fft_size.for_frame(len)?, rate)?)
            }
            Spectrum::Lp(lp) => {
                let lp = lp.at_rate(rate)?;
                self.predictor(&lp)?;
                (lp.build_envelope(len)?, Bins::at(lp.frequencies(len, rate)?, rate)?)
            }
            Spectrum::Mvdr(mvdr) => {
                let mvdr = mvdr.at_rate(rate)?;
                self.predictor(&mvdr)?;
                (mvdr.build_envelope(len)?, Bins::at(mvdr.frequencies(len, rate)?, rate)?)
            }
            Spectrum::WaveletPackets(packets) => {
                (packets.build(len, rate)?, Bins::at(packets.centres(len, rate)?, rate)?)
            }
            Spectrum::Teager => return self.subbands(Operator::Teager),
            Spectrum::SquaredAmplitude => return self.subbands(Operator::SquaredAmplitude),
        };
        self.builder.transform(transform)?;
        self.share(&config.spectrum);
        Ok(bins)
    }

    pub(super) fn predictor<E: Envelope>(&mut self, model: &AllPoleConfig<E>) -> Result<()> {
        let Some(highest) = self.highest_order else {
            return self.add("spectrum", |len| model.build_predictor(len));
        };
        self.add("spectrum", |len| model.build_reflection(len, highest))?;
        // The front-ends of a sweep differ in nothing else.
        self.share(&highest);
        self.add("spectrum", |_| model.build_step_up(highest))
    }

    fn subbands(&mut self, operator: Operator) -> Result<Bins> {
        let (frame, rate) = (&self.config.frame, self.framing.sample_rate());
        let plain =
            frame.window == Window::Rectangular && frame.pre_emphasis == 0.0 && !frame.remove_dc;
        if !plain {
            return Err(Error::config(
                "band-pass filters run on the whole signal, so they need frame.window = \"rectangular\", \
                 frame.pre_emphasis = 0 and frame.remove_dc = false",
            ));
        }
        let bank = self
            .band_pass()?
            .design(rate, &self.config.vtln)
            .map_err(|error| error.within("bank"))?;
        self.builder.subbands(bank.build()?, operator)?;
        let config = self.config;
        self.share(&(&config.spectrum, &config.bank, &config.vtln));
        Bins::at(bank.centres().to_vec(), rate)
    }

    pub(super) fn band_pass(&self) -> Result<&BandPassBank> {
        match (&self.config.spectrum, &self.config.bank) {
            (Spectrum::Teager | Spectrum::SquaredAmplitude, Bank::BandPass(bank)) => Ok(bank),
            _ => Err(Error::config(
                "bank.kind = \"band-pass\" and spectrum.kind = \"teager\" or \"squared-amplitude\" need each other",
            )),
        }
    }
}
