"""What a system got right, and its lead over another by the test that `cepstra compare` uses."""

import json
import os
import subprocess
from dataclasses import dataclass, replace

import numpy as np

from reference.case import Array

from .evidence import Estimate


@dataclass(frozen=True)
class Marks:
    """The share of conditions in which each clip was recognised, as rounds × clips."""

    right: Array
    folds: list[list[int]]
    speakers: list[int]

    @property
    def percent(self) -> float:
        return float(100 * self.right.mean())

    def estimate(self, gaps: Array, digits: int = 1) -> Estimate:
        """The mean of a value for each of these rounds and clips, in percent."""
        question = {"speakers": self.speakers, "folds": self.folds, "gaps": (100 * gaps).tolist()}
        command = [os.environ["CEPSTRA_XTASK"], "lead"]
        answer = subprocess.check_output(command, input=json.dumps(question), text=True)
        value, low, high = map(float, answer.split())
        return Estimate(value, low, high, digits)


def mean(*systems: Marks) -> Marks:
    return replace(systems[0], right=np.mean([own.right for own in systems], axis=0))


def lead(first: Marks, second: Marks) -> Estimate:
    """By how many points the first is more accurate."""
    assert first.folds == second.folds, "the two were tested on other divisions"
    return first.estimate(first.right - second.right)


def fewer_errors(own: Marks, baseline: Marks) -> Estimate:
    """The percentage of the baseline's errors that the first does not make."""
    errors = 1 - baseline.right
    saved = own.right - baseline.right
    share = saved.mean() / errors.mean()
    # The ratio, to first order in each clip's part of its two sums.
    return own.estimate(share + (saved - share * errors) / errors.mean(), digits=0)
