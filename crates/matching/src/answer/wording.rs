//! A change of one key, in plain words.

/// What each key decides.
const SUBJECTS: &[(&str, &str)] = &[
    ("output", "the output"),
    ("signal.sample_rate", "the sample rate"),
    ("signal.duration", "the length that a clip is cut or padded to"),
    ("signal.scale", "the factor on samples in [−1, 1)"),
    ("signal.dither", "the dither"),
    ("signal.pre_emphasis", "the pre-emphasis of the whole signal"),
    ("frame.length", "the frame length"),
    ("frame.hop", "the hop"),
    ("frame.sample_period", "the rate that the samples are taken to have"),
    ("frame.edges", "the rule for the first and last frames"),
    ("frame.extend", "the number of samples added at each end"),
    ("frame.padding", "the padding beyond the ends"),
    ("frame.pre_emphasis", "the pre-emphasis within each frame"),
    ("frame.window", "the window"),
    ("spectrum.kind", "the spectrum"),
    ("spectrum.fft_size", "the FFT size"),
    ("spectrum.magnitude", "the spectrum"),
    ("spectrum.add", "the constant added to each power"),
    ("bank.kind", "the filterbank"),
    ("bank.count", "the number of filters"),
    ("bank.low_hz", "the lowest frequency in Hz"),
    ("bank.high_hz", "the highest frequency in Hz"),
    ("bank.scale", "the frequency scale"),
    ("bank.slope_axis", "the axis on which the filters' sides are straight"),
    ("bank.edge_rule", "the rule that puts the filters' corners on bins"),
    ("bank.normalise", "the filters' normalisation"),
    ("vtln.warp", "the warp of the frequencies"),
    ("band_filter.kind", "the filter along time"),
    ("level.kind", "the normalisation of the level"),
    ("weighting.loudness", "the loudness curve"),
    ("compression.kind", "the compression"),
    ("compression.unit", "the logarithm's unit"),
    ("compression.floor", "the floor"),
    ("compression.add", "the constant added before the logarithm"),
    ("compression.dynamic_range_db", "the range in dB below the clip's peak"),
    ("compression.gain", "the factor on the logarithm"),
    ("compression.offset", "the constant added after the logarithm"),
    ("compression.exponent", "the exponent"),
    ("cepstra.kind", "the step to cepstra"),
    ("cepstra.count", "the number of cepstra"),
    ("cepstra.c0", "the place of c0"),
    ("cepstra.lifter", "the lifter"),
    ("cepstra.scaling", "the DCT's scaling"),
    ("energy.position", "the place of the log energy"),
    ("energy.source", "what the energy is taken from"),
    ("energy.floor", "the energy's floor"),
    ("normalise.moments", "the normalisation of each clip"),
    ("deltas.order", "the number of orders of deltas"),
    ("deltas.width", "the number of frames on each side of a delta"),
    ("deltas.rule", "the rule for deltas"),
    ("splice.before", "the number of earlier frames in a stack"),
    ("splice.after", "the number of later frames in a stack"),
    ("splice.step", "the number of hops from stack to stack"),
    ("splice.padding", "the padding of the last stack"),
    ("pad.frames", "the fixed number of frames"),
    ("pad.extra", "the number of frames of zeros at the end"),
    ("affine.shift", "the final shift"),
    ("affine.scale", "the final factor"),
];

/// Switches: the words before and after the place of a "not".
const SWITCHES: &[(&str, &str, &str)] = &[
    ("frame.remove_dc", "each frame's mean is", "removed"),
    ("spectrum.divide_by_size", "the power is", "divided by the FFT size"),
    ("bank.allow_empty", "filters are", "allowed to cover no bin"),
    ("bank.symmetric", "the filters are", "symmetric in Hz"),
    ("compression.relative_to_peak", "the values are", "relative to the clip's peak"),
    ("cepstra.lifter_from_one", "the lifter is", "counted from 1, as librosa counts it"),
    ("energy.normalise_to_peak", "the energy is", "relative to the clip's peak"),
    ("normalise.unbiased", "the variance is", "divided by n − 1"),
    ("normalise.after_deltas", "the deltas are", "normalised with the rest"),
    ("splice.drop_last", "a short last stack is", "dropped"),
];

/// Values whose meaning is not in their spelling.
const VALUES: &[(&str, &str, &str)] = &[
    ("signal.sample_rate", "auto", "the recording's"),
    ("signal.duration", "auto", "none"),
    ("frame.sample_period", "exact", "their own"),
    ("spectrum.fft_size", "auto", "the next power of two"),
    ("spectrum.fft_size", "frame", "the frame length"),
    ("spectrum.magnitude", "true", "the magnitude"),
    ("spectrum.magnitude", "false", "the power"),
    ("bank.high_hz", "0", "Nyquist"),
    ("bank.scale", "mel", "HTK's mel"),
    ("bank.scale", "slaney-mel", "Slaney's mel"),
    ("bank.slope_axis", "hz", "Hz"),
    ("compression.unit", "db", "dB"),
    ("bank.slope_axis", "scale", "the frequency scale"),
    ("compression.dynamic_range_db", "auto", "unlimited"),
    ("pad.frames", "auto", "none"),
];

pub fn describe(key: &str, from: Option<&str>, to: &str) -> String {
    if let Some((_, before, after)) = SWITCHES.iter().find(|own| own.0 == key) {
        return format!("{before} {}{after}", if to == "true" { "" } else { "not " });
    }
    let subject = SUBJECTS.iter().find(|own| own.0 == key).map_or(key, |own| own.1);
    match from {
        Some(from) => format!("{subject} is {}, not {}", plain(key, to), plain(key, from)),
        None => format!("{subject} is {}", plain(key, to)),
    }
}

fn plain(key: &str, value: &str) -> String {
    let value = value.trim_matches('"');
    let value = value.strip_suffix(".0").unwrap_or(value);
    if let Some(known) = VALUES.iter().find(|own| (own.0, own.1) == (key, value)) {
        return known.2.into();
    }
    if let Some(rate) = value.strip_prefix("{ hz = ") {
        return rate.replace('}', "Hz");
    }
    match value.matches(',').count() {
        _ if value == "[]" => "none".into(),
        0 | 1 => value.into(),
        commas => format!("a list of {} values", commas + 1),
    }
}
