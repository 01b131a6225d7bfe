//! Refuses a model's YAML, and names the nearest preset. Its keys only word the error, so a glance
//! at them will do.

use std::fs;
use std::path::Path;

use cepstra_features::Preset;
use cepstra_files::{Error, Result, in_file, text};

use super::keys::uncommented;

/// What NeMo, SpeechBrain, and ESPnet or FunASR call the file in a model's folder.
const NAMES: [&str; 3] = ["model_config.yaml", "hyperparams.yaml", "config.yaml"];

/// Refuses a `.nemo` file by its name, as it holds gigabytes of weights.
pub(super) fn check_is_no_archive(path: &Path) -> Result<()> {
    let is_named = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("nemo"));
    if !(is_named && path.is_file()) {
        return Ok(());
    }
    Err(Error::content(format_args!(
        "this is a NeMo model, whose settings are YAML (model_config.yaml in this tar file), which \
         cepstra does not read; {}",
        for_nemo(None)
    )))
}

/// Refuses a folder that has a model's YAML or a `.nemo` file.
pub(super) fn check_folder(folder: &Path) -> Result<()> {
    if let Some(path) = NAMES.iter().map(|name| folder.join(name)).find(|path| path.is_file()) {
        return in_file(&path, || Err(refusal(&text::read(&path)?)));
    }
    let mut files = fs::read_dir(folder).into_iter().flatten().flatten().map(|file| file.path());
    files.try_for_each(|path| in_file(&path, || check_is_no_archive(&path)))
}

pub(super) fn refusal(text: &str) -> Error {
    let (whose, advice) = recognise(text).unwrap_or_else(|| {
        let advice = "name the model's preset, give its preprocessor_config.json, or write the \
                      settings as cepstra's TOML";
        ("YAML", advice.into())
    });
    Error::content(format_args!("this is {whose}, which cepstra does not read; {advice}"))
}

/// What the file is, and the way forward.
fn recognise(text: &str) -> Option<(&'static str, String)> {
    let lines = || text::lines(text).map(|(_, line)| uncommented(line));
    let mentions = |part: &str| lines().any(|line| line.contains(part));
    let value = |key: &str| lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
    let has = |key: &str| value(key).is_some();
    // An anchor may come first, as in `features: &n_mels 64`.
    let count = |key: &str| value(key)?.split_whitespace().last()?.parse::<usize>().ok();

    if mentions("nemo.collections.") || mentions("AudioToMelSpectrogramPreprocessor") {
        Some(("NeMo's YAML", for_nemo(count("features"))))
    } else if mentions(":speechbrain.") {
        let advice = format!(
            "the nearest preset to its Fbank is `{}`, with bank.count set to its `n_mels`",
            Preset::SpeechbrainFbank
        );
        Some(("SpeechBrain's YAML", advice))
    // FunASR grew out of ESPnet and has its keys too, so it comes first.
    } else if mentions("WavFrontend") || mentions("wav_frontend") || has("lfr_m") {
        let advice = format!(
            "the nearest preset to its WavFrontend is `{}`; check it against `frontend_conf`, and \
             give the model's am.mvn as `Options::cmvn_stats`",
            Preset::Paraformer
        );
        Some(("FunASR's YAML", advice))
    } else if has("frontend_conf") || has("best_model_criterion") || mentions("frontend: default") {
        let advice = format!(
            "no preset is exactly its default front-end. The nearest is `{}`: set output = \
             \"log-bands\" and frame.padding = \"reflect\", and take spectrum.fft_size, \
             frame.length, frame.hop and bank.count from `frontend_conf` (512, 512 samples, 128 \
             samples and 80 by default)",
            Preset::LibrosaMel
        );
        Some(("ESPnet's YAML", advice))
    } else {
        None
    }
}

fn for_nemo(features: Option<usize>) -> String {
    let (usual, wide) = (Preset::Nemo80, Preset::Nemo128);
    let preset = match features {
        Some(80) => format!("`{usual}`"),
        Some(128) => format!("`{wide}`"),
        Some(count) => format!("`{usual}` with bank.count = {count}"),
        None => format!("`{usual}` or `{wide}`, by its `features`"),
    };
    format!(
        "the nearest preset to its mel spectrogram is {preset}; check it against `preprocessor`"
    )
}
