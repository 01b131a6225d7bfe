"""Post-processing, on top of MFCC."""

import numpy as np
from scipy import ndimage

from . import common, dft
from .case import Array, Case, Judge


def with_deltas(static: Array, order: int, width: int) -> Array:
    ramp = np.arange(-width, width + 1)
    parts = [static]
    for _ in range(order):
        parts.append(ndimage.correlate1d(parts[-1], ramp / (ramp @ ramp), axis=0, mode="nearest"))
    return np.hstack(parts)


def normalised_deltas(x: Array, rate: int) -> Array:
    static = dft.mfcc(x, rate)
    return with_deltas((static - static.mean(0)) / static.std(0), 3, 3)


def kaldi_deltas(x: Array, rate: int) -> Array:
    """Kaldi's `add-deltas`: only the static frames are repeated beyond the ends."""
    return with_deltas(np.pad(dft.mfcc(x, rate), ((6, 6), (0, 0)), mode="edge"), 3, 2)[6:-6]


def sliding(x: Array, rate: int) -> Array:
    static = dft.mfcc(x, rate)
    windows = common.windows(static, 20, 10)
    return np.array([(c - w.mean(0)) / w.std(0) for c, w in zip(static, windows, strict=True)])


def stacked(x: Array, rate: int) -> Array:
    static = dft.mfcc(x, rate)
    padded = np.pad(static, ((2, 1), (0, 0)), mode="edge")
    return np.array([padded[t : t + 4].ravel() for t in range(0, len(static), 3)])


def lifter_and_energy(x: Array, rate: int) -> Array:
    lifted = dft.mfcc(x, rate) * (1 + 3 * np.sin(np.pi * np.arange(13) / 6))
    energy = (common.windowed(x, rate, 25, 0.95) ** 2).sum(1)
    return np.c_[lifted, common.log_bands(energy)]


def clamp_and_energy(x: Array, rate: int) -> Array:
    bands = dft.mel_bands(x, rate)
    energy = (common.cut(common.emphasise(x, 0.95), rate, 25) ** 2).sum(1)
    return np.c_[common.log_bands(energy), common.cepstra(bands, floor=bands.max() / 1e3)]


def cases() -> list[Case]:
    variants: list[tuple[str, Judge, str]] = [
        (
            "mfcc+deltas",
            normalised_deltas,
            "normalise.moments=mean-var deltas.order=3 deltas.width=3",
        ),
        (
            "mfcc+sliding",
            sliding,
            "normalise={moments='mean-var',scope='sliding',before=20,after=10}",
        ),
        ("mfcc+kaldi-deltas", kaldi_deltas, "deltas.order=3 deltas.rule=kaldi"),
        ("mfcc+stacked", stacked, "splice.before=2 splice.after=1 splice.step=3"),
        (
            "mfcc+lifter",
            lifter_and_energy,
            "cepstra.lifter=6 energy.position=last energy.source=windowed",
        ),
        ("mfcc+range", clamp_and_energy, "compression.dynamic_range_db=30 energy.position=first"),
    ]
    return dft.listed({}, variants)
