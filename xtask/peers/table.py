"""Runs every race, prints the table of docs/evidence/performance.md, and fails below a floor."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

import cepstra
from clients.bench import Bench

from . import all_pole, dft, mel, pitch, recordings, short_jobs, wavelets
from .race import RATE, Array, Result, vector_instruction_sets

ROUNDS = 21


def crates(bench: Bench, clip: Array) -> Iterator[Result]:
    """The peers in Rust, which race our Rust library."""
    path = bench.scratch / "clip.f32"
    clip.astype("<f4").tofile(path)
    command = ["cargo", "run", "--quiet", "--release", "-p", "cepstra-benches", "-F", "peers"]
    for line in subprocess.check_output([*command, str(path)], text=True).splitlines():
        yield Result(**json.loads(line))


def results(bench: Bench) -> Iterator[Result]:
    clip = np.concatenate([cepstra.load(path)[0] for path in bench.speech()])[: 30 * RATE]
    assert len(clip) == 30 * RATE, "read-speech must hold 30 s"
    for race in (*dft.races(clip), *mel.races(clip)):
        yield race.run(3 * ROUNDS)
    for race in (*all_pole.races(clip, bench.scratch), *wavelets.races(clip)):
        yield race.run(ROUNDS)
    for race in pitch.races(clip):
        yield race.run(7)
    yield from crates(bench, clip)
    for race in (*short_jobs.short_clips(clip), short_jobs.one_push(clip)):
        yield race.run(ROUNDS)
    yield short_jobs.small_files(bench).run(5)
    for race in recordings.races(clip, bench):
        yield race.run(ROUNDS)
    for preset in ("mfcc", "kaldi-fbank80"):
        yield short_jobs.batch_of_seconds(preset, clip).run(3 * ROUNDS)


def duration(seconds: float) -> str:
    unit, size = next((u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= s / 2)
    return f"{seconds / size:.3g} {unit}"


def main() -> None:
    # Every child inherits the one core.
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    # AVX2 comes first, since most machines have no more. The times are the first column's.
    isas = vector_instruction_sets()[::-1]
    missed = []
    print(f"| Ours | Peer | Our time | Its time | {' | '.join(isas)} | Floor | Same output? |")
    print(f"|---|---|{'--:|' * (3 + len(isas))}---|")
    for result in results(Bench.from_arguments()):
        timed = next(isa for isa in isas if isa in result.seconds)
        times = [duration(result.seconds[timed]), duration(result.peer_seconds[timed])]
        ratios = [f"{result.ratios[isa]:.3g}×" if isa in result.ratios else "" for isa in isas]
        floors = " / ".join(f"{floor:g}" for floor in dict.fromkeys((result.floors or ())[::-1]))
        cells = [result.ours, result.peer, *times, *ratios, floors, result.agreement]
        print(f"| {' | '.join(cells)} |", flush=True)
        for isa, ratio in result.ratios.items():
            if result.floors and ratio < result.floors[isa != "avx512"]:
                missed.append(f"{result.ours} against {result.peer} with {isa}")
    if missed:
        sys.exit("below the floor: " + "; ".join(missed))


if __name__ == "__main__":
    main()
