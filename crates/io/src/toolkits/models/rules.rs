//! How a value of `transformers` becomes one of our keys.

use cepstra_features::{Auto, Length};
use cepstra_files::Result;

use super::values::Import;

/// Most have their key, its default, and our key.
pub(super) enum Rule {
    Count(&'static str, u32, &'static str),
    Number(&'static str, f64, &'static str),
    TopEdge(&'static str, f64),
    Samples(&'static str, u32, &'static str),
    Milliseconds(&'static str, f64, &'static str),
    Seconds(&'static str, f64, &'static str),
    /// Their names with ours, the default first.
    Choice(&'static str, &'static [(&'static str, &'static str)], &'static str),
    /// Their key, and its default, which is all that we can follow.
    Only(&'static str, &'static str),
    /// TOML for what the class fixes and its preset does not.
    Always(&'static str),
    /// Values that need arithmetic, or depend on each other.
    Own(fn(&mut Import) -> Result<()>),
}

impl Rule {
    pub fn apply(&self, import: &mut Import) -> Result<()> {
        match *self {
            Self::Count(theirs, default, ours) => {
                import.set(theirs, ours, import.whole(theirs, default)?)
            }
            Self::Number(theirs, default, ours) => {
                import.set_exact(theirs, ours, import.number(theirs, default)?)
            }
            Self::TopEdge(theirs, default) => {
                import.set_top_edge(theirs, import.number(theirs, default)?)
            }
            Self::Only(theirs, allowed) => import.only(theirs, allowed),
            Self::Samples(theirs, default, ours) => {
                import.set_samples(theirs, ours, import.whole(theirs, default)?.into())
            }
            Self::Milliseconds(theirs, default, ours) => {
                import.set(theirs, ours, Length::Ms(import.number(theirs, default)?))
            }
            Self::Seconds(theirs, default, ours) => {
                import.set(theirs, ours, Length::Ms(1e3 * import.number(theirs, default)?))
            }
            Self::Choice(theirs, choices, ours) => {
                import.set(theirs, ours, import.choice(theirs, choices)?)
            }
            Self::Always(changes) => Ok(import.loaded.config.apply_toml(changes)?),
            Self::Own(apply) => apply(import),
        }
    }
}

pub(super) fn even_fft(import: &mut Import) -> Result<()> {
    import.require_even("n_fft", import.whole("n_fft", 0)?)
}

pub(super) fn zeros_on_the_right(import: &mut Import) -> Result<()> {
    let value = import.number("padding_value", 0.0)?;
    import.require(value == 0.0, "padding_value", "it pads the signal with zeros only")?;
    on_the_right(import)
}

fn on_the_right(import: &Import) -> Result<()> {
    import.only("padding_side", "right")
}

pub(super) fn dither(import: &mut Import) -> Result<()> {
    let deviation = import.number("dither", 0.0)?;
    if deviation != 0.0 {
        import.note("`dither` adds noise: cepstra's is as strong as that of transformers, but is not the same");
    }
    import.set_exact("dither", "signal.dither", deviation)
}

pub(super) fn optional_pre_emphasis(import: &mut Import) -> Result<()> {
    let factor = import.optional("preemphasis", Some(0.97))?;
    import.set_exact("preemphasis", "signal.pre_emphasis", factor.unwrap_or(0.0))
}

/// `torch.stft` centres the window in the FFT, so one of odd length starts a sample early.
pub(super) fn centred_window(import: &mut Import) -> Result<()> {
    let length = import.whole("win_length", 400)?;
    import.loaded.config.frame.extend = [(length % 2) as i32, 0];
    import.set_samples("win_length", "frame.length", length.into())
}

pub(super) fn at_least_min_length(import: &mut Import) -> Result<()> {
    let least = import.number("min_length", 8000.0)?;
    if least > import.number("chunk_length", 30.0)? * f64::from(import.rate) {
        import.set_samples("min_length", "signal.duration", least)?;
    }
    Ok(())
}

pub(super) fn frames_in_blocks(import: &mut Import) -> Result<()> {
    let block = 2 * u64::from(import.whole("n_window", 50)?);
    import.set("n_window", "pad.multiple", block.max(1))
}

/// The floor lies 80 dB below a fixed peak, or else below the clip's own.
pub(super) fn fixed_peak(import: &mut Import) -> Result<()> {
    const KEY: &str = "global_log_mel_max";
    let peak = import.optional(KEY, Some(1.5))?;
    let floor = peak.map_or(0.0, |peak| 10_f64.powf(peak - 8.0));
    import.set_exact(KEY, "compression.floor", floor.max(1e-10))?;
    import.set(KEY, "compression.dynamic_range_db", if peak.is_some() { "auto" } else { "80" })
}

/// It pads to an even number of frames, whatever the stride.
pub(super) fn seamless_stride(import: &mut Import) -> Result<()> {
    on_the_right(import)?;
    let stride = import.whole("stride", 2)?;
    import.set("stride", "splice.step", stride)?;
    import.set("stride", "splice.after", stride.saturating_sub(1))?;
    import.loaded.config.splice.multiple = Auto::Is(2);
    import.loaded.config.splice.drop_last = true;
    import.set_exact("padding_value", "splice.fill", import.number("padding_value", 0.0)?)
}

pub(super) fn ast_statistics(import: &mut Import) -> Result<()> {
    if !import.switch("do_normalize", true)? {
        import.loaded.config.affine = Default::default();
        return Ok(());
    }
    import.set_exact("mean", "affine.shift", [-import.number("mean", -4.2677393)?])?;
    import.set_exact("std", "affine.scale", [0.5 / import.number("std", 4.5689974)?])
}

pub(super) fn cepstral_normalisation(import: &mut Import) -> Result<()> {
    // The key is misspelt in transformers.
    let is_on = import.switch("do_ceptral_normalize", true)?;
    let of_means = is_on && import.switch("normalize_means", true)?;
    let of_variances = is_on && import.switch("normalize_vars", true)?;
    let reason = "it normalises variances only together with means";
    import.require(of_means || !of_variances, "normalize_means", reason)?;
    let moments = match (of_means, of_variances) {
        (_, true) => "mean-var",
        (true, false) => "mean",
        (false, false) => "none",
    };
    import.set("normalize_means", "normalise.moments", moments)
}

pub(super) fn low_frame_rate(import: &mut Import) -> Result<()> {
    const KEY: &str = "num_frames_lfr";
    let others = i64::from(import.whole(KEY, 7)?) - 1;
    import.set(KEY, "splice.before", others / 2)?;
    import.set(KEY, "splice.after", others - others / 2)
}

pub(super) fn granite_unread(import: &mut Import) -> Result<()> {
    for (key, default) in [("n_fft", 512), ("win_length", 400), ("hop_length", 160), ("n_mels", 80)]
    {
        let saved = import.get("melspec_kwargs").and_then(|all| all.get(key));
        let used = import.whole(key, default)?.into();
        import.note_if_unread(&format!("melspec_kwargs.{key}"), saved, used, key);
    }
    Ok(())
}

pub(super) fn gemma3n(import: &mut Import) -> Result<()> {
    gemma_frames(import, 32.0, true)?;
    gemma_levels(import, 0.97)
}

pub(super) fn gemma4(import: &mut Import) -> Result<()> {
    on_the_right(import)?;
    let length = gemma_frames(import, 20.0, false)?;
    import.loaded.config.frame.extend[0] = (length / 2.0) as i32;
    gemma_levels(import, 0.0)
}

/// Gives the frame's length in samples.
fn gemma_frames(import: &mut Import, default_ms: f64, doubles_fft: bool) -> Result<f64> {
    let samples = |ms: f64| (f64::from(import.rate) * ms / 1e3).round_ties_even();
    let length = samples(import.number("frame_length_ms", default_ms)?);
    let hop = samples(import.number("hop_length_ms", 10.0)?);
    import.set_samples("frame_length_ms", "frame.length", length)?;
    import.set_samples("hop_length_ms", "frame.hop", hop)?;
    import.note_if_unread("frame_length", import.get("frame_length"), length, "frame_length_ms");
    import.note_if_unread("hop_length", import.get("hop_length"), hop, "hop_length_ms");
    let size = if import.switch("fft_overdrive", doubles_fft)? { "double" } else { "auto" };
    import.set("fft_overdrive", "spectrum.fft_size", size)?;
    Ok(length)
}

fn gemma_levels(import: &mut Import, default_pre_emphasis: f64) -> Result<()> {
    let scale = import.number("input_scale_factor", 1.0)?;
    import.set_exact("input_scale_factor", "signal.scale", scale)?;
    import.loaded.config.signal.dither *= scale;

    let factor = import.number("preemphasis", default_pre_emphasis)?.max(0.0);
    if factor == 0.0 || import.switch("preemphasis_htk_flavor", true)? {
        import.set_exact("preemphasis", "frame.pre_emphasis", factor)?;
    } else {
        // Each frame then starts a sample later, and uses the one that follows it.
        let frame = &mut import.loaded.config.frame;
        frame.pre_emphasis = 0.0;
        frame.extend = [frame.extend[0] - 1, 0];
        import.set_exact("preemphasis", "signal.pre_emphasis", factor)?;
    }

    if let Some(means) = import.list("per_bin_mean")? {
        let shifts: Vec<f64> = means.iter().map(|mean| -mean).collect();
        import.set_exact("per_bin_mean", "affine.shift", shifts)?;
    }
    divide_by(import, "per_bin_stddev")
}

pub(super) fn clvp_norms(import: &mut Import) -> Result<()> {
    divide_by(import, "mel_norms")
}

fn divide_by(import: &mut Import, key: &'static str) -> Result<()> {
    let Some(divisors) = import.list(key)? else { return Ok(()) };
    let scales: Vec<f64> = divisors.iter().map(|divisor| divisor.recip()).collect();
    import.set_exact(key, "affine.scale", scales)
}

pub(super) fn speecht5(import: &mut Import) -> Result<()> {
    import.note("these are SpeechT5's features for `audio_target`; its `audio` input is the waveform itself");
    Ok(())
}

pub(super) fn univnet(import: &mut Import) -> Result<()> {
    let length = import.whole("win_length", 1024)?;
    let automatic = u64::from(length).next_power_of_two() as f64;
    let size = import.optional("filter_length", Some(1024.0))?.unwrap_or(automatic);
    let reason = "transformers itself needs it to equal `win_length`";
    import.require(size == f64::from(length), "filter_length", reason)?;
    import.require_even("win_length", length)?;
    let is_centred = import.switch("center", false)?;
    import.require(!is_centred, "center", "it would mirror the signal's ends twice")?;
    if let Some(hz) = import.optional("fmax", None)? {
        import.set_top_edge("fmax", hz)?;
    }
    let factor = import.number("compression_factor", 1.0)?;
    import.require(factor > 0.0, "compression_factor", "it must be above 0")?;
    import.set_exact("compression_factor", "compression.offset", factor.ln())?;
    if import.switch("do_normalize", false)? {
        let least = import.number("normalize_min", -11.512925148010254)?;
        let most = import.number("normalize_max", 2.3143386840820312)?;
        import.set_exact("normalize_min", "affine.shift", [-(least + most) / 2.0])?;
        import.set_exact("normalize_max", "affine.scale", [2.0 / (most - least)])?;
    }
    Ok(())
}
