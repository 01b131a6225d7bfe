"""The presets against noise, on the speakers and noises that the search for `robust` left alone."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from clients.bench import Bench, rows

from . import an4, mixing
from .evidence import lead_on_sentences, percent, table
from .marks import Marks, fewer_errors, lead
from .words import COMMANDS, Counted, on_commands

SET_ASIDE = ("cafe", "train", "pink")
SEARCHED = ("white", "babble", "street")
SNRS = ("10", "5")
MEAN = 'normalise.moments = "mean"'
# Each one's preset, and the keys that it changes.
SYSTEMS = {
    "`mfcc`": ("mfcc", MEAN),
    "`mfcc`, mean and variance": ("mfcc", 'normalise.moments = "mean-var"'),
    "`rasta-plp`": ("rasta-plp", MEAN),
    "`pncc`": ("pncc", MEAN),
    "`robust-live`": ("robust-live", ""),
    "`robust`": ("robust", ""),
}
LEFT_OUT = {
    "The gammatones, for 24 mel filters": 'bank.kind = "mel"',
    "The band's gain": "band_filter.band_factor = 0",
    "The frame's gain": "band_filter.frame_factor = 0",
    "Both gains": "band_filter = { band_factor = 0, frame_factor = 0 }",
    "The floor": "band_filter.floor = 0",
    "The floor's texture": "band_filter.texture = false",
    "The power law, for a logarithm": 'compression.kind = "log"',
    # `compare` would put back a normalisation of none.
    "The mean normalisation": "normalise.skip_last = 13",
    "The ARMA smoothing": "arma.order = 0",
}


def tables(bench: Bench) -> dict[str, str]:
    changed = {name: ("robust", keys) for name, keys in LEFT_OUT.items()}
    files = configurations(bench, SYSTEMS | changed)
    systems = {name: files[name] for name in SYSTEMS}
    counted = set_aside_speakers(bench)
    flags = noisy(bench, *SET_ASIDE, *SEARCHED)
    runs = on_commands(bench, "robust", list(files.values()), *flags, counted=counted)

    def marks(name: str, noise: str, snr: str = "") -> Marks:
        return runs.marks(files[name], noise, snr)

    groups = {"Set-aside noises": ",".join(SET_ASIDE), "Searched noises": ",".join(SEARCHED)}
    pooled = {"Clean": "clean", **groups}
    columns = {title: (noise, "") for title, noise in pooled.items()}
    columns |= {f"{noise} {snr}": (noise, snr) for noise in SET_ASIDE for snr in SNRS}
    errors = ([name, *(wrong(marks(name, *c)) for c in columns.values())] for name in SYSTEMS)
    savings = (
        [name, *(fewer_errors(marks("`robust`", n), marks(name, n)) for n in pooled.values())]
        for name in list(SYSTEMS)[:-1]
    )
    steps: list[list[object]] = [
        ["Nothing", *(wrong(marks("`robust`", noise)) for noise in pooled.values())]
    ]
    steps += [
        [
            name,
            *(lead(marks("`robust`", n), marks(name, n)) for n in pooled.values()),
        ]
        for name in LEFT_OUT
    ]
    header = ["", *SYSTEMS, "`robust` minus `mfcc`"]
    return {
        "set-aside": table(["", *columns], errors),
        "savings": table(["Against", *pooled], savings),
        "left-out": table(["Left out", *pooled], steps),
        "elsewhere": table(header, [*other_corpora(bench, systems), *with_sphinx(bench, systems)]),
        "hard-cases": table(header, hard_cases(bench, systems, counted)),
    }


def configurations(bench: Bench, systems: dict[str, tuple[str, str]]) -> dict[str, str]:
    files = {name: bench.scratch / f"robust{i}.toml" for i, name in enumerate(systems)}
    for name, (preset, keys) in systems.items():
        files[name].write_text(f'preset = "{preset}"\n{keys}\n')
    return {name: str(file) for name, file in files.items()}


def set_aside_speakers(bench: Bench) -> Counted:
    """The search had the first speaker by name, the third, and so on."""
    speakers = sorted({row["speaker"] for row in rows(bench.data / COMMANDS / "manifest.csv")})
    return lambda row: row["speaker"] in speakers[1::2]


def is_late_take(row: dict[str, str]) -> bool:
    """The search had FSDD's takes 0 to 11."""
    return int(Path(row["path"]).stem.rpartition("_")[2]) >= 12


def noisy(bench: Bench, *noises: str) -> list[str]:
    return ["--noise", bench.noises(*noises), "--snr", ",".join(SNRS)]


def other_corpora(bench: Bench, systems: dict[str, str]) -> Iterator[list[object]]:
    files = list(systems.values())
    corpora = [("FSDD", "fsdd", is_late_take), ("Mandarin words", "mandarin-words", None)]
    for title, corpus, counted in corpora:
        flags = noisy(bench, *SET_ASIDE)
        run = on_commands(bench, f"robust-{corpus}", files, *flags, corpus=corpus, counted=counted)
        for condition, noise in (("clean", "clean"), ("in noise", "any")):
            yield row_of(f"{title}, {condition}", [run.marks(file, noise) for file in files])


def with_sphinx(bench: Bench, systems: dict[str, str]) -> Iterator[list[object]]:
    mixed = {
        f"{n}-{snr}": mixing.an4_in_noise(bench, n, int(snr)) for n in SET_ASIDE for snr in SNRS
    }
    flags_of = {Path(file).stem: ["-c", file] for file in systems.values()}
    words, errors = an4.errors_in(bench, flags_of, {"clean": bench.data / "an4/audio", **mixed})
    for condition, tests in (("clean", ["clean"]), ("in noise", list(mixed))):
        scores = [
            np.sum([np.c_[words - own[test], words] for test in tests], axis=0)
            for own in errors.values()
        ]
        rates = (f"{100 - percent(own):.1f}" for own in scores)
        yield [f"AN4 with Sphinx, {condition}", *rates, lead_on_sentences(scores[0], scores[-1])]


def hard_cases(bench: Bench, systems: dict[str, str], counted: Counted) -> Iterator[list[object]]:
    files = list(systems.values())
    knocks = mixing.decay(bench, "knocks", 0.1, mixing.RATE // 2, repeats=20)
    talker = bench.speech()[0]
    room = mixing.decay(bench, "room", 0.5, mixing.RATE // 2)
    training = ["--train-noise", bench.noises(*SEARCHED), "--mixtures", "16"]
    runs = {
        "trained": (
            [*noisy(bench, *SET_ASIDE, *SEARCHED), *training],
            {
                "Trained in noise: clean": "clean",
                "Trained in noise: the same noises": ",".join(SEARCHED),
                "Trained in noise: set-aside noises": ",".join(SET_ASIDE),
            },
        ),
        "sudden": (
            noisy(bench, str(knocks), str(talker)),
            {"Two knocks a second": knocks.stem, "One other talker": talker.stem},
        ),
        "room": (["--impulse-response", str(room)], {"Half a second of reverberation": "room"}),
    }
    for name, (flags, conditions) in runs.items():
        run = on_commands(bench, f"robust-{name}", files, *flags, counted=counted)
        for title, noise in conditions.items():
            yield row_of(title, [run.marks(file, noise) for file in files])


def row_of(title: str, systems: list[Marks]) -> list[object]:
    """The last cell is the errors of the last system, less those of the first."""
    return [title, *map(wrong, systems), lead(systems[0], systems[-1])]


def wrong(marks: Marks) -> str:
    return f"{100 - marks.percent:.1f}"
