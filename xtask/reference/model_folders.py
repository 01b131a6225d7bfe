"""Each feature extractor of `transformers`, loaded from the same JSON as cepstra is given."""

import json
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import transformers
from torchaudio.compliance import kaldi

from . import models
from .case import Array, Case, Tolerance, versions

Values = dict[str, Any]

CUT = ("signal.overflow=cut",)


def ramp(first: float, last: float, count: int) -> list[float]:
    return [round(float(value), 3) for value in np.linspace(first, last, count)]


@dataclass(frozen=True)
class Extractor:
    """A class, the preset that it starts from, and sets of values to change."""

    name: str
    preset: str
    changes: list[Values]
    tolerance: Tolerance = "log-mel"
    # Whether the preset alone is the class with its defaults, and has no case elsewhere.
    is_preset: bool = True
    is_values_by_frames: bool = False
    # A length in seconds beyond which the class acts otherwise.
    seconds: int = 0
    # The settings with which we cut a longer clip, as the class does unless it is told not to.
    cut_by: tuple[str, ...] = ()
    # How far the class's own f32 strays from its f64 on the synthetic sample.
    rounding: float = 0


def like_whisper(name: str, preset: str, changes: list[Values], is_preset: bool) -> Extractor:
    cut_by = CUT if name == "Whisper" else ()
    return Extractor(name, preset, changes, "whisper", is_preset, True, 30, cut_by)


SMALL_WHISPER = {"feature_size": 40, "n_fft": 512, "hop_length": 200, "chunk_length": 1}
SMALL_NEMO = {"feature_size": 64, "n_fft": 1024, "win_length": 401, "hop_length": 128}
OTHER_GEMMA = {"feature_size": 40, "frame_length_ms": 25.07, "hop_length_ms": 6, "mel_floor": 1e-4}
GEMMA_LEVELS = {
    "sampling_rate": 24000,
    "feature_size": 32,
    "min_frequency": 60,
    "max_frequency": 11000,
    "input_scale_factor": 4,
    "per_bin_mean": [[ramp(-3, 1, 32)]],
    "per_bin_stddev": ramp(1, 2, 32),
}
GEMMA_CHANGES: list[Values] = [
    {**OTHER_GEMMA, "preemphasis": 0.9, "preemphasis_htk_flavor": False, "fft_overdrive": False},
    {**GEMMA_LEVELS, "preemphasis": 0.5, "fft_overdrive": True},
]

EXTRACTORS = [
    like_whisper(
        "Whisper", "whisper-80", [SMALL_WHISPER, {**SMALL_WHISPER, "sampling_rate": 24000}], False
    ),
    like_whisper("MossTranscribeDiarize", "whisper-80", [SMALL_WHISPER], False),
    like_whisper(
        "Qwen3ASR", "qwen3-asr", [{**SMALL_WHISPER, "n_window": 7, "min_length": 17000}], True
    ),
    like_whisper(
        "VoxtralRealtime",
        "voxtral-realtime",
        [{**SMALL_WHISPER, "global_log_mel_max": None}, {"global_log_mel_max": 3}],
        True,
    ),
    Extractor(
        "SeamlessM4T",
        "seamless",
        [
            {"padding_value": 1},
            {"stride": 3, "num_mel_bins": 40, "sampling_rate": 8000},
            {"stride": 1, "padding_value": -1},
        ],
        is_preset=False,
    ),
    Extractor(
        "AST",
        "ast",
        [
            {"num_mel_bins": 64, "max_length": 30, "mean": -6.8, "std": 5.6},
            {"max_length": 50, "do_normalize": False, "sampling_rate": 22050},
        ],
        is_preset=False,
        cut_by=("pad.keep_longer=false",),
    ),
    Extractor(
        "Speech2Text",
        "speech2text",
        [
            {"num_mel_bins": 40, "normalize_vars": False, "sampling_rate": 8000},
            {"do_ceptral_normalize": False},
        ],
        rounding=3.2e-3,
    ),
    Extractor(
        "FunAsrNano",
        "paraformer",
        [
            {
                "feature_size": 40,
                "frame_length": 20,
                "frame_shift": 8,
                "num_frames_lfr": 4,
                "stride_lfr": 3,
                "window": "povey",
            }
        ],
        is_preset=False,
    ),
    Extractor(
        "Parakeet",
        "nemo-80",
        [{**SMALL_NEMO, "preemphasis": None}, {"feature_size": 128, "sampling_rate": 8000}],
        is_preset=False,
    ),
    Extractor(
        "NemotronAsrStreaming", "nemo-80", [{**SMALL_NEMO, "preemphasis": 0.5}], is_preset=False
    ),
    Extractor(
        "GraniteSpeech",
        "granite-speech",
        [
            {
                "n_mels": 40,
                "n_fft": 1024,
                "win_length": 601,
                "hop_length": 200,
                "sampling_rate": 22050,
            }
        ],
        "whisper",
    ),
    Extractor(
        "Phi4Multimodal",
        "phi4",
        [{**SMALL_NEMO, "preemphasis": 0.9, "mel_min_frequency": 100, "mel_max_frequency": 6000}],
    ),
    Extractor("Lasr", "lasr", [{**SMALL_NEMO, "sampling_rate": 24000}]),
    Extractor("Gemma3nAudio", "gemma3n", GEMMA_CHANGES, seconds=30, cut_by=CUT),
    Extractor("Gemma4Audio", "gemma4", GEMMA_CHANGES, seconds=30, cut_by=CUT),
    Extractor(
        "SpeechT5",
        "speecht5",
        [
            {
                "num_mel_bins": 40,
                "win_length": 25,
                "hop_length": 10,
                "win_function": "hamming",
                "fmin": 0,
                "fmax": 9000,
                "mel_floor": 1e-4,
                "sampling_rate": 22050,
            }
        ],
    ),
    Extractor(
        "UnivNet",
        "univnet",
        [
            {
                "num_mel_bins": 40,
                "win_length": 512,
                "filter_length": None,
                "hop_length": 125,
                "fmin": 50,
                "fmax": 7000,
                "max_length_s": 1,
                "mel_floor": 1e-6,
                "compression_factor": 2,
                "compression_clip_val": 1e-4,
                "do_normalize": True,
                "sampling_rate": 16000,
            }
        ],
        seconds=10,
        cut_by=CUT,
    ),
    Extractor(
        "Clvp",
        "clvp",
        [
            {
                **SMALL_WHISPER,
                "default_audio_length": 1,
                "mel_norms": ramp(-5, -9, 40),
                "sampling_rate": 24000,
            }
        ],
        seconds=6,
        cut_by=CUT,
        is_values_by_frames=True,
    ),
]


