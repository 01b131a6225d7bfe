import io
import logging
import subprocess
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import soundfile

import cepstra

ENCODED = sorted((Path(__file__).parents[2] / "audio/tests/data").glob("synthetic-speech.*"))


def test_bytes_and_file_objects_give_what_the_path_does(sample, speech):
    content = sample.read_bytes()
    with sample.open("rb") as file:
        for source in (content, bytearray(content), memoryview(content), io.BytesIO(content), file):
            samples, rate = cepstra.load(source)
            assert np.array_equal(samples, speech) and rate == 16000
        with pytest.raises(ValueError, match=r"seek\(0\)"):
            cepstra.load(file)
    with sample.open() as text, pytest.raises(TypeError, match='"rb"'):
        cepstra.load(text)
    with pytest.raises(TypeError, match="not dict"):
        cepstra.load({"bytes": content})


def test_audio_in_parquet_needs_no_temporary_file(tmp_path, monkeypatch):
    long = io.BytesIO()
    soundfile.write(long, np.full(3_000_000, 0.25), 16000, format="WAV")
    rows = [{"bytes": path.read_bytes(), "path": path.name} for path in ENCODED]
    rows.append({"bytes": long.getvalue(), "path": "long.wav"})
    pq.write_table(pa.table({"audio": rows}), tmp_path / "train.parquet")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))

    expected = [cepstra.load(path)[0] for path in ENCODED] + [np.full(3_000_000, 0.25)]
    column = pq.read_table(tmp_path / "train.parquet")["audio"]
    assert len(column) == 10
    for row, samples in zip(column, expected, strict=True):
        for content in (row["bytes"].as_py(), row["bytes"].as_buffer()):
            assert np.array_equal(cepstra.load(content)[0], samples)


def floats(samples):
    file = io.BytesIO()
    soundfile.write(file, samples, 16000, "FLOAT", format="WAV")
    return file.getvalue()


def test_what_would_mislead_is_mended_or_refused(speech):
    assert np.array_equal(cepstra.load(floats(np.c_[speech, -speech]))[0], speech)
    with pytest.raises(ValueError, match=r"16-bit scale.*full_scale"):
        cepstra.load(floats(speech * 32768))
    assert np.array_equal(cepstra.load(floats(speech * 32768), full_scale=32768)[0], speech)
    with pytest.raises(ValueError, match="pass them as int16"):
        cepstra.extract((speech * 32768).astype(np.int32), 16000)
    extractor, stereo = cepstra.Extractor("mfcc", 16000), np.c_[speech[:32000], speech[:32000]]
    with pytest.raises(ValueError, match=r"shape \(32000, 2\)"):
        extractor.batch(stereo)
    assert [clip.shape for clip in extractor.batch(stereo.T)] == [(198, 13)] * 2


def test_other_codecs_go_to_ffmpeg_with_a_note(sample, speech, tmp_path, caplog):
    path = tmp_path / "speech.wv"
    subprocess.run(["ffmpeg", "-nostdin", "-i", sample, path], check=True, capture_output=True)
    with caplog.at_level(logging.INFO, "cepstra"):
        assert all(np.array_equal(cepstra.load(x)[0], speech) for x in (path, path.read_bytes()))
    assert caplog.text.count("WavPack audio was decoded by ffmpeg") == 2
    with pytest.raises(ValueError, match="WavPack audio is not supported"):
        cepstra.load(path, ffmpeg=False)


def test_the_resampler_gives_loads_samples_within_its_delay(sample, speech):
    resampler, pieces = cepstra.Resampler(16000, 8000), []
    for start in range(0, len(speech), 160):
        pieces.append(resampler.push(speech[start : start + 160]))
        assert 2 * sum(map(len, pieces)) + resampler.delay >= start
    whole = np.concatenate([*pieces, resampler.finish()])
    assert np.array_equal(whole, cepstra.load(sample, resample=8000)[0])
