"""The collected inputs that default settings must get right, or refuse by name."""

import json
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import correlate

from reference.case import Array

from .audio import AS_SAMPLES
from .bench import Bench, run
from .cases import case, original
from .codecs import ffmpeg, sound


def collected(bench: Bench, name: str) -> Path:
    return bench.data.parent / "cases" / name


def features(bench: Bench, path: Path, *flags: object) -> Array:
    return np.asarray(np.load(bench.extract(path, "default.npy", *flags)))


def lag(samples: Array, part: Array) -> int:
    """The sample at which `part` starts."""
    return int(correlate(samples, part, "valid").argmax())


def picture_start(film: Path) -> float:
    """On a player's clock. An encoder's delay may make it later than 0."""
    entries = ["-show_entries", "stream=start_time:format=start_time", "-of", "json"]
    times = json.loads(run("ffprobe", "-v", "error", *entries, film))
    return float(times["streams"][0]["start_time"]) - max(0, float(times["format"]["start_time"]))


def models_take_all_of_a_recording(bench: Bench) -> None:
    long = collected(bench, "defaults/long.flac")
    for name, frames in (("qwen3-omni", 3300), ("voxtral", 6000)):
        assert len(features(bench, long, "-c", long.with_name(name))) == frames, name
    result = bench.attempt("extract", long, "-c", long.with_name("disagree"))
    assert result.returncode == 2 and "preprocessor_config.json" in result.stderr
    assert "the config.json" in result.stderr


def the_right_samples_are_read(bench: Bench) -> None:
    a = original(bench, "a")
    assert np.array_equal(sound(bench, case(bench, "inverted.wav"))[:, 0], a)
    scaled = case(bench, "float-at-16-bit-scale.wav")
    result = bench.attempt("extract", scaled)
    assert result.returncode == 1 and "--full-scale 32768" in result.stderr, result.stderr
    assert np.array_equal(features(bench, scaled, "--full-scale", 32768, *AS_SAMPLES)[:, 0], a)

    tracks, first = collected(bench, "defaults/two-tracks.ts"), bench.scratch / "first.wav"
    ffmpeg("-i", tracks, "-map", "0:a:0", "-c:a", "pcm_f32le", first)
    ours, theirs = features(bench, tracks, *AS_SAMPLES)[:, 0], soundfile.read(first)[0]
    assert np.abs(ours[-len(theirs) :] - theirs).max() <= 1e-6
    assert "2 audio tracks" in bench.attempt("extract", tracks).stderr

    assert len(features(bench, collected(bench, "defaults/stale-length.m4a"))) >= 1080
    for name in ("zeroed.mp4", "zeroed.avi"):
        path = collected(bench, f"defaults/{name}")
        assert abs(len(features(bench, path)) - 598) <= 8, name
        assert "damaged" in bench.attempt("extract", path, "-q").stderr, name
    mask = features(bench, collected(bench, "defaults/muted.flac"), "-p", "kaldi-vad")
    assert not mask[200:395].any() and mask.any()


def times_are_a_players(bench: Bench) -> None:
    path = collected(bench, "lists/a.wav")
    a = soundfile.read(path)[0]
    [segment] = bench.extract(path.with_name("late.csv"), "late/", *AS_SAMPLES).glob("*.npy")
    assert np.array_equal(np.load(segment)[:, 0], a[8000:16000])

    picture = ["-f", "lavfi", "-i", "color=size=32x32:duration=4"]
    late, jump = ["-itsoffset", 1, "-i", path], ["-i", path, "-af", "asetpts=PTS+gte(T\\,0.9)/TB"]
    films = ["mkv flac", "mp4 aac", "webm libopus", "ts mp2", "ogv libvorbis"]
    for recipe in [*films, "mp4 aac -movflags frag_keyframe+empty_moov"]:
        name, *coding = recipe.split()
        for kind, arguments in (("late", late), ("jump", jump)):
            film = bench.scratch / f"{kind}.{name}"
            ffmpeg(*picture, *arguments, "-c:a", *coding, film)
            ours = features(bench, film, "--resample", 16000, *AS_SAMPLES)[:, 0]
            start = 36_000 + 16_000 * picture_start(film)
            assert abs(lag(ours, a[20_000:30_000]) - start) <= 160, (recipe, kind)


def damage_that_ffmpeg_passes_over_is_told(bench: Bench) -> None:
    tone = ["-f", "lavfi", "-i", "sine=duration=10:sample_rate=48000"]
    picture = ["-f", "lavfi", "-i", "testsrc=size=64x48:duration=10"]
    # A bare stream has no clock by which the rest could keep its times.
    for name, status in (("hole.avi", 0), ("hole.ac3", 1), ("hole.wv", 1)):
        path = bench.scratch / name
        ffmpeg(*picture * (status == 0), *tone, path)
        assert not bench.attempt("extract", path, "-q").stderr, name
        content = bytearray(path.read_bytes())
        tenth = len(content) // 10
        content[4 * tenth : 5 * tenth] = bytes(tenth)
        path.write_bytes(content)
        result = bench.attempt("extract", path, "-q")
        assert result.returncode == status and "damaged" in result.stderr, (name, result.stderr)
    path = bench.scratch / "back.mkv"
    ffmpeg(*tone, "-af", "asetpts=PTS-0.5*gte(T\\,1)/TB", "-c:a", "ac3", path)
    result = bench.attempt("extract", path, "-q")
    assert result.returncode == 1 and "timestamps go back" in result.stderr, result.stderr
