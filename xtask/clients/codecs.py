"""Files that ffmpeg and others write, against what ffmpeg reads from them."""

import itertools
import shutil
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from reference.case import Array

from .audio import AS_SAMPLES, OPUS_BOUND, samples
from .bench import Bench, run

RATES = (8000, 16_000, 22_050, 32_000, 44_100, 48_000)
LAYOUTS = ("mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1")
OPUS_RATES = (8000, 12_000, 16_000, 24_000, 48_000)
ALAC_LAYOUTS = ("mono", "stereo", "3.0", "4.0", "5.0", "5.1", "6.1(back)", "7.1(wide)")
FRAGMENTED = "-movflags frag_keyframe+empty_moov -frag_duration 100000"


@dataclass(frozen=True)
class Codec:
    encoder: str
    # Extensions, each with any flags. A `=` marks those that record the original's length.
    containers: tuple[str, ...]
    bound: float = 0
    rates: tuple[int, ...] = RATES
    layouts: tuple[str, ...] = LAYOUTS


# ffmpeg's own MP2 decoder is in fixed point, and it would read Opus with one of its own.
DECODERS = {"mp2": "mp2float", "libopus": "libopus"}
CODECS = [
    Codec("pcm_s16le", ("=wav", "w64", "=caf", "=mov", "=mka")),
    Codec("pcm_s24be", ("=aiff", "=au", "=caf", "=mov", "=mka")),
    Codec("pcm_f32le", ("=wav", "=caf", "=mov", "=mka")),
    Codec("pcm_mulaw", ("=wav", "=caf", "=mov")),
    Codec("flac", ("=flac", "=oga", "=mka", "=mp4 -strict -2")),
    Codec("alac", ("=m4a", "=caf", "=mka"), layouts=ALAC_LAYOUTS),
    Codec("aac", ("=m4a", "aac", "mka", f"mp4 {FRAGMENTED}"), 1e-5),
    Codec("libvorbis", ("=ogg", "webm"), 1e-5),
    Codec("libopus", ("=opus", "=webm", "=mp4"), OPUS_BOUND, OPUS_RATES),
    Codec("libmp3lame", ("mp3", "wav", "mka"), 1e-5, layouts=LAYOUTS[:2]),
    Codec("mp2", ("mp2", "mka"), 1e-5, RATES[1:], LAYOUTS[:2]),
    Codec("adpcm_ms", ("wav",), layouts=LAYOUTS[:2]),
]


def ffmpeg(*words: object) -> None:
    run("ffmpeg", "-nostdin", "-v", "error", "-y", *words)


def read_by_ffmpeg(bench: Bench, paths: list[Path], decoder: str | None = None) -> list[Array]:
    """Each file's samples × channels."""
    outputs = [bench.scratch / f"decoded-{n}.wav" for n in range(len(paths))]
    inputs = [[*(["-c:a", decoder] if decoder else []), "-i", path] for path in paths]
    maps = [["-map", f"{n}:a:0", "-c:a", "pcm_f64le", path] for n, path in enumerate(outputs)]
    ffmpeg(*itertools.chain(*inputs, *maps))
    return [soundfile.read(path, always_2d=True)[0] for path in outputs]


def sound(bench: Bench, path: Path, channels: int = 1) -> Array:
    """Samples × channels of a file that must give no warning."""
    result = bench.attempt("extract", path, "-q", "--no-ffmpeg", "-o", bench.scratch / "sound.npy")
    assert result.returncode == 0 and not result.stderr, (path, result.stderr)
    return np.stack([samples(bench, path, channel) for channel in range(channels)], axis=1)


def speech_in_channels(bench: Bench, channels: int, rate: int, length: int) -> Path:
    """Other words in each channel."""
    speech = np.concatenate([soundfile.read(path)[0] for path in bench.speech()])
    starts = 9000 + 20_000 * np.arange(channels)
    path = bench.scratch / "source.wav"
    soundfile.write(path, np.stack([np.resize(speech[n:], length) for n in starts], axis=1), rate)
    return path


