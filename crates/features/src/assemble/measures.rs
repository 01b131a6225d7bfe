//! Measures of the samples and of the spectrum, side by side.

use cepstra_core::{Padding, PipelineBuilder, Result, Sample, check};
use cepstra_energy::{rms, zero_crossing_rate};
use cepstra_spectral::SpectralShape;

use super::Assembly;
use crate::columns::Columns;
use crate::{Measure, Spectrum};

impl<T: Sample> Assembly<'_, T> {
    /// `samples` gives the frames before the window. The builder has gone on to any spectrum.
    pub(super) fn measures(&mut self, mut samples: PipelineBuilder<T>) -> Result<()> {
        let config = self.config;
        let list = &config.measures.list;
        let has_no_repeats = (1..list.len()).all(|i| !list[..i].contains(&list[i]));
        check::require(
            !list.is_empty() && has_no_repeats,
            "measures.list",
            format!("{list:?}"),
            || "it must name at least one measure, and none twice",
        )?;

        // Each branch, and the measures that it gives.
        let mut branches: Vec<(PipelineBuilder<T>, &[Measure])> = Vec::new();
        if config.measures.needs_spectrum() {
            let mut shape = SpectralShape::default();
            shape.roll_off = config.measures.roll_off;
            shape.floor = config.measures.floor;
            shape.takes_magnitudes =
                matches!(&config.spectrum, Spectrum::Periodogram(spectrum) if spectrum.magnitude);
            let shape = shape.build(&self.frequencies);
            self.add("measures", |_| shape)?;
            branches.push((self.builder.clone(), &Measure::SPECTRAL));
        }
        if list.contains(&Measure::Rms) {
            samples.transform(rms(self.framing.length())?)?;
            branches.push((samples, &[Measure::Rms]));
        }
        if list.contains(&Measure::ZeroCrossingRate) {
            let mut frame = config.frame.clone();
            frame.padding = Padding::Edge;
            let framing = frame.framing(self.framing.sample_rate())?.centred_on(&self.framing);
            let mut crossings = PipelineBuilder::new(&config.signal, framing)?;
            crossings.transform(zero_crossing_rate(framing.length())?)?;
            branches.push((crossings, &[Measure::ZeroCrossingRate]));
        }

        let given: Vec<Measure> = branches.iter().flat_map(|(_, own)| *own).copied().collect();
        let mut builders = branches.into_iter().map(|(builder, _)| builder);
        self.builder = builders.next().expect("the list is not empty");
        builders.try_for_each(|builder| self.builder.join(builder))?;
        self.frequencies.clear();
        self.columns = Columns::Named(list.iter().map(|measure| measure.column_name()).collect());
        let place = |wanted: &Measure| given.iter().position(|measure| measure == wanted);
        self.select(list.iter().filter_map(place).collect())
    }
}
