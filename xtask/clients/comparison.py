"""`cepstra compare` on public corpora."""

import csv
import random
import statistics
from pathlib import Path

from .bench import Bench, rows, run

# A corpus, its folds for the HMM, and the least percent correct for the HMM and the Bayes rule.
# Each lies up to about two points below the figure in docs/evidence/compare.md.
FLOORS = [("speech-commands", 4, 85, 70), ("fsdd", 6, 85, 75), ("mandarin-words", 4, 88, 78)]


def percent(bench: Bench, manifest: Path, *flags: object) -> float:
    """The percent correct of `mfcc`: the mean over the noises if there are any."""
    run(bench.command, "compare", manifest, "-p", "mfcc", "-o", bench.scratch / "compare", *flags)
    clean, *noisy = (float(row["percent"]) for row in rows(bench.scratch / "compare/results.csv"))
    return statistics.mean(noisy) if noisy else clean


def changed(bench: Bench, corpus: str, column: str, source: str, seed: int | None = None) -> Path:
    """A corpus's manifest, whose `column` has the values of `source`, shuffled if given a seed."""
    clips = rows(bench.data / corpus / "manifest.csv")
    values = [row[source] for row in clips]
    if seed is not None:
        values = random.Random(seed).sample(values, len(values))
    for row, value in zip(clips, values, strict=True):
        row |= {"path": str(bench.data / corpus / row["path"]), column: value}
    with (bench.scratch / "changed.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(clips[0]))
        writer.writeheader()
        writer.writerows(clips)
    return Path(file.name)


def recognisers_reach_their_floors(bench: Bench) -> None:
    for corpus, folds, least_hmm, least_bayes in FLOORS:
        manifest = bench.data / corpus / "manifest.csv"
        hmm = percent(bench, manifest, "--folds", folds)
        bayes = percent(bench, manifest, "--folds", "speakers", "--recognizer", "bayes")
        print(f"  {corpus}: HMM {hmm:.1f}%, Bayes {bayes:.1f}%")
        assert hmm >= least_hmm and bayes >= least_bayes


def shuffled_labels_give_chance(bench: Bench) -> None:
    manifest = changed(bench, "speech-commands", "label", "label", seed=0)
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


def speakers_are_identified(bench: Bench) -> None:
    task = ["--task", "speaker"]
    dealt = percent(bench, bench.data / "fsdd/manifest.csv", *task)
    unseen = percent(bench, changed(bench, "fsdd", "fold", "label"), *task)
    chance = statistics.mean(
        percent(bench, changed(bench, "fsdd", "speaker", "speaker", seed), *task)
        for seed in range(6)
    )
    print(f"  {dealt:.1f}%, on unseen digits {unseen:.1f}%, shuffled {chance:.1f}%")
    # Three standard errors of that mean. Folds share training clips, which doubles the variance.
    assert abs(chance - 100 / 6) < 1.7
    assert dealt >= 98 and unseen >= 90


def training_in_noise_helps_in_another(bench: Bench) -> None:
    manifest = bench.data / "speech-commands/manifest.csv"
    others = [
        "--variance-floor",
        "0.1",
        "--noise",
        bench.noises("white", "car", "babble", "street"),
    ]
    clean = percent(bench, manifest, *others)
    noisy = percent(bench, manifest, *others, "--train-noise", "pink")
    print(f"  in four other noises, {clean:.1f}% becomes {noisy:.1f}% by training in pink noise")
    # Two standard errors of a difference in noise.
    assert noisy > clean + 2.6