def opus_by_libsndfile(path: Path) -> Array:
    """At the original rate, which ffmpeg cannot give, and in ffmpeg's order of channels."""
    decoded = soundfile.read(path, always_2d=True)[0]
    orders = {3: "021", 5: "02134", 6: "021534", 7: "0216534", 8: "02175634"}
    order = orders.get(decoded.shape[1])
    return decoded[:, [int(digit) for digit in order]] if order else decoded


def every_codec_container_layout_and_rate(bench: Bench) -> None:
    largest, count, faults = defaultdict[str, float](float), 0, []
    for codec in CODECS:
        for rate, (channels, layout) in itertools.product(codec.rates, enumerate(codec.layouts, 1)):
            # A whole number of milliseconds, which is what MP4 records, but not of blocks.
            length = rate * 34 // 100
            words: list[object] = ["-i", speech_in_channels(bench, channels, rate, length)]
            naming = f"channelmap={'|'.join(map(str, range(channels)))}:{layout}"
            paths = []
            for container in codec.containers:
                extension, *flags = container.lstrip("=").split()
                paths.append(bench.scratch / f"{codec.encoder}-{channels}-{rate}.{extension}")
                words += ["-af", naming, "-c:a", codec.encoder, *flags, paths[-1]]
            ffmpeg(*words)
            if codec.encoder == "libopus" and rate < 48_000:
                references = [opus_by_libsndfile(paths[0])] * len(paths)
            else:
                references = read_by_ffmpeg(bench, paths, DECODERS.get(codec.encoder))

            for container, path, theirs in zip(codec.containers, paths, references, strict=True):
                ours = sound(bench, path, channels)
                shared = min(len(ours), len(theirs))
                error = float(np.abs(ours[:shared] - theirs[:shared]).max())
                expected = length if container.startswith("=") else len(theirs)
                if len(ours) != expected or error > codec.bound:
                    faults.append(
                        f"{path.name}: {len(ours)} of {expected} samples, off by {error:.0e}"
                    )
                else:
                    path.unlink()
                largest[codec.encoder] = max(largest[codec.encoder], error)
                count += 1
    print(f"{count} files; largest errors:", ", ".join(f"{k} {v:.0e}" for k, v in largest.items()))
    assert not faults, "\n".join(faults)


