"""Features that no configuration gives. Each kind has its right answer, and none may be "found"."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import kaldiio
import librosa
import numpy as np
import soundfile
import torch
import torchaudio

from clients.bench import Bench
from reference import kaldi
from reference.case import Array

from .cases import SECONDS, Case, clip, recordings
from .draws import Draw, kaldi_flags, librosa_tool
from .judge import match

# The share of the main cases' number that each kind gets.
SHARE = 0.1
# Of each kind, at least this share must get the right answer.
LEAST_RIGHT = 0.8
RATE = 16000


@dataclass(frozen=True)
class Subject:
    """What a kind is made from: the folder of a main case, and a clip of its own at 16 kHz."""

    generator: random.Random
    folder: Path
    samples: Array

    def save(self, features: Array) -> tuple[Path, Path]:
        np.save(self.folder / "inexact.npy", features)
        return self.folder / "inexact.wav", self.folder / "inexact.npy"

    def kaldi_settings(self) -> tuple[str, dict[str, Any]]:
        kind = self.generator.choice(("fbank", "mfcc"))
        return kind, kaldi_flags(Draw(self.generator, RATE), kind)


def another_recording(subject: Subject) -> tuple[Path, Path]:
    """It is as long as the right one, so the shape gives nothing away."""
    first, rate = soundfile.read(subject.folder / "first.wav")
    other, _ = soundfile.read(subject.folder / "other.wav")
    soundfile.write(subject.folder / "inexact.wav", np.resize(other, len(first)), rate)
    return subject.folder / "inexact.wav", subject.folder / "first.npy"


def noise(subject: Subject) -> tuple[Path, Path]:
    shape = np.load(subject.folder / "first.npy").shape
    return subject.save(np.random.default_rng(subject.generator.randrange(1000)).normal(size=shape))


def dither(subject: Subject) -> tuple[Path, Path]:
    """By torchaudio's form of Kaldi's front-end, whose dither takes a seed."""
    torch.manual_seed(subject.generator.randrange(1000))
    kind, flags = subject.kaldi_settings()
    options = {flag.replace("-", "_"): value for flag, value in flags.items()}
    samples = torch.tensor(subject.samples * 32768, dtype=torch.float32)[None]
    compute = getattr(torchaudio.compliance.kaldi, kind)
    return subject.save(compute(samples, dither=1.0, **options).numpy())


def another_resampler(subject: Subject) -> tuple[Path, Path]:
    rate = subject.generator.choice((8000, 22050))
    tool = librosa_tool(Draw(subject.generator, rate))
    return subject.save(tool(librosa.resample(subject.samples, orig_sr=RATE, target_sr=rate)))


def compressed(subject: Subject) -> tuple[Path, Path]:
    archive = subject.folder / "inexact.ark"
    features = kaldi.compute(subject.samples, RATE, *subject.kaldi_settings())
    kaldiio.save_ark(str(archive), {"inexact": features}, compression_method=2)
    return subject.folder / "inexact.wav", archive


# Each kind, its right verdict, and a word that the remarks must have.
KINDS: list[tuple[Callable[[Subject], tuple[Path, Path]], str, str]] = [
    (another_recording, "unrelated", "another recording"),
    (noise, "unrelated", "another recording"),
    (dither, "close", "dither"),
    (another_resampler, "close", "resampler"),
    (compressed, "close", "compressed"),
]


def subject_of(bench: Bench, seed: str, case: Case) -> Subject:
    generator, folder = random.Random(seed), bench.scratch / case.name
    samples = clip(generator, generator.choice(recordings(bench.data)), RATE, SECONDS)
    soundfile.write(folder / "inexact.wav", (samples * 32768).astype(np.int16), RATE)
    return Subject(generator, folder, samples)


def report(bench: Bench, seed: int, cases: list[Case]) -> list[str]:
    """Prints a row for each kind, and gives what fell short."""
    cases = cases[: max(1, round(SHARE * len(cases)))]
    missed = []
    print("| Features | Cases | Right answer | Another answer | Called found |")
    print("|---|--:|--:|--:|--:|")
    for kind, verdict, word in KINDS:
        name, counts = kind.__name__.replace("_", " "), Counter[str]()
        for case in cases:
            answer = match(bench, *kind(subject_of(bench, f"{seed} {name} {case.name}", case)))
            is_right = answer["verdict"] == verdict and word in " ".join(answer["remarks"])
            # Two resamplers can agree on one clip. The answer must then leave the rate unsettled.
            doubts_rate = any(own["key"] == "signal.sample_rate" for own in answer["unsettled"])
            is_right |= kind is another_resampler and doubts_rate
            counts["right" if is_right else answer["verdict"]] += 1
        other = len(cases) - counts["right"] - counts["found"]
        print(f"| {name} | {len(cases)} | {counts['right']} | {other} | {counts['found']} |")
        if counts["found"] or counts["right"] < LEAST_RIGHT * len(cases):
            missed.append(f"{name}: {dict(counts)}")
    return missed
