"""Time and peak memory against a corpus's number of lines, and the order of its segments."""

import json
import shutil
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from .bench import Bench, run

LINES = (100_000, 1_000_000)
# Ten times the lines may take this many times the memory, since tables grow by doubling.
MOST_GROWTH = 13


def measure(bench: Bench, source: Path, *flags: object) -> tuple[float, float]:
    """The seconds and the peak in MB."""
    report, output = bench.scratch / "peak", bench.scratch / "lines/x.ark"
    if "--resume" not in flags:
        shutil.rmtree(output.parent, ignore_errors=True)
    start = time.perf_counter()
    extract = [bench.command, "extract", source, "-o", output, *flags]
    run("/usr/bin/time", "-f", "%M", "-o", report, *extract)
    return time.perf_counter() - start, int(report.read_text()) / 1024


def write(path: Path, line: Callable[[int], str], count: int, header: str = "") -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_text(header + "".join(f"{line(i)}\n" for i in range(count)))
    return path


def layouts(bench: Bench, count: int) -> dict[str, tuple[Path, list[str]]]:
    """Every utterance is 50 ms long, so that it is the lines that cost."""
    folder, clip = bench.scratch / "manifests", bench.scratch / "clip.wav"
    run("ffmpeg", "-nostdin", "-y", "-i", bench.speech()[0], "-t", 0.05, clip)
    speech = bench.speech()[:2]
    write(folder / "wav.scp", lambda i: f"r{i} {speech[i]}", 2)
    write(folder / "segments", lambda i: f"u{i} r{i % 2} {i % 97 / 20} {(i % 97 + 1) / 20}", count)
    write(folder / "utt2spk", lambda i: f"u{i} s{i % 194}", count)
    table = write(folder / "x.csv", lambda i: f"u{i},{clip},one", count, "id,path,text\n")
    lines = write(folder / "x.json", lambda i: json.dumps({"key": i, "wav": str(clip)}), count)
    return {
        "CSV": (table, []),
        "CSV, resumed": (table, ["--resume"]),
        "JSON lines": (lines, []),
        "JSON lines, one shard of 1000": (lines, ["--shard", "7/1000"]),
        "segments by speaker": (folder, ["--cmvn", "mean", "--cmvn-scope", "speaker"]),
    }


def growth_with_lines(bench: Bench) -> None:
    short, long = (
        {name: measure(bench, path, *flags) for name, (path, flags) in layouts(bench, n).items()}
        for n in LINES
    )
    for name in short:
        figures = [f"{seconds:.2f} s, {peak:.0f} MB" for seconds, peak in (short[name], long[name])]
        print(f"{name}: {figures[0]} for {LINES[0]} lines; {figures[1]} for {LINES[1]}")
        assert long[name][1] <= MOST_GROWTH * short[name][1], "memory grows faster than the lines"


def order_of_segments(bench: Bench) -> None:
    folder = bench.scratch / "turns"
    write(folder / "wav.scp", lambda i: f"r{i} {folder}/{i}.flac", 2)
    for i, speech in enumerate(bench.speech()[:2]):
        loop = ["-stream_loop", -1, "-i", speech, "-t", 240]
        run("ffmpeg", "-nostdin", "-y", *loop, folder / f"{i}.flac")
    times = []
    for line in (
        lambda i: f"u{i} r{i // 240} {i % 240} {i % 240 + 1}",
        lambda i: f"u{i} r{i % 2} {i // 2} {i // 2 + 1}",
    ):
        write(folder / "segments", line, 480)
        times.append(statistics.median(measure(bench, folder)[0] for _ in range(9)))
    print(f"segments of two FLAC files in turns: {times[1] / times[0]:.2f}× the grouped order")
