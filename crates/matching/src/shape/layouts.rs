//! The ways in which a front-end can fill a frame of a given width.

use cepstra_features::cepstrum::{C0, DctConfig};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Auto, Bank, Cepstra, Tap};

use crate::parts::Parts;
use crate::shape::guess::Guess;

/// Bands, a spectrum and cepstra, each with an energy wherever tools put one.
pub fn layouts(guess: &Guess, width: usize) -> Vec<Guess> {
    use EnergyPosition::{First, Last, None, ReplaceFirst};
    let mut all = Vec::new();
    if guess.config.bank == Bank::None && guess.config.output != Tap::Cepstra {
        all.extend([None, ReplaceFirst].map(|energy| spectrum(guess, width, energy)));
        return all;
    }
    if guess.log().is_some() {
        all.extend([None, First, Last].map(|energy| bands(guess, width, energy)));
    }
    let orders = [
        (C0::First, None),
        (C0::First, ReplaceFirst),
        (C0::Drop, None),
        (C0::Last, None),
        (C0::Drop, Last),
        (C0::First, Last),
        (C0::Last, Last),
        (C0::First, First),
    ];
    all.extend(orders.map(|(c0, energy)| cepstra(guess, width, c0, energy)));
    all
}

/// The layout that `guess` has, at this width.
pub fn own_layout(guess: &Guess, width: usize) -> Guess {
    let config = &guess.config;
    match (config.output, &config.bank) {
        (Tap::Cepstra, _) => cepstra(guess, width, config.cepstra.c0(), config.energy.position),
        (_, Bank::None) => spectrum(guess, width, config.energy.position),
        _ => bands(guess, width, config.energy.position),
    }
}

fn beside(energy: EnergyPosition, width: usize) -> usize {
    width - usize::from(matches!(energy, EnergyPosition::First | EnergyPosition::Last))
}

pub fn bands(guess: &Guess, width: usize, energy: EnergyPosition) -> Guess {
    guess.with(|guess| {
        guess.config.output = Tap::LogBands;
        guess.config.energy.position = energy;
        guess.set_band_count(beside(energy, width));
    })
}

/// An energy taken for an outer band, or such a band for an energy. The other bands stay where
/// they are, so the range gains or loses one step on the bank's scale.
pub fn bands_in_place(guess: &Guess, width: usize) -> Vec<Guess> {
    use EnergyPosition::{First, Last, None};
    let (Some(bank), Some((low_hz, high_hz))) = (guess.mel(), guess.range_hz()) else {
        return Vec::new();
    };
    if guess.config.output != Tap::LogBands {
        return Vec::new();
    }
    let present = guess.config.energy.position;
    let low = bank.scale.position(low_hz);
    let high = bank.scale.position(high_hz);
    let step = (high - low) / (beside(present, width) + 1) as f64;
    let moved = |energy| {
        let lost = |end| f64::from(i8::from(energy == end) - i8::from(present == end)) * step;
        let mut moved = bands(guess, width, energy);
        moved.set_low_hz(bank.scale.hz(low + lost(First)));
        moved.set_high_hz(bank.scale.hz(high - lost(Last)));
        moved
    };
    [None, First, Last].into_iter().filter(|&energy| energy != present).map(moved).collect()
}

pub fn spectrum(guess: &Guess, width: usize, energy: EnergyPosition) -> Guess {
    guess.with(|guess| {
        guess.config.output = Tap::LogBands;
        guess.config.bank = Bank::None;
        guess.config.energy.position = energy;
        guess.set_fft(2 * beside(energy, width).max(2) - 2);
    })
}

fn cepstra(guess: &Guess, width: usize, c0: C0, energy: EnergyPosition) -> Guess {
    let count = beside(energy, width);
    guess.with(|guess| {
        guess.config.output = Tap::Cepstra;
        guess.config.energy.position = energy;
        let order = (count, c0);
        match &mut guess.config.cepstra {
            Cepstra::Dct(own) => (own.count, own.c0) = order,
            Cepstra::Plp(own) => (own.count, own.c0) = order,
            Cepstra::Predictor(own) => (own.count, own.c0) = order,
            other => *other = Cepstra::Dct(DctConfig::new(count)),
        }
        let fewest = count + usize::from(c0 == C0::Drop);
        if guess.mel().is_some_and(|bank| matches!(bank.count, Auto::Is(bands) if bands < fewest)) {
            guess.set_band_count(fewest);
        }
    })
}
