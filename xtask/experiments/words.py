"""Isolated words, through `cepstra compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from clients.bench import Bench, rows, run

from .evidence import Estimate
from .marks import Marks, lead

# The same for every front-end, and fixed before any of them was run.
RECOGNISER = ["--variance-floor", "0.1"]
COMMANDS = "speech-commands"
# For a table that has no intervals and no verdicts.
ONE_ROUND = ("--repeats", "1")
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
        self.right: dict[tuple[str, str, str], list[bool]] = defaultdict(list)
        decisions = list(filter(counted, rows(self.folder / "decisions.csv")))
        for row in decisions:
            trial = row["preset"], row["impulse_response"] or row["noise"], row["snr_db"]
            self.right[trial].append(row["label"] == row["decision"])
        # Every trial has the same rounds and clips, in the same order.
        first = decisions[: len(decisions) // len(self.right)]

        def numbered(column: str) -> list[list[int]]:
            numbers = np.unique([row[column] for row in first], return_inverse=True)[1]
            return list(numbers.reshape(int(first[-1]["round"]), -1).tolist())

        self.folds = numbered("fold")
        self.speakers = numbered("speaker")[0]

    def marks(self, preset: str, noise: str = "clean", snr: str = "") -> Marks:
        """`noise` may be a list with commas. The noise `any` is all but clean speech."""
        matching = [
            right
            for (own, kind, level), right in self.right.items()
            if own == preset and snr in ("", level)
            if kind in noise.split(",") or (noise == "any" and kind != "clean")
        ]
        assert matching, (preset, noise, snr)
        right = np.mean(matching, axis=0).reshape(len(self.folds), -1)
        return Marks(right, self.folds, self.speakers)

    def percent(self, preset: str, noise: str = "clean", snr: str = "") -> float:
        return self.marks(preset, noise, snr).percent

    def lead(self, first: str, second: str, noise: str = "clean") -> Estimate:
        return lead(self.marks(first, noise), self.marks(second, noise))


def on_commands(
    bench: Bench,
    name: str,
    presets: Iterable[object],
    *flags: object,
    corpus: str = COMMANDS,
    counted: Counted = None,
) -> Comparison:
    """A run with the one recogniser, on Speech Commands unless another corpus is named."""
    own = ["-p", ",".join(map(str, presets)), "--folds", 4, *RECOGNISER]
    return Comparison(bench, name, corpus, *own, *flags, counted=counted)
