//! From a guess to a whole configuration, by the keys that only the whole clip shows.

use cepstra_features::cepstrum::{DeltaRule, LogUnit, Moments, PowerLawConfig, SplicePadding};
use cepstra_features::energy::{EnergyPosition, EnergySource};
use cepstra_features::spectral::FftSize;
use cepstra_features::{Auto, Bank, Compression, Config, Tap};
use rayon::prelude::*;

use crate::numbers::{
    correlation, deviation, digits, distinct, first_good, is_constant, mean, rounded,
};
use crate::parts::Parts;
use crate::shape::guess::Guess;
use crate::theirs::reading::Reading;
use crate::theirs::target::columns;
use crate::usual;
use crate::whole::candidate::Trial;
use crate::whole::clip::{Clip, Misfit};
use crate::whole::ends;
use crate::whole::levels::{energy_floor, per_neper};

pub fn finish(clip: &Clip, reading: &Reading, guess: &Guess) -> Option<Trial> {
    let finisher = Finisher { clip, reading, guess };
    let first = ends::rules(clip, guess, &finisher.whole()).into_iter().next()?;
    let mut best = Trial::new(clip, first)?;
    let changes = [
        Finisher::paddings,
        Finisher::ends,
        Finisher::deltas,
        Finisher::normalisations,
        Finisher::fixed_maps,
        Finisher::energies,
        Finisher::floors,
    ];
    for _ in 0..3 {
        let before = best.misfit.score();
        for change in changes {
            if !best.misfit.is_within(Misfit::LEAST) {
                let others = finisher.trials(change(&finisher, &best.config));
                best = first_good([vec![best], others].concat(), 0.02, |own| own.misfit.score())?;
            }
        }
        if best.misfit.score() > before - 0.1 {
            break;
        }
    }
    for explain in [Finisher::by_peak, Finisher::by_range] {
        let bound = best.misfit.with_slack();
        let explained = finisher.trials(explain(&finisher, &best.config));
        best = explained.into_iter().find(|own| own.misfit.is_within(bound)).unwrap_or(best);
    }
    if best.misfit.typical > 10.0 * Misfit::ROUNDING.typical {
        let mapped = finisher.trials(finisher.by_columns(&best.config).into_iter().collect());
        best =
            mapped.into_iter().find(|own| own.misfit.is_within(Misfit::ROUNDING)).unwrap_or(best);
    }
    Some(best)
}

struct Finisher<'a> {
    clip: &'a Clip<'a>,
    reading: &'a Reading<'a>,
    guess: &'a Guess,
}

