"""Estimates with intervals, and the verdicts that they give."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reference.case import Array


@dataclass(frozen=True)
class Estimate:
    """A quantity with its 95% interval."""

    value: float
    low: float
    high: float
    digits: int = 1

    def __str__(self) -> str:
        value, low, high = (f"{x:+.{self.digits}f}" for x in (self.value, self.low, self.high))
        return f"{value} ({low} to {high})".replace("-", "−")


@dataclass(frozen=True)
class Claim:
    """What a paper says, what it measured, what we measured, and how our test differs."""

    text: str
    paper: str
    ours: Estimate
    differs: str
    says: Literal["more", "no less", "the same"] = "more"

    def verdict(self) -> str:
        if self.ours.high < 0:
            return "does not hold"
        if self.ours.low > 0:
            return "does not hold" if self.says == "the same" else "holds"
        return "too close to tell" if self.says == "more" else "a tie, as claimed"


def table(header: list[str], body: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *body]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def claims(*rows: Claim) -> str:
    body = ([c.text, c.paper, c.ours, f"**{c.verdict()}**", c.differs] for c in rows)
    return table(["Claim", "Paper", "Ours", "Verdict", "How our test differs"], body)


def bootstrap(statistic: Callable[..., float], *arrays: Array, digits: int = 1) -> Estimate:
    """Resamples the rows of all `arrays` together."""
    count = len(arrays[0])
    draws = np.random.default_rng(0).integers(count, size=(2000, count))
    values = [statistic(*(array[draw] for array in arrays)) for draw in draws]
    low, high = np.nanpercentile(values, [2.5, 97.5])
    return Estimate(statistic(*arrays), low, high, digits)


def percent(scores: Array) -> float:
    """From each sentence's number of words right, and number of words."""
    return float(100 * scores[:, 0].sum() / scores[:, 1].sum())


def lead_on_sentences(first: Array, second: Array) -> Estimate:
    """By how many points the first is more accurate, for a recogniser that is trained once."""
    return bootstrap(lambda a, b: percent(a) - percent(b), first, second)
