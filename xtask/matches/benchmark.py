"""Prints the table of docs/evidence/match.md from seeded cases, and fails below a floor."""

import statistics
import sys
from pathlib import Path

from clients.bench import Bench

from . import inexact
from .cases import Case, make_cases
from .draws import TOOLS
from .judge import Outcome, judge

LEAST_SHARE = 0.9
MEDIAN_SECONDS = 5
WORST_SECONDS = 60


def outcomes(bench: Bench, cases: list[Case]) -> list[Outcome]:
    """Judges each case, and tells of those that are not found."""
    judged = []
    for case in cases:
        outcome = judge(bench, case)
        if not outcome.is_found:
            label = "FALSE" if outcome.is_false else outcome.answer["verdict"]
            if outcome.is_claimed:
                label += f", but {outcome.error:.1e} off by {', '.join(outcome.wrong_keys)}"
            print(f"{case.name}: {label}: {case.tool} at {case.rate} Hz, {case.chosen}", flush=True)
        judged.append(outcome)
    return judged


def row(name: str, judged: list[Outcome]) -> str:
    found = sum(outcome.is_found for outcome in judged)
    claimed = sum(outcome.is_claimed for outcome in judged)
    false = sum(outcome.is_false for outcome in judged)
    seconds = [outcome.seconds for outcome in judged]
    counts = [len(judged), found, claimed - found - false, false, len(judged) - claimed]
    times = [f"{statistics.median(seconds):.1f} s", f"{max(seconds):.1f} s"]
    return f"| {' | '.join([name, *map(str, counts), *times])} |"


def shortfalls(judged: list[Outcome]) -> list[str]:
    seconds = [outcome.seconds for outcome in judged]
    found = sum(outcome.is_found for outcome in judged)
    has_failed = {
        f"fewer than {LEAST_SHARE:.0%} are found": found < LEAST_SHARE * len(judged),
        "a match is false": any(outcome.is_false for outcome in judged),
        f"the median is over {MEDIAN_SECONDS} s": statistics.median(seconds) >= MEDIAN_SECONDS,
        f"the worst is over {WORST_SECONDS} s": max(seconds) >= WORST_SECONDS,
    }
    return [reason for reason, failed in has_failed.items() if failed]


def main() -> None:
    *paths, seed, count = sys.argv[1:]
    bench = Bench(*map(Path, paths))
    cases = make_cases(bench.data, bench.scratch, int(seed), int(count))
    judged = outcomes(bench, cases)
    print("| Tool | Cases | Found | Unsettled | False | Not found | Median | Worst |")
    print(f"|---|{'--:|' * 7}")
    for tool in TOOLS:
        if own := [own for case, own in zip(cases, judged, strict=True) if case.tool == tool]:
            print(row(f"`{tool}`", own))
    print(row("All", judged), end="\n\n", flush=True)
    missed = shortfalls(judged) + inexact.report(bench, int(seed), cases)
    if missed:
        sys.exit("; ".join(missed))


if __name__ == "__main__":
    main()
