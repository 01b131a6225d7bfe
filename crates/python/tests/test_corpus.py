import os
import signal
import subprocess
import sys
import threading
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
        (tmp_path / name).parent.mkdir(exist_ok=True)
        with wave.open(str(tmp_path / name), "wb") as file:
            file.setparams((1, 2, 44100 if i == 3 else 16000, 0, "NONE", ""))
            file.writeframes((speech[i * 2000 :] * 32768).astype("<i2").tobytes())
    manifest = tmp_path / "corpus.csv"
    manifest.write_text("\n".join(["path", *names, "gone.wav"]))
    for i in range(SHARDS):
        shard = f"{i + 1}/{SHARDS}"
        command(
            "extract", manifest, "-p", "sbc", "--shard", shard, "-o", tmp_path / "theirs/feats.ark"
        )
    return manifest, shards(tmp_path / "theirs")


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
    assert (
        extract_corpus(client, manifest, tmp_path / "ours", cepstra.Extractor("sbc", 16000), SHARDS)
        == []
    )
    assert shards(tmp_path / "ours") == expected
    with pytest.raises(ValueError, match="another configuration"):
        extract_corpus(client, manifest, tmp_path / "ours", cepstra.Extractor("wpf", 16000), SHARDS)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs named pipes and /proc")
def test_a_worker_killed_in_the_middle_of_a_shard_changes_nothing(client, corpus, tmp_path):
    manifest, expected = corpus
    # As a named pipe, the second recording holds its worker until the test has found it.
    recording, kept, killed = tmp_path / "speaker 1/1.wav", tmp_path / "kept.wav", []
    recording.rename(kept)
    os.mkfifo(recording)
    workers = list(client.run(os.getpid).values())

    def is_writing_the_first_shard(pid):
        links = (os.path.realpath(f"/proc/{pid}/fd/{fd}") for fd in os.listdir(f"/proc/{pid}/fd"))
        return any(link.endswith(f".feats.1-of-{SHARDS}.ark.partial") for link in links)

    def kill_the_reader():
        with recording.open("wb"):
            kept.replace(recording)
            killed.extend(filter(is_writing_the_first_shard, workers))
            os.kill(killed[0], signal.SIGKILL)

    killer = threading.Thread(target=kill_the_reader, daemon=True)
    killer.start()
    failures = extract_corpus(
        client, manifest, tmp_path / "ours", cepstra.Extractor("sbc", 16000), SHARDS
    )
    killer.join()
    assert len(killed) == 1 and len(failures) == 1
    assert shards(tmp_path / "ours") == expected
