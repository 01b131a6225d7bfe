"""From a file to features, against the script that people write for it."""

from collections.abc import Iterator
from pathlib import Path

import asrfront
import av
import numpy as np
import soundfile
import soxr

import cepstra
from clients.bench import Bench, run

from .race import RATE, Array, Job, Race, named, on, vector_instruction_sets

# The name, the extension, the rate, the channels, ffmpeg's flags, and the least ratio allowed.
INPUTS = [
    ("WAV", "wav", 16_000, 1, "", 1.5),
    ("FLAC", "flac", 16_000, 1, "", 1.5),
    ("M4A", "m4a", 16_000, 1, "", 1.5),
    ("Vorbis", "ogg", 16_000, 1, "-c:a libvorbis", 1.5),
    ("WAV", "wav", 24_000, 1, "", 1.5),
    ("WAV", "wav", 48_000, 1, "", 1.5),
    ("Stereo WAV", "wav", 44_100, 2, "", 1.5),
    ("FLAC", "flac", 48_000, 1, "", 1.5),
    ("MP3", "mp3", 32_000, 1, "-b:a 48k", 1.1),
    ("MP3", "mp3", 48_000, 1, "-b:a 64k", 1.1),
    ("Opus", "opus", 16_000, 1, "-b:a 24k -application voip", 1.0),
    ("Opus", "opus", 48_000, 1, "-b:a 64k", 1.0),
]


def read_by_script(path: Path) -> Array:
    if path.suffix == ".m4a":
        with av.open(str(path)) as container:
            planes = [frame.to_ndarray()[0] for frame in container.decode(audio=0)]
            samples, rate = np.concatenate(planes), container.streams.audio[0].rate
    else:
        samples, rate = soundfile.read(path, dtype="float32")
    if samples.ndim == 2:
        # Several times as fast as the `mean(axis=1)` that most scripts have.
        samples = (samples[:, 0] + samples[:, 1]) / 2
    return samples if rate == RATE else soxr.resample(samples, rate, RATE)


def agreement(path: Path) -> str:
    """The resamplers' filters differ near 8 kHz, so the samples are compared below 7."""
    ours = cepstra.load(path, resample=RATE)[0]
    theirs = read_by_script(path)[: len(ours)]
    below = len(ours) * 7000 // RATE
    difference, signal = (np.abs(np.fft.rfft(x)[:below]) for x in (ours - theirs, theirs))
    error = np.linalg.norm(difference) / np.linalg.norm(signal)
    if not error <= 2e-3:
        raise AssertionError(f"{path.name}: the samples differ by {error} of their size")
    return f"Samples within {error:.0e} of their size" if error else "The same samples"


def race(name: str, path: Path, rate: int, floor: float) -> Race:
    def ours(isa: str) -> Job:
        extractor = on(isa, "kaldi-fbank80")
        return lambda: extractor(cepstra.load(path, resample=RATE)[0])

    def script() -> Array:
        return asrfront.sensevoice.fbank_raw(read_by_script(path))

    reader = named("av" if path.suffix == ".m4a" else "soundfile")
    # `load` resamples on the best instruction set.
    isas = vector_instruction_sets()[: None if rate == RATE else 1]
    return Race(name, reader, agreement(path), ours, script, (floor, floor), None, isas)


def races(clip: Array, bench: Bench) -> Iterator[Race]:
    source = bench.scratch / "clip.wav"
    soundfile.write(source, clip, RATE)
    for name, extension, rate, channels, flags, floor in INPUTS:
        path = bench.scratch / f"clip-{rate}-{channels}.{extension}"
        run("ffmpeg", "-nostdin", "-i", source, "-ar", rate, "-ac", channels, *flags.split(), path)
        yield race(f"{name} at {rate / 1000:g} kHz to `kaldi-fbank80`", path, rate, floor)
