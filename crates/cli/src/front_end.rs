//! A front-end for the subcommands that run no corpus.

use cepstra_features::Config;
use cepstra_features::rates::build_at_any_rate;
use cepstra_io::FrontEndOptions;

use crate::say::say;

/// The front-end alone, with a note for anything else that its file asks for.
pub fn without_run_options(options: &FrontEndOptions) -> cepstra_io::Result<Config> {
    let (config, notes) = options.load()?.into_front_end();
    notes.iter().for_each(|note| say!("note: {note}"));
    build_at_any_rate(&config)?;
    Ok(config)
}
