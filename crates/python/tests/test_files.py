import inspect
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import cepstra


@pytest.fixture
def manifest(sample, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(f"id,path,a,b\nu1,{sample},250,750\nu2,gone.wav,0,1\nu3,{sample},0,99000\n")
    return path


def test_the_summary_has_failures_and_warnings(manifest, speech, tmp_path, caplog):
    counts = []
    options = {"start_column": "a", "end_column": "b", "time_unit": "ms", "bank__count": 30}
    output = tmp_path / "x.ark"
    summary = cepstra.extract_files(
        manifest, output, "plp", progress=lambda *count: counts.append(count), **options
    )
    assert (summary.done, summary.done_before, summary.output) == (2, 0, output)
    assert [(own.key, "gone.wav" in own) for own in summary.failures] == [("u2", True)]
    assert [(own.key, "was cut" in own) for own in summary.warnings] == [("u3", True)]
    assert "gone.wav" in caplog.text and counts[-1] == ("features", 3, 3)
    expected = cepstra.extract(speech[4000:12000], 16000, "plp", bank__count=30)
    assert np.array_equal(cepstra.read_archive(output)["u1"], expected)
    assert pickle.loads(pickle.dumps(summary)).failures[0].key == "u2"

    assert cepstra.extract_files([manifest], output, "plp", resume=True, **options).done_before == 2
    with pytest.raises(ValueError, match="another configuration"):
        cepstra.extract_files(manifest, output, resume=True, **options)
    with pytest.raises(FileNotFoundError):
        cepstra.extract_files(tmp_path / "gone.csv", output)
    with pytest.raises(ValueError, match="`jobs` is `0`; it must be a whole number from 1"):
        cepstra.extract_files(manifest, output, jobs=0)


def test_every_flag_of_the_command_is_a_keyword(command):
    text = command("extract", "--help").stdout.decode()
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", text, re.M)}
    others = {"help", "list", "no_ffmpeg", "deltas", "cmvn", "windows", "truncate"}
    assert len(flags) > 35
    assert flags - set(inspect.signature(cepstra.extract_files).parameters) == others


def test_messages_name_keywords_where_the_command_names_flags(command, sample, tmp_path):
    manifest = tmp_path / "list.csv"
    manifest.write_text(f"path,start,end\n{sample},0,1\n")
    with pytest.raises(ValueError, match='pass `time_unit` as .* or time_unit="none" for'):
        cepstra.extract_files(manifest, tmp_path / "out")
    said = command("extract", manifest, "-o", tmp_path / "out").stderr.decode()
    assert re.search("pass --time-unit as .* or --time-unit none for", said)
    (tmp_path / "notes.npy").write_text("my notes")
    with pytest.raises(ValueError, match="or pass overwrite=True$"):
        cepstra.extract_files(sample, tmp_path / "notes.npy")
    (tmp_path / "talk.raw").write_bytes(bytes([0, 64]) * 800)
    with pytest.raises(ValueError, match="state the rate with `raw_rate`"):
        cepstra.load(tmp_path / "talk.raw")
    samples, rate = cepstra.load(tmp_path / "talk.raw", raw_rate=8000)
    assert (samples.tolist(), rate) == ([0.5] * 800, 8000)


def test_keywords_give_the_commands_bytes(command, sample, tmp_path):
    flags = "-p plp --set output=log-bands --deltas 1 --cmvn mean --resample 8000 --precision f64"
    assert command("extract", sample, "-o", tmp_path / "a.npy", *flags.split()).returncode == 0
    options = {"set": {"output": "log-bands"}, "deltas": 1, "cmvn": "mean", "resample": 8000}
    extractor = cepstra.Extractor("plp", 16000, precision="f64")
    cepstra.extract_files(sample, tmp_path / "b.npy", extractor, channel=0, **options)
    assert (tmp_path / "a.npy").read_bytes() == (tmp_path / "b.npy").read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_ctrl_c_stops_the_job_and_it_resumes(sample, tmp_path):
    interrupt = f"mkdir {tmp_path}/once && kill -{signal.SIGINT:d} {os.getpid()} && sleep 0.5"
    script = tmp_path / "wav.scp"
    script.write_text(f"a {sample}\nb {interrupt}; cat {sample} |\nc {sample}\n")
    job = {"inputs": script, "output": tmp_path / "out", "allow_commands": True, "jobs": 1}
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        cepstra.extract_files(**job)
    signal.signal(signal.SIGINT, handler)
    assert [path.name for path in (tmp_path / "out").glob("*.npy*")] == ["a.npy"]
    summary = cepstra.extract_files(**job, resume=True)
    assert (summary.done, summary.done_before) == (2, 1)


def test_the_wheel_installs_the_command(command, sample):
    program = Path(sys.executable).with_name("cepstra")
    for words in (["extract", sample, "-p", "plp"], ["extract", "gone.wav"], ["--no"], ["-V"]):
        ours = subprocess.run([program, *words], capture_output=True)
        theirs = command(*words)
        assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout)
        assert ours.stderr == theirs.stderr


