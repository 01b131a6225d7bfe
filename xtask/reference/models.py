"""The feature extractors of `transformers`."""

from functools import partial

import numpy as np
import transformers

from .case import Array, Case, Judge, Tolerance, versions


def whisper(x: Array, rate: int, bins: int, padding: str = "do_not_pad") -> Array:
    extractor = transformers.WhisperFeatureExtractor(feature_size=bins)
    output = extractor(x, sampling_rate=rate, padding=padding, truncation=padding == "max_length")
    return np.transpose(output["input_features"][0])


def seamless(x: Array, rate: int) -> Array:
    extractor = transformers.SeamlessM4TFeatureExtractor()
    return np.asarray(extractor(x, sampling_rate=rate)["input_features"][0])


def make_room(extractor: transformers.ASTFeatureExtractor, samples: int, rate: int) -> None:
    """AST's class has no switch that keeps the frames beyond its length."""
    frames = 1 + (samples - int(0.025 * rate)) // int(0.01 * rate)
    extractor.max_length = max(extractor.max_length, frames)


def ast(x: Array, rate: int) -> Array:
    extractor = transformers.ASTFeatureExtractor()
    make_room(extractor, len(x), rate)
    return np.asarray(extractor(x, sampling_rate=rate)["input_values"][0])


def nemo(x: Array, rate: int, bins: int) -> Array:
    extractor = transformers.ParakeetFeatureExtractor(feature_size=bins)
    return np.asarray(extractor(x, sampling_rate=rate)["input_features"][0])


def cases(padded_whisper: bool) -> list[Case]:
    by = versions("transformers", "torch")
    presets: list[tuple[str, Judge, Tolerance]] = [
        ("whisper-80", partial(whisper, bins=80), "whisper"),
        ("whisper-128", partial(whisper, bins=128), "whisper"),
        ("seamless", seamless, "log-mel"),
        ("ast", ast, "log-mel"),
        ("nemo-80", partial(nemo, bins=80), "log-mel"),
        ("nemo-128", partial(nemo, bins=128), "log-mel"),
    ]
    result = [Case(name, judge, by, bound, short_clips=True) for name, judge, bound in presets]
    if padded_whisper:
        judge, settings = partial(whisper, bins=80, padding="max_length"), ("signal.duration=30s",)
        result.append(Case("whisper-80", judge, by, "whisper", "30s", settings, short_clips=True))
    return result
