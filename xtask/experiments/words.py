"""Isolated words, through `cepstra compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from clients.bench import Bench, rows, run
from reference.case import Array

from .evidence import Estimate, lead, percent

# The same for every front-end, and fixed before any of them was run.
RECOGNISER = ["--variance-floor", "0.1"]
COMMANDS = "speech-commands"
DIVISIONS = (3, 4, 5)
# Whether a row of decisions.csv counts. None counts them all.
Counted = Callable[[dict[str, str]], bool] | None


class Comparison:
    """One run of the command. Its output is kept if it is already there."""

    def __init__(
        self, bench: Bench, name: str, corpus: str, *flags: object, counted: Counted = None
    ) -> None:
        self.folder = bench.scratch / name
        if not (self.folder / "report.html").exists():
            manifest = bench.data / corpus / "manifest.csv"
            run(bench.command, "compare", manifest, "-o", self.folder, *flags)
        self.counts: dict[tuple[str, str, str], dict[str, list[int]]] = defaultdict(dict)
        for row in filter(counted, rows(self.folder / "decisions.csv")):
            noise = row["impulse_response"] or row["noise"]
            speakers = self.counts[row["preset"], noise, row["snr_db"]]
            own = speakers.setdefault(row["speaker"], [0, 0])
            own[0] += row["label"] == row["decision"]
            own[1] += 1

    def scores(self, preset: str, noise: str = "clean", snr: str = "") -> Array:
        """Each speaker's number right and number tried.

        `noise` may be a list with commas. The noise `any` is all but clean speech.
        """
        matching = [
            [speakers[name] for name in sorted(speakers)]
            for (own, kind, level), speakers in self.counts.items()
            if own == preset and snr in ("", level)
            if kind in noise.split(",") or (noise == "any" and kind != "clean")
        ]
        assert matching, (preset, noise, snr)
        return np.sum(matching, axis=0)

    def percent(self, preset: str, noise: str = "clean", snr: str = "") -> float:
        return percent(self.scores(preset, noise, snr))

    def lead(self, first: str, second: str, noise: str = "clean") -> Estimate:
        return lead(self.scores(first, noise), self.scores(second, noise))


def on_commands(
    bench: Bench,
    name: str,
    presets: Iterable[object],
    *flags: object,
    folds: int = 4,
    corpus: str = COMMANDS,
    counted: Counted = None,
) -> Comparison:
    """A run with the one recogniser, on Speech Commands unless another corpus is named."""
    own = ["-p", ",".join(map(str, presets)), "--folds", folds, *RECOGNISER]
    return Comparison(bench, name, corpus, *own, *flags, counted=counted)


class Repeated:
    """A run for each division into folds, so that one unlucky model decides nothing."""

    def __init__(
        self,
        bench: Bench,
        name: str,
        presets: list[str],
        *flags: object,
        corpus: str = COMMANDS,
        counted: Counted = None,
    ) -> None:
        self.runs = {
            folds: on_commands(
                bench,
                f"{name}-{folds}",
                presets,
                *flags,
                folds=folds,
                corpus=corpus,
                counted=counted,
            )
            for folds in DIVISIONS
        }

    def scores(self, preset: str, noise: str, snr: str = "") -> Array:
        """Each speaker's number right and number tried, in each division."""
        return np.stack([own.scores(preset, noise, snr) for own in self.runs.values()], axis=-1)
