"""The collected corpora, and manifests that their own toolkits wrote and read."""

import tarfile
from pathlib import Path

import kaldiio
import lhotse
import numpy as np
import soundfile

from reference.case import Array

from .audio import AS_SAMPLES
from .bench import Bench


def archive(bench: Bench, source: Path, *flags: object) -> dict[str, Array]:
    return dict(kaldiio.load_ark(str(bench.extract(source, "corpus.ark", *flags))))


def collected_layouts(bench: Bench) -> None:
    cases = bench.data.parent / "cases/corpora"
    cut = ("seconds.csv", "milliseconds.csv", "nemo.json", "data.list", "speechbrain.csv")
    whole = ("fairseq.tsv", "ljspeech/metadata.csv", "no-header.csv", "shard.tar")
    a, b = (soundfile.read(cases / f"{name}.wav")[0] for name in "ab")
    for names, expected, frames in [
        (cut, [a[4000:12000], b], [48, 98]),
        (whole, [a, b], [98, 98]),
        (["wav-ark"], [a], [98]),
    ]:
        for name in names:
            assert [len(own) for own in archive(bench, cases / name).values()] == frames, name
            found = archive(bench, cases / name, *AS_SAMPLES).values()
            assert all(map(np.array_equal, (own[:, 0] for own in found), expected)), name

    speakers = bench.scratch / "cmvn.ark"
    flags = ["--resample", 16000, "--write-cmvn", speakers]
    voices = archive(bench, cases / "common-voice/train.tsv", *flags).items()
    assert [(key, len(own)) for key, own in voices] == [("a", 98), ("b", 98)]
    assert [key for key, _ in kaldiio.load_ark(str(speakers))] == ["x1", "x2"]
    warped = archive(bench, cases / "a.wav", "--set", "vtln.warp=0.88")["a"]
    assert np.array_equal(archive(bench, cases / "warped")["u1"], warped)
    assert len(archive(bench, bench.data / "shorten/wsj-style")) == 2


def collected_faults(bench: Bench) -> None:
    cases, output = bench.data.parent / "cases/corpora", bench.scratch / "faults.ark"
    result = bench.attempt("extract", cases / "bad-segment", "-o", output)
    assert result.returncode == 1 and "error: s2" in result.stderr, result.stderr
    assert {key: len(own) for key, own in kaldiio.load_ark(str(output))} == {"s1": 48, "s3": 48}
    flags = ["--cmvn", "mean", "--cmvn-scope", "speaker"]
    result = bench.attempt("extract", cases / "speaker-spelling.csv", "-o", output, *flags)
    assert "warning: `George` and `george`" in result.stderr, result.stderr

    sources = [(cases / part / "001.wav").resolve() for part in ("train", "test")]
    listed, folder = bench.scratch / "001.txt", bench.scratch / "001"
    for flags in ([], ["--resume"]):
        for source in sources:
            listed.write_text(str(source))
            result = bench.attempt("extract", listed, "-o", folder, *flags)
        assert all(str(word) in result.stderr for word in ("warning", *sources)), result.stderr
        assert np.array_equal(np.load(folder / "001.npy"), archive(bench, sources[1])["001"])


def lhotse_cuts(bench: Bench) -> None:
    speech = [soundfile.read(path)[0][:60_000] for path in bench.speech()[:2]]
    stereo = bench.scratch / "stereo.flac"
    soundfile.write(stereo, np.stack(speech, 1), 16000)
    recordings = [lhotse.Recording.from_file(path) for path in (stereo, bench.speech()[0])]
    random = np.random.default_rng(0)
    cuts = [
        lhotse.MonoCut(f"{own.id}-{channel}-{i}", start, length, channel, recording=own)
        for i, (start, length) in enumerate(random.uniform(0.1, 1.2, (20, 2)).tolist())
        for own in recordings
        for channel in own.channel_ids
    ]
    path = bench.scratch / "manifest.jsonl.gz"
    for manifest in (lhotse.CutSet.from_cuts(cuts), lhotse.RecordingSet(recordings[1:])):
        manifest.to_file(path)
        ours = archive(bench, path, *AS_SAMPLES)
        assert list(ours) == list(manifest.ids)
        for item in manifest:
            assert np.array_equal(ours[item.id][:, 0], item.load_audio()[0]), item.id


def archives_of_audio(bench: Bench) -> None:
    paths = bench.speech()[:3]
    clips = {path.stem: soundfile.read(path, dtype="int16")[0] for path in paths}

    def check(source: Path, prefix: str = "") -> None:
        ours = archive(bench, source, *AS_SAMPLES)
        assert list(ours) == [prefix + key for key in clips], source
        for own, theirs in zip(ours.values(), clips.values(), strict=True):
            assert np.array_equal(own[:, 0] * 32768, theirs), source

    script = bench.scratch / "audio.scp"
    for options in ({}, {"write_function": "soundfile", "write_kwargs": {"format": "flac"}}):
        waves = {key: (16000, clip) for key, clip in clips.items()}
        kaldiio.save_ark(str(script.with_suffix(".ark")), waves, str(script), **options)
        check(script)
    shard, folder = bench.scratch / "shard.tar.gz", "é" * 60 + "/"
    for dialect in (tarfile.PAX_FORMAT, tarfile.GNU_FORMAT, tarfile.USTAR_FORMAT):
        with tarfile.open(shard, "w:gz", format=dialect, dereference=True) as tar:
            for path in paths:
                tar.add(path, folder + path.name)
        check(shard, folder)
