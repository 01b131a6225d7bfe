use std::sync::Arc;

use cepstra_core::{
    Error, Features, Isa, Overflow, Pipeline, Result, Sample, Transform, check, compiled_once,
    limits,
};
use cepstra_filterbank::Filterbank;

use crate::assemble::{StageFactory, assemble};
use crate::columns::Columns;
use crate::{Config, Stream, Tap};

/// A front-end, built for one sample rate. Samples lie in [−1, 1).
///
/// Building validates, precomputes and allocates; extraction then allocates only its result. Give
/// each thread its own clone.
#[derive(Debug, Clone)]
pub struct Extractor<T: Sample> {
    pipeline: Pipeline<T>,
    longest_signal: Option<usize>,
    columns: Arc<Columns>,
    frequencies: Arc<[f64]>,
    filterbank: Option<Arc<Filterbank>>,
}

impl<T: Sample> Extractor<T> {
    /// Builds `config` for signals at `sample_rate`, in Hz.
    ///
    /// `T` is `f32` or `f64`: the type of the samples and of the features. Every key is checked
    /// here, so build once and extract many clips. An extractor never resamples; a
    /// [`Resampler`](crate::Resampler) does.
    ///
    /// # Errors
    ///
    /// - [`Error::SampleRate`] if the configuration cannot run at this rate. It suggests one that
    ///   works.
    /// - [`Error::Parameter`] if a key has a value that cannot work, or the rate is not from 100 to
    ///   768,000 Hz.
    /// - [`Error::Config`] if steps do not go together.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::{Error, Extractor, Preset};
    ///
    /// // 13 cepstra of 25 ms, every 10 ms.
    /// let extractor = Extractor::<f32>::new(&Preset::Mfcc.config(), 8000)?;
    /// assert_eq!(extractor.values_per_frame(), 13);
    /// assert_eq!(extractor.frame_length(), 200);
    /// assert_eq!(extractor.hop(), 80);
    ///
    /// // Whisper was trained at 16 kHz.
    /// let refused = Extractor::<f32>::new(&Preset::Whisper80.config(), 8000);
    /// assert!(matches!(refused, Err(Error::SampleRate { suggested: 16_000, .. })));
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn new(config: &Config, sample_rate: u32) -> Result<Self> {
        Self::builder(config, sample_rate).build()
    }

