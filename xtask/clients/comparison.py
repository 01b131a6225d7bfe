"""`cepstra compare` on public corpora."""

import csv
import random
from pathlib import Path

from .bench import Bench, run

# A corpus, its folds for the HMM, and the least percent correct for the HMM and the Bayes rule.
FLOORS = [("speech-commands", 4, 84, 69), ("fsdd", 6, 85, 74), ("mandarin-words", 4, 72, 70)]


def percent(bench: Bench, manifest: Path, *flags: object) -> float:
    run(bench.command, "compare", manifest, "-p", "mfcc", "-o", bench.scratch / "compare", *flags)
    with (bench.scratch / "compare/results.csv").open() as file:
        return float(next(csv.DictReader(file))["percent"])


def recognisers_reach_their_floors(bench: Bench) -> None:
    for corpus, folds, least_hmm, least_bayes in FLOORS:
        manifest = bench.data / corpus / "manifest.csv"
        hmm = percent(bench, manifest, "--folds", folds)
        bayes = percent(bench, manifest, "--folds", "speakers", "--recognizer", "bayes")
        print(f"  {corpus}: HMM {hmm:.1f}%, Bayes {bayes:.1f}%")
        assert hmm >= least_hmm and bayes >= least_bayes


def shuffled_labels_give_chance(bench: Bench) -> None:
    folder, manifest = bench.data / "speech-commands", bench.scratch / "shuffled.csv"
    with (folder / "manifest.csv").open() as file:
        rows = list(csv.DictReader(file))
    labels = random.Random(0).sample([row["label"] for row in rows], len(rows))
    with manifest.open("w", newline="") as file:
        lines = (
            [folder / r["path"], label, r["speaker"]] for r, label in zip(rows, labels, strict=True)
        )
        csv.writer(file).writerows([["path", "label", "speaker"], *lines])
    for recogniser in ("hmm", "bayes"):
        chance = percent(bench, manifest, "--recognizer", recogniser)
        print(f"  shuffled, {recogniser}: {chance:.1f}%")
        # Three standard errors of one in ten.
        assert abs(chance - 10) < 2.4


def adaptation_does_no_harm(bench: Bench) -> None:
    manifest, floor = bench.data / "speech-commands/manifest.csv", ["--variance-floor", "0.1"]
    plain = percent(bench, manifest, *floor)
    adapted = percent(bench, manifest, *floor, "--adapt", "vtln,mllr")
    print(f"  {plain:.1f}% becomes {adapted:.1f}%")
    assert adapted >= plain
