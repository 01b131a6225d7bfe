//! The gallery: front-ends side by side on the sample, and the list of all presets.

use anyhow::Result;
use cepstra_features::Preset::{self, *};
use cepstra_features::rates::build_at_any_rate;

use super::markdown::{paragraph, table};

const OPENING: [&str; 3] = [
    "Every picture here shows the same synthetic sentence, \"Six quick voices share the same \
     features\", from `samples/synthetic-speech.wav`. Cepstra of different front-ends look much \
     alike, so a front-end that ends in cepstra is also shown one step earlier, as its bands. \
     [Choosing a front-end](compare.md) gives advice, and [the last table](#all-presets) lists \
     every preset.",
    "To draw one yourself, run `cepstra plot features AUDIO -p PRESET -o picture.png`. Add `--set \
     output=log-bands` for the bands.",
    "`cargo xtask docs --pictures` generates this page, so do not edit it by hand.",
];

/// A heading, what to look for, and the presets that are drawn.
const PARTS: [(&str, &str, &[Preset]); 7] = [
    (
        "DFT cepstra",
        "These [differ in their filterbank](front-ends.md#dft-cepstra). Mel filters give most of \
         the rows to low frequencies, and linear filters give each frequency the same room.",
        &[Mfcc, LfccFb40, HfccFb40],
    ),
    (
        "Perceptual linear prediction",
        "[PLP](front-ends.md#plp) fits an all-pole model to a root of the bands. They are shown \
         here before that root, in dB. RASTA keeps what changes in each band, and removes what is \
         steady.",
        &[Plp, RplpDense, RastaPlp],
    ),
    (
        "Spectral envelopes",
        "An [all-pole envelope](front-ends.md#lp-and-mvdr-envelopes) takes the place of the \
         periodogram, and smooths away the harmonics of the voice.",
        &[Lp, ScaledMvdr],
    ),
    (
        "Wavelet packets and Teager energy",
        "These use no FFT. [Wavelet packets](front-ends.md#wavelet-packets) split each frame by a \
         tree of filters, and [Teager energy](front-ends.md#teager-energy) is measured on the \
         outputs of band-pass filters.",
        &[Sbc, Owpf, Tecc100],
    ),
    (
        "Front-ends for noise",
        "These [estimate the noise and suppress it](front-ends.md#robust). The sample is clean, so \
         here they only flatten the pauses.",
        &[Robust, Pncc],
    ),
    (
        "Toolkits and models",
        "These give [the numbers that another tool or a model expects](models.md).",
        &[KaldiFbank80, Whisper80, LibrosaMel, LibrosaPcen],
    ),
    (
        "Pitch",
        "The [pitch track](pitch.md) is the red line over the spectrogram.",
        &[Pitch, LibrosaPyin],
    ),
];

/// A file in `docs/gallery`, and the arguments of `cepstra plot` that draw it.
pub struct Picture {
    pub file: String,
    pub arguments: String,
    caption: String,
}

fn pictures_of(preset: Preset) -> Vec<Picture> {
    let subject = if preset.family() == "pitch" { "pitch" } else { "features" };
    let output = Picture {
        file: format!("{preset}.png"),
        arguments: format!("{subject} -p {preset}"),
        caption: format!("The output of {preset}"),
    };
    if preset.config().output != cepstra_features::Tap::Cepstra {
        return vec![output];
    }
    // After PLP's cube root, all but the loudest bands would be dark.
    let step = if preset.family() == "plp" { "bands" } else { "log-bands" };
    let bands = Picture {
        file: format!("{preset}-bands.png"),
        arguments: format!("features -p {preset} --set output={step}"),
        caption: format!("The bands of {preset}"),
    };
    vec![bands, output]
}

pub fn pictures() -> impl Iterator<Item = Picture> {
    PARTS.iter().flat_map(|(.., presets)| presets.iter().copied().flat_map(pictures_of))
}

pub fn page() -> Result<String> {
    let mut text = "# Gallery\n\n".to_owned() + &OPENING.map(paragraph).concat();
    for (heading, remark, presets) in PARTS {
        text += &format!("## {heading}\n\n{}", paragraph(remark));
        for &preset in presets {
            text += &paragraph(&format!("**`{preset}`**: {}.", preset.summary()));
            for Picture { file, caption, .. } in pictures_of(preset) {
                text += &format!("![{caption}](gallery/{file})\n");
            }
            text += "\n";
        }
    }
    let mut rows = Vec::new();
    for preset in Preset::ALL {
        let extractor = build_at_any_rate(&preset.config())?;
        let streams = if extractor.stream().is_ok() { "yes" } else { "no" };
        let values = extractor.values_per_frame().to_string();
        rows.push([format!("`{preset}`"), values, streams.into(), preset.summary().into()]);
    }
    text += "## All presets\n\n";
    text += &paragraph(
        "`cepstra presets` prints this list. A preset that streams can give each frame as soon as \
         its samples have arrived. The names in brackets are those of [the \
         papers](front-ends.md#sources).",
    );
    text += &table(["Preset", "Values in a frame", "Streams", "What it is"], &rows);
    Ok(text.trim_end().to_owned() + "\n")
}
