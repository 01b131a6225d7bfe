import os
import re
import subprocess
import sys
import wave

import pytest
from distributed import Client, LocalCluster

import cepstra
from cepstra.corpus import extract_corpus

SHARDS = 4


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(**options, worker_dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def corpus(speech, command, tmp_path):
    """A manifest, and the bytes of the command's shards of it."""
    names = [f"speaker {i % 2}/{i}.wav" for i in range(10)]
    for i, name in enumerate(names):
        save(tmp_path / name, speech[i * 2000 :], 44100 if i == 3 else 16000)
    manifest = tmp_path / "corpus.csv"
    manifest.write_text("\n".join(["path", *names, "gone.wav"]))
    for i in range(SHARDS):
        shard = f"{i + 1}/{SHARDS}"
        command(
            "extract", manifest, "-p", "sbc", "--shard", shard, "-o", tmp_path / "theirs/feats.ark"
        )
    return manifest, shards(tmp_path / "theirs")


def save(path, samples, rate):
    path.parent.mkdir(exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((samples * 32768).astype("<i2").tobytes())


def shards(folder):
    found = {path.name: path.read_bytes() for path in folder.glob("*.ark")}
    assert len(found) == SHARDS
    return found


def test_the_job_gives_the_commands_shards_and_resumes(client, corpus, tmp_path):
    manifest, expected = corpus
    words = [manifest, "-p", "sbc", "--shards", SHARDS, "-o", tmp_path / "ours"]
    job = [sys.executable, "-m", "cepstra.corpus", *words, "--scheduler", client.scheduler.address]
    result = subprocess.run(list(map(str, job)), capture_output=True, text=True)
    assert result.returncode == 1 and "gone.wav" in result.stderr
    assert shards(tmp_path / "ours") == expected

    (tmp_path / f"ours/feats.2-of-{SHARDS}.ark").unlink()
    extractor = cepstra.Extractor("sbc", 16000)
    with pytest.warns(UserWarning, match="failed again.*gone.wav"):
        assert extract_corpus(client, manifest, tmp_path / "ours", extractor, SHARDS) == []
    assert shards(tmp_path / "ours") == expected
    with pytest.raises(ValueError, match="another configuration"):
        extract_corpus(client, manifest, tmp_path / "ours", cepstra.Extractor("wpf", 16000), SHARDS)


def test_another_corpus_of_the_same_length_is_refused(client, corpus, tmp_path):
    manifest, expected = corpus
    extract_corpus(client, manifest, tmp_path / "ours", "sbc", SHARDS)
    (tmp_path / f"ours/feats.1-of-{SHARDS}.ark").unlink()
    rows = manifest.read_text().splitlines()[1:]
    manifest.write_text("\n".join(["id,path", *(f"{i},{row}" for i, row in enumerate(rows))]))
    with pytest.raises(ValueError, match="where the inputs do not"):
        extract_corpus(client, manifest, tmp_path / "ours", "sbc", SHARDS)
    with pytest.raises(ValueError, match="another configuration"):
        extract_corpus(client, manifest, tmp_path / "ours", "sbc", SHARDS + 1)
    left = {path.name: path.read_bytes() for path in (tmp_path / "ours").glob("*.ark")}
    assert len(left) == SHARDS - 1 and left.items() <= expected.items()


def test_a_folder_with_one_record_as_release_1_wrote_it_resumes(client, corpus, tmp_path):
    manifest, expected = corpus
    folder = tmp_path / "ours"
    folder.mkdir()
    extractor = cepstra.Extractor("sbc", 16000)
    run = '[extract]\nformat = "ark"\nprecision = "f32"\n'
    (folder / "cepstra.toml").write_text(f"# 11 recordings, 4 shards\n{extractor.toml}\n{run}")
    first = folder / f"feats.1-of-{SHARDS}.ark"
    first.write_bytes(expected[first.name])
    written = first.stat().st_mtime_ns
    with pytest.raises(ValueError, match="another configuration"):
        cepstra.extract_files(manifest, folder / "feats.ark", "wpf", shard=(2, SHARDS))
    assert len(extract_corpus(client, manifest, folder, extractor, SHARDS)) == 1
    assert shards(folder) == expected and first.stat().st_mtime_ns == written


@pytest.fixture
def kaldi_folder(speech, tmp_path, monkeypatch):
    """Three recordings, of which one is resampled, cut in turns. The paths are relative."""
    monkeypatch.chdir(tmp_path)
    for i, rate in enumerate((16000, 8000, 16000)):
        save(tmp_path / f"{i}.wav", speech[i * 1000 :], rate)
    data = tmp_path / "data"
    data.mkdir()
    (data / "wav.scp").write_text("r0 0.wav\nr1 1.wav\nr2 sh hook $PPID; cat 2.wav |\n")
    (tmp_path / "hook").write_text("")
    segments = [f"u{i} r{i % 3} {i / 20} {i / 20 + 0.3 if i else 99}\n" for i in range(12)]
    (data / "segments").write_text("".join(segments))
    (data / "utt2spk").write_text("".join(f"u{i} s{i % 5}\n" for i in range(12)))
    return data


OPTIONS = {"cmvn": "mean-var", "cmvn_scope": "speaker", "allow_commands": True}
FLAGS = ["-p", "sphinx-mfcc", "--cmvn", "mean-var", "--cmvn-scope", "speaker", "--allow-commands"]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a shell and /proc")
@pytest.mark.parametrize("kills", [False, True])
def test_all_three_ways_write_the_same_bytes(client, command, kaldi_folder, tmp_path, kills):
    for i in range(1, SHARDS + 1):
        shard = f"{i}/{SHARDS}"
        words = ["--shard", shard, "-o", "command/feats.ark"]
        assert command("extract", "data", *FLAGS, *words).returncode == 0
        cepstra.extract_files("data", "python/feats.ark", "sphinx-mfcc", shard=shard, **OPTIONS)
    expected = shards(tmp_path / "command")
    assert shards(tmp_path / "python") == expected

    workers = set(client.run(os.getpid).values())
    if kills:
        # The shell's parent is the worker. It dies once, while it holds a shard's partial file.
        is_writing = "ls -l /proc/$worker/fd | grep -q ark.partial"
        hook = f"worker=$1; if {is_writing} && mkdir once; then kill -9 $worker; fi\n"
        (tmp_path / "hook").write_text(hook)
    with pytest.warns(UserWarning, match="u0 .*was cut to the recording"):
        assert extract_corpus(client, "data", "dask", "sphinx-mfcc", SHARDS, **OPTIONS) == []
    assert shards(tmp_path / "dask") == expected
    client.wait_for_workers(2)
    assert len(workers - set(client.run(os.getpid).values())) == kills

    result = command(
        "extract", "data", *FLAGS, "--shard", "2/4", "-o", "dask/feats.ark", "--resume"
    )
    assert b"0 done, 3 done before" in result.stderr


def test_the_job_has_the_commands_flags(command):
    def flags(text):
        return set(re.findall(r"^ {2,6}(?:-\w(?: \S+)?, )?(--[\w-]+)", text, re.M))

    job = subprocess.check_output([sys.executable, "-m", "cepstra.corpus", "--help"], text=True)
    of_command = flags(command("extract", "--help").stdout.decode())
    assert of_command - flags(job) == {"--quiet", "--resume", "--shard"}
    assert flags(job) - of_command == {"--scheduler", "--shards"}


def test_a_list_a_joined_file_and_a_format_reach_the_workers(command, kaldi_folder, tmp_path):
    (tmp_path / "names").write_text("0.wav\n2.wav\n")
    (tmp_path / "more.toml").write_text('preset = "plp"')
    flags = ["--list", "names", "--join", "more.toml", "--format", "ark-text", "--deltas", "1"]
    assert command("extract", *flags, "--shard", "1/1", "-o", "theirs/feats.ark").returncode == 0
    job = [sys.executable, "-m", "cepstra.corpus", *flags, "--shards", "1", "-o", "ours"]
    subprocess.run(job, check=True)
    ours, theirs = ((tmp_path / own / "feats.1-of-1.ark").read_text() for own in ("ours", "theirs"))
    assert ours == theirs
    assert ours.startswith("0  [")


def test_the_jobs_command_line_names_flags(sample, tmp_path):
    flags = ["--cmvn-scope", "corpus", "--shards", "1", "-o", tmp_path / "feats"]
    job = [sys.executable, "-m", "cepstra.corpus", sample, *flags]
    said = subprocess.run(job, capture_output=True, text=True).stderr
    assert said.endswith("error: --cmvn-scope needs --cmvn mean or --cmvn mean-var\n")
