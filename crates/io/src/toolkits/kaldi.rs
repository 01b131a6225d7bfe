//! Kaldi's `mfcc.conf`, `fbank.conf`, `plp.conf`, `spectrogram.conf` and `vad.conf`: one
//! `--key=value` a line.

use cepstra_features::energy::{EnergyPosition, EnergySource};
use cepstra_features::engine::{Edges, Padding, Window};
use cepstra_features::{Auto, Config, Length, Preset, Tap};
use cepstra_files::{Error, Result, text};

use super::LoadedConfig;
use super::keys::{Keys, check_preset, set, uncommented};
use crate::Channel;

const VAD_KEYS: [(&str, &str); 4] = [
    ("--vad-energy-threshold", "vad.energy_threshold"),
    ("--vad-energy-mean-scale", "vad.energy_mean_scale"),
    ("--vad-frames-context", "vad.frames_context"),
    ("--vad-proportion-threshold", "vad.proportion_threshold"),
];

pub(super) fn import(text: &str, file_name: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    check_preset(preset, "Kaldi")?;
    let mut keys = Keys::default();
    for (number, line) in text::lines(text) {
        let (key, value) = uncommented(line).split_once('=').unwrap_or((uncommented(line), ""));
        keys.insert(number, key.trim().to_lowercase().replace('_', "-"), value);
    }
    let preset = preset.or_else(|| program(&keys, file_name)).ok_or_else(|| {
        Error::content("this Kaldi file does not say which program it is for; name a preset such as kaldi-mfcc, kaldi-fbank or kaldi-plp")
    })?;

    let mut loaded = LoadedConfig::from(preset.config());
    let config = &mut loaded.config;
    frames(&mut keys, config)?;
    energy(&mut keys, config)?;
    if preset == Preset::KaldiSpectrogram {
        keys.require_off(&["--return-raw-fft"])?;
    } else if preset == Preset::KaldiVad {
        voice_activity(&mut keys, config)?;
    } else {
        bank(&mut keys, config)?;
        outputs(&mut keys, config, preset)?;
    }
    set(
        config,
        "normalise.moments",
        keys.switch("--subtract-mean")?.map(|on| if on { "mean" } else { "none" }),
    )?;
    loaded.takes_first_channel = true;
    if let Some(index) = keys.count::<i64>("--channel")?.and_then(|index| index.try_into().ok()) {
        loaded.run.channel = Some(Channel::Index(index));
    }
    keys.take_with("--min-duration", "only 0, as it never drops an utterance", |value| {
        (value.parse() == Ok(0.0)).then_some(())
    })?;
    keys.ignore("--allow-downsample --allow-upsample --max-feature-vectors --debug-mel --output-format --write-utt2dur --verbose --print-args");
    keys.finish(format_args!("with {preset}"))?;
    Ok(loaded)
}

fn program(keys: &Keys, file_name: &str) -> Option<Preset> {
    let programs: [(&str, &[&str], Preset); 4] = [
        ("plp", &["--lpc-order", "--compress-factor", "--cepstral-scale"], Preset::KaldiPlp),
        ("mfcc", &["--num-ceps", "--cepstral-lifter"], Preset::KaldiMfcc),
        ("fbank", &["--use-log-fbank", "--use-power"], Preset::KaldiFbank),
        ("spectrogram", &["--return-raw-fft"], Preset::KaldiSpectrogram),
    ];
    // No other program has these keys, whatever the file is called.
    if VAD_KEYS.iter().any(|(theirs, _)| keys.has(theirs)) {
        return Some(Preset::KaldiVad);
    }
    let by_name = programs.iter().find(|(name, ..)| file_name.contains(name));
    by_name
        .or_else(|| programs.iter().find(|(_, own, _)| own.iter().any(|key| keys.has(key))))
        .map(|&(.., preset)| preset)
}

