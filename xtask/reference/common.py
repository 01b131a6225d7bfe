"""The steps that the papers' front-ends share, written directly from their definitions."""

from fractions import Fraction

import numpy as np
from scipy import fft, signal

from .case import Array


def emphasise(x: Array, a: float) -> Array:
    return signal.lfilter([1, -a], [1], x)


def to_samples(ms: float, rate: int) -> int:
    return int(Fraction(str(ms)) * rate / 1000 + Fraction(1, 2))


def cut(x: Array, rate: int, ms: float, hop_ms: float = 10) -> Array:
    windows = np.lib.stride_tricks.sliding_window_view(x, to_samples(ms, rate))
    return windows[:: to_samples(hop_ms, rate)]


def windowed(x: Array, rate: int, ms: float, emphasis: float, hop_ms: float = 10) -> Array:
    frames = cut(emphasise(x, emphasis), rate, ms, hop_ms)
    return frames * np.hamming(frames.shape[1])


def power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


def power(frames: Array, rate: int, size: int = 0) -> tuple[Array, Array]:
    """The periodogram, and each bin's frequency."""
    size = size or power_of_two(frames.shape[1])
    return np.abs(fft.rfft(frames, size)) ** 2, fft.rfftfreq(size, 1 / rate)


def mel(hz: Array | float) -> Array:
    return np.asarray(1125 * np.log(1 + hz / 700))


def from_mel(mels: Array) -> Array:
    return 700 * (np.exp(mels / 1125) - 1)


def triangles(at: Array, centres: Array, half_width: Array | float) -> Array:
    return np.maximum(0, 1 - np.abs(at - centres[:, None]) / half_width)


def summing_to_one(bank: Array) -> Array:
    return bank / bank.sum(axis=1, keepdims=True)


def mel_bank(hz: Array, rate: int, count: int) -> tuple[Array, Array]:
    """The weights, and each filter's centre in Hz."""
    half_width = mel(rate / 2) / (count + 1)
    centres = half_width * np.arange(1, count + 1)
    return summing_to_one(triangles(mel(hz), centres, half_width)), from_mel(centres)


def dense_bank(hz: Array, rate: int, count: int = 0, like: int = 24) -> tuple[Array, Array]:
    top = mel(rate / 2)
    half_width = top / (like + 1)
    centres = np.linspace(half_width, top - half_width, count or len(hz))
    return summing_to_one(triangles(mel(hz), centres, half_width)), from_mel(centres)


def log_bands(bands: Array, floor: float = 1e-10) -> Array:
    return np.log(np.maximum(bands, floor))


def cepstra(bands: Array, count: int = 13, floor: float = 1e-10) -> Array:
    return fft.dct(log_bands(bands, floor), norm="ortho")[:, :count]


def windows(rows: Array, before: int, after: int) -> list[Array]:
    """The rows around each one, cut short at the ends."""
    return [rows[max(0, t - before) : t + after + 1] for t in range(len(rows))]
