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
    # By instruction set, the best first.
    peer_seconds: dict[str, float]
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
    # Gives the peer's job on an instruction set, if it too can be held to one.
    peer_on: Callable[[str], Job] | None = None

    def run(self, rounds: int) -> Result:
        """Medians over rounds in which each side takes a turn, so that both meet the same load."""
        jobs = {isa: self.our_job(isa) for isa in self.instruction_sets}
        peers = {isa: self.peer_on(isa) for isa in jobs} if self.peer_on else {}
        theirs = {isa: list[float]() for isa in jobs}
        times = {isa: list[float]() for isa in jobs}
        for _ in range(rounds):
            overhead = seconds(self.peer_overhead) if self.peer_overhead else 0
            common = 0 if peers else seconds(self.peer_job) - overhead
            for isa, job in jobs.items():
                theirs[isa].append(seconds(peers[isa]) if peers else common)
                times[isa].append(seconds(job))
        return Result(
            self.ours,
            self.peer,
            self.floors,
            self.agreement,
            {isa: statistics.median(peer) for isa, peer in theirs.items()},
            {isa: statistics.median(own) for isa, own in times.items()},
            {isa: float(np.median(np.divide(theirs[isa], own))) for isa, own in times.items()},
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


def on(isa: str, preset: str, rate: int = RATE) -> cepstra.Extractor:
    """The preset's extractor, held to an instruction set."""
    extractor = cepstra.Extractor(preset, rate)
    extractor._native = _native.Extractor32(extractor._config, rate, isa)
    return extractor


def whole_clip(preset: str, clip: Array, rate: int = RATE) -> Callable[[str], Job]:
    def job(isa: str) -> Job:
        extractor = on(isa, preset, rate)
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
