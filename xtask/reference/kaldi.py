"""Kaldi's features and the models built on them, by kaldi-native-fbank."""

import random
from functools import partial
from typing import Any

import kaldi_native_fbank as knf
import numpy as np

from .case import Array, Case, Judge, Tolerance, versions

# Kaldi's flags, and where kaldi-native-fbank keeps those that it names otherwise.
FIELDS = {
    "sample-frequency": "frame_opts.samp_freq",
    "frame-length": "frame_opts.frame_length_ms",
    "frame-shift": "frame_opts.frame_shift_ms",
    "dither": "frame_opts.dither",
    "preemphasis-coefficient": "frame_opts.preemph_coeff",
    "remove-dc-offset": "frame_opts.remove_dc_offset",
    "window-type": "frame_opts.window_type",
    "blackman-coeff": "frame_opts.blackman_coeff",
    "round-to-power-of-two": "frame_opts.round_to_power_of_two",
    "snip-edges": "frame_opts.snip_edges",
    "num-mel-bins": "mel_opts.num_bins",
    "low-freq": "mel_opts.low_freq",
    "high-freq": "mel_opts.high_freq",
}


def compute(x: Array, rate: int, kind: str, flags: dict[str, Any], scale: float = 32768) -> Array:
    options = knf.MfccOptions() if kind == "mfcc" else knf.FbankOptions()
    for flag, value in {"dither": 0, "sample-frequency": rate, **flags}.items():
        group, _, field = FIELDS.get(flag, flag.replace("-", "_")).rpartition(".")
        setattr(getattr(options, group) if group else options, field, value)
    online = knf.OnlineMfcc(options) if kind == "mfcc" else knf.OnlineFbank(options)
    online.accept_waveform(rate, (x * scale).tolist())
    online.input_finished()
    frames = [online.get_frame(t) for t in range(online.num_frames_ready)]
    return np.array(frames, np.float32).reshape(len(frames), online.dim)


def fbank80(x: Array, rate: int, flags: dict[str, Any], scale: float = 32768) -> Array:
    return compute(x, rate, "fbank", {"num-mel-bins": 80, **flags}, scale)


def wespeaker(x: Array, rate: int) -> Array:
    features = fbank80(x, rate, {"window-type": "hamming"})
    return features - features.mean(0, np.float64).astype(np.float32) if len(features) else features


def paraformer(x: Array, rate: int) -> Array:
    features = fbank80(x, rate, {"window-type": "hamming"})
    rows = np.arange(0, len(features), 6)[:, None] + np.arange(-3, 4)
    return features[rows.clip(0, len(features) - 1)].reshape(-1, 560)


# The energy that Kaldi's default dither gives to digital silence.
DITHERED = {"energy-floor": 400}


def voice_activity(
    mfcc: Array, threshold: float = 5, context: int = 0, proportion: float = 0.6
) -> Array:
    """The rule of Kaldi's compute-vad, on the energy that its MFCCs start with."""
    energy = mfcc[:, 0]
    is_loud = energy > threshold + 0.5 * energy.sum() / max(1, len(energy))
    nearby = (is_loud[max(0, t - context) : t + context + 1] for t in range(len(energy)))
    return np.array([own.sum() >= len(own) * proportion for own in nearby], np.float32)[:, None]


def speech_mask(x: Array, rate: int) -> Array:
    return voice_activity(compute(x, rate, "mfcc", DITHERED))


def speech_frames(x: Array, rate: int) -> Array:
    """As in a speaker recipe: normalise over all frames, and then keep those of speech."""
    features = compute(x, rate, "mfcc", {"snip-edges": False})
    levels = compute(x, rate, "mfcc", {"snip-edges": False, **DITHERED})
    mask = voice_activity(levels, threshold=9, context=2, proportion=0.12)
    times = (np.arange(len(features)) + 0.5) / 100
    return np.c_[features - features.mean(0), times][mask[:, 0] > 0]


def random_flags(seed: int, kind: str) -> dict[str, Any]:
    choose = random.Random(seed).choice
    switches = ["remove-dc-offset", "snip-edges", "use-energy", "raw-energy", "htk-compat"]
    flags: dict[str, Any] = {switch: choose([True, False]) for switch in switches}
    flags |= {
        "dither": 0,
        "frame-length": choose([20, 25, 27.5, 32, 40]),
        "frame-shift": choose([5, 10, 12.5, 30]),
        "preemphasis-coefficient": choose([0, 0.9, 0.97]),
        "window-type": choose(["hamming", "hanning", "povey", "rectangular", "sine", "blackman"]),
        "blackman-coeff": choose([0.42, 0.45]),
        "round-to-power-of-two": choose([True, False]),
        "num-mel-bins": choose([20, 23, 30, 40]),
        "low-freq": choose([0, 20, 100]),
        "high-freq": choose([0, -400, 3800]),
        "energy-floor": choose([0, 1, 1e6]),
    }
    if kind == "mfcc":
        return flags | {"num-ceps": choose([10, 13, 20]), "cepstral-lifter": choose([0, 15, 22])}
    return flags | {"use-power": choose([True, False])}


def cases(random_sets: int) -> list[Case]:
    by = versions("kaldi-native-fbank")
    zipformer = {"snip-edges": False, "high-freq": -400}
    presets: list[tuple[str, Judge, Tolerance, tuple[int, ...]]] = [
        ("kaldi-fbank", partial(compute, kind="fbank", flags={}), "log-mel", (16000, 8000)),
        ("kaldi-fbank80", partial(fbank80, flags={}), "log-mel", (16000,)),
        ("kaldi-mfcc", partial(compute, kind="mfcc", flags={}), "cepstra", (16000, 8000, 22050)),
        ("zipformer", partial(fbank80, flags=zipformer, scale=1), "log-mel", (16000,)),
        ("wespeaker", wespeaker, "log-mel", (16000,)),
        ("paraformer", paraformer, "log-mel", (16000,)),
    ]
    result = [Case(p, judge, by, t, rates=r, short_clips=True) for p, judge, t, r in presets]
    rule = f"the rule in Kaldi's source, on {by}"
    recipe = (
        "frame={edges='mid-hop',padding='symmetric'}",
        "normalise.moments=mean",
        "join=kaldi-vad",
        "vad={energy_threshold=9,frames_context=2,proportion_threshold=0.12,drop=true,times=true}",
    )
    result += [
        Case("kaldi-vad", speech_mask, rule, short_clips=True, whole_sentence=True),
        Case("kaldi-mfcc", speech_frames, rule, "cepstra", "speech", recipe),
    ]
    for seed in range(random_sets):
        kind = ("fbank", "mfcc")[seed % 2]
        flags = random_flags(seed, kind)
        config = "".join(f"--{flag}={str(value).lower()}\n" for flag, value in flags.items())
        tolerance: Tolerance = "cepstra" if kind == "mfcc" else "log-mel"
        judge = partial(compute, kind=kind, flags=flags)
        result.append(Case(f"kaldi-{kind}", judge, by, tolerance, f"random{seed}", config=config))
    return result
