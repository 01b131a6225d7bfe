//! `cepstra info`.

use std::io::{self, Write};
use std::path::PathBuf;

use cepstra_io::describe;
use cepstra_io::{AudioOptions, FeatureReader, StoredFeatures};
use cepstra_options::declare;
use serde_json::Value;

use crate::flags::{Flags, as_flags};
use crate::say::say;
use crate::stop::Stop;

#[derive(clap::Args)]
pub struct Args {
    /// Audio or feature files; `-` is audio on standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
    /// Print each utterance's key and number of frames, as in Kaldi's utt2num_frames
    #[arg(long, conflicts_with = "json")]
    frames: bool,
    #[command(flatten)]
    decoding: Flags<Decoding>,
}

declare! {
    #[derive(Clone)]
    struct Decoding {
        /// The facts are those of the whole file, as it is.
        #[option(inherit, only = ["ffmpeg", "full_scale", "length_from"])]
        pub audio: AudioOptions,
    }
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let mut output = io::stdout().lock();
    if args.frames {
        for path in &args.files {
            for utterance in FeatureReader::open(path)? {
                let StoredFeatures { key, features, .. } = utterance?;
                let key = if key.is_empty() { path.display().to_string() } else { key };
                writeln!(output, "{key} {}", features.frame_count())?;
            }
        }
        return Ok(());
    }
    let options = args.decoding.read_options().map_err(Stop::wrong_call)?;
    let mut result = Ok(());
    for (i, path) in args.files.iter().enumerate() {
        let facts = match describe(path, &options) {
            Ok(facts) => [vec![("file", path.to_string_lossy().into())], facts].concat(),
            Err(error) => {
                say!("error: {error:#}");
                result = Err(Stop::InputsFailed);
                continue;
            }
        };
        if args.json {
            writeln!(output, "{}", as_flags(&Value::from_iter(facts).to_string()))?;
            continue;
        }
        write!(output, "{}", if i > 0 { "\n" } else { "" })?;
        for (name, value) in
            facts.iter().filter(|(_, value)| value.as_array().is_none_or(|items| !items.is_empty()))
        {
            writeln!(output, "{:<18}{}", format!("{}:", name.replace('_', " ")), plain(value))?;
        }
    }
    result
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => as_flags(text),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join("; "),
        other => other.to_string(),
    }
}
