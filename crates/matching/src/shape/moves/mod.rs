//! The changes that a descent tries on a guess. Keys that can hide one another's error change
//! together.

mod banks;
mod frames;
mod habits;
mod steps;
mod times;

pub use self::frames::{periodic_twin, usual_frames};
use crate::shape::dials::Dial;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;

/// Some changes, and the dials that are tuned again after each.
pub struct Move(pub fn(&Guess, &Probe) -> Vec<Guess>, pub &'static [Dial]);

const BANK: &[Dial] = &[Dial::LowHz, Dial::HighHz];

/// Those that find the rough shape, from far away.
pub const BROAD: &[Move] = &[
    Move(frames::timing, &[]),
    Move(banks::ranges, &[]),
    Move(frames::lengths, &[]),
    Move(banks::scales_and_counts, BANK),
    Move(frames::windows, &[Dial::Length, Dial::Start]),
];

/// Those that each change one small thing.
pub const FINE: &[Move] = &[
    Move(frames::spectra, &[]),
    Move(steps::conditioning, &[]),
    Move(steps::arrangements, &[]),
    Move(banks::triangles, &[]),
    Move(frames::nearby_frames, &[]),
    Move(steps::floors, &[]),
];

/// Those that are slow or seldom needed, for when the others are stuck.
pub const LAST: &[Move] = &[
    Move(banks::triangles, BANK),
    Move(banks::nearby_counts, BANK),
    Move(banks::banks_on_bins, &[]),
    Move(banks::counts_on_bins, &[]),
    Move(banks::usual_banks, BANK),
    Move(steps::arrangements, BANK),
    Move(banks::counts_and_ffts, &[]),
    Move(frames::framings, &[]),
    Move(frames::rectangles, &[]),
    Move(habits::as_one_tool, &[Dial::LowHz, Dial::HighHz, Dial::PreEmphasis]),
    Move(banks::rare_banks, BANK),
    Move(frames::rare_ffts, BANK),
];

pub const TIMING: &[Move] = &[Move(frames::timing, &[]), Move(frames::timing, &[])];

pub const FLOORS: &[Move] = &[Move(steps::floors, Dial::FLOOR)];
