//! A guess at the analysis of each frame, with the frames' places in plain samples.

use cepstra_features::cepstrum::LogConfig;
use cepstra_features::engine::{Edges, SamplePeriod, SignalConfig, Window};
use cepstra_features::spectral::FftSize;
use cepstra_features::{Auto, BandFilter, Bank, Compression, Config, Length, Level, Tap};

use crate::parts::Parts;
use crate::usual::NO_FLOOR;

#[derive(Debug, Clone, PartialEq)]
pub struct Guess {
    /// Its framing is not used, and it has no steps after the energy.
    pub config: Config,
    pub rate: u32,
    pub length: usize,
    pub hop: usize,
    /// The first sample of the first frame.
    pub start: i64,
}

impl Parts for Guess {
    fn config(&self) -> &Config {
        &self.config
    }

    fn config_mut(&mut self) -> &mut Config {
        &mut self.config
    }
}

impl Guess {
    /// The analysis of `config`, without whatever only moves or stretches its values.
    pub fn new(config: &Config, rate: u32) -> Option<Self> {
        let framing = config.frame.framing(rate).ok()?;
        let mut own = config.before_normalisation();
        own.deltas = Default::default();
        own.join.clear();
        own.energy.normalise_to_peak = false;
        own.signal = SignalConfig::default();
        own.signal.scale = config.signal.scale;
        own.signal.pre_emphasis = config.signal.pre_emphasis;
        if matches!(own.output, Tap::Spectrum | Tap::Bands) {
            own.compression = Compression::Log(LogConfig::default());
            own.output = Tap::LogBands;
        }
        let length = framing.length();
        let mut guess =
            Self { config: own, rate, length, hop: framing.hop(), start: framing.start(0) };
        if guess.log().is_some() && !guess.has_memory() {
            guess.config.signal.scale = 1.0;
            guess.config.energy.floor = NO_FLOOR;
            guess.config.compression = Compression::Log(LogConfig::default());
            guess.edit_log(|log| log.floor = NO_FLOOR);
            guess.edit_periodogram(|periodogram| {
                periodogram.add = 0.0;
                periodogram.divide_by_size = false;
            });
        }
        guess.edit_dct(|dct| {
            dct.lifter = 0.0;
            dct.lifter_from_one = false;
        });
        let nyquist = guess.nyquist();
        guess.edit_mel(|bank| {
            bank.allow_empty = true;
            if bank.high_hz >= nyquist {
                bank.high_hz = 0.0;
            }
        });
        let size = guess.periodogram().and_then(|own| own.fft_size.for_frame(length).ok());
        guess.set_fft(size.unwrap_or(length.next_power_of_two()));
        Some(guess)
    }

    /// Whether a frame's values depend on the signal outside it.
    pub fn has_memory(&self) -> bool {
        let config = &self.config;
        config.band_filter != BandFilter::None
            || config.level != Level::None
            || matches!(config.compression, Compression::Pcen(_))
            || matches!(config.bank, Bank::BandPass(_))
    }

    /// Whether it is of the common kind, of which thousands can be tried in a second.
    pub fn is_quick(&self) -> bool {
        self.periodogram().is_some() && !self.has_memory()
    }

    /// The configuration whose frames lie where this one's do, for as long as the signal lasts.
    pub fn in_place(&self) -> Config {
        self.config.with(|config| {
            config.frame.length = Length::Samples(self.length);
            config.frame.hop = Length::Samples(self.hop);
            config.frame.edges = Edges::Snip;
            config.frame.extend = [-self.start as i32, 0];
        })
    }

    /// The same up to the bands, before any logarithm.
    pub fn bands(&self) -> Self {
        self.with(|guess| {
            guess.config.output = Tap::Bands;
            guess.config.energy = Default::default();
        })
    }

    /// The middle of the first frame.
    pub fn middle(&self) -> f64 {
        self.start as f64 + self.length as f64 / 2.0
    }

    pub fn set_middle(&mut self, middle: f64) {
        self.start = (middle - self.length as f64 / 2.0).round() as i64;
    }

    /// Keeps the frames' middles. An FFT that is now too short grows to a power of two.
    pub fn set_length(&mut self, length: usize) {
        let middle = self.middle();
        self.length = length.max(2);
        self.set_middle(middle);
        if self.fft() < self.length {
            self.set_fft(self.length.next_power_of_two());
        }
    }

    pub fn set_window(&mut self, window: Window) {
        self.config.frame.window = window;
    }

    pub fn fft(&self) -> usize {
        match self.periodogram().map(|periodogram| periodogram.fft_size) {
            Some(FftSize::Fixed(size)) => size,
            _ => usize::MAX,
        }
    }

    /// Frames that are now too long are cut to the size.
    pub fn set_fft(&mut self, size: usize) {
        self.edit_periodogram(|periodogram| periodogram.fft_size = FftSize::Fixed(size));
        if self.length > self.fft() {
            self.set_length(size);
        }
    }

    /// The highest frequency, at the rate that the tool takes the samples to have.
    pub fn nyquist(&self) -> f64 {
        self.config.frame.sample_period.rate_for_frequencies(self.rate) / 2.0
    }

    /// The bank's lowest and highest edges.
    pub fn range_hz(&self) -> Option<(f64, f64)> {
        let bank = self.mel()?;
        let from = if bank.high_hz > 0.0 { 0.0 } else { self.nyquist() };
        Some((bank.low_hz, from + bank.high_hz))
    }

    pub fn set_low_hz(&mut self, hz: f64) {
        self.edit_mel(|bank| bank.low_hz = hz.max(0.0));
    }

    pub fn set_high_hz(&mut self, hz: f64) {
        let nyquist = self.nyquist();
        self.edit_mel(|bank| bank.high_hz = if hz < nyquist { hz.max(1.0) } else { 0.0 });
    }

    /// The bank's edges stay on their bins.
    pub fn set_sample_period(&mut self, period: SamplePeriod) {
        let range = self.range_hz();
        let nyquist = self.nyquist();
        self.config.frame.sample_period = period;
        if let Some((low_hz, high_hz)) = range {
            self.set_low_hz(low_hz / nyquist * self.nyquist());
            self.set_high_hz(high_hz / nyquist * self.nyquist());
        }
    }

    pub fn set_band_count(&mut self, count: usize) {
        self.edit_mel(|bank| bank.count = Auto::Is(count));
    }

    /// The same times and frequencies at another rate.
    pub fn at_rate(&self, rate: u32) -> Self {
        let factor = f64::from(rate) / f64::from(self.rate);
        let scaled = |samples: usize| (samples as f64 * factor).round().max(1.0) as usize;
        self.with(|guess| {
            guess.rate = rate;
            guess.hop = scaled(self.hop);
            guess.length = scaled(self.length);
            guess.set_middle(self.middle() * factor);
            let fills_fft = self.fft() == self.length;
            guess.set_fft(if fills_fft { guess.length } else { guess.length.next_power_of_two() });
            guess.set_high_hz(self.range_hz().map_or(f64::MAX, |(_, high)| high));
        })
    }
}
