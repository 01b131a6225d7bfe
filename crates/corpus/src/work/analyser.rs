//! A front-end that is built for one rate, speaker, warp and order.

use std::sync::Arc;

use cepstra_features::{Extractor, Sample, Stream};
use cepstra_io::HtkHeader;

use crate::error::Result;
use crate::inputs::utterance::Utterance;
use crate::settings::Settings;

pub struct Analyser<T: Sample> {
    pub stream: Stream<T>,
    pub sample_rate: u32,
    pub htk: HtkHeader,
    pub drops_frames: bool,
    pub transpose: bool,
    /// Set if CSV files get the names of its values and the times of its frames.
    pub timed_by: Option<Arc<Extractor<T>>>,
    pub longest_signal: Option<usize>,
    /// How the rate was changed, or taken to be another.
    pub rate_note: Option<String>,
    pub speaker: Option<String>,
    pub warp: Option<f64>,
    pub order: Option<usize>,
}

impl<T: Sample> Analyser<T> {
    pub fn new(
        settings: &Settings,
        rate: u32,
        speaker: Option<&String>,
        &Utterance { warp, order, .. }: &Utterance,
    ) -> Result<Self> {
        let mut config = settings.config.clone();
        config.vtln.warp = warp.unwrap_or(config.vtln.warp);
        if let (Some(own), Some(order)) = (config.spectrum.order_mut(), order) {
            *own = order;
        }
        // A speaker with no frames has no statistics, and needs none.
        if let Some(pool) = speaker.and_then(|speaker| settings.speakers.as_ref()?.get(speaker))
            && pool.statistics.frame_count() > 0
        {
            config.normalise = config.normalise.with_statistics(pool.statistics.clone());
        }
        let (extractor, rate_note) = settings.extractor::<T>(&config, rate)?;
        let sample_rate = extractor.sample_rate();
        let htk = HtkHeader::describing(&config, &extractor);
        Ok(Self {
            stream: extractor.buffered_stream(),
            sample_rate,
            htk,
            drops_frames: config.drops_frames(),
            transpose: settings.run.transpose,
            timed_by: settings.run.times.then(|| Arc::new(extractor.clone())),
            longest_signal: extractor.longest_signal(),
            rate_note,
            speaker: speaker.cloned(),
            warp,
            order,
        })
    }
}
