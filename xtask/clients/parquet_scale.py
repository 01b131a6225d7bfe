"""Time and peak memory on a large Parquet file, against `datasets.map`."""

import io
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import datasets
import kaldi_native_fbank
import numpy as np
import soundfile
import torch
import torchaudio

from .bench import Bench
from .corpus_scale import measure

Row = dict[str, Any]
SIZES = (200_000_000, 2_000_000_000)
# The list of ten times the rows is held in memory, and the audio is not.
MOST_GROWTH_MB = 20


def write(bench: Bench, size: int) -> Path:
    """FLAC clips of up to ten seconds, as `datasets` stores them."""
    clips = []
    for speech in bench.speech():
        samples = soundfile.read(speech, dtype="int16")[0]
        for start in range(0, len(samples), 160_000):
            clip = io.BytesIO()
            soundfile.write(clip, samples[start : start + 160_000], 16000, format="flac")
            clips.append(clip.getvalue())

    def rows() -> Iterator[Row]:
        for index in range(round(size / np.mean([len(clip) for clip in clips]))):
            yield {"id": f"u{index}", "audio": {"bytes": clips[index % len(clips)], "path": None}}

    features = datasets.Features(id=datasets.Value("string"), audio=datasets.Audio())
    cache, path = bench.scratch / "cache", bench.scratch / "large.parquet"
    datasets.Dataset.from_generator(rows, features, cache_dir=str(cache)).to_parquet(path)
    shutil.rmtree(cache)
    return path


def with_torchaudio(row: Row) -> Row:
    samples = row["audio"].get_all_samples().data * 32768
    return {"features": torchaudio.compliance.kaldi.fbank(samples, num_mel_bins=80).numpy()}


def with_soundfile_and_knf(row: Row) -> Row:
    options = kaldi_native_fbank.FbankOptions()
    options.frame_opts.dither, options.mel_opts.num_bins = 0, 80
    bank = kaldi_native_fbank.OnlineFbank(options)
    samples = soundfile.read(io.BytesIO(row["audio"]["bytes"]), dtype="float32")[0]
    bank.accept_waveform(16000, samples * 32768)
    frames = [bank.get_frame(index) for index in range(bank.num_frames_ready)]
    return {"features": np.array(frames, np.float32).reshape(-1, 80)}


def seconds_of_map(bench: Bench, path: Path, extract: Callable[[Row], Row]) -> float:
    """On two processes. The copy to Arrow that must come first is not timed."""
    cache = bench.scratch / "cache"
    dataset = datasets.Dataset.from_parquet(str(path), cache_dir=str(cache))
    dataset = dataset.cast_column("audio", datasets.Audio(decode=extract is with_torchaudio))
    features = datasets.Features(
        id=datasets.Value("string"), features=datasets.Array2D((None, 80), "float32")
    )
    start = time.perf_counter()
    dataset.map(extract, remove_columns="audio", features=features, num_proc=2)
    seconds = time.perf_counter() - start
    shutil.rmtree(cache)
    return seconds


def against_datasets(bench: Bench) -> None:
    datasets.disable_progress_bars()
    torch.set_num_threads(1)
    peaks = []
    for size in SIZES:
        path = write(bench, size)
        ours, peak = measure(bench, path, "-p", "kaldi-fbank80", "--jobs", 2)
        print(f"{path.stat().st_size / 1e9:.2f} GB of Parquet: {ours:.1f} s, {peak:.0f} MB")
        peaks.append(peak)
    shutil.rmtree(bench.scratch / "lines")
    for extract in (with_torchaudio, with_soundfile_and_knf):
        theirs = seconds_of_map(bench, path, extract)
        print(f"datasets.map {extract.__name__}: {theirs:.1f} s; we take {ours / theirs:.2f} of it")
    path.unlink()
    assert peaks[1] <= peaks[0] + MOST_GROWTH_MB, "memory grows with the file"
