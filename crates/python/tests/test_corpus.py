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
    ours, theirs = ((tmp_path / own / "feats.1-of-1.ark").read_text() for own in ("ours", "theirs"))
    assert ours == theirs
    assert ours.startswith("0  [")


def test_the_jobs_command_line_names_flags(sample, tmp_path):
    flags = ["--cmvn-scope", "corpus", "--shards", "1", "-o", tmp_path / "feats"]
    job = [sys.executable, "-m", "cepstra.corpus", sample, *flags]
    said = subprocess.run(job, capture_output=True, text=True).stderr
    assert said.endswith("error: --cmvn-scope needs --cmvn mean or --cmvn mean-var\n")
