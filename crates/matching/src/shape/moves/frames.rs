//! Changes of the frames' places, their length, the window and the FFT.

use cepstra_features::Tap;
use cepstra_features::engine::Window;

use super::times::Times;
use crate::numbers::distinct;
use crate::parts::Parts;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;
use crate::usual;

pub fn timing(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    let mut hops = usual::hops(guess.rate);
    hops.retain(|hop| hop.abs_diff(guess.hop) * 20 <= guess.hop);
    hops.extend(guess.hop.saturating_sub(3).max(1)..=guess.hop + 3);
    let mut all = guess.times(&distinct(hops), |own, hop| {
        own.start -= ((hop as f64 - own.hop as f64) * probe.middle_frame()).round() as i64;
        own.hop = hop;
    });
    let shifts: Vec<i64> = (0..10).flat_map(|power| [1 << power, -(1 << power)]).collect();
    all.extend(guess.times(&shifts, |own, shift| own.start += shift));
    all.extend(guess.times(&anchors(guess), |own, start| own.start = start));
    all
}

pub fn lengths(guess: &Guess, _: &Probe) -> Vec<Guess> {
    at_lengths(guess, &lengths_within(guess, 2.6))
}

/// Each window at the present length, and at the length that gives it the present width.
pub fn windows(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let width = guess.length as f64 * spread(guess.config.frame.window);
    let mut all = guess.times(&usual::WINDOWS, |own, window| {
        own.set_window(window);
        let length = (width / spread(window) / 2.0).round() as usize * 2;
        own.set_length(if has_free_fft(own) { length } else { length.min(own.fft()) });
    });
    // Windows that leak need pre-emphasis, or a long window that does not leak fits better.
    if guess.pre_emphasis() == 0.0 {
        let mut leaky = all.clone();
        leaky.retain(|own| {
            [Window::Rectangular, Window::Hamming].contains(&own.config.frame.window)
        });
        all.extend(leaky.times(&[0.97], |own, value| own.config.signal.pre_emphasis = value));
    }
    all.extend(guess.times(&usual::WINDOWS, Guess::set_window));
    distinct(all)
}

pub fn nearby_frames(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let resized =
        guess.times(&[guess.length, guess.length - 1, guess.length + 1], Guess::set_length);
    let mut all = resized.times(&[0, -1, 1], |own, shift| own.start += shift);
    all.extend(anchored(at_lengths(guess, &lengths_within(guess, 1.1))));
    all.extend(anchored(guess.times(&usual::WINDOWS, Guess::set_window)));
    distinct(all)
}

pub fn framings(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let mut lengths = lengths_within(guess, 1.35);
    lengths.extend([guess.length - 1, guess.length + 1]);
    anchored(at_lengths(guess, &distinct(lengths))).times(&usual::WINDOWS, Guess::set_window)
}

/// Without tapered ends, a frame fits only where it is right to the sample.
pub fn rectangles(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let bare = guess.with(|own| own.set_window(Window::Rectangular));
    let placed = anchored(at_lengths(&bare, &lengths_within(guess, 2.6)));
    let emphasis = if guess.pre_emphasis() > 0.8 { guess.pre_emphasis() } else { 0.97 };
    placed.times(&[(0.0, 0.0), (emphasis, 0.0), (0.0, emphasis)], |own, (of_signal, of_frame)| {
        own.config.signal.pre_emphasis = of_signal;
        own.config.frame.pre_emphasis = of_frame;
    })
}

/// Usual lengths at the anchors, near the guess. A symmetric window is nearly a periodic one of one
/// sample less.
pub fn usual_frames(guess: &Guess) -> Vec<Guess> {
    let lengths = lengths_within(guess, 1.04);
    if lengths.contains(&guess.length) && anchors(guess).contains(&guess.start) {
        return Vec::new();
    }
    anchored(at_lengths(guess, &lengths)).times(&usual::WINDOWS, Guess::set_window)
}

/// A symmetric window that ends at 0 is a periodic one of a sample less. Tools that centre their
/// frames use those.
pub fn periodic_twin(guess: &Guess) -> Option<Guess> {
    let window = match guess.config.frame.window {
        Window::Hann => Window::PeriodicHann,
        Window::Blackman => Window::PeriodicBlackman,
        _ => return None,
    };
    let is_centred = guess.length % 2 == 1 && guess.start == -(guess.length as i64 / 2);
    is_centred.then(|| {
        guess.with(|own| {
            own.set_window(window);
            own.length -= 1;
        })
    })
}

