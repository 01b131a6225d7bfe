"""The collected lists, and corpora that `datasets`, Lhotse and Praat wrote and read."""

import io
import zipfile
from pathlib import Path

import datasets
import lhotse
import numpy as np
import parselmouth
import pyarrow.parquet
import soundfile
from parselmouth.praat import call

from reference.case import Array

from .audio import AS_SAMPLES
from .bench import Bench
from .corpora import archive


def samples(bench: Bench, source: Path, *flags: object) -> list[Array]:
    return [own[:, 0] for own in archive(bench, source, *AS_SAMPLES, *flags).values()]


def assert_same(ours: list[Array], theirs: list[Array], subject: object) -> None:
    assert len(ours) == len(theirs) > 0, subject
    for index, pair in enumerate(zip(ours, theirs, strict=True)):
        assert np.array_equal(*pair), (subject, index)


def collected_lists(bench: Bench) -> None:
    cases = bench.data.parent / "cases/lists"
    a, b, both, talk = (
        soundfile.read(cases / name)[0] for name in ("a.wav", "b.wav", "ba.flac", "talk.flac")
    )
    first, second = slice(8000, 16000), slice(16000, 24000)
    mix = (a + b) / 2
    for name, flags, expected in [
        ("channel.csv", [], [a, b]),
        ("switchboard.csv", [], [a[first], b[first]]),
        ("metadata.csv", [], [a]),
        ("nemo.json", [], [a]),
        ("elan.txt", [], [talk[16000:656000]]),
        ("raven.txt", ["--path-column", "Begin File"], [a[first], both[first]]),
        ("call.stm", [], [a[first], b[second]]),
        ("call.rttm", [], [a[first], b[second]]),
        ("call.TextGrid", [], [mix[first], mix[second]]),
    ]:
        assert_same(samples(bench, cases / name, *flags), expected, name)
    with zipfile.ZipFile(cases / "mp3.zip") as packed:
        members = [packed.read(name) for name in packed.namelist()]
    rows = pyarrow.parquet.read_table(cases / "mp3.parquet")["audio"].to_pylist()
    for name, files in [("mp3.zip", members), ("mp3.parquet", [row["bytes"] for row in rows])]:
        for ours, file in zip(samples(bench, cases / name), files, strict=True):
            theirs = soundfile.read(io.BytesIO(file))[0]
            assert len(ours) == len(theirs) and np.abs(ours - theirs).max() < 1e-4, name
    assert len(samples(bench, cases / "lhotse.jsonl")[0]) == 32000

    for name, status, words in [
        ("thousands.csv", 2, "`1.000`"),
        ("german.csv", 2, "`Anfang (s)` and `Ende (s)`"),
        ("sheet.xlsx", 2, "save it as CSV"),
        # Its fourth member has a FLAC signature, and no audio.
        ("shard.tar", 1, "3 done, 1 failed"),
    ]:
        result = bench.attempt("extract", cases / name, "-o", bench.scratch / "refused.ark")
        assert result.returncode == status and words in result.stderr, result.stderr


def loaded(dataset: datasets.Dataset) -> list[Array]:
    return [row["audio"].get_all_samples().data[0].numpy() for row in dataset]


def written_by_datasets(bench: Bench) -> None:
    datasets.disable_progress_bars()
    folder, cache = bench.scratch / "audiofolder", str(bench.scratch / "cache")
    folder.mkdir()
    names = []
    for index, path in enumerate(bench.speech()[:3]):
        names.append(f"{index}.{['wav', 'flac'][index % 2]}")
        soundfile.write(folder / names[-1], soundfile.read(path, dtype="int16")[0][:30000], 16000)
    rows = (f"{name},{names[0]},{7 * index},x\n" for index, name in enumerate(names))
    (folder / "metadata.csv").write_text("file_name,path,begin_time,text\n" + "".join(rows))
    dataset = datasets.load_dataset("audiofolder", data_dir=folder, split="train", cache_dir=cache)
    theirs = loaded(dataset)
    assert_same(samples(bench, folder / "metadata.csv", "--time-unit", "none"), theirs, folder)

    path = bench.scratch / "train.parquet"
    stored = [{"bytes": (folder / name).read_bytes(), "path": name} for name in names]
    arrays = [{"array": own, "sampling_rate": 16000} for own in theirs]
    for audio in (arrays, [str(folder / name) for name in names], stored):
        columns = {"audio": audio, "begin_time": [3.0, 4.0, 5.0]}
        features = datasets.Features(audio=datasets.Audio(), begin_time=datasets.Value("float32"))
        dataset = datasets.Dataset.from_dict(columns, features)
        dataset.to_parquet(path, batch_size=2)
        assert_same(samples(bench, path), loaded(dataset), path)
    for compression in ("snappy", "zstd"):
        pyarrow.parquet.write_table(pyarrow.parquet.read_table(path), path, compression=compression)
        assert_same(samples(bench, path), theirs, compression)

    halved = dataset.cast_column("audio", datasets.Audio(sampling_rate=8000))
    halved.to_parquet(path)
    for ours, own in zip(samples(bench, path), loaded(halved), strict=True):
        assert_alike(ours, own)

    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as packed:
        for name in [*names, "metadata.csv"]:
            packed.write(folder / name, name)
    assert_same(samples(bench, path.with_suffix(".zip")), theirs, "zip")


def assert_alike(ours: Array, theirs: Array) -> None:
    """Two resamplers differ near half the rate, but by far less than a shift of one sample does."""
    assert len(ours) == len(theirs)
    assert np.linalg.norm(ours - theirs) < 0.25 * np.linalg.norm(np.diff(theirs))


def resampled_by_lhotse(bench: Bench) -> None:
    recording = lhotse.Recording.from_file(bench.speech()[0]).resample(8000)
    cut = lhotse.MonoCut("cut", 0.5, 1.25, 0, recording=recording)
    path = bench.scratch / "resampled.jsonl"
    for manifest in (lhotse.RecordingSet([recording]), lhotse.CutSet.from_cuts([cut])):
        manifest.to_file(path)
        for ours, item in zip(samples(bench, path), manifest, strict=True):
            assert_alike(ours, item.load_audio()[0])


def written_by_praat(bench: Bench) -> None:
    random = np.random.default_rng(0)
    for rate in (16000, 44100):
        path = bench.scratch / f"talk-{rate}.wav"
        soundfile.write(path, soundfile.read(bench.speech()[0], dtype="int16")[0][:60000], rate)
        sound = parselmouth.Sound(str(path))
        grid = call(sound, "To TextGrid", "words tones", "tones")
        # Some boundaries lie on a sample's middle, where rounding decides.
        middles = (random.choice(60000, 20, replace=False) + 0.5) / rate
        for time in [*random.uniform(0, sound.duration, 20), *middles]:
            call(grid, "Insert boundary", 1, time)
        call(grid, "Insert point", 2, 0.5, "H*")
        for number in range(1, 42, 2):
            call(grid, "Set interval text", 1, number, f'ʃ "{number}"\n= 1')
        parts = call([sound, grid], "Extract non-empty intervals", 1, False)
        for encoding in ("UTF-8", "UTF-16"):
            call("Text writing preferences", encoding)
            for form in ("TEXT", "SHORT_TEXT"):
                grid.save(str(path.with_suffix(".TextGrid")), form)
                ours = samples(bench, path.with_suffix(".TextGrid"), "--tier", "words")
                assert_same(ours, [part.values[0] for part in parts], (rate, encoding, form))
