"""Today's engine against that of release 1, each on the same instruction set."""

import importlib.util
import os
from collections.abc import Iterator
from importlib.machinery import ExtensionFileLoader
from types import ModuleType

from .mel import VOCODER_RATE
from .race import RATE, Array, Job, Race, on, vector_instruction_sets, within

# With AVX2: the floor against the fastest peer, over what release 1 reached against it on a Zen 3.
GAINS = {
    "mfcc": 2.6 / 2.17,
    "kaldi-fbank80": 1.9 / 1.6,
    "whisper-80": 1.8 / 1.44,
    "hifigan": 1.7 / 1.35,
    "librosa-mel": 1.9 / 1.65,
}


def native_module() -> ModuleType:
    loader = ExtensionFileLoader("release_one._native", os.environ["CEPSTRA_RELEASE_ONE"])
    spec = importlib.util.spec_from_loader(loader.name, loader)
    assert spec
    module = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def against(native: ModuleType, preset: str, clip: Array) -> Race:
    rate = VOCODER_RATE if preset == "hifigan" else RATE
    config = native.Config(preset, None, [], None)

    def ours(isa: str) -> Job:
        extractor = on(isa, preset, rate)._native
        return lambda: extractor.extract(clip)

    def theirs(isa: str) -> Job:
        extractor = native.Extractor32(config, rate, isa)
        return lambda: extractor.extract(clip)

    best = vector_instruction_sets()[0]
    old = native.Extractor32(config, rate, best).extract(clip)
    agreement = within(on(best, preset, rate)(clip), old, 2e-3)
    floors = (1, round(GAINS[preset], 2))
    return Race(f"`{preset}`", "Release 1", agreement, ours, theirs(best), floors, peer_on=theirs)


def races(clip: Array) -> Iterator[Race]:
    native = native_module()
    return (against(native, preset, clip) for preset in GAINS)
