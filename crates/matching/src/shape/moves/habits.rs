//! A descent can end in a mix of two tools' habits, where each wrong key makes up for another. The
//! way out is to take all the habits of one tool at once.

use cepstra_features::Auto;
use cepstra_features::engine::Window;
use cepstra_features::filterbank::{EdgeRule, Scale, SlopeAxis};

use super::banks::in_plain_layout;
use super::frames::{anchored, lengths_within};
use super::times::Times;
use crate::numbers::distinct;
use crate::parts::Parts;
use crate::shape::dials::snapped;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;

#[derive(Clone, Copy)]
struct Habits {
    slope_axis: SlopeAxis,
    edge_rule: EdgeRule,
    /// Whether the mean and the pre-emphasis are taken within each frame.
    works_in_frames: bool,
    windows: [Window; 3],
}

const LIBROSA: Habits = Habits {
    slope_axis: SlopeAxis::Hz,
    edge_rule: EdgeRule::Exact,
    works_in_frames: false,
    windows: [Window::PeriodicHann, Window::PeriodicHamming, Window::PeriodicBlackman],
};

const KALDI: Habits = Habits {
    slope_axis: SlopeAxis::Scale,
    edge_rule: EdgeRule::Exact,
    works_in_frames: true,
    windows: [Window::Povey, Window::Hamming, Window::Hann],
};

const PYTHON_SPEECH_FEATURES: Habits = Habits {
    slope_axis: SlopeAxis::Hz,
    edge_rule: EdgeRule::FloorBin,
    works_in_frames: false,
    windows: [Window::Rectangular, Window::Hamming, Window::Hann],
};

pub fn as_one_tool(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    if guess.mel().is_none() {
        return Vec::new();
    }
    let mut shapes = snapped(guess);
    shapes.extend(snapped(&in_plain_layout(guess, probe)));
    let framed = anchored(distinct(shapes).times(&lengths_within(guess, 1.1), Guess::set_length));
    let with_ffts = |own: &Guess| {
        let least = own.length.next_power_of_two();
        own.times(&distinct([least, 2 * least, own.length]), Guess::set_fft)
    };
    let framed = Vec::from_iter(framed.iter().flat_map(with_ffts));
    let emphases = distinct([guess.pre_emphasis(), 0.97]);
    let with = |habits: Habits| {
        let adopted = framed.clone().times(&emphases, |own, emphasis| adopt(own, habits, emphasis));
        adopted.times(&habits.windows, Guess::set_window)
    };
    [LIBROSA, KALDI, PYTHON_SPEECH_FEATURES].into_iter().flat_map(with).collect()
}

fn adopt(guess: &mut Guess, habits: Habits, emphasis: f64) {
    guess.edit_mel(|bank| {
        bank.slope_axis = habits.slope_axis;
        bank.edge_rule = habits.edge_rule;
        bank.symmetric = false;
        if habits.works_in_frames || habits.edge_rule == EdgeRule::FloorBin {
            bank.scale = Scale::Mel;
        }
    });
    guess.edit_log(|log| {
        log.add = 0.0;
        log.dynamic_range_db = Auto::Auto;
    });
    guess.config.frame.remove_dc = habits.works_in_frames;
    guess.config.frame.pre_emphasis = 0.0;
    guess.config.signal.pre_emphasis = emphasis;
    if habits.works_in_frames {
        guess.swap_pre_emphasis();
    }
}
