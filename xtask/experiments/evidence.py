"""Estimates with intervals, from resampling whole speakers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reference.case import Array


@dataclass(frozen=True)
class Estimate:
    """A quantity that the claim says is positive, with its 95% interval."""

    value: float
    low: float
    high: float
    digits: int = 1

    def __str__(self) -> str:
        value, low, high = (f"{x:+.{self.digits}f}" for x in (self.value, self.low, self.high))
        return f"{value} ({low} to {high})".replace("-", "−")

    def verdict(self) -> str:
        if self.low > 0:
            return "holds"
        return "does not hold" if self.high < 0 else "too close to tell"


def bootstrap(statistic: Callable[..., float], *arrays: Array, digits: int = 1) -> Estimate:
    """Resamples the rows of all `arrays` together."""
    count = len(arrays[0])
    draws = np.random.default_rng(0).integers(count, size=(2000, count))
    values = [statistic(*(array[draw] for array in arrays)) for draw in draws]
    low, high = np.nanpercentile(values, [2.5, 97.5])
    return Estimate(statistic(*arrays), low, high, digits)


def percent(scores: Array) -> float:
    return float(100 * scores[:, 0].sum() / scores[:, 1].sum())


def lead(first: Array, second: Array) -> Estimate:
    """By how many points the first is more accurate."""
    return bootstrap(lambda a, b: percent(a) - percent(b), first, second)