impl Finisher<'_> {
    fn trials(&self, configs: Vec<Config>) -> Vec<Trial> {
        distinct(configs).into_par_iter().filter_map(|own| Trial::new(self.clip, own)).collect()
    }

    /// The guess, with the steps that the reading undid.
    fn whole(&self) -> Config {
        let Self { guess, reading, .. } = self;
        let mut config = guess.in_place();
        if guess.rate != self.clip.recording.rate {
            config.signal.sample_rate = Auto::Is(guess.rate);
        }
        let rules = [FftSize::Auto, FftSize::Frame];
        if let Some(rule) =
            rules.into_iter().find(|rule| rule.for_frame(guess.length).ok() == Some(guess.fft()))
        {
            config.edit_periodogram(|periodogram| periodogram.fft_size = rule);
        }
        config.normalise.moments = reading.moments;
        config.deltas = reading.deltas.clone();
        config.splice = reading.splice.clone();
        if let Some(log) =
            guess.log().filter(|_| reading.is_linear && config.output == Tap::LogBands)
        {
            if log.gain == 1.0 {
                config.output = if config.bank == Bank::None { Tap::Spectrum } else { Tap::Bands };
            } else {
                let mut power_law = PowerLawConfig::default();
                power_law.exponent = log.gain;
                power_law.floor = usual::NO_FLOOR;
                config.compression = Compression::PowerLaw(power_law);
            }
        }
        config
    }

    fn paddings(&self, config: &Config) -> Vec<Config> {
        let mut all =
            usual::PADDINGS.map(|padding| config.with(|own| own.frame.padding = padding)).to_vec();
        all.extend(all.clone().iter().map(|own| own.with(Config::swap_pre_emphasis)));
        if config.splice.step > 1 {
            all.push(config.with(|own| own.splice.padding = SplicePadding::Zeros));
        }
        all
    }

    fn ends(&self, config: &Config) -> Vec<Config> {
        ends::rules(self.clip, self.guess, config)
    }

    fn deltas(&self, config: &Config) -> Vec<Config> {
        let mut all = Vec::new();
        for rule in [DeltaRule::Htk, DeltaRule::Kaldi, DeltaRule::Librosa] {
            for after_deltas in distinct([false, config.normalise.moments != Moments::None]) {
                all.push(config.with(|own| {
                    own.deltas.rule = rule;
                    own.normalise.after_deltas = after_deltas;
                }));
            }
        }
        if config.deltas.order > 1 {
            all.extend(
                (1..=4).map(|width| config.with(|own| own.deltas.later_widths = vec![width])),
            );
        }
        if config.deltas.order == 0 { Vec::new() } else { all }
    }

    fn normalisations(&self, config: &Config) -> Vec<Config> {
        if config.normalise.moments == Moments::None {
            return Vec::new();
        }
        let mut all = vec![config.with(|own| own.normalise.skip_last = 1)];
        for unbiased in [false, true] {
            for add in [0.0, 1e-5, 1e-3] {
                all.push(config.with(|own| {
                    own.normalise.unbiased = unbiased;
                    own.normalise.deviation_add = add;
                }));
            }
        }
        all
    }

    /// A gain and an offset that come last of all, and so move frames of padding too.
    fn fixed_maps(&self, config: &Config) -> Vec<Config> {
        let Some(log) =
            config.log().filter(|log| log.offset != 0.0 && config.output == Tap::LogBands)
        else {
            return Vec::new();
        };
        let gain = log.gain * per_neper(log.unit);
        let mapped = config.with(|own| {
            own.affine.shift = vec![rounded(log.offset / gain, 7)];
            own.affine.scale = vec![rounded(gain, 7)];
            own.edit_log(|log| {
                log.unit = LogUnit::Ln;
                log.gain = 1.0;
                log.offset = 0.0;
            });
        });
        self.ends(&mapped).into_iter().filter(|own| own.pad != Default::default()).take(2).collect()
    }

    /// An energy that rests on its floor in most frames shows little of itself to a probe.
    fn energies(&self, config: &Config) -> Vec<Config> {
        let placed = match (config.energy.position, config.output) {
            (EnergyPosition::None, Tap::Cepstra) => {
                config.with(|own| own.energy.position = EnergyPosition::ReplaceFirst)
            }
            (EnergyPosition::None, _) => return Vec::new(),
            _ => config.clone(),
        };
        let mut all = vec![placed.with(|own| own.energy.normalise_to_peak = true)];
        let floors = [
            energy_floor(&placed, self.reading).unwrap_or(config.energy.floor),
            1.0,
            f32::EPSILON.into(),
        ];
        for floor in distinct(floors) {
            for source in [EnergySource::Raw, EnergySource::Windowed] {
                for scale in distinct([config.signal.scale, usual::SCALES[1]]) {
                    all.push(placed.with(|own| {
                        own.energy.floor = floor;
                        own.energy.source = source;
                        own.signal.scale = scale;
                    }));
                }
            }
        }
        all
    }

    /// Floors that only frames outside the probe reach.
    fn floors(&self, config: &Config) -> Vec<Config> {
        if config.log().is_none() {
            return Vec::new();
        }
        let ranges = usual::RANGES_DB.map(Auto::Is).into_iter().chain([Auto::Auto]);
        let mut all = Vec::from_iter(
            ranges.map(|db| config.with(|own| own.edit_log(|log| log.dynamic_range_db = db))),
        );
        all.extend(
            usual::FLOORS.map(|floor| config.with(|own| own.edit_log(|log| log.floor = floor))),
        );
        // HiFi-GAN adds this to each power.
        all.push(config.with(|own| own.edit_periodogram(|periodogram| periodogram.add = 1e-9)));
        all
    }

    /// An offset that is not round may be the clip's own peak.
    fn by_peak(&self, config: &Config) -> Vec<Config> {
        if config.log().is_none() || config.normalise.moments != Moments::None {
            return Vec::new();
        }
        let highest = self.clip.target.features.as_slice().iter().copied().fold(f64::MIN, f64::max);
        let relative = |offset| {
            config.with(|own| {
                own.edit_log(|log| {
                    log.relative_to_peak = true;
                    log.offset = offset;
                })
            })
        };
        let offset = if config.output == Tap::LogBands { highest } else { 0.0 };
        let is_likely = digits(offset) <= 2
            && (offset == highest || config.log().is_some_and(|log| log.offset != 0.0));
        Vec::from_iter(is_likely.then(|| relative(offset)))
    }

    /// A floor or a range that is not round may be a round range below a peak that the probe
    /// lacked.
    fn by_range(&self, config: &Config) -> Vec<Config> {
        let Some(log) = config.log() else { return Vec::new() };
        let is_usual = match log.dynamic_range_db {
            Auto::Is(db) => usual::RANGES_DB.contains(&db),
            Auto::Auto => usual::FLOORS.contains(&log.floor),
        };
        let ranged = |db| {
            config.with(|own| {
                own.edit_log(|log| {
                    log.dynamic_range_db = Auto::Is(db);
                    log.floor = usual::NO_FLOOR;
                })
            })
        };
        if is_usual { Vec::new() } else { usual::RANGES_DB.map(ranged).to_vec() }
    }

    /// A shift and a scale for each column, such as a corpus's statistics.
    fn by_columns(&self, config: &Config) -> Option<Config> {
        let mut config = config.with(|own| {
            own.affine = Default::default();
            own.edit_log(|log| {
                log.unit = LogUnit::Ln;
                log.gain = 1.0;
                log.offset = 0.0;
            });
        });
        let target = self.clip.target;
        let frames =
            Vec::from_iter((0..target.sounding).filter(|&frame| !target.is_held_out(frame)));
        let ours = self.clip.ours(&config).filter(|_| !self.clip.is_linear)?;
        for (ours, theirs) in columns(&ours, &frames).iter().zip(columns(&target.features, &frames))
        {
            let is_flat = is_constant(ours) || is_constant(&theirs);
            let scale = if is_flat {
                1.0
            } else {
                correlation(ours, &theirs) * deviation(&theirs) / deviation(ours)
            };
            config.affine.scale.push(rounded(scale, 8));
            config.affine.shift.push(rounded(mean(&theirs) / scale - mean(ours), 8));
        }
        Some(config)
    }
}
