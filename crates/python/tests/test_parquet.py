import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import cepstra

COUNT = 7


@pytest.fixture
def clips(sample, tmp_path, monkeypatch):
    """WAV files of different lengths, by their names."""
    import soundfile

    monkeypatch.chdir(tmp_path)
    samples, rate = soundfile.read(sample, dtype="int16")
    for index in range(COUNT):
        soundfile.write(f"u{index}.wav", samples[: 3000 + 200 * index], rate)
    return {f"u{index}": (tmp_path / f"u{index}.wav").read_bytes() for index in range(COUNT)}


def table(clips, **columns):
    audio = [{"bytes": clip, "path": f"{name}.wav"} for name, clip in clips.items()]
    return pa.table({"audio": audio, **columns})


def assert_holds(folder, names):
    assert sorted(path.stem for path in folder.glob("*.npy")) == sorted(names)
    for name in names:
        expected = cepstra.extract(*cepstra.load(f"{name}.wav"))
        assert np.array_equal(np.load(folder / f"{name}.npy"), expected)


@pytest.mark.parametrize("compression", ["none", "snappy", "zstd", "gzip"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"row_group_size": 3, "data_page_version": "2.0", "write_statistics": False},
        {"use_dictionary": False, "write_batch_size": 1, "data_page_size": 1},
        {"use_dictionary": False, "column_encoding": {"audio.bytes": "DELTA_LENGTH_BYTE_ARRAY"}},
        {"use_dictionary": False, "column_encoding": {"audio.path": "DELTA_BYTE_ARRAY"}},
    ],
)
def test_every_way_to_store_rows_gives_their_features(
    command, clips, tmp_path, compression, options
):
    others = {"age": range(COUNT), "tags": [["a"]] * COUNT, "score": [None] * COUNT}
    pq.write_table(table(clips, **others), "t.parquet", compression=compression, **options)
    for shard in ("1/2", "2/2"):
        assert command("extract", "t.parquet", "-o", "out", "--shard", shard).returncode == 0
    assert_holds(tmp_path / "out", clips)


def test_a_table_may_have_bare_bytes_or_paths(command, clips, tmp_path):
    for name, audio in [
        ("bytes", list(clips.values())),
        ("paths", [f"{own}.wav" for own in clips]),
    ]:
        pq.write_table(pa.table({"id": list(clips), "audio": audio}), f"{name}.parquet")
        assert command("extract", f"{name}.parquet", "-o", name).returncode == 0
        assert_holds(tmp_path / name, clips)


@pytest.mark.parametrize(
    ("columns", "compression", "words"),
    [
        ({"noisy": [{"bytes": b"x", "path": ""}] * COUNT}, "snappy", "--path-column"),
        ({}, "brotli", "Snappy or Zstandard"),
        ({"blank": [bytes(20 << 20) + bytes([i]) for i in range(COUNT)]}, "zstd", "swells"),
    ],
)
def test_what_cannot_be_read_is_named(command, clips, columns, compression, words):
    pq.write_table(
        table({name: b"x" for name in clips}, **columns), "t.parquet", compression=compression
    )
    result = command("extract", "t.parquet", "-o", "out")
    assert result.returncode == 2 and words in result.stderr.decode()


def test_a_damaged_row_group_fails_alone(command, clips, tmp_path):
    pq.write_table(table(clips), "t.parquet", row_group_size=3, use_dictionary=False)
    start = pq.ParquetFile("t.parquet").metadata.row_group(1).column(0).data_page_offset
    with open("t.parquet", "r+b") as file:
        file.seek(start)
        file.write(b"\xff" * 40)
    result = command("extract", "t.parquet", "-o", "out")
    assert b"4 done, 3 failed" in result.stderr
    assert_holds(tmp_path / "out", ["u0", "u1", "u2", "u6"])


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("run", [0, 1])
def test_a_false_count_of_values_is_damage(command, clips, tmp_path, version, run):
    paths = [f"u{index % COUNT}.wav" for index in range(300)]
    options = {"use_dictionary": False, "compression": "none", "data_page_version": version}
    columns = {"path": paths, "id": [f"{'n' * (index % 9)}{index}" for index in range(300)]}
    pq.write_table(pa.table(columns), "t.parquet", column_encoding="DELTA_BYTE_ARRAY", **options)
    assert b"300 done" in command("extract", "t.parquet", "-o", "x.ark").stderr
    # Blocks of 128 values in 4 parts, and 300 values.
    header, file = b"\x80\x01\x04\xac\x02", bytearray((tmp_path / "t.parquet").read_bytes())
    start = file.index(header, run * (file.index(header) + 1))
    file[start + 3 : start + 9] = b"\xff" * 5 + b"\x7f"
    (tmp_path / "t.parquet").write_bytes(file)
    result = command("extract", "t.parquet", "-o", "x.ark")
    assert result.returncode == 2 and b"counts more values" in result.stderr


def test_parquet_and_zip_files_run_on_dask(clips, tmp_path):
    (tmp_path / "data").mkdir()
    names = list(clips)
    pq.write_table(table({name: clips[name] for name in names[:5]}), "data/a.parquet", 2)
    with zipfile.ZipFile("data/b.zip", "w", zipfile.ZIP_DEFLATED) as packed:
        for name in names[5:]:
            packed.write(f"{name}.wav")
    job = [sys.executable, "-m", "cepstra.corpus", "data", "--shards", "3", "-o", "out"]
    subprocess.run(job, check=True)
    found = {}
    for script in (tmp_path / "out").glob("feats.*-of-3.scp"):
        found |= cepstra.read_archive(script)
    assert sorted(found) == names
    for name, features in found.items():
        assert np.array_equal(features, cepstra.extract(*cepstra.load(f"{name}.wav")))
