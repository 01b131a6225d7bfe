"""The collected recordings that are easy to misread. `a` and `b` are the two that they hold."""

import io
import os
import subprocess
from pathlib import Path

import desphere
import numpy as np
import soundfile
from scipy.signal import resample_poly

from reference.case import Array

from .audio import AS_SAMPLES, OPUS_BOUND, samples
from .bench import Bench
from .codecs import ffmpeg, read_by_ffmpeg, sound


def case(bench: Bench, name: str) -> Path:
    return bench.data.parent / "cases/audio" / name


def original(bench: Bench, name: str) -> Array:
    return soundfile.read(bench.data.parent / f"cases/{name}.wav")[0]


def frames(bench: Bench, path: Path) -> int:
    return len(np.load(bench.extract(path, "frames.npy")))


def as_ffmpeg_reads_them(bench: Bench) -> None:
    for path, bound, decoder in [
        (case(bench, "four-channels.ogg"), 1e-5, None),
        (bench.data / "codecs/si_block.mp3", 1e-4, None),
        (bench.data / "codecs/he-aac.aac", 1e-5, None),
        (case(bench, "call.caf"), 0, None),
        (case(bench, "call.w64"), 0, None),
        (case(bench, "broadcast.mp2"), 1e-5, "mp2float"),
        (case(bench, "mp3-inside.wav"), 1e-5, None),
        (case(bench, "camera.mov"), 0, None),
        (case(bench, "surround.m4a"), 1e-5, None),
    ]:
        [theirs] = read_by_ffmpeg(bench, [path], decoder)
        # ffmpeg leaves the padding at the end of an M4A.
        theirs = theirs[:48_000] if path.suffix == ".m4a" else theirs
        ours = sound(bench, path, theirs.shape[1])
        assert ours.shape == theirs.shape, (path, ours.shape, theirs.shape)
        assert np.abs(ours - theirs).max() <= bound, path
    assert (
        '"sample_rate":48000'
        in bench.attempt("info", "--json", bench.data / "codecs/he-aac.aac").stdout
    )
    path = case(bench, "four-channels.ogg")
    assert np.abs(sound(bench, path, 4) - soundfile.read(path)[0]).max() <= 1e-5
    a = resample_poly(original(bench, "a"), 3, 1)
    assert np.std(samples(bench, case(bench, "surround.m4a"), 2) - a) < 0.2 * np.std(a)

    for name in ("voice-note.opus", "browser.webm"):
        path, copy = case(bench, name), bench.scratch / "copy.opus"
        ffmpeg("-i", path, "-c", "copy", copy)
        ours, theirs = sound(bench, path)[:, 0], soundfile.read(copy)[0]
        assert np.abs(ours - theirs[: len(ours)]).max() <= OPUS_BOUND, name
        assert frames(bench, path) == 98, name


def joined_files(bench: Bench) -> None:
    both = np.r_[original(bench, "a"), original(bench, "b")]
    for extension, bound in (("wav", 0), ("flac", 0), ("ogg", 0.2)):
        path = case(bench, f"joined.{extension}")
        assert np.std(sound(bench, path)[:, 0] - both) <= bound * np.std(both), extension
        assert frames(bench, path) == 198, extension
    path = case(bench, "mono-then-stereo.mp3")
    # ffmpeg took 3 dB off on the way to two channels.
    expected = resample_poly(both * np.repeat([1, 0.5**0.5], 16_000), 441, 160)
    assert np.std(sound(bench, path)[:, 0] - expected) <= 0.2 * np.std(expected)

    parts = [bench.scratch / f"{name}.mp3" for name in "ab"]
    for part, rate in zip(parts, (16_000, 44_100), strict=True):
        ffmpeg("-i", bench.data.parent / f"cases/{part.stem}.wav", "-ar", rate, "-b:a", "64k", part)
    path = bench.scratch / "two-rates.mp3"
    path.write_bytes(b"".join(part.read_bytes() for part in parts))
    assert np.std(sound(bench, path)[:, 0] - both) <= 0.2 * np.std(both)
    assert "resampled to 16000 Hz" in bench.attempt("extract", path).stderr


def remarks(bench: Bench) -> None:
    path = case(bench, "second-track.mka")
    assert np.array_equal(sound(bench, path)[:, 0], original(bench, "a"))
    note = bench.attempt("extract", path).stderr
    assert all(word in note for word in ("note:", "2 audio tracks", "number 2")), note


def left_to_ffmpeg(bench: Bench) -> None:
    call, videos = case(bench, "call.3gp"), case(bench, "videos")
    [theirs] = read_by_ffmpeg(bench, [call])
    assert np.array_equal(np.load(bench.extract(call, "call.npy", *AS_SAMPLES)), theirs)
    assert "AMR audio was decoded by ffmpeg" in bench.attempt("extract", call).stderr
    assert len(list(bench.extract(videos, "videos").glob("*.npy"))) == 3

    def without_ffmpeg(*words: str | Path) -> str:
        command = [bench.command, "extract", *words]
        environment = {**os.environ, "PATH": str(bench.scratch)}
        result = subprocess.run(
            command, env=environment, capture_output=True, text=True, check=False
        )
        assert result.returncode == 1, result.stderr
        return result.stderr

    assert "AMR audio is not supported" in without_ffmpeg(call)
    report = without_ffmpeg(videos, "-o", bench.scratch / "videos-alone")
    assert all(word in report for word in ("in AVI", "in MPEG-TS", "1 done, 2 failed")), report

    # A playlist names other files, which ffmpeg must not open.
    (bench.scratch / "a.wav").write_bytes((bench.data.parent / "cases/a.wav").read_bytes())
    for text in (
        "ffconcat version 1.0\nfile a.wav\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\na.wav\n#EXT-X-ENDLIST\n",
    ):
        (bench.scratch / "list.m4a").write_text(text)
        assert bench.attempt("extract", bench.scratch / "list.m4a").returncode == 1, text


def shorten(bench: Bench) -> None:
    folder = bench.data / "shorten"
    paths = [*folder.glob("qlpc*.shn"), *(folder / "wsj-style").iterdir()]
    assert len(paths) == 4
    for path, theirs in zip(paths, read_by_ffmpeg(bench, paths), strict=True):
        assert np.array_equal(sound(bench, path, theirs.shape[1]), theirs), path

    bare, wrapped = folder / "ulaw_bitshift.shn", bench.scratch / "ulaw.sph"
    ours = sound(bench, bare)
    header = (
        f"NIST_1A\n   1024\nchannel_count -i 1\nsample_count -i {len(ours)}\nsample_rate -i 8000\n"
        "sample_n_bytes -i 1\nsample_byte_format -s1 1\n"
        "sample_coding -s27 ulaw,embedded-shorten-v2.00\nend_head\n"
    )
    wrapped.write_bytes(header.ljust(1024).encode() + bare.read_bytes())
    theirs = soundfile.read(
        io.BytesIO(desphere.transcode_bytes(wrapped.read_bytes())), always_2d=True
    )[0]
    assert np.array_equal(ours, theirs) and np.array_equal(sound(bench, wrapped), theirs)
