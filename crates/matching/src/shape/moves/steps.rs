//! Changes of the steps before the spectrum and after the bank.

use cepstra_features::Auto;
use cepstra_features::energy::{EnergyPosition, EnergySource};
use cepstra_features::engine::DctScaling;

use super::times::Times;
use crate::numbers::distinct;
use crate::parts::Parts;
use crate::shape::guess::Guess;
use crate::shape::layouts::{bands_in_place, layouts};
use crate::shape::probe::Probe;
use crate::usual;

pub fn conditioning(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let values = distinct(usual::PRE_EMPHASES.into_iter().chain([guess.pre_emphasis()]));
    let of_signal = guess.times(&values, |own, value| {
        own.config.signal.pre_emphasis = value;
        own.config.frame.pre_emphasis = 0.0;
    });
    let of_frame = of_signal.iter().map(|own| own.with(Guess::swap_pre_emphasis));
    let all = distinct(of_signal.iter().cloned().chain(of_frame));
    all.times(&[false, true], |own, removes| own.config.frame.remove_dc = removes)
}

/// The order of the values, the energy's source, and the one DCT that is no multiple of the others.
pub fn arrangements(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    let mut arranged = layouts(guess, probe.width());
    arranged.extend(bands_in_place(guess, probe.width()));
    if guess.config.energy.position != EnergyPosition::None {
        arranged.push(guess.with(Guess::swap_pre_emphasis));
    }
    let mut all = Vec::from_iter(arranged.into_iter().flat_map(with_energy_sources));
    let scalings = [DctScaling::Orthonormal, DctScaling::SphinxLegacy];
    all.extend(guess.times(&scalings, |own, scaling| own.edit_dct(|dct| dct.scaling = scaling)));
    all
}

fn with_energy_sources(guess: Guess) -> Vec<Guess> {
    if guess.config.energy.position == EnergyPosition::None {
        return vec![guess];
    }
    let sources = [EnergySource::Raw, EnergySource::Windowed, EnergySource::Spectrum];
    guess.times(&sources, |own, source| own.config.energy.source = source)
}

/// On one clip a floor is a range below the peak, and that holds whatever the samples' scale.
pub fn floors(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    let Some(log) = guess.log().filter(|_| !probe.scene.reading.is_linear) else {
        return Vec::new();
    };
    let bels = (2..=13).chain([15, 18, 22, 26]);
    let mut floors = vec![(Auto::Auto, 0.0), (log.dynamic_range_db, log.add)];
    floors.extend(bels.map(|bels| (Auto::Is(10.0 * f64::from(bels)), 0.0)));
    floors.extend((-14..=1).map(|power| (Auto::Auto, 10_f64.powi(power))));
    let all = guess.times(&distinct(floors), |own, floor| {
        own.edit_log(|log| (log.dynamic_range_db, log.add) = floor);
    });
    distinct(all.times(&usual::NORMALISATIONS[..2], |own, normalise| {
        own.edit_mel(|bank| bank.normalise = normalise);
    }))
}
