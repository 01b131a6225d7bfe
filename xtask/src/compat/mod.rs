//! What a release's manual shows, and what its command saves, must work with today's code.

mod releases;
mod saved;

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;

use crate::python::Python;
use crate::{platforms, wheel};

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Part {
    /// The examples in its README, its docs and its crates' READMEs.
    Manual,
    /// Configurations, statistics, transforms and feature files that its command writes.
    Saved,
}

/// Runs `parts`, or all if there are none.
pub fn check(parts: &[Part]) -> Result<()> {
    for part in if parts.is_empty() { Part::value_variants() } else { parts } {
        for commit in releases::COMMITS {
            let start = Instant::now();
            let checkout = releases::checkout(commit)?;
            match part {
                Part::Manual => run_examples(&checkout),
                Part::Saved => saved::check(releases::command(&checkout)?),
            }?;
            println!("ok    {part:?} of {commit}, in {} s", start.elapsed().as_secs());
        }
    }
    Ok(())
}

fn run_examples(checkout: &Path) -> Result<()> {
    let python = Python::set_up()?;
    wheel::install_wheel(&python)?;
    wheel::run_examples(&python, checkout)?;
    // The first release had neither language.
    if checkout.join("crates/c").exists() {
        platforms::run_c_examples(checkout)?;
        platforms::run_javascript_examples(checkout)?;
    }
    Ok(())
}