pub fn spectra(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let mut sizes = fft_sizes(guess);
    if has_free_fft(guess) {
        let usual = lengths_within(guess, 2.1);
        sizes.extend(usual.into_iter().filter(|&size| 10 * size >= 9 * guess.length));
    }
    let mut all = guess.times(&distinct(sizes), Guess::set_fft);
    all.push(guess.with(Guess::swap_power_and_magnitude));
    all
}

/// Sizes such as 700, which fit neither the frame nor a power of two.
pub fn rare_ffts(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let longest = (2 * guess.length).min(guess.length + 1200);
    let sizes = (guess.length * 9 / 10..=longest).filter(|size| size % 100 == 0 || size % 128 == 0);
    guess.times(&Vec::from_iter(sizes.filter(|_| has_free_fft(guess))), Guess::set_fft)
}

pub fn fft_sizes(guess: &Guess) -> Vec<usize> {
    if !has_free_fft(guess) {
        return vec![guess.fft()];
    }
    let least = guess.length.next_power_of_two();
    let mut sizes = vec![least, 2 * least, 4 * least, 8 * least];
    sizes.retain(|&size| size <= least.max(4096));
    sizes.extend([guess.length, guess.length.next_multiple_of(2), guess.fft()]);
    distinct(sizes)
}

/// Whether the number of values leaves the FFT's size open.
fn has_free_fft(guess: &Guess) -> bool {
    guess.mel().is_some() || guess.config.output == Tap::Cepstra
}

/// A window's width in effect: the deviation of its squared weights about the middle.
fn spread(window: Window) -> f64 {
    let weights = window.weights(65).unwrap_or_default();
    let moment = |power| -> f64 {
        weights.iter().zip(-32..).map(|(w, n)| w * w * f64::from(n).powi(power)).sum()
    };
    (moment(2) / moment(0)).sqrt()
}

/// Where the rules for a clip's ends start the first frame, also within a longer FFT.
fn anchors(guess: &Guess) -> Vec<i64> {
    let length = guess.length as i64;
    let hop = guess.hop as i64;
    let mut starts =
        vec![0, -(length / 2), -((length + 1) / 2), hop / 2 - length / 2, (hop - length) / 2];
    if guess.periodogram().is_some() {
        let fft = guess.fft() as i64;
        starts.extend([(fft - length) / 2, (fft - length) / 2 - (fft - hop) / 2]);
    }
    distinct(starts)
}

/// Each guess at each anchor that is near, or else where it is.
pub fn anchored(guesses: Vec<Guess>) -> Vec<Guess> {
    let at_anchors = |guess: Guess| {
        let mut starts = anchors(&guess);
        starts.retain(|start| start.abs_diff(guess.start) * 12 <= guess.length as u64);
        if starts.is_empty() {
            starts.push(guess.start);
        }
        guess.times(&starts, |own, start| own.start = start)
    };
    guesses.into_iter().flat_map(at_anchors).collect()
}

/// The guess at each length, with each FFT that tools would take for it.
fn at_lengths(guess: &Guess, lengths: &[usize]) -> Vec<Guess> {
    let resized = guess.times(lengths, Guess::set_length);
    if !has_free_fft(guess) {
        return resized;
    }
    let with_ffts = |own: &Guess| {
        let sizes = [own.length.next_power_of_two(), own.length, guess.fft().max(own.length)];
        own.times(&distinct(sizes), Guess::set_fft)
    };
    resized.iter().flat_map(with_ffts).collect()
}

/// The usual lengths that are within this factor of the present one.
pub fn lengths_within(guess: &Guess, factor: f64) -> Vec<usize> {
    let told = guess.config.frame.sample_period.rate_for_lengths(guess.rate) as u32;
    let of_hop = [2, 3, 4].map(|count| count * guess.hop);
    let all = usual::lengths(told).into_iter().chain(of_hop);
    distinct(all.filter(|&length| (length as f64 / guess.length as f64).ln().abs() <= factor.ln()))
}
