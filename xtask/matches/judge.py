"""Runs the command on a case's first clip, and judges its answer on the other."""

import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from clients.bench import Bench
from reference.case import Array

from .cases import Case

# The largest difference, as a share of how much the tool's values vary in time. That is about
# 0.005 for log mel bands, and 0.05 for MFCCs in dB.
TOLERANCE = 2e-3


@dataclass(frozen=True)
class Outcome:
    answer: dict[str, Any]
    seconds: float
    # On the other clip; infinite if the shapes differ.
    error: float
    # The keys that a search on the other clip changes, if a claimed match fails there.
    wrong_keys: list[str]

    @property
    def is_claimed(self) -> bool:
        return self.answer["verdict"] == "found"

    @property
    def is_found(self) -> bool:
        return self.is_claimed and self.error <= TOLERANCE

    @property
    def is_false(self) -> bool:
        """A claim that fails on the other clip, and not only by keys that it called unsettled."""
        unsettled = {own["key"] for own in self.answer["unsettled"]}
        is_excused = bool(self.wrong_keys) and unsettled.issuperset(self.wrong_keys)
        return self.is_claimed and not self.is_found and not is_excused


def error(ours: Array, theirs: Array, linear: bool) -> float:
    if ours.shape != theirs.shape:
        return np.inf
    if linear:
        least = 1e-10 * theirs.max()
        ours, theirs = np.log(ours + least), np.log(theirs + least)
    # Frames of padding would count as variation.
    sounding = theirs[: np.flatnonzero((theirs != theirs[-1]).any(1))[-1] + 1]
    return float(np.abs(ours - theirs).max() / np.sqrt(sounding.var(0).mean()))


def match(bench: Bench, audio: Path, features: Path, *flags: object) -> dict[str, Any]:
    result = bench.attempt("match", audio, features, "--json", *flags)
    assert result.stdout, f"{features}: {result.stderr}"
    answer = json.loads(result.stdout)
    assert result.returncode == (answer["verdict"] != "found"), features
    return answer


def judge(bench: Bench, case: Case) -> Outcome:
    folder = bench.scratch / case.name
    found = folder / "found.toml"
    started = time.perf_counter()
    answer = match(bench, folder / "first.wav", folder / "first.npy", "-o", found)
    seconds = time.perf_counter() - started
    if answer["verdict"] != "found":
        return Outcome(answer, seconds, np.inf, [])
    audio, features = folder / "other.wav", folder / "other.npy"
    ours = bench.extract(audio, f"{case.name}/ours.npy", "-c", found, "--precision", "f64")
    theirs = np.load(features).astype(np.float64)
    own_error = error(np.load(ours), theirs.T if case.transposed else theirs, case.linear)
    if own_error <= TOLERANCE:
        return Outcome(answer, seconds, own_error, [])
    changes = match(bench, audio, features, "-c", found)["changes"]
    return Outcome(answer, seconds, own_error, [change["key"] for change in changes])
