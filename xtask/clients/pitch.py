"""Our pitch tracker and Praat's, against the laryngograph of the FDA database."""

from collections.abc import Callable

import numpy as np
import parselmouth
import soundfile
from scipy import signal

from reference.case import Array

from .bench import Bench

RATE = 20_000
# The seconds from one line of a reference to the next, and from one frame to the next.
REFERENCE_STEP, HOP = 0.015, 0.01

# Makes a recording's samples and their rate from its samples at RATE.
Condition = Callable[[Array], tuple[Array, int]]


def praat(x: Array, rate: int) -> tuple[float, Array]:
    """The time of the first frame, and each frame's pitch, with our hop and our range."""
    track = parselmouth.Sound(x, rate).to_pitch_ac(HOP, pitch_floor=60, pitch_ceiling=500)
    return track.x1, track.selected_array["frequency"]


def conditions(bench: Bench) -> dict[str, Condition]:
    random = np.random.default_rng(0)

    def at_10_db(noise: Array) -> Condition:
        def add(x: Array) -> tuple[Array, int]:
            part = noise[random.integers(len(noise) - len(x)) :][: len(x)]
            return x + part * np.sqrt(np.mean(x**2) / np.mean(part**2) / 10), RATE

        return add

    def recorded(name: str) -> Array:
        noise, rate = soundfile.read(bench.noises(name))
        return np.asarray(signal.resample_poly(noise, RATE, rate))

    band = signal.butter(4, [300, 3400], "bandpass", fs=RATE, output="sos")
    return {
        "Clean": lambda x: (x, RATE),
        "White noise at 10 dB": at_10_db(random.standard_normal(60 * RATE)),
        "Babble at 10 dB": at_10_db(recorded("babble")),
        "Street noise at 10 dB": at_10_db(recorded("street")),
        "Telephone band": lambda x: (signal.resample_poly(signal.sosfiltfilt(band, x), 2, 5), 8000),
    }


def errors(tracks: list[tuple[float, Array]], references: list[Array]) -> list[float]:
    """Percent gross errors where both say voiced, percent voicing errors, and the median in cents.

    A line of the reference often lies halfway between two frames, so it counts once with each.
    """
    pairs = []
    for (start, hz), reference in zip(tracks, references, strict=True):
        places = (np.arange(len(reference)) * REFERENCE_STEP - start) / HOP
        for nudge in (-1e-3, 1e-3):
            pairs.append([hz[np.round(places + nudge).astype(int).clip(0, len(hz) - 1)], reference])
    found, true = np.hstack(pairs)
    both = (found > 0) & (true > 0)
    gross = np.abs(found[both] / true[both] - 1) > 0.2
    cents = np.median(np.abs(1200 * np.log2(found[both] / true[both])))
    return [100 * gross.mean(), 100 * np.mean((found > 0) != (true > 0)), cents]


def no_worse_than_praat(bench: Bench) -> None:
    """Prints the table in docs/evidence/accuracy.md. Only clean speech is held to Praat's."""
    paths = sorted((bench.data / "pitch").glob("*.flac"))
    assert paths, "pitch is empty"
    references = [np.loadtxt(path.with_suffix(".f0ref")) for path in paths]
    folder = bench.scratch / "pitch"
    folder.mkdir()
    for number, (name, condition) in enumerate(conditions(bench).items()):
        clips = [condition(soundfile.read(path)[0]) for path in paths]
        for path, (x, rate) in zip(paths, clips, strict=True):
            soundfile.write(folder / f"{path.stem}.wav", x, rate, "FLOAT")
        output = bench.extract(folder, f"pitch-{number}", "-p", "pitch")
        ours = errors([(0, np.load(output / f"{p.stem}.npy")[:, 0]) for p in paths], references)
        theirs = errors([praat(*clip) for clip in clips], references)
        print(f"| {name} | {ours[0]:.2f} | {theirs[0]:.2f} | {ours[1]:.2f} | {theirs[1]:.2f} |")
        if name == "Clean":
            print(f"The median error is {ours[2]:.0f} cents, and Praat's {theirs[2]:.0f}.")
            assert ours[0] <= theirs[0] and ours[1] <= theirs[1]
