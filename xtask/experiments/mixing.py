"""Noises and rooms that `compare` does not have, and noise for recognisers other than its own."""

from pathlib import Path

import numpy as np
import soundfile

from clients.bench import Bench
from reference.case import Array

RATE = 16000


def an4_in_noise(bench: Bench, noise: str, snr: int) -> Path:
    """AN4's test sentences, with the noise at an SNR that is exact over each."""
    folder = bench.scratch / f"an4-{noise}-{snr}"
    random = np.random.default_rng(0)
    for name in (bench.data / "an4/etc/an4_test.fileids").read_text().split():
        speech, rate = soundfile.read(bench.data / f"an4/audio/{name}.flac")
        added = draw(bench, noise, len(speech), random)
        added *= np.sqrt((speech @ speech) / (added @ added) / 10 ** (snr / 10))
        path = folder / f"{name}.wav"
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, speech + added, rate, "FLOAT")
    return folder


def draw(bench: Bench, noise: str, length: int, random: np.random.Generator) -> Array:
    """Noise at 16 kHz, as `compare` makes it."""
    if noise == "pink":
        hz = np.fft.rfftfreq(length, 1 / RATE)
        gains = np.where(hz >= 20, np.maximum(hz, 20) ** -0.5, 0)
        return np.fft.irfft(np.fft.rfft(random.standard_normal(length)) * gains, length)
    recording = soundfile.read(bench.noises(noise))[0]
    return np.resize(np.roll(recording, -random.integers(len(recording))), length)


def decay(bench: Bench, name: str, seconds: float, length: int, repeats: int = 1) -> Path:
    """A file of white noise that falls by 60 dB in `seconds`, and starts anew after `length`."""
    envelope = np.tile(1e-3 ** (np.arange(length) / RATE / seconds), repeats)
    path = bench.scratch / f"{name}.wav"
    samples = np.random.default_rng(0).standard_normal(len(envelope)) * envelope
    soundfile.write(path, samples / np.abs(samples).max(), RATE, "FLOAT")
    return path
