"""Jobs in which set-up and overhead count: a short clip, one push, and many small files."""

import itertools
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import asrfront
import auvux.dsp
import numpy as np
import soundfile

import cepstra
from cepstra import _extractor
from clients.bench import Bench

from .dft import auvux_mfcc, online_fbank
from .race import RATE, Array, Job, Race, named, on, vector_instruction_sets, within


def from_cold(preset: str, peer: str, peer_job: Job, clip: Array) -> Race:
    def ours() -> Array:
        _extractor._engine.cache_clear()
        _extractor._configure.cache_clear()
        return cepstra.extract(clip, RATE, preset)

    job, note = f"`{preset}`, 1 s with set-up", "Both sides' caches are emptied before each call"
    best = vector_instruction_sets()[:1]
    return Race(job, named(peer), note, lambda _: ours, peer_job, instruction_sets=best)


def short_clips(clip: Array) -> list[Race]:
    second = clip[:RATE]

    def mfcc() -> Array:
        auvux.dsp.clear_caches()
        return auvux_mfcc()(second)

    def fbank() -> Array:
        asrfront._audio._local.cache = None
        return asrfront.sensevoice.fbank_raw(second)

    return [
        from_cold("mfcc", "auvux-dsp", mfcc, second),
        from_cold("kaldi-fbank80", "asrfront", fbank, second),
    ]


def batch_of_seconds(preset: str, clip: Array) -> Race:
    """The rate in frames, which a short clip has fewer of, against that on one long clip."""
    extractor = cepstra.Extractor(preset, RATE)
    clips = list(clip.reshape(-1, RATE))
    frames = sum(map(len, extractor.batch(clips)))
    long_clip = clip[: len(clip) - extractor.hop * (len(extractor(clip)) - frames)]
    assert len(extractor(long_clip)) == frames

    def batch(clips: list[Array]) -> Callable[[str], Job]:
        return lambda isa: partial(on(isa, preset).batch, clips)

    return Race(
        f"`{preset}`, a batch of 1 s clips",
        "Ourselves, on one clip of as many frames",
        "",
        batch(clips),
        partial(extractor.batch, [long_clip]),
        (0.8, 0.8),
        peer_on=batch([long_clip]),
    )


def one_push(clip: Array) -> Race:
    chunks = clip.reshape(-1, 160)

    def our_job(isa: str) -> Callable[[], Array]:
        stream, coming = on(isa, "kaldi-fbank80").stream(), itertools.cycle(list(chunks))
        return lambda: stream.push(next(coming))

    def peer_job() -> Callable[[], Array | None]:
        online, coming = online_fbank(), itertools.cycle((chunks * 32768).tolist())

        def push() -> Array | None:
            online.accept_waveform(RATE, next(coming))
            if not (count := online.num_frames_ready):
                return None
            frame = online.get_frame(count - 1).copy()
            online.pop(1)
            return frame

        return push

    ours, theirs = our_job(vector_instruction_sets()[0]), peer_job()
    our_frames = np.concatenate([ours() for _ in chunks])
    their_frames = np.array([frame for _ in chunks if (frame := theirs()) is not None])
    job, agreement = "`kaldi-fbank80`, one 10 ms push", within(our_frames, their_frames, 2e-3)
    return Race(job, named("kaldi-native-fbank"), agreement, our_job, peer_job())


def small_files(bench: Bench) -> Race:
    corpus, ours, theirs = (bench.scratch / name for name in ("corpus", "ours", "theirs"))
    corpus.mkdir()
    sources = [*(bench.data / "an4").rglob("*.flac"), *bench.data.glob("speech-commands/**/*.flac")]
    names = [f"{number:04}" for number in range(len(sources))]
    for name, source in zip(names, sorted(sources), strict=True):
        soundfile.write(corpus / f"{name}.wav", *soundfile.read(source, dtype="int16"))
    control = bench.scratch / "corpus.ctl"
    control.write_text("\n".join(names) + "\n")

    def call(*words: str | Path) -> None:
        subprocess.run(words, stderr=subprocess.DEVNULL, check=True)

    def our_job() -> None:
        flags = ["-p", "sphinx-mfcc", "--format", "mfc", "--jobs", "1", "--precision", "f64"]
        call(bench.command, "extract", corpus, *flags, "-o", ours)

    def peer_job() -> None:
        flags = ["-ei", "wav", "-eo", "mfc", "-mswav", "yes", "-remove_silence", "no"]
        call("sphinx_fe", "-c", control, "-di", corpus, "-do", theirs, *flags)

    def read(folder: Path) -> Array:
        return np.concatenate([np.fromfile(folder / f"{n}.mfc", "<f4", offset=4) for n in names])

    our_job()
    peer_job()
    return Race(
        f"The command, `sphinx-mfcc`, {len(names):,} WAV files",
        "`sphinx_fe`",
        within(read(ours), read(theirs), 1e-2, "in `f64`, which both use here"),
        lambda _: our_job,
        peer_job,
        instruction_sets=vector_instruction_sets()[:1],
    )