    /// Like [`new`](Self::new), with stages of your own or another instruction set.
    ///
    /// ```
    /// use cepstra_features::{Config, Extractor, Tap, Transform};
    ///
    /// let keep_lower_half = |bands: &[f32], kept: &mut [f32]| kept.copy_from_slice(&bands[..kept.len()]);
    /// let mut config = Config::default();
    /// config.output = Tap::LogBands;
    /// let extractor = Extractor::builder(&config, 16_000)
    ///     .stage(Tap::Bands, |len| Transform::from_fn(len, len / 2, keep_lower_half))
    ///     .build()?;
    /// assert_eq!(extractor.values_per_frame(), 12);
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn builder(config: &Config, sample_rate: u32) -> ExtractorBuilder<'_, T> {
        ExtractorBuilder {
            config,
            sample_rate,
            isa: Isa::best(),
            sample_limit: T::infinity(),
            stages: Vec::new(),
        }
    }

    /// The features of a whole clip: frames × values.
    ///
    /// `samples` is one channel in [−1, 1), at the extractor's rate. N samples give
    /// [`frame_count(N)`](Self::frame_count) frames of [`values_per_frame`](Self::values_per_frame)
    /// values, or fewer frames if `vad.drop` is set. A clip that is too short for a frame gives
    /// none, and silence gives finite values. Nothing is remembered from one clip to the next.
    ///
    /// # Errors
    ///
    /// - [`Error::Sample`] gives the position of the first sample that is NaN, infinite or too
    ///   large. The limit is 10¹² after `signal.scale`, or a lower
    ///   [`sample_limit`](ExtractorBuilder::sample_limit).
    /// - [`Error::Memory`] if the features do not fit in memory.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::{Error, Extractor, Preset};
    ///
    /// let mut extractor = Extractor::new(&Preset::Mfcc.config(), 16_000)?;
    /// let mut samples: Vec<f32> = (0..16_000).map(|n| 0.5 * (0.1 * n as f32).sin()).collect();
    ///
    /// // Frames of 400 samples, one every 160: 1 + ⌊(16,000 − 400)/160⌋ = 98.
    /// let features = extractor.extract(&samples)?;
    /// assert_eq!(features.frame_count(), 98);
    /// assert_eq!(features[0].len(), 13);
    /// assert_eq!(extractor.extract(&samples[..399])?.frame_count(), 0);
    ///
    /// samples[7] = f32::NAN;
    /// assert!(matches!(extractor.extract(&samples), Err(Error::Sample { position: 7, .. })));
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn extract(&mut self, samples: &[T]) -> Result<Features<T>> {
        self.pipeline.extract(samples)
    }

    /// A stream that emits each frame as soon as its samples are in, in constant memory.
    ///
    /// Each call gives a stream of its own, so one extractor can serve many signals at once.
    ///
    /// # Errors
    ///
    /// [`Error::NeedsWholeClip`] names a step that needs the whole clip, unless the signal is split
    /// into windows. [`buffered_stream`](Self::buffered_stream) takes such steps too.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::{Error, Extractor, Preset};
    ///
    /// // The mean of a whole clip is not known until it ends.
    /// let mut config = Preset::Mfcc.config();
    /// config.set("normalise.moments", "mean")?;
    /// let refused = Extractor::<f32>::new(&config, 16_000)?.stream();
    /// assert!(matches!(refused, Err(Error::NeedsWholeClip { .. })));
    ///
    /// config.set("normalise.scope", "sliding")?;
    /// assert!(Extractor::<f32>::new(&config, 16_000)?.stream().is_ok());
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn stream(&self) -> Result<Stream<T>> {
        self.pipeline.check_streams()?;
        Ok(self.buffered_stream())
    }

    /// A stream that is never refused: if a step needs the whole clip, it holds the frames until
    /// the end. It never holds the samples.
    pub fn buffered_stream(&self) -> Stream<T> {
        Stream::new(self.pipeline.clone())
    }

    /// The sample rate in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.pipeline.framing().sample_rate()
    }

    /// The number of values in an output frame.
    pub fn values_per_frame(&self) -> usize {
        self.pipeline.values_per_frame()
    }

    /// A name for each value of an output frame, such as `c1`, `c1_d2` or `f0`. No two are the same.
    pub fn column_names(&self) -> Vec<String> {
        self.columns.names()
    }

    /// The number of frames that a clip of `samples` samples gives, before `vad.drop` leaves any out.
    pub fn frame_count(&self, samples: usize) -> usize {
        self.pipeline.frame_count(samples)
    }

    /// The number of samples beyond which a clip is cut off, by `signal.duration` or `pad.frames`.
    pub fn longest_signal(&self) -> Option<usize> {
        self.longest_signal
    }

    /// The time in seconds of the middle of an output frame. Where frames are dropped, `frame`
    /// counts those too; `vad.times` gives the time of each that is kept.
    pub fn frame_time(&self, frame: usize) -> f64 {
        self.pipeline.frame_time(frame)
    }

    /// The number of samples that a frame spans.
    pub fn frame_length(&self) -> usize {
        self.pipeline.framing().length()
    }

    /// The number of samples from one output frame to the next.
    pub fn hop(&self) -> usize {
        self.pipeline.hop()
    }

    /// How many samples past its own last one a stream waits before it emits a frame.
    pub fn look_ahead(&self) -> usize {
        self.pipeline.look_ahead()
    }

    /// The frequency in Hz of each band of the first analysis, or of each point of its spectrum if
    /// that is the output.
    /// There are none if a stage of your own changes their number.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The bank that weighs the spectrum, if there is one.
    pub fn filterbank(&self) -> Option<&Filterbank> {
        self.filterbank.as_deref()
    }
}

/// Options for an [`Extractor`] that are not plain data.
#[must_use]
pub struct ExtractorBuilder<'a, T: Sample> {
    config: &'a Config,
    sample_rate: u32,
    isa: Isa,
    sample_limit: T,
    stages: Vec<(Tap, StageFactory<'a, T>)>,
}

