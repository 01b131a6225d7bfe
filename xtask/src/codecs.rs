//! The decoders that users can pick one by one.

use anyhow::{Context, Result};

use crate::process::{cargo, output_of, run};

/// Runs clippy on `cepstra-audio` with no codec, then with each alone.
pub fn check_each_alone() -> Result<()> {
    for codec in [String::new()].into_iter().chain(default_features()?) {
        let alone = ["--quiet", "--package=cepstra-audio", "--no-default-features", "--features"];
        run(cargo("clippy").args(alone).args([&codec, "--", "-D", "warnings"]))?;
        println!("ok    {}", if codec.is_empty() { "no codec" } else { &codec });
    }
    Ok(())
}

fn default_features() -> Result<Vec<String>> {
    let metadata = output_of(cargo("metadata").args(["--no-deps", "--format-version=1"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let audio =
        packages.find(|package| package["name"] == "cepstra-audio").context("no cepstra-audio")?;
    Ok(serde_json::from_value(audio["features"]["default"].clone())?)
}
