//! `cepstra extract`.

use std::path::PathBuf;

use cepstra_corpus::Options;
use cepstra_io::FrontEndOptions;

use crate::flags::Flags;
use crate::stop::Stop;
use crate::terminal::Terminal;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 on success, 1 if any input failed, 2 for a wrong call.")]
#[command(mut_arg("cmvn_scope", |flag| flag.conflicts_with("cmvn_stats")))]
pub struct Args {
    /// Audio files, folders, lists, manifests (CSV, TSV or JSON), annotations, Parquet, tar or zip
    /// files, a Kaldi wav.scp or its folder, or `-` for standard input
    #[arg(value_name = "INPUT", required_unless_present = "lists")]
    inputs: Vec<PathBuf>,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    front_end: Flags<FrontEndOptions>,
    #[command(flatten)]
    options: Flags<Options>,
}

pub fn run(args: Args) -> Result<(), Stop> {
    let terminal = Terminal::new(args.quiet);
    let Flags(mut options) = args.options;
    options.inputs = args.inputs;
    options.front_end = args.front_end.load().map_err(Stop::wrong_call)?;
    options.front_end_files = args.front_end.files();
    let summary = cepstra_corpus::extract(&options, &terminal).map_err(Stop::of)?;
    terminal.summarise(&summary);
    if summary.failures.is_empty() { Ok(()) } else { Err(Stop::InputsFailed) }
}
