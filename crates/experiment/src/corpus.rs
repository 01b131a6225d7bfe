//! The recordings, in memory.

use std::collections::{HashMap, HashSet};
use std::io;

use anyhow::{Context, Result, ensure};
use cepstra_corpus::Loader;
use cepstra_io::Audio;
use rayon::prelude::*;

use crate::memory;
use crate::messages::{Messages, some_of};
use crate::results::Clip;

pub struct Corpus {
    pub clips: Vec<Clip>,
    pub samples: Vec<Vec<f32>>,
    /// For each clip, the first that has the same samples.
    pub originals: Vec<usize>,
    pub sample_rate: u32,
}

impl Corpus {
    pub fn load(
        listed: &[cepstra_corpus::Clip],
        loader: &Loader,
        resample: Option<u32>,
        messages: &Messages,
    ) -> Result<Self> {
        /// So many recordings are read between two looks at the memory.
        const STRETCH: usize = 128;
        let load_recording = |own: &&[cepstra_corpus::Clip]| {
            messages.check_stop()?;
            let resampled = own.iter().zip(loader.load(own)).map(|(clip, audio)| {
                match audio.map(|audio| at_rate(audio, resample)) {
                    Ok(Ok(audio)) => Ok(Ok(audio)),
                    Ok(Err(error)) if error.io_kind().is_some() => Err(error).context(clip.name()),
                    Ok(Err(error)) => Ok(Err(format!("{}: {error}", clip.name()))),
                    Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Err(error.into()),
                    Err(error) => Ok(Err(error.to_string())),
                }
            });
            resampled.collect::<Result<Vec<_>>>()
        };
        let recordings = Vec::from_iter(listed.chunk_by(cepstra_corpus::Clip::shares_recording));
        let mut loaded: Vec<Result<Audio<f32>, String>> = Vec::new();
        let mut latest_samples = 0;
        for stretch in recordings.chunks(STRETCH) {
            memory::check("the recordings", 4 * latest_samples)?;
            let start = loaded.len();
            let read = stretch.par_iter().map(load_recording).collect::<Result<Vec<_>>>()?;
            loaded.extend(read.into_iter().flatten());
            latest_samples = loaded[start..].iter().flatten().map(|own| own.samples.len()).sum();
        }
        memory::check("the recordings", 0)?;
        let problems: Vec<String> =
            loaded.iter().filter_map(|audio| audio.as_ref().err().cloned()).collect();
        ensure!(
            problems.is_empty(),
            "{} of the recordings cannot be read:{}",
            problems.len(),
            some_of(&problems)
        );

        let loaded: Vec<Audio<f32>> = loaded.into_iter().flatten().collect();
        let clips: Vec<Clip> =
            listed.iter().map(|clip| Clip { name: clip.name(), key: clip.key().into() }).collect();
        let sample_rate = loaded.first().context("the inputs hold no recordings")?.sample_rate;
        let mut noted = HashSet::new();
        for (Clip { name, .. }, audio) in clips.iter().zip(&loaded) {
            ensure!(
                audio.sample_rate == sample_rate,
                "the sample rates are mixed: {} has {sample_rate} Hz, and {name} has {} Hz; pass \
                 `Options::resample`",
                clips[0].name,
                audio.sample_rate
            );
            // A note is said once, however many recordings it is true of.
            for note in audio.notes.iter().filter(|&note| noted.insert(note)) {
                messages.note(format_args!("{name}: {note}"));
            }
            audio.warnings.iter().for_each(|text| messages.warn(format_args!("{name}: {text}")));
        }
        let samples: Vec<Vec<f32>> = loaded.into_iter().map(|audio| audio.samples).collect();
        Ok(Self { clips, originals: originals(&samples), samples, sample_rate })
    }

    pub fn seconds(&self) -> f64 {
        self.samples.iter().map(Vec::len).sum::<usize>() as f64 / f64::from(self.sample_rate)
    }
}

fn originals(clips: &[Vec<f32>]) -> Vec<usize> {
    let mut alike: HashMap<(usize, u64), Vec<usize>> = HashMap::new();
    let original = |(clip, samples): (usize, &Vec<f32>)| {
        let checksum = samples.iter().map(|sample| u64::from(sample.to_bits())).sum();
        let earlier = alike.entry((samples.len(), checksum)).or_default();
        let first = earlier.iter().copied().find(|&other| clips[other] == *samples);
        earlier.extend(first.is_none().then_some(clip));
        first.unwrap_or(clip)
    };
    clips.iter().enumerate().map(original).collect()
}

pub fn at_rate(mut audio: Audio<f32>, rate: Option<u32>) -> cepstra_io::Result<Audio<f32>> {
    let rate = rate.unwrap_or(audio.sample_rate);
    audio.samples = cepstra_io::resample(&audio.samples, audio.sample_rate, rate)?;
    audio.sample_rate = rate;
    Ok(audio)
}
