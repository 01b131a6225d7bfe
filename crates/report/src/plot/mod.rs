//! Pictures of features, pitch, filterbanks and envelopes.

mod canvas;
mod columns;
mod envelopes;
mod features;
mod filterbank;
mod heat_map;
mod lines;
mod pitch;
mod recording;
mod spectrum;

use std::path::Path;

use cepstra_corpus::Progress;
use cepstra_features::{Config, Tap};
use cepstra_io::kinds::has_extension;

pub(crate) use self::canvas::to_svg;
use self::heat_map::HeatMap;
pub(crate) use self::lines::{Curve, LineChart, MOST_COLOURS, colour_of};
pub use self::recording::Recording;
use crate::error::{Error, Result};

/// A figure that can be drawn at any size, as `cepstra plot` draws it.
///
/// # Examples
///
/// ```
/// use cepstra_features::Preset;
///
/// let plot = cepstra_report::Plot::filterbank("PLP", &Preset::Plp.config(), 8000)?;
/// assert!(plot.to_svg((800, 400))?.contains("PLP: 15 filters at 8000 Hz"));
/// # Ok::<(), cepstra_report::Error>(())
/// ```
pub struct Plot(Kind);

enum Kind {
    Lines(LineChart),
    HeatMap(HeatMap),
}

impl Plot {
    /// A recording's features over time. `name` is the front-end's, for the title. A pitch track
    /// alone is drawn as [`pitch`](Self::pitch) draws it.
    ///
    /// If `config` cannot run at the recording's rate, the recording is resampled, and `progress`
    /// hears of it.
    ///
    /// # Errors
    ///
    /// - [`Error::Refused`] if `config` cannot be built or drops frames, or the recording is
    ///   shorter than one frame.
    /// - [`Error::File`] if the recording cannot be read.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::Preset;
    /// use cepstra_io::ReadOptions;
    /// use cepstra_report::{Plot, Recording};
    ///
    /// let path = "../../samples/synthetic-speech.wav";
    /// let recording = Recording::open(path, &ReadOptions::default())?;
    /// let plot = Plot::features(recording, "MFCC", &Preset::Mfcc.config(), &())?;
    /// assert!(plot.to_svg((400, 200))?.contains("MFCC of synthetic-speech.wav"));
    /// # Ok::<(), cepstra_report::Error>(())
    /// ```
    pub fn features(
        mut recording: Recording,
        name: &str,
        config: &Config,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if config.output == Tap::Pitch && config.join.is_empty() {
            return Self::pitch(recording, name, config, progress);
        }
        Ok(Self(Kind::HeatMap(features::heat_map(&mut recording, name, config, progress)?)))
    }

    /// A recording's pitch over its spectrogram, by the first tracker that `config` has or joins.
    pub fn pitch(
        mut recording: Recording,
        name: &str,
        config: &Config,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Ok(Self(Kind::HeatMap(pitch::heat_map(&mut recording, name, config, progress)?)))
    }

    /// A front-end's filters, with one curve of gain against frequency for each. `name` is for the
    /// title. If `config` cannot run at `sample_rate`, they are drawn at a rate that suits it.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if `config` cannot be built, or has no filterbank.
    pub fn filterbank(name: &str, config: &Config, sample_rate: u32) -> Result<Self> {
        Ok(Self(Kind::Lines(filterbank::chart(name, config, sample_rate)?)))
    }

    /// What each of the named `front_ends` makes of one frame's spectrum, over its periodogram. The
    /// frame is the one at `seconds`, or else the loudest.
    pub fn envelopes(
        mut recording: Recording,
        front_ends: &[(String, Config)],
        seconds: Option<f64>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Ok(Self(Kind::Lines(envelopes::chart(&mut recording, front_ends, seconds, progress)?)))
    }

    /// The figure as SVG, at a width from 400 to 8000 pixels and a height from 200 to 8000.
    pub fn to_svg(&self, size: (u32, u32)) -> Result<String> {
        match &self.0 {
            Kind::Lines(chart) => to_svg(chart, size),
            Kind::HeatMap(map) => to_svg(map, size),
        }
    }

    /// The same as the bytes of a PNG file.
    pub fn to_png(&self, size: (u32, u32)) -> Result<Vec<u8>> {
        match &self.0 {
            Kind::Lines(chart) => canvas::to_png(chart, size),
            Kind::HeatMap(map) => canvas::to_png(map, size),
        }
    }

    /// Writes a file whose name ends in `.png` or `.svg`, whole or not at all.
    ///
    /// `size` is the width and the height in pixels.
    ///
    /// # Errors
    ///
    /// - [`Error::Refused`] if the name has another ending, or the size is not from 400 × 200 to
    ///   8000 × 8000.
    /// - [`Error::File`] if the file cannot be written.
    /// - [`Error::Drawing`] if the figure cannot be drawn.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_features::Preset;
    ///
    /// let plot = cepstra_report::Plot::filterbank("MFCC", &Preset::Mfcc.config(), 16_000)?;
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("filters.png");
    /// plot.save(&path, (400, 200))?;
    /// assert!(std::fs::read(&path)?.starts_with(b"\x89PNG"));
    ///
    /// assert!(plot.save(folder.path().join("filters.jpg"), (400, 200)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, size: (u32, u32)) -> Result<()> {
        let path = path.as_ref();
        let content = if has_extension(path, &["svg"]) {
            self.to_svg(size)?.into()
        } else if has_extension(path, &["png"]) {
            self.to_png(size)?
        } else {
            return Err(Error::refused(format_args!(
                "{} must end in .png or .svg",
                path.display()
            )));
        };
        Ok(cepstra_io::save(path, &content)?)
    }
}
