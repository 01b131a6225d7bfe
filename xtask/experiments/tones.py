"""What pitch features add to MFCC, on Mandarin and on English."""

from clients.bench import Bench

from .evidence import table
from .marks import lead
from .words import on_commands

PRESETS = ["mfcc", "mfcc+pitch-features"]
CORPORA = {"Mandarin words": "mandarin-words", "Speech Commands": "speech-commands"}
CONDITIONS = {"clean": "clean", "white": "white noise at 10 dB", "babble": "babble at 10 dB"}


def tables(bench: Bench) -> dict[str, str]:
    noisy = ["--noise", bench.noises("white", "babble"), "--snr", "10"]
    body = []
    for name, corpus in CORPORA.items():
        runs = on_commands(bench, f"tones-{corpus}", PRESETS, *noisy, corpus=corpus)
        for noise, condition in CONDITIONS.items():
            without, with_pitch = (runs.marks(preset, noise) for preset in PRESETS)
            scores = (f"{own.percent:.1f}" for own in (without, with_pitch))
            body.append([f"{name}, {condition}", *scores, lead(with_pitch, without)])
    return {"tones": table(["", "`mfcc`", "With `pitch-features`", "Gain"], body)}
