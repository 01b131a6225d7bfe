//! Makes utterances ready to run. It keeps the recording and the analysers that the next may need.

use std::collections::HashMap;

use cepstra_features::Sample;
use cepstra_io::{AudioReader, Channel, Source};

use super::analyser::Analyser;
use super::extraction::Extraction;
use super::remarks::Remarks;
use crate::error::{Error, Result, refuse, require};
use crate::inputs::opening::open;
use crate::inputs::utterance::Utterance;
use crate::progress::Progress;
use crate::resuming::ledger::Size;
use crate::resuming::recipe::{Recipe, Recipes};
use crate::settings::Settings;

pub struct Worker<'a, T: Sample> {
    settings: &'a Settings,
    progress: &'a dyn Progress,
    recipes: Recipes,
    /// By the rate of the file, or that which its list states.
    analysers: HashMap<u32, Analyser<T>>,
    /// The latest recording, if it was opened for a segment.
    shared: Option<(Source, AudioReader)>,
    samples: Vec<T>,
}

impl<'a, T: Sample> Worker<'a, T> {
    pub fn new(settings: &'a Settings, progress: &'a dyn Progress) -> Self {
        Self {
            settings,
            progress,
            recipes: Recipes::new(),
            analysers: HashMap::new(),
            shared: None,
            samples: Vec::new(),
        }
    }

    pub fn recipe(&mut self, utterance: &Utterance) -> Recipe {
        self.recipes.of(utterance, self.settings)
    }

    pub fn transposes(&self) -> bool {
        self.settings.run.transpose
    }

    /// Has `make` run the utterance, and once more on its first channel if the channels cancel.
    pub fn run<N>(
        &mut self,
        utterance: &Utterance,
        remarks: &mut Remarks,
        make: impl Fn(Extraction<T>) -> Result<N>,
    ) -> Result<N> {
        let (mut reader, rate, analyser) = self.open(utterance, remarks)?;
        let analyser = self.analysers.entry(rate).or_insert(analyser);
        let outcome = loop {
            analyser.stream.reset();
            remarks.size = Size { rate: analyser.sample_rate, ..Size::default() };
            let extraction = Extraction {
                reader: &mut reader,
                analyser,
                samples: &mut self.samples,
                key: &utterance.key,
                progress: self.progress,
                remarks,
            };
            match make(extraction) {
                Err(Error::Work { error: error @ cepstra_io::Error::Cancelling, .. }) => {
                    reader.recover(error)?
                }
                outcome => break outcome,
            }
        };
        if reader.info().channels > 1
            && utterance.entry.span.is_some_and(|own| own.channel.is_some())
        {
            remarks.notes.push("the list picks its channel, and not `Options::channel`".into());
        }
        if reader.averages_channels() && self.settings.audio.channel == Channel::Auto {
            let channels = reader.info().channels;
            remarks
                .notes
                .push(format!("{channels} channels were averaged; `Options::channel` picks one"));
        }
        self.shared = utterance.entry.span.map(|_| (utterance.entry.source.clone(), reader));
        outcome
    }

    /// The recording, the rate at which it is wanted, and the analyser for that.
    fn open(
        &mut self,
        utterance: &Utterance,
        remarks: &mut Remarks,
    ) -> Result<(AudioReader, u32, Analyser<T>)> {
        let (settings, entry) = (self.settings, &utterance.entry);
        let shared = self.shared.take().filter(|own| entry.span.is_some() && own.0 == entry.source);
        let mut reader = match shared {
            Some((_, reader)) => reader,
            None => open(utterance, settings, &mut self.recipes)?,
        };
        if let Some(span) = entry.span {
            let selected = (reader
                .set_channel(span.channel.map_or(settings.audio.channel, Channel::Index)))
            .and_then(|()| cepstra_io::select_span(&mut reader, span));
            match selected {
                Ok(warning) => remarks.warnings.extend(warning),
                Err(error) => {
                    // The recording's other segments may be sound.
                    self.shared = Some((entry.source.clone(), reader));
                    return Err(error.into());
                }
            }
        }

        require!(
            !(settings.needs_channel && reader.averages_channels()),
            "it has {} channels, of which Kaldi takes the first; pass `Options::channel = 0` for \
             Kaldi's \
             numbers, or `Options::channel = mean`",
            reader.info().channels
        );
        let own_rate = reader.info().sample_rate;
        let rate = entry.rate(own_rate)?;
        let speaker = entry.speaker.as_ref().filter(|_| settings.speakers.is_some());
        let analyser = match self.analysers.remove(&rate).filter(|analyser| {
            analyser.speaker.as_ref() == speaker
                && analyser.warp == utterance.warp
                && analyser.order == utterance.order
        }) {
            Some(analyser) => analyser,
            None => Analyser::new(settings, rate, speaker, utterance)?,
        };
        if let Some(wanted) = settings.rate.filter(|&wanted| wanted != analyser.sample_rate) {
            self.analysers.insert(rate, analyser);
            refuse!(
                "it has {rate} Hz, and the other features here are at {wanted} Hz; spectra at \
                 different rates do not compare, so pass `Options::resample = {wanted}`"
            );
        }
        // Going straight to the front-end's rate would keep a band that the list leaves out.
        require!(
            rate >= own_rate.min(analyser.sample_rate) || settings.run.resample.is_some(),
            "the list states {rate} Hz, and the front-end needs {0} Hz; pass \
             `Options::resample = {0}` to take the recording at that rate",
            analyser.sample_rate
        );
        reader.resample(analyser.sample_rate)?;
        remarks.notes.extend(analyser.rate_note.clone());
        if rate != own_rate && rate == analyser.sample_rate && settings.run.resample.is_none() {
            remarks.notes.push(format!("resampled from {own_rate} Hz to the list's {rate} Hz"));
        }
        remarks.values_per_frame = analyser.stream.values_per_frame();
        Ok((reader, rate, analyser))
    }
}
