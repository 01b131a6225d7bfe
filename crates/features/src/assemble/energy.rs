//! The frame's log energy, and the voice activity that follows from it.

use cepstra_core::{Overflow, Result, Sample, check};
use cepstra_energy::{EnergyPosition, EnergySource, VadConfig};

use super::Assembly;
use crate::columns::Columns;
use crate::{BandFilter, Compression, Tap};

impl<T: Sample> Assembly<'_, T> {
    pub(super) fn measures_energy_at(&self, source: EnergySource) -> bool {
        let energy = &self.config.energy;
        energy.source == source
            && (energy.position != EnergyPosition::None || self.config.output == Tap::Vad)
    }

    /// Measures the energy here, if this is its source.
    pub(super) fn meter(&mut self, source: EnergySource) -> Result<()> {
        let energy = &self.config.energy;
        check::floor("energy.floor", energy.floor)?;
        if !self.measures_energy_at(source) {
            return Ok(());
        }
        if self.is_one_chain() {
            self.add("energy", |len| energy.build_meter(len))?;
            self.share(&(energy.source, energy.floor));
        } else {
            let mut branch = self.builder.clone();
            branch.transform(energy.build_column(branch.values_per_frame())?)?;
            self.energy = Some(branch);
        }
        Ok(())
    }

    /// Whether the analysis stays within each frame. The energy can then travel with the frame,
    /// which is faster than a branch of its own.
    fn is_one_chain(&self) -> bool {
        let filter_looks_ahead =
            matches!(self.config.band_filter, BandFilter::MediumTime(_) | BandFilter::Suppress(_));
        match (self.config.output, &self.config.compression) {
            (Tap::Frames | Tap::Spectrum, _) => true,
            _ if filter_looks_ahead => false,
            (Tap::Bands, _) => true,
            (Tap::LogBands | Tap::Cepstra, Compression::Log(log)) => !log.needs_peak(),
            (Tap::LogBands | Tap::Cepstra, _) => true,
            _ => false,
        }
    }

    pub(super) fn place_energy(&mut self) -> Result<()> {
        let energy = &self.config.energy;
        let len = self.builder.values_per_frame();
        let (own, others) = (Columns::Named(vec!["energy"]), self.columns.clone());
        // The order of the values, where the energy is number `len`.
        let (order, columns) = match energy.position {
            EnergyPosition::Last => ([0..len, len..len + 1], others.then(own)),
            EnergyPosition::First => ([len..len + 1, 0..len], own.then(others)),
            EnergyPosition::ReplaceFirst => {
                ([len..len + 1, 1..len], own.then(Columns::AllButFirst(others.into())))
            }
            _ => return Ok(()),
        };
        self.columns = columns;
        match self.energy.take() {
            Some(branch) => {
                self.builder.join(branch)?;
                self.select(order.into_iter().flatten().collect())
            }
            None => self.add("energy", |len| energy.build_placement(len)),
        }
    }

    pub(super) fn voice_activity(&mut self) -> Result<()> {
        let config = self.config;
        self.builder = self.energy.clone().expect("every source of energy has been passed");
        self.add_sequence("vad", |_| config.vad.build())?;
        let is_alone = config.join.is_empty() && config.energy.position == EnergyPosition::None;
        for (key, is_set) in [("vad.drop", config.vad.drop), ("vad.times", config.vad.times)] {
            check::require(
                is_alone || !is_set,
                key,
                true,
                || "the mask must then be joined to the other values, and not they to it",
            )?;
        }
        self.columns = mask_columns(&config.vad);
        self.select_frames(&config.vad, 1)
    }

    /// Carries out `vad` on frames that end with its mask, and are `step` hops apart.
    pub(super) fn select_frames(&mut self, vad: &VadConfig, step: usize) -> Result<()> {
        let has_windows = self.config.signal.overflow == Overflow::Windows;
        check::require(
            !(vad.times && has_windows),
            "vad.times",
            true,
            || "the times would start again in each window of signal.overflow = \"windows\"",
        )?;
        let is_masked = self.config.signal.mask_padding;
        check::require(
            !(vad.drop && is_masked),
            "vad.drop",
            true,
            || "the frames of signal.mask_padding would stay; set that to false",
        )?;
        let framing = self.framing;
        self.add_sequence("vad", |len| vad.build_selection(len, framing, step))
    }

    pub(super) fn require_time_energy(&self, reason: &str) -> Result<()> {
        let possible = !self.measures_energy_at(EnergySource::Spectrum);
        check::require(possible, "energy.source", "\"spectrum\"", || reason)
    }
}

/// What takes the mask's place in the output.
pub(super) fn mask_columns(vad: &VadConfig) -> Columns {
    let names = [(!vad.drop).then_some("vad"), vad.times.then_some("time")];
    Columns::Named(names.into_iter().flatten().collect())
}