def features(x: Array, rate: int, text: str, own: Extractor, is_cut: bool) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "preprocessor_config.json").write_text(text)
        load: Any = transformers.AutoFeatureExtractor.from_pretrained
        extractor = load(folder)
    clip = x.astype(np.float32)
    keys = {"truncation": False} if own.cut_by and not is_cut else {}
    if keys and isinstance(extractor, transformers.ASTFeatureExtractor):
        models.make_room(extractor, len(x), rate)
    if isinstance(extractor, transformers.SpeechT5FeatureExtractor):
        output = extractor(audio_target=clip, sampling_rate=rate)
    elif isinstance(extractor, transformers.GraniteSpeechFeatureExtractor):
        output = extractor(clip)
    else:
        # Gemma 4's class takes a lone clip only in a list.
        output = extractor([clip], sampling_rate=rate, **keys)
    clips = [np.asarray(clip) for clip in output[extractor.model_input_names[0]]]
    return np.concatenate([clip.T if own.is_values_by_frames else clip for clip in clips])


def features_in_f64(x: Array, rate: int, text: str, own: Extractor, is_cut: bool) -> Array:
    """The same, with torchaudio's Kaldi filterbank in f64.

    In f32 it strays beyond the tolerance in the nearly empty bands of the synthetic sample.
    """
    fbank = kaldi.fbank
    with patch.object(kaldi, "fbank", lambda signal, **keys: fbank(signal.double(), **keys)):
        return features(x, rate, text, own, is_cut)


def cases_of(own: Extractor, is_real_speech: bool) -> list[Case]:
    name = f"{own.name}FeatureExtractor"
    saved = getattr(transformers, name)()
    texts = [
        saved.to_json_string(),
        *(json.dumps({"feature_extractor_type": name, **values}) for values in own.changes),
    ]
    result = []
    for number, text in enumerate(texts):
        rate = json.loads(text).get("sampling_rate", saved.sampling_rate)
        # Around a hop, around Gemma's 128 samples, and around the longest clip.
        lengths = [1119, 1120, 1121, 1279, 1281, 2175, rate, rate + 1]
        if number == 0:
            lengths = [1120, 1281] + [own.seconds * rate + 161] * (own.seconds > 0)
        run = features if is_real_speech else features_in_f64
        whole, cut = (partial(run, text=text, own=own, is_cut=own_cut) for own_cut in (False, True))
        case = partial(
            Case,
            own.preset,
            made_by=versions("transformers", "torch"),
            tolerance=own.tolerance,
            rates=(rate,),
            judge_rounding=0 if is_real_speech else own.rounding,
        )
        of_text = partial(case, config=text, lengths=tuple(lengths))
        result.append(of_text(whole, variant=f"{name}{number}"))
        if own.cut_by and (is_real_speech or number == 1):
            result.append(of_text(cut, variant=f"{name}{number}-cut", settings=own.cut_by))
        if number == 0 and own.is_preset:
            result.append(case(whole))
    return result


def cases(is_real_speech: bool) -> list[Case]:
    return [case for own in EXTRACTORS for case in cases_of(own, is_real_speech)]
