"""Pitch, and librosa's measures of each frame."""

import numpy as np

import cepstra
from clients.pitch import HOP, praat
from reference import libraries

from .race import RATE, Array, Race, named, whole_clip


def on_most_frames(agrees: Array, least: float, condition: str) -> str:
    """Says on how many frames two outputs agree. Raises if that is below `least`."""
    if not agrees.mean() >= least:
        raise AssertionError(f"{agrees.mean():.1%} of frames agree {condition}, not {least:.0%}")
    return f"{agrees.mean():.1%} of frames {condition}"


def against_praat(clip: Array) -> Race:
    start, theirs = praat(clip, RATE)
    ours = cepstra.extract(clip, RATE, "pitch")[round(start / HOP) :][: len(theirs), 0]
    both = (ours > 0) & (theirs > 0)
    close = np.abs(ours[both] / theirs[both] - 1) < 0.2
    agreement = "No: " + on_most_frames(close, 0.95, "that both call voiced are within 20%")
    peer = f"Praat, in {named('praat-parselmouth')}"
    job = whole_clip("pitch", clip)
    return Race("`pitch`", peer, agreement, job, lambda: praat(clip, RATE), (10, 10))


def against_librosa(clip: Array, name: str, floors: tuple[float, float] | None = None) -> Race:
    preset, theirs = f"librosa-{name}", getattr(libraries, f"librosa_{name}")
    close = np.isclose(cepstra.extract(clip, RATE, preset), theirs(clip, RATE), 1e-3, 1e-6).all(1)
    agreement = on_most_frames(close, 0.99, "within 0.1%")
    job = whole_clip(preset, clip)
    return Race(f"`{preset}`", named("librosa"), agreement, job, lambda: theirs(clip, RATE), floors)


def races(clip: Array) -> list[Race]:
    return [
        against_praat(clip),
        against_librosa(clip, "pyin", (50, 50)),
        against_librosa(clip, "yin"),
        against_librosa(clip, "measures"),
    ]
