"""MFCC, LFCC and HFCC."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import fft, optimize

from . import common
from .case import Array, Case, Judge, versions

MADE_BY = f"the definition, in {versions('numpy', 'scipy')}"
BOTH_RATES = (16000, 8000)


def spectrum(x: Array, rate: int, size: int = 0) -> tuple[Array, Array]:
    return common.power(common.windowed(x, rate, 25, 0.95), rate, size)


def mel_bands(x: Array, rate: int, size: int = 0, omega_power: float = 0) -> Array:
    power, hz = spectrum(x, rate, size)
    return (power * (2 * np.pi * hz / rate) ** omega_power) @ common.mel_bank(hz, rate, 24)[0].T


def mfcc(x: Array, rate: int, size: int = 0, omega_power: float = 0) -> Array:
    return common.cepstra(mel_bands(x, rate, size, omega_power))


def dense(x: Array, rate: int, count: int = 0, like: int = 24) -> Array:
    power, hz = spectrum(x, rate)
    return common.cepstra(power @ common.dense_bank(hz, rate, count, like)[0].T)


def mirrored(x: Array, rate: int) -> Array:
    power, hz = spectrum(x, rate)
    mels, top = common.mel(hz), common.mel(rate / 2)
    axis = np.concatenate([-mels[:0:-1], mels, 2 * top - mels[-2::-1]])
    extended = np.pad(power, ((0, 0), (len(hz) - 1,) * 2), mode="reflect")
    bank = common.triangles(axis, np.linspace(0, top, len(hz)), top / 25)
    return common.cepstra(extended @ common.summing_to_one(bank).T)


def li(x: Array, rate: int) -> Array:
    power, hz = common.power(common.windowed(x, rate, 25.6, 0, 12.8), rate)
    return common.cepstra(power @ common.mel_bank(hz, rate, 12)[0].T, 12)


def woelfel(x: Array, rate: int) -> Array:
    frames = common.windowed(x, rate, 16, 0)
    power, hz = common.power(frames, rate, common.power_of_two(2 * frames.shape[1]))
    return common.cepstra(power @ common.mel_bank(hz, rate, 30)[0].T)


def mporas(corners: Array, unit_area: bool = False) -> Judge:
    def judge(x: Array, rate: int) -> Array:
        power, hz = common.power(common.windowed(x, rate, 25.625, 0.97), rate)
        bank = [
            np.interp(hz, (low, centre, high), (0, 2 / (high - low) if unit_area else 1, 0))
            for low, centre, high in corners
            if high <= rate / 2
        ]
        return common.cepstra(np.sqrt(power) @ np.transpose(bank)) / np.log(10)

    return judge


def consecutive(edges: Array) -> Array:
    return np.lib.stride_tricks.sliding_window_view(edges, 3)


def hfcc_corners(count: int) -> Array:
    """The end centres are found by search, not by the closed form that cepstra uses."""

    def corners(centre: float) -> tuple[float, float, float]:
        erb = 6.23e-6 * centre**2 + 93.39e-3 * centre + 28.52
        low = np.hypot(erb, 700 + centre) - erb - 700
        return low, centre, low + 2 * erb

    def solve(miss: Callable[[float], float]) -> Array:
        return common.mel(optimize.brentq(miss, 0, 8000))

    first, last = solve(lambda f: corners(f)[0] - 125), solve(lambda f: corners(f)[2] - 6844)
    return np.array([corners(f) for f in common.from_mel(np.linspace(first, last, count))])


def cases() -> list[Case]:
    slaney = np.r_[400 / 3 + 200 / 3 * np.arange(14), 1000 * 1.0711703 ** np.arange(1, 29)]
    presets: dict[str, Judge] = {
        "mfcc": mfcc,
        "mfcc-dense": dense,
        "mfcc-fb12": li,
        "mfcc-fb30": woelfel,
        "mfcc-fb40": mporas(consecutive(slaney), unit_area=True),
        "lfcc-fb40": mporas(consecutive(133 + 164 * np.arange(42))),
        **{f"hfcc-fb{count}": mporas(hfcc_corners(count)) for count in (23, 28, 40)},
    }

    def unscaled(x: Array, rate: int) -> Array:
        return fft.dct(common.log_bands(mel_bands(x, rate)))[:, :13] / 2

    variants: list[tuple[str, Judge, str]] = [
        ("mfcc+log-bands", lambda x, r: common.log_bands(mel_bands(x, r)), "output=log-bands"),
        ("mfcc+odd-fft", partial(mfcc, size=441), "spectrum.fft_size=441"),
        ("mfcc+unscaled", unscaled, "cepstra.scaling=unscaled"),
        ("mfcc+omega", partial(mfcc, omega_power=2), "weighting.frequency_power=2"),
        ("mfcc-dense+mirror", mirrored, "bank.mirror=true"),
        ("mfcc-dense+wide", partial(dense, count=99, like=15), "bank.count=99 bank.width_as_in=15"),
    ]
    return listed(presets, variants)


def listed(presets: dict[str, Judge], variants: list[tuple[str, Judge, str]]) -> list[Case]:
    """Presets at both rates, and variants (`preset+name`, judge, settings) at 16 kHz."""
    result = [Case(name, judge, MADE_BY, rates=BOTH_RATES) for name, judge in presets.items()]
    for name, judge, settings in variants:
        preset, variant = name.split("+")
        result.append(Case(preset, judge, MADE_BY, "definition", variant, tuple(settings.split())))
    return result
