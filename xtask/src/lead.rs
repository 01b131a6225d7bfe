//! The test of `cepstra compare`, for the experiments' own contrasts between its runs.

use std::io;

use anyhow::Result;
use cepstra_eval::statistics::{Jackknife, Rounds};
use serde::Deserialize;

#[derive(Deserialize)]
struct Question {
    speakers: Vec<usize>,
    /// By round and clip, as are the gaps.
    folds: Vec<Vec<usize>>,
    gaps: Vec<Vec<f64>>,
}

/// Reads a question as JSON, and prints the mean gap with the ends of its 95% interval.
pub fn answer() -> Result<()> {
    let Question { speakers, folds, gaps } = serde_json::from_reader(io::stdin().lock())?;
    let rounds = Rounds::new(&gaps, &folds, gaps.len())?;
    let lead = Jackknife::new(&speakers, 1, 0.95)?.lead_over(&rounds)?;
    println!("{} {} {}", lead.mean, lead.interval[0], lead.interval[1]);
    Ok(())
}
