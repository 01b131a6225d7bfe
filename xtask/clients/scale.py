"""Time and peak memory against a file's length, and speed against the number of threads."""

import os
import shutil
import statistics
import time
import wave

import numpy as np

from . import corpus_scale, parquet_scale
from .bench import Bench, run

RECIPES = [
    *("wav", "flac", "m4a", "ogg -c:a libvorbis", "opus", "webm", "wav -ar 24000"),
    *("wav -ar 48000", "wav -ar 44100 -ac 2", "flac -ar 48000", "mp3 -ar 32000", "mp3 -ar 48000"),
    "opus -ar 48000",
]


def long_file(bench: Bench, minutes: int, flags: str) -> str:
    with wave.open(str(bench.speech()[0])) as source:
        ten_seconds = source.readframes(160_000)
    path, report = bench.scratch / "long.wav", bench.scratch / "peak"
    with wave.open(str(path), "wb") as output:
        output.setparams((1, 2, 16000, 0, "NONE", ""))
        for _ in range(6 * minutes):
            output.writeframesraw(ten_seconds)
    extract = [bench.command, "extract", path, *flags.split(), "-o", path.with_suffix(".npy")]
    times = []
    for _ in range(5):
        start = time.perf_counter()
        run("/usr/bin/time", "-f", "%M", "-o", report, *extract)
        times.append(time.perf_counter() - start)
    return f"{statistics.median(times):.3f} s, peak {int(report.read_text()) / 1024:.1f} MB"


def peak_of_copies(bench: Bench, recipe: str, minutes: int) -> float:
    """The peak in MB on one minute's packets, copied end to end into one stream."""
    extension, *flags = recipe.split()
    minute, path = (bench.scratch / f"{name}.{extension}" for name in ("minute", "copies"))
    ffmpeg = ["ffmpeg", "-nostdin", "-y", "-stream_loop"]
    run(*ffmpeg, -1, "-i", bench.speech()[0], "-t", 60, *flags, minute)
    # FLAC's frames are numbered, and WAV is quickly written.
    coding = [] if extension in ("flac", "wav") else ["-c", "copy"]
    run(*ffmpeg, minutes - 1, "-i", minute, *coding, path)
    report, output = bench.scratch / "peak", bench.scratch / "copies.npy"
    extract = [bench.command, "extract", path, "-p", "kaldi-fbank80", "--resample", 16_000]
    run("/usr/bin/time", "-f", "%M", "-o", report, *extract, "-o", output)
    assert len(np.load(output, mmap_mode="r")) >= 5990 * minutes, recipe
    path.unlink()
    return int(report.read_text()) / 1024


def seconds(bench: Bench, output: str, jobs: int) -> float:
    shutil.rmtree(bench.scratch / "an4", ignore_errors=True)
    start = time.perf_counter()
    bench.extract(bench.data / "an4", f"an4/{output}", "--jobs", jobs)
    return time.perf_counter() - start


def main() -> None:
    bench = Bench.from_arguments()
    for options in ("--deltas 2", "-p whisper-80 --windows=30s --transpose"):
        for minutes in (12, 120):
            print(f"{minutes} minutes with {options}: {long_file(bench, minutes, options)}")
    for recipe in RECIPES:
        short, long = (peak_of_copies(bench, recipe, minutes) for minutes in (12, 120))
        print(f"{recipe}: peak {short:.1f} MB on 12 minutes, {long:.1f} MB on 120")
        assert long <= short + 2, "memory grows with the recording"
    corpus_scale.growth_with_lines(bench)
    corpus_scale.order_of_segments(bench)
    parquet_scale.against_datasets(bench)
    # The system would write the gigabytes above to disk on the second core.
    os.sync()
    for output in ("folder", "feats.ark"):
        pairs = [[seconds(bench, output, jobs) for jobs in (1, 2)] for _ in range(15)]
        one, two = (statistics.median(times) for times in zip(*pairs, strict=True))
        gain = statistics.median(one / two for one, two in pairs)
        print(f"an4 to {output}: {one:.3f} s on one thread, {two:.3f} s on two, {gain:.2f}×")
    flags = ["-p", "mfcc,rplp-dense,scaled-mvdr,sbc,tecc", "--noise", "white", "--snr", "20,10,5"]
    manifest, start = bench.data / "speech-commands/manifest.csv", time.perf_counter()
    run(bench.command, "compare", manifest, *flags, "-o", bench.scratch / "compare")
    print(f"compare, five presets in four conditions: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    main()
