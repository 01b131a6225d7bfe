"""Isolated words, through `cepstra compare`."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from clients.bench import Bench, run
from reference.case import Array

# The same for every front-end, and fixed before any of them was run.
RECOGNISER = ["--folds", "4", "--variance-floor", "0.1"]


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


class Comparison:
    """One run of the command. Its output is kept if it is already there."""

    def __init__(self, bench: Bench, name: str, corpus: str, *flags: object) -> None:
        self.folder = bench.scratch / name
        if not (self.folder / "report.html").exists():
            manifest = bench.data / corpus / "manifest.csv"
            run(bench.command, "compare", manifest, "-o", self.folder, *flags)
        self.counts: dict[tuple[str, str, str], dict[str, list[int]]] = defaultdict(dict)
        for row in rows(self.folder / "decisions.csv"):
            speakers = self.counts[row["preset"], row["noise"], row["snr_db"]]
            own = speakers.setdefault(row["speaker"], [0, 0])
            own[0] += row["label"] == row["decision"]
            own[1] += 1

    def scores(self, preset: str, noise: str = "clean", snr: str = "") -> Array:
        """Each speaker's number right and number tried. The noise `any` is all but clean speech."""
        matching = [
            [speakers[name] for name in sorted(speakers)]
            for (own, kind, level), speakers in self.counts.items()
            if own == preset and snr in ("", level)
            if kind == noise or (noise == "any" and kind != "clean")
        ]
        assert matching, (preset, noise, snr)
        return np.sum(matching, axis=0)