def test_an_archive_is_read_lazily_by_key_and_in_order(tmp_path):
    arrays = {key: np.full((i + 1, 3), i, np.float32) for i, key in enumerate("cab")}
    cepstra.write_archive(tmp_path / "x.ark", arrays)
    for name in ("x.ark", "x.scp"):
        archive = pickle.loads(pickle.dumps(cepstra.open_archive(tmp_path / name)))
        assert list(archive) == ["c", "a", "b"] and "d" not in archive
        for key, features in archive.items():
            assert features.dtype == np.float32 and np.array_equal(features, arrays[key])
        with pytest.raises(KeyError):
            archive["d"]
    os.truncate(tmp_path / "x.ark", (tmp_path / "x.ark").stat().st_size - 1)
    archive = cepstra.open_archive(tmp_path / "x.scp")
    assert np.array_equal(archive["a"], arrays["a"])
    with pytest.raises(ValueError, match="cut short"):
        archive["b"]


@pytest.mark.parametrize("name", ["x.ark", "x.scp"])
def test_an_archive_that_was_rewritten_gives_no_other_utterances_features(tmp_path, name):
    arrays = {key: np.full((2, 3), i, np.float32) for i, key in enumerate("abc")}
    cepstra.write_archive(tmp_path / "x.ark", arrays)
    (tmp_path / "old.scp").write_bytes((tmp_path / "x.scp").read_bytes())
    os.utime(tmp_path / "old.scp", (0, 0))
    archive = cepstra.open_archive(tmp_path / name)
    cepstra.write_archive(tmp_path / "x.ark", dict(reversed(arrays.items())))
    with pytest.raises(ValueError, match="rewritten"):
        archive["a"]
    with pytest.raises(ValueError, match="newer than the script"):
        cepstra.open_archive(tmp_path / "old.scp")["a"]
    for again in (pickle.loads(pickle.dumps(archive)), cepstra.open_archive(tmp_path / name)):
        assert np.array_equal(again["a"], arrays["a"])


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_list_of_short_clips_keeps_its_order_and_its_errors(speech, jobs):
    extractor = cepstra.Extractor("mfcc", 16000)
    clips = [speech[i : 9000 + 97 * i] for i in range(90)]
    clips[3] = (clips[3] * 32768).astype(np.int16)
    clips[4] = clips[4][::2]
    clips[5] = clips[5].tolist()
    batch = extractor.batch(clips, jobs)
    assert len(batch) == 90 and all(map(np.array_equal, batch, map(extractor, clips)))
    rows = speech[:32000].reshape(8, -1)
    assert all(map(np.array_equal, extractor.batch(rows, jobs), [extractor(row) for row in rows]))
    assert extractor.batch([], jobs) == []
    clips[77] = np.array([0, 0, np.nan])
    with pytest.raises(ValueError, match="clip 77: sample 2 is NaN"):
        extractor.batch(clips, jobs)


@pytest.mark.parametrize("jobs", [1, 3])
def test_batch_draws_clips_as_its_threads_need_them(speech, jobs):
    finished = []
    leads = []

    class Counting(cepstra.Extractor):
        def __call__(self, samples):
            threading.Event().wait(0.002)
            finished.append(samples)
            return super().__call__(samples)

    def clips():
        for i in range(40):
            leads.append(i - len(finished))
            yield speech[: 400 + 160 * i]

    features = Counting("mfcc", 16000).batch(clips(), jobs)
    assert [len(own) for own in features] == list(range(1, 41))
    assert max(leads) < 2 * jobs


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize(
    "call",
    [
        "wide(np.zeros(800))",
        "stream.push(np.zeros(10_000))",
        "cepstra.Resampler(4000, 768000).push(np.zeros(10**6))",
    ],
)
def test_sizes_that_are_too_large_together_raise_memory_error(call):
    program = f"""
import resource, numpy as np, cepstra
spectrum = dict(output="spectrum", spectrum__fft_size=65536)
wide = cepstra.Extractor("mfcc", 16000, pad__frames=1_000_000, **spectrum)
stream = cepstra.Extractor("mfcc", 16000, frame__hop="1 samples", **spectrum).stream()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28,) * 2)
{call}
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 1 and re.search("MemoryError.* [MG]B of memory", result.stderr)
