//! `cepstra presets`.

use std::io::{self, Write};

use cepstra_features::Preset;
use cepstra_features::cepstrum::Moments;
use cepstra_features::rates::build_at_any_rate;
use cepstra_io::FrontEndOptions;

use crate::flags::Flags;
use crate::stop::Stop;

#[derive(clap::Args)]
pub struct Args {
    /// The preset to print
    #[arg(conflicts_with = "preset")]
    name: Option<String>,
    /// Print the name of each value of a frame, and not the configuration
    #[arg(long)]
    columns: bool,
    #[command(flatten)]
    front_end: Flags<FrontEndOptions>,
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let mut output = io::stdout().lock();
    let mut front_end = args.front_end.clone();
    front_end.preset = args.name.clone().or(front_end.preset);
    if front_end != FrontEndOptions::default() || args.columns {
        let mut loaded = front_end.load().map_err(Stop::wrong_call)?;
        loaded.run.cmvn_scope.take_if(|_| loaded.config.normalise.moments == Moments::None);
        let extractor = build_at_any_rate(&loaded.config).map_err(Stop::wrong_call)?;
        if args.columns {
            return Ok(writeln!(output, "{}", extractor.column_names().join("\n"))?);
        }
        return Ok(write!(output, "{}", loaded.to_toml())?);
    }
    writeln!(
        output,
        "{:<18} {:<9} {:>6}  {:<8} DESCRIPTION",
        "PRESET", "FAMILY", "VALUES", "STREAMS"
    )?;
    for preset in Preset::ALL {
        let extractor = build_at_any_rate(&preset.config())?;
        let streams = if extractor.stream().is_ok() { "yes" } else { "no" };
        writeln!(
            output,
            "{preset:<18} {:<9} {:>6}  {streams:<8} {}",
            preset.family(),
            extractor.values_per_frame(),
            preset.summary()
        )?;
    }
    Ok(())
}