def written_by_other_programs(bench: Bench) -> None:
    source = speech_in_channels(bench, 2, 16_000, 40_001)
    paths: list[Path] = []

    def new(extension: str) -> Path:
        paths.append(bench.scratch / f"other-{len(paths)}.{extension}")
        return paths[-1]

    run("lame", "--quiet", "-V", "4", "-p", source, new("mp3"))
    run("lame", "--quiet", "-b", "8", "--resample", "8", "-t", source, new("mp3"))
    # Between them they have every table of allocations, and joint stereo.
    for rate, kilobits in ((32_000, 64), (44_100, 96), (44_100, 128), (44_100, 256), (24_000, 48)):
        flags = ["-c:a", "libtwolame", "-mode", "joint_stereo", "-error_protection", "1"]
        ffmpeg("-i", source, "-ar", rate, "-b:a", f"{kilobits}k", *flags, new("mp2"))
    for flags in (["-l", "32", "-e", "-r", "8"], ["-l", "0", "-M"], ["-b", "65535", "-r", "0"]):
        run("flac", "--silent", "--lax", *flags, source, "-o", new("flac"))
    # 24 bits with 8 unused, 24 bits of noise that cannot be predicted, and silence.
    speech = soundfile.read(source)[0]
    for signal in (speech, np.random.default_rng(0).uniform(-1, 1, speech.shape), 0 * speech):
        soundfile.write(new("flac"), signal, 16_000, "PCM_24")
    for coupling in ("left_side", "right_side", "mid_side"):
        ffmpeg("-i", source, "-ch_mode", coupling, new("flac"))
    run("flac", "--silent", "-8", "-b", "1000", source, "-o", new("flac"))
    run("flac", "--silent", "--ogg", source, "-o", new("oga"))
    run("oggenc", "--quiet", "-q", "0", source, "-o", new("ogg"))
    # It laces packets, in each of the three ways.
    for laced in (*paths[:3], *paths[-3::2], source):
        run("mkvmerge", "--quiet", laced, "-o", new("mka"))
    for subtype in ("PCM_24", "FLOAT", "ULAW", "ALAC_16"):
        soundfile.write(new("caf"), *soundfile.read(source), subtype)
    soundfile.write(new("w64"), *soundfile.read(source), "DOUBLE")
    video = ["-f", "lavfi", "-i", "testsrc=d=2:s=64x64", "-i", source]
    for extension, *flags in (["mkv", "-c:a", "flac"], ["mov", "-c:a", "pcm_s16be"]):
        ffmpeg(*video, *flags, new(extension))
    for flag in ("omit_tfhd_offset", "default_base_moof", "separate_moof"):
        ffmpeg(*video, "-c:a", "alac", "-g", "5", "-movflags", f"frag_keyframe+{flag}", new("mp4"))
    for path in paths:
        ours = sound(bench, path, 2)
        is_mp2 = "Layer 2" in bench.attempt("info", path).stdout
        [theirs] = read_by_ffmpeg(bench, [path], DECODERS["mp2"] if is_mp2 else None)
        shared = min(len(ours), len(theirs))
        assert len(ours) in (40_001, len(theirs)), (path, len(ours), len(theirs))
        bound = 0 if path.suffix in (".flac", ".oga", ".caf", ".w64") else 1e-5
        assert np.abs(ours[:shared] - theirs[:shared]).max() <= bound, path

    # ffmpeg 5 has no 32-bit FLAC. Here the difference of the channels needs 33 bits.
    wide = bench.scratch / "wide.wav"
    loud = 0.9 * speech[:, 0] / np.abs(speech[:, 0]).max()
    soundfile.write(wide, np.c_[loud, -0.3 * loud], 16_000, "PCM_32")
    run("flac", "--silent", "--lax", "-m", wide, "-o", new("flac"))
    assert np.array_equal(sound(bench, paths[-1], 2), soundfile.read(wide)[0])


def segments_are_the_whole_decodes_samples(bench: Bench) -> None:
    folder = bench.scratch / "segments"
    spans = [(50.0, 51.0), (3.25, 4.0), (20.01, 20.5), (20.25, 22.0), (0.0, 0.5), (59.5, 60.0)]
    recipes = ["flac", "mp3", "mp3 -b:a 8k", "mp2", "m4a", "m4a -aac_pns 0", "aac", "m4a -c:a alac"]
    recipes += ["ogg", "webm -c:a libvorbis", "opus", "opus -b:a 16k -application voip", "webm"]
    recipes += ["mov -c:a pcm_s16le", "wav -c:a adpcm_ima_wav", f"mp4 {FRAGMENTED}", "wv"]
    faults = []
    for recipe, channels in itertools.product(recipes, (1, 2)):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        extension, *flags = recipe.split()
        path = folder / f"long.{extension}"
        ffmpeg("-i", speech_in_channels(bench, channels, 16_000, 960_000), *flags, path)
        (folder / "wav.scp").write_text(f"long {path}\n")
        lines = [f"s{n} long {start} {end}\n" for n, (start, end) in enumerate(spans)]
        (folder / "segments").write_text("".join(lines))
        whole = np.load(bench.extract(path, "segments/whole.npy", *AS_SAMPLES))
        parts = bench.extract(folder / "wav.scp", "segments/parts", *AS_SAMPLES)
        for n, (start, end) in enumerate(spans):
            expected = whole[round(start * 16_000) : round(end * 16_000)]
            error = np.abs(np.load(parts / f"s{n}.npy") - expected).max()
            if error > 0:
                faults.append(f"{recipe} in {channels} channels from {start} s: off by {error:.0e}")
    assert not faults, "\n".join(faults)