fn frames(keys: &mut Keys, config: &mut Config) -> Result<()> {
    config.signal.sample_rate = keys.count("--sample-frequency")?.map_or(Auto::Auto, Auto::Is);
    set(config, "signal.dither", keys.number("--dither")?)?;
    // Kaldi holds times in f32 and rounds down, so 20.3 ms is a little less than that.
    let time = |ms: f64| Length::Ms(f64::from(ms as f32));
    set(config, "frame.length", keys.number("--frame-length")?.map(time))?;
    set(config, "frame.hop", keys.number("--frame-shift")?.map(time))?;
    set(config, "frame.pre_emphasis", keys.number("--preemphasis-coefficient")?)?;
    set(config, "frame.remove_dc", keys.switch("--remove-dc-offset")?)?;
    set(
        config,
        "spectrum.fft_size",
        keys.switch("--round-to-power-of-two")?.map(|on| if on { "auto" } else { "frame" }),
    )?;
    if keys.switch("--snip-edges")? == Some(false) {
        (config.frame.edges, config.frame.padding) = (Edges::MidHop, Padding::Symmetric);
    }
    let blackman = keys.number("--blackman-coeff")?.unwrap_or(0.42);
    let windows = [
        ("povey", Window::Povey),
        ("hamming", Window::Hamming),
        ("hanning", Window::Hann),
        ("rectangular", Window::Rectangular),
        ("sine", Window::Sine),
        ("blackman", Window::CosineSum([blackman, 0.5, 0.5 - blackman])),
    ];
    config.frame.window = keys.choice("--window-type", &windows)?.unwrap_or(Window::Povey);
    Ok(())
}

fn bank(keys: &mut Keys, config: &mut Config) -> Result<()> {
    set(config, "bank.count", keys.count::<u32>("--num-mel-bins")?)?;
    for (theirs, ours) in [
        ("--low-freq", "bank.low_hz"),
        ("--high-freq", "bank.high_hz"),
        ("--vtln-low", "vtln.low_hz"),
        ("--vtln-high", "vtln.high_hz"),
        ("--vtln-warp", "vtln.warp"),
    ] {
        set(config, ours, keys.number(theirs)?)?;
    }
    Ok(())
}

fn voice_activity(keys: &mut Keys, config: &mut Config) -> Result<()> {
    VAD_KEYS.iter().try_for_each(|(theirs, ours)| set(config, ours, keys.number(theirs)?))
}

fn energy(keys: &mut Keys, config: &mut Config) -> Result<()> {
    config.energy.floor = config.energy.floor.max(keys.number("--energy-floor")?.unwrap_or(0.0));
    if keys.switch("--raw-energy")? == Some(false) {
        config.energy.source = EnergySource::Windowed;
    }
    Ok(())
}

fn outputs(keys: &mut Keys, config: &mut Config, preset: Preset) -> Result<()> {
    let has_cepstra = config.output == Tap::Cepstra;
    let with_energy = keys.switch("--use-energy")?.unwrap_or(has_cepstra);
    let as_htk = keys.switch("--htk-compat")?.unwrap_or(false);
    config.energy.position = match (with_energy, as_htk, has_cepstra) {
        (false, ..) => EnergyPosition::None,
        (true, true, _) => EnergyPosition::Last,
        (true, false, true) => EnergyPosition::ReplaceFirst,
        (true, false, false) => EnergyPosition::First,
    };
    if !has_cepstra {
        set(config, "spectrum.magnitude", keys.switch("--use-power")?.map(|power| !power))?;
        return set(
            config,
            "output",
            keys.switch("--use-log-fbank")?.map(|log| if log { "log-bands" } else { "bands" }),
        );
    }

    // In HTK's order c0 comes last, or gives way to the energy there.
    let count: u32 = keys.count("--num-ceps")?.unwrap_or(13);
    set(config, "cepstra.count", Some(count.saturating_sub(u32::from(as_htk && with_energy))))?;
    set(config, "cepstra.c0", as_htk.then_some(if with_energy { "drop" } else { "last" }))?;
    set(config, "cepstra.lifter", keys.number("--cepstral-lifter")?)?;
    if preset == Preset::KaldiPlp {
        set(config, "cepstra.order", keys.count::<u32>("--lpc-order")?)?;
        set(config, "compression.exponent", keys.number("--compress-factor")?)?;
        set(config, "cepstra.gain", keys.number("--cepstral-scale")?)
    } else {
        set(config, "cepstra.scaling", as_htk.then_some("uniform"))
    }
}
