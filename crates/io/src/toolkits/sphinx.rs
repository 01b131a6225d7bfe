//! Sphinx's `feat.params`: pairs of `-key value`.

use cepstra_features::{Length, Preset};

use super::keys::{Keys, set, uncommented};
use super::{LoadedConfig, check_preset};
use crate::{Error, Result, text};

/// The decoder applies these to the cepstra that it reads, so they are not part of a feature file.
const FOR_THE_DECODER: &str =
    "-feat -agc -agcthresh -cmn -cmninit -varnorm -svspec -model -lda -ldadim -ceplen";

const HARMLESS: &str =
    "-vad_threshold -vad_prespeech -vad_postspeech -vad_startspeech -verbose -warp_type";

pub(super) fn import(text: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    check_preset(preset, "Sphinx")?;
    let mut keys = Keys::default();
    let mut words = text::lines(text).flat_map(|(number, line)| {
        uncommented(line).split_whitespace().map(move |word| (number, word))
    });
    while let Some((number, key)) = words.next() {
        let (_, value) = words
            .next()
            .ok_or_else(|| Error::at_line(number, format_args!("{key} has no value")))?;
        keys.insert(number, key.to_lowercase(), value);
    }

    let mut loaded = LoadedConfig::from(Preset::SphinxMfcc.config());
    let config = &mut loaded.config;
    // The file belongs to a model, which was trained at one rate.
    config.signal.sample_rate = keys.count("-samprate")?.unwrap_or(16_000).into();
    for (theirs, ours) in
        [("-alpha", "signal.pre_emphasis"), ("-lowerf", "bank.low_hz"), ("-upperf", "bank.high_hz")]
    {
        set(config, ours, keys.number(theirs)?)?;
    }
    for (theirs, ours) in
        [("-nfft", "spectrum.fft_size"), ("-nfilt", "bank.count"), ("-ncep", "cepstra.count")]
    {
        set(config, ours, keys.count::<u32>(theirs)?)?;
    }
    for (theirs, ours, [on, off]) in [
        ("-remove_dc", "frame.remove_dc", ["true", "false"]),
        ("-remove_noise", "band_filter.kind", ["denoise", "none"]),
        ("-round_filters", "bank.edge_rule", ["nearest-bin", "exact"]),
        ("-unit_area", "bank.normalise", ["area", "none"]),
        ("-logspec", "output", ["log-bands", "cepstra"]),
        // Sphinx adds 1 to a quarter of the samples; this noise has the same variance.
        ("-dither", "signal.dither", ["0.433", "0"]),
    ] {
        set(config, ours, keys.switch(theirs)?.map(|is_on| if is_on { on } else { off }))?;
    }
    set(config, "signal.seed", keys.count::<i64>("-seed")?.filter(|&seed| seed >= 0))?;
    set(config, "frame.length", keys.number("-wlen")?.map(|seconds| Length::Ms(seconds * 1e3)))?;
    set(config, "frame.hop", keys.number("-frate")?.map(|rate| Length::Ms(1e3 / rate)))?;
    set(
        config,
        "cepstra.scaling",
        keys.choice(
            "-transform",
            &[("legacy", "sphinx-legacy"), ("dct", "orthonormal"), ("htk", "uniform")],
        )?,
    )?;
    // Sphinx halves the length in whole numbers, which gives an odd one another height.
    set(
        config,
        "cepstra.lifter",
        keys.take_with("-lifter", "an even number", |value| {
            value.parse::<u32>().ok().filter(|length| length % 2 == 0)
        })?,
    )?;
    if keys.switch("-remove_silence")? == Some(true) {
        loaded
            .notes
            .push("-remove_silence is left to the decoder: cepstra keeps every frame".into());
    }
    keys.take_with(
        "-input_endian",
        "only `little`; give big-endian samples with --raw-encoding s16be",
        |order| (order == "little").then_some(()),
    )?;
    keys.require_off(&["-doublebw", "-smoothspec"])?;
    keys.ignore(FOR_THE_DECODER);
    keys.ignore(HARMLESS);
    keys.finish("in Sphinx's parameters")?;
    Ok(loaded)
}
