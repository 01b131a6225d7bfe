"""The processors of `transformers` that give Whisper's extractor more than its 30 s."""

import json
from functools import partial
from typing import Any
from unittest.mock import MagicMock

import numpy as np
import transformers

from .case import Array, Case, versions

NAMES = ["Qwen3OmniMoe", "Voxtral", "AudioFlamingo3", "MusicFlamingo", "GlmAsr"]
BANDS = 20


def features(x: Array, rate: int, name: str) -> Array:
    """Runs the part of a processor that makes features. The rest needs a model's tokenizer."""
    kind: Any = getattr(transformers, f"{name}Processor")
    extractor = transformers.WhisperFeatureExtractor(feature_size=BANDS)
    processor = MagicMock(feature_extractor=extractor, max_audio_len=600, n_window=50)
    clips, keys = [x.astype(np.float32)], {**kind.audio_kwargs, "sampling_rate": rate}
    if name == "Voxtral":
        windows = kind._retrieve_input_features(processor, clips, **keys)
    else:
        windows = kind._process_audio(processor, clips, **keys)[0]["input_features"]
    return np.concatenate([np.asarray(window).T for window in windows])


def cases() -> list[Case]:
    values = {"feature_extractor_type": "WhisperFeatureExtractor", "feature_size": BANDS}
    return [
        Case(
            "whisper-80",
            partial(features, name=name),
            versions("transformers", "torch"),
            "whisper",
            f"{name}Processor",
            config=json.dumps({**values, "processor_class": f"{name}Processor"}),
            lengths=(33 * 16000 + 161,),
        )
        for name in NAMES
    ]
