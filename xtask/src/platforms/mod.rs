//! Checks of C, WebAssembly, ARM, macOS and Windows.

mod c;
mod files;
mod javascript;
mod targets;

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;

pub use self::c::run_examples as run_c_examples;
pub use self::javascript::run_examples as run_javascript_examples;
use crate::folders::{real_speech, sample};

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Part {
    /// The header, cppcheck, the command's bits from C, bad input, Valgrind and the examples.
    C,
    /// PocketSphinx's words from our stream's cepstra, and from its own.
    Sphinx,
    /// Biome and tsc; then the packed package's size, its tests and the fixtures of `regress`.
    Node,
    /// The page in headless Chromium, with files and a fake microphone.
    Page,
    /// The package's speed against parakeet.js and meyda. It fails below a floor.
    Race,
    /// `cargo check` for 64-bit ARM Linux.
    ArmCheck,
    /// The tests of the DSP crates and the facade, `regress` and the C clients, under QEMU.
    Arm,
    /// `cargo check` for macOS and Windows.
    Desktops,
    /// `regress` and the command for Windows, linked by MinGW, under Wine.
    Wine,
}

/// Runs `parts`, or all if there are none. Without `data`, the sample stands in for real speech.
pub fn check(parts: &[Part], data: Option<&Path>) -> Result<()> {
    let speech = data.map_or_else(|| Ok(vec![sample()]), real_speech)?;
    for part in if parts.is_empty() { Part::value_variants() } else { parts } {
        let start = Instant::now();
        match part {
            Part::C => c::check(),
            Part::Sphinx => c::recognise(&speech),
            Part::Node => javascript::check_package(),
            Part::Page => javascript::check_page(),
            Part::Race => javascript::race(&speech),
            Part::ArmCheck => targets::check_arm(),
            Part::Arm => targets::test_arm().and_then(|()| c::check_on_arm()),
            Part::Desktops => targets::check_desktops(),
            Part::Wine => targets::run_under_wine(),
        }?;
        println!("ok    {part:?}, in {} s", start.elapsed().as_secs());
    }
    Ok(())
}
