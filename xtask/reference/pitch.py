"""Our pitch tracker and its features, from the definition in docs/front-ends.md."""

from functools import partial

import numpy as np
from scipy import fft, signal

from . import common, dft, post
from .case import Array, Case

LOW, HIGH = 60, 500
# Frames 10 ms apart: how far ahead the level looks, and how long the path waits.
AHEAD, DELAY = 5, 10


def smooth_size(least: float) -> int:
    """The next even number with no prime factor above 5."""
    return 2 * int(fft.next_fast_len(int(np.ceil(least / 2)), real=True))


def frames_at(x: Array, rate: int, centres: Array) -> Array:
    length = common.to_samples(50, rate)
    padded = np.pad(x, length, mode="reflect")
    return padded[(centres + length - length // 2)[:, None] + np.arange(length)]


def normalised_autocorrelation(frames: Array, rate: int) -> tuple[Array, float]:
    """Each frame's, and the number of its lags in a second."""
    length = frames.shape[1]
    size = smooth_size(length + np.ceil(rate / LOW) + 2)
    lag_size = smooth_size(np.ceil(12000 * size / rate))
    lag_rate = rate * lag_size / size
    bins = np.arange(min(size, lag_size) // 2 + 1)
    lags = np.arange(np.ceil(lag_rate / LOW) + 2)
    both_sides = np.where((bins == 0) | (2 * bins == lag_size), 1, 2)
    cosines = both_sides[:, None] * np.cos(2 * np.pi * np.outer(bins, lags) / lag_size)
    khz = bins * rate / size / 1000
    low_pass = np.maximum(0, 1 - (khz / 4) ** 2) / (1 + khz**2)

    window = signal.get_window("hann", length + 2, fftbins=False)[1:-1]
    centred = frames - frames.mean(1, keepdims=True)
    own = (np.abs(fft.rfft(centred * window, size)[:, bins]) ** 1.5 * low_pass) @ cosines
    windows = np.abs(fft.rfft(window, size)[bins]) ** 1.5 @ cosines
    return own / np.maximum(own[:, :1], 1e-300) * windows[0] / windows, lag_rate


def peaks(curve: Array, lag_rate: float) -> list[tuple[float, float, float]]:
    """The score, the pitch and the strength of the four best."""
    found = []
    for lag in signal.argrelmax(curve)[0]:
        parabola = np.polyfit([-1, 0, 1], curve[lag - 1 : lag + 2], 2)
        shift = -parabola[1] / 2 / parabola[0]
        height, hz = np.polyval(parabola, shift), lag_rate / (lag + shift)
        base = max(0, curve[: lag + 1].min())
        strength = ((1 / height if height > 1 else height) - base) / max(1 - base, 1e-6)
        if LOW / 1.01 <= hz <= HIGH * 1.01:
            found.append((float(strength - 0.03 * np.log2(500 / hz)), float(hz), float(strength)))
    return sorted(found, reverse=True)[:4]


def unvoiced_scores(frames: Array, rate: int, hop_ms: float) -> Array:
    length = frames.shape[1]
    margin = min(length - int(np.ceil(rate / LOW)), 2 * length // 3) // 2
    levels = frames[:, margin:-margin].std(1)
    scores, peak, fade = [], levels[: AHEAD + 1].max(), 10 ** (-0.1 * hop_ms / 1000)
    for t, level in enumerate(levels):
        peak = max(peak * fade, levels[min(t + AHEAD, len(levels) - 1)]) if t else peak
        depth = -20 * np.log10(max(level / max(peak, 1e-300), 1e-12))
        nearby = level / max(levels[max(0, t - 3) : t + 4].max(), 1e-300)
        quiet = 0.01 * max(0, depth - 10) + 0.1 * max(0, depth - 40)
        scores.append(0.3 + quiet + 0.3 * (1 - nearby))
    return np.array(scores)


def step_cost(before: float, after: float) -> float:
    if before and after:
        return float(0.5 * abs(np.log2(after / before)))
    return 0.3 * (before != after)


def track(x: Array, rate: int, centres: Array | None = None) -> Array:
    """F0 and its strength, at these samples or else at each hop."""
    hop = common.to_samples(10, rate)
    frames = frames_at(x, rate, np.arange(0, len(x) + 1, hop) if centres is None else centres)
    curves, lag_rate = normalised_autocorrelation(frames, rate)
    # Each path so far: its total, and the pitch and the strength of its latest frames.
    paths: list[tuple[float, list[tuple[float, float]]]] = []
    best = []
    for curve, unvoiced in zip(curves, unvoiced_scores(frames, rate, 10), strict=True):
        voiced = peaks(curve, lag_rate)
        longer = []
        for score, hz, strength in [(unvoiced, 0, voiced[0][2] if voiced else 0), *voiced]:
            ways = [(total - step_cost(own[-1][0], hz), own[-DELAY:]) for total, own in paths]
            total, own = max(ways, default=(0.0, []))
            longer.append((total + score, [*own, (hz, strength)]))
        paths = longer
        best.append(max(paths)[1])
    chosen = [path[0] for path in best[DELAY:-1]] + best[-1]
    hz, strength = np.transpose(chosen)
    return np.c_[np.where(hz > 0, hz.clip(LOW, HIGH), 0), strength.clip(0, 1)]


def features(x: Array, rate: int, centres: Array | None = None) -> Array:
    hz, strength = track(x, rate, centres).T
    voiced = np.flatnonzero(hz)
    log_pitch = np.zeros(len(hz))
    for t in voiced:
        near = voiced[np.abs(voiced - t) <= 75]
        mean = np.average(np.log(hz[near]), weights=np.maximum(strength[near], 1e-3))
        log_pitch[t] = np.log(hz[t]) - mean
    # The corners of the line through the gaps: it is level until a voiced frame is 20 away.
    corners = {-1: 0.0}
    for frame in map(int, voiced):
        latest = max(corners)
        corners[max(latest, frame - 21)] = corners[latest]
        corners[frame] = log_pitch[frame]
    line = np.interp(np.arange(len(hz)), list(corners), list(corners.values()))
    return np.c_[2 * (1 - (1.0001 - strength) ** 0.15), post.with_deltas(line[:, None], 1, 2)]


def beside_mfcc(x: Array, rate: int, order: int) -> Array:
    cepstra = dft.mfcc(x, rate)
    middles = common.to_samples(25, rate) // 2 + common.to_samples(10, rate) * np.arange(
        len(cepstra)
    )
    return post.with_deltas(np.c_[cepstra, features(x, rate, middles)], order, 2)


def cases() -> list[Case]:
    joined = ("join=pitch-features", "deltas.order=1")
    return [
        Case("pitch", track, dft.MADE_BY, "track", rates=dft.BOTH_RATES, whole_sentence=True),
        Case("pitch-features", features, dft.MADE_BY, "track", whole_sentence=True),
        Case("mfcc", partial(beside_mfcc, order=1), dft.MADE_BY, "track", "pitch", joined),
    ]
