"""Makes the cases: two clips of different speakers, and what one tool's settings make of each."""

import json
import random
import warnings
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import librosa
import numpy as np
import soundfile
import transformers

from reference.case import Array

from .draws import TOOLS, Draw

RATES = (16000,) * 7 + (8000, 22050, 22050, 24000, 44100, 48000)
SECONDS = 3


@dataclass(frozen=True)
class Case:
    """Its folder has `first` and `other`, each as a WAV file and as the tool's features."""

    name: str
    tool: str
    rate: int
    chosen: dict[str, Any]
    linear: bool
    transposed: bool


@cache
def recordings(data: Path) -> list[Path]:
    files = [
        *data.glob("read-speech/*.wav"),
        *data.glob("pitch/*.flac"),
        *data.glob("an4/audio/**/*.flac"),
    ]
    long = sorted(file for file in files if soundfile.info(file).duration > SECONDS + 0.2)
    # Read speech has few files, and is weighed like the others.
    return long + [file for file in long if file.suffix == ".wav"] * (len(long) // 6)


def clip(generator: random.Random, file: Path, rate: int, seconds: float) -> Array:
    """16-bit samples of a stretch of the file. Above its own rate, faint noise fills the band."""
    x, own_rate = soundfile.read(file)
    x = librosa.resample(x, orig_sr=own_rate, target_sr=rate)
    count = min(len(x), round(seconds * rate))
    x = x[(start := generator.randrange(len(x) - count + 1)) : start + count]
    if rate > own_rate:
        x = x + np.random.default_rng(start).normal(0, 1e-4, count)
    return np.round(np.clip(x, -1, 0.999) * 32768) / 32768


def make_case(data: Path, scratch: Path, seed: int, number: int) -> Case:
    generator = random.Random(f"{seed} {number}")
    name = list(TOOLS)[number % len(TOOLS)]
    draw = Draw(generator, generator.choice(RATES))
    tool = TOOLS[name](draw)
    first = generator.choice(recordings(data))
    other = generator.choice([file for file in recordings(data) if file.parent != first.parent])
    folder = scratch / f"{seed}-{number}"
    folder.mkdir(exist_ok=True)
    for stem, file, seconds in (
        ("first", first, SECONDS),
        ("other", other, generator.uniform(2, 4.5)),
    ):
        x = clip(generator, file, draw.rate, seconds)
        soundfile.write(folder / f"{stem}.wav", (x * 32768).astype(np.int16), draw.rate)
        features = tool(x)
        np.save(folder / f"{stem}.npy", features.T if draw.transposed else features)
    case = Case(folder.name, name, draw.rate, draw.chosen, draw.linear, draw.transposed)
    (folder / "case.json").write_text(json.dumps(asdict(case)))
    return case


def make_cases(data: Path, scratch: Path, seed: int, count: int) -> list[Case]:
    warnings.simplefilter("ignore")
    transformers.logging.set_verbosity_error()
    return [make_case(data, scratch, seed, number) for number in range(count)]
