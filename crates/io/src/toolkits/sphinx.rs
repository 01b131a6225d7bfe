//! Sphinx's `feat.params`: pairs of `-key value`.

use cepstra_features::{Auto, Config, Length, Preset};
use cepstra_files::{Error, Result, text};

use super::LoadedConfig;
use super::keys::{Keys, check_preset, set, uncommented};

/// The decoder applies these to the cepstra that it reads, so they are not part of a feature file.
const FOR_THE_DECODER: &str =
    "-feat -agc -agcthresh -cmn -cmninit -varnorm -svspec -model -lda -ldadim -ceplen";

const DEFAULT_RATE: u32 = 16_000;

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

    let unstated = ["-remove_noise", "-nfft"].into_iter().filter(|key| !keys.has(key));
    let mut unstated: Vec<&str> = unstated.collect();
    let fft_size = keys.count::<u32>("-nfft")?;
    // Only PocketSphinx 5 takes a size of 0.
    let usual = if fft_size == Some(0) { Preset::PocketsphinxMfcc } else { Preset::SphinxMfcc };
    let program = preset.unwrap_or(usual);

    let mut loaded = LoadedConfig::from(program.config());
    let config = &mut loaded.config;
    let top_hz = keys.number("-upperf")?;
    set(config, "bank.high_hz", top_hz)?;
    let is_narrow = top_hz.is_some_and(|hz| hz > 0.0 && hz <= 4000.0);
    // A model is trained at one rate, and one for telephone speech often leaves it to the call.
    match keys.count("-samprate")? {
        None if is_narrow => config.signal.highest_rate = DEFAULT_RATE.into(),
        rate => config.signal.sample_rate = rate.unwrap_or(DEFAULT_RATE).into(),
    }
    let size = |size: u32| if size == 0 { "auto".into() } else { size.to_string() };
    set(config, "spectrum.fft_size", fft_size.map(size))?;
    for (theirs, ours) in [("-alpha", "signal.pre_emphasis"), ("-lowerf", "bank.low_hz")] {
        set(config, ours, keys.number(theirs)?)?;
    }
    for (theirs, ours) in [("-nfilt", "bank.count"), ("-ncep", "cepstra.count")] {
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
        "only `little`; give big-endian samples with `Options::raw_encoding = s16be`",
        |order| (order == "little").then_some(()),
    )?;
    keys.require_off(&["-doublebw", "-smoothspec"])?;
    keys.ignore(FOR_THE_DECODER);
    keys.ignore(HARMLESS);
    keys.finish("in Sphinx's parameters")?;
    unstated.retain(|&key| key != "-nfft" || !has_usual_fft(&loaded.config));
    if preset.is_none() && !unstated.is_empty() {
        loaded.notes.push(which_program(program, &unstated));
    }
    Ok(loaded)
}

/// Whether both programs would choose 512 points.
fn has_usual_fft(config: &Config) -> bool {
    let Auto::Is(rate) = config.signal.sample_rate else { return false };
    config.frame.framing(rate).is_ok_and(|framing| framing.length().next_power_of_two() == 512)
}

fn which_program(program: Preset, unstated: &[&str]) -> String {
    let mut programs = [
        ("sphinx_fe", Preset::SphinxMfcc, ["yes", "512"]),
        ("PocketSphinx 5", Preset::PocketsphinxMfcc, ["no", "0"]),
    ];
    programs.sort_by_key(|&(_, preset, _)| preset != program);
    let [(followed, _, [noise, fft]), (other, other_preset, _)] = programs;
    let with_value = |&key: &&str| format!("{key} {}", if key == "-nfft" { fft } else { noise });
    format!(
        "the file leaves out {}, so cepstra follows {followed}, which takes {}; for {other}, also \
         give the preset {other_preset}",
        unstated.join(" and "),
        unstated.iter().map(with_value).collect::<Vec<_>>().join(" "),
    )
}
