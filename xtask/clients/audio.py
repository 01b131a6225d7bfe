"""Real audio files, against libsndfile and ffmpeg."""

import csv
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from reference.case import Array

from .bench import Bench, run

# Frames of one sample with nothing done to them are the samples.
AS_SAMPLES = [
    *("--precision", "f64", "--set", "output=frames", "--set", "signal.pre_emphasis=0"),
    *("--set", "frame={length='1 samples',hop='1 samples'}"),
]

# Our Opus decoder works in fixed point, with 16-bit output, and libopus here in floats.
OPUS_BOUND = 1e-3

# 24 bits at the low end of 4 bytes: libsndfile takes 3 bytes a sample, against the block size.
# The values are those that the file's authors list.
BY_SPECIFICATION = {
    "hound/pcmwaveformat-24bit-4byte-48kHz-stereo.wav": np.array(
        [[-96, 23_052], [8_388_607, -8_360_672]]
    )
    / 2**23
}


def samples(bench: Bench, path: Path, channel: int = 0) -> Array:
    """One channel, from our own decoders."""
    flags = ["--no-ffmpeg", "--channel", channel, "--full-scale", 1, *AS_SAMPLES]
    return np.load(bench.extract(path, "samples.npy", *flags))[:, 0]


def collected_files(bench: Bench) -> None:
    read = refused = 0
    with (bench.data / "formats/expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        path = bench.data / "formats" / row["path"]
        if row["sf_rate"] == "error":
            result = bench.attempt("extract", path, *AS_SAMPLES)
            assert result.returncode in (0, 1) and "panicked" not in result.stderr, path
            refused += result.returncode
            continue
        expected = BY_SPECIFICATION.get(row["path"], soundfile.read(path, always_2d=True)[0])
        lossy = row["sf_format"].startswith(("MP3", "OGG"))
        bound = OPUS_BOUND if "OPUS" in row["sf_format"] else 1e-5 if lossy else 0
        for channel in range(expected.shape[1]):
            ours = samples(bench, path, channel)
            assert ours.shape == (int(row["sf_frames"]),), (path, ours.shape)
            assert np.abs(ours - expected[:, channel]).max() <= bound, path
        read += 1
    print(f"{read} files give the expected samples; of the others {refused} are refused")


def encoded_by_ffmpeg(bench: Bench) -> None:
    source = bench.speech()[0]
    original = soundfile.read(source)[0]
    lossy = ["mp3 libmp3lame", "m4a aac", "ogg libvorbis"]
    for recipe in [*lossy, "m4a alac", "flac flac", "aiff pcm_s24be", "au pcm_f32be"]:
        extension, codec = recipe.split()
        path = bench.scratch / f"{codec}.{extension}"
        run("ffmpeg", "-i", source, "-c:a", codec, "-b:a", "64k", "-metadata", "title=x", path)
        ours = samples(bench, path)
        assert ours.shape == original.shape, (recipe, ours.shape, original.shape)
        # One sample of delay would leave an error of about half the signal.
        assert np.std(ours - original) <= (0.2 if recipe in lossy else 0) * np.std(original), recipe

        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
        result = bench.attempt("extract", path, "-o", bench.scratch / "half.npy")
        # An MP4's index comes last, so nothing can be read from half of one.
        assert "truncated" in result.stderr or extension == "m4a" and result.returncode == 1, recipe


def piped_by_ffmpeg_and_sox(bench: Bench) -> None:
    source = bench.speech()[0]
    expected = bench.extract(source, "clean.csv").read_bytes()
    raw = soundfile.read(source, dtype="int16")[0].tobytes()
    as_raw = ["-t", "raw", "-r", "16000", "-e", "signed", "-b", "16", "-"]
    ffmpeg = ["ffmpeg", "-i", str(source), "-f"]
    writers = [[*ffmpeg, kind, "-"] for kind in ("wav", "flac", "aiff", "au")]
    writers += [[*ffmpeg, "wav", "-rf64", "always", "-"]]
    writers += [["sox", *as_raw, "-t", kind, "-"] for kind in ("wav", "aiff", "au", "sph")]
    for writer in writers:
        piped = subprocess.run(writer, input=raw, capture_output=True, check=True).stdout
        ours = subprocess.run(
            [bench.command, "extract", "-q", "-"], input=piped, capture_output=True, check=True
        )
        assert ours.stdout == expected and not ours.stderr, (writer, ours.stderr)
