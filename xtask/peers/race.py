"""One job done by a peer and by us, and how the two are compared."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cepstra
from cepstra import _native

RATE = 16_000
Array = NDArray[Any]
Job = Callable[[], object]


@dataclass(frozen=True)
class Result:
    ours: str
    peer: str
    # The least ratio allowed with AVX-512, and without it.
    floors: tuple[float, float] | None
    agreement: str
    peer_seconds: float
    # By instruction set, the best first.
    seconds: dict[str, float]
    ratios: dict[str, float]


@dataclass(frozen=True)
class Race:
    ours: str
    peer: str
    agreement: str
    # Gives our job on an instruction set.
    our_job: Callable[[str], Job]
    peer_job: Job
    floors: tuple[float, float] | None = None
    # The part of the peer's time that is not held against it, such as starting a process.
    peer_overhead: Job | None = None
    instruction_sets: list[str] = field(default_factory=lambda: vector_instruction_sets())

    def run(self, rounds: int) -> Result:
        """Medians over rounds in which each side takes a turn, so that both meet the same load."""
        jobs = {isa: self.our_job(isa) for isa in self.instruction_sets}
        theirs, times = [], {isa: list[float]() for isa in jobs}
        for _ in range(rounds):
            overhead = seconds(self.peer_overhead) if self.peer_overhead else 0
            theirs.append(seconds(self.peer_job) - overhead)
            for isa, job in jobs.items():
                times[isa].append(seconds(job))
        return Result(
            self.ours,
            self.peer,
            self.floors,
            self.agreement,
            statistics.median(theirs),
            {isa: statistics.median(own) for isa, own in times.items()},
            {isa: float(np.median(np.divide(theirs, own))) for isa, own in times.items()},
        )


def seconds(job: Job) -> float:
    """The mean time of a call over 20 ms or more, after one that warms the caches."""
    job()
    start, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < 0.02:
        job()
        calls += 1
    return elapsed / calls


def vector_instruction_sets() -> list[str]:
    return [isa for isa in _native.instruction_sets() if isa != "portable"] or ["portable"]


def on(isa: str, preset: str) -> cepstra.Extractor:
    """The preset's extractor, held to an instruction set."""
    extractor = cepstra.Extractor(preset, RATE)
    extractor._native = _native.Extractor32(extractor._config, RATE, isa)
    return extractor


def whole_clip(preset: str, clip: Array) -> Callable[[str], Job]:
    def job(isa: str) -> Job:
        extractor = on(isa, preset)
        return lambda: extractor(clip)

    return job


def within(ours: Array, theirs: Array, bound: float, condition: str = "") -> str:
    """Says how closely two outputs agree. Raises if that is not within `bound`."""
    if ours.shape != theirs.shape:
        raise AssertionError(f"we give {ours.shape}, and the peer {theirs.shape}")
    largest = np.abs(ours - theirs).max()
    if not largest <= bound:
        raise AssertionError(f"the outputs differ by {largest}, and may by {bound} {condition}")
    return f"Within {largest:.0e} {condition}".strip()


def named(package: str) -> str:
    return f"`{package}` {version(package)}"