impl<'a, T: Sample> ExtractorBuilder<'a, T> {
    /// Adds a stage at `tap` of the first analysis. `make` is given the number of values that a frame has there.
    pub fn stage(
        mut self,
        tap: Tap,
        make: impl FnOnce(usize) -> Result<Transform<T>> + 'a,
    ) -> Self {
        self.stages.push((tap, Box::new(make)));
        self
    }

    /// Runs on `isa` and not on the best instruction set.
    pub fn isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    /// Refuses samples beyond ±`limit`, such as 16-bit values that were not scaled to [−1, 1).
    pub fn sample_limit(self, limit: T) -> Self {
        Self { sample_limit: limit, ..self }
    }

    /// Builds the extractor.
    ///
    /// # Errors
    ///
    /// [`Error::SampleRate`] if only the rate is at fault, and otherwise the key that is.
    pub fn build(self) -> Result<Extractor<T>> {
        build(self)
    }

    fn assemble(self) -> Result<Extractor<T>> {
        let parts = assemble(self.config, self.sample_rate, self.stages)
            .map_err(|error| blame_rate::<T>(error, self.config, self.sample_rate))?;
        let mut pipeline = parts.builder.build();
        pipeline.set_isa(self.isa);
        pipeline.limit_samples(self.sample_limit);
        Ok(Extractor {
            longest_signal: longest_signal(self.config, &pipeline)?,
            pipeline,
            columns: parts.columns.into(),
            frequencies: parts.frequencies.into(),
            filterbank: parts.filterbank.map(Arc::new),
        })
    }
}

compiled_once!(fn build = ExtractorBuilder::assemble, (builder: ExtractorBuilder<T>) -> Result<Extractor<T>>);

/// Windows lose nothing, so a `pad.frames` that would cut each of them short is refused.
fn longest_signal<T: Sample>(config: &Config, pipeline: &Pipeline<T>) -> Result<Option<usize>> {
    let longest_clip = pipeline.longest_clip();
    let has_windows = config.signal.overflow == Overflow::Windows;
    let Some(frames) = config.pad.most_frames() else {
        return Ok(longest_clip.filter(|_| !has_windows));
    };
    let hops = frames.saturating_mul(pipeline.hop());
    let kept = hops.saturating_add(pipeline.framing().length() - 1);
    if !has_windows {
        return Ok(Some(kept.min(longest_clip.unwrap_or(kept))));
    }
    check::require(longest_clip <= Some(kept), "pad.frames", frames, || {
        let seconds = hops as f32 / pipeline.framing().sample_rate() as f32;
        format!("it would cut each window short; use windows of {seconds}s")
    })?;
    Ok(None)
}

/// A key that is refused at `rate`, and allowed at the usual rate of speech, is the rate's fault.
fn blame_rate<T: Sample>(error: Error, config: &Config, rate: u32) -> Error {
    const USUAL_RATE: u32 = 16_000;
    let works_at = |rate| assemble::<T>(config, rate, Vec::new()).is_ok();
    // Joined analyses may each insist on a rate of their own.
    if let Error::SampleRate { suggested, reason, .. } = &error
        && !config.join.is_empty()
        && let Err(Error::SampleRate { suggested: other_rate, reason: other_reason, .. }) =
            assemble::<T>(config, *suggested, Vec::new())
    {
        return match assemble::<T>(config, other_rate, Vec::new()) {
            Ok(_) => Error::sample_rate(rate, other_rate, other_reason),
            Err(_) => Error::config(format!(
                "no sample rate suits all the analyses: one needs {suggested} Hz ({reason}), and \
                 another {other_rate} Hz ({other_reason})"
            )),
        };
    }
    let is_at_fault = matches!(error, Error::Parameter { .. })
        && limits::SAMPLE_RATE.contains(&rate)
        && !works_at(rate)
        && works_at(USUAL_RATE);
    if is_at_fault { Error::sample_rate(rate, USUAL_RATE, error) } else { error }
}
