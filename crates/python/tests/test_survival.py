"""A fork, Ctrl-C or refused memory neither hangs the interpreter nor ends it."""

import re
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from conftest import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they fork, and limit memory")


def run(program, *arguments):
    call = [sys.executable, "-W", "ignore", "-c", program, *map(str, arguments)]
    result = subprocess.run(call, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_a_fork_while_another_thread_resamples_leaves_the_child_working(sample):
    program = """
import itertools, os, signal, sys, threading, cepstra
# Each rate needs a filter that has not been designed yet.
def load():
    for rate in itertools.count(8001):
        cepstra.load(sys.argv[1], resample=rate)
threading.Thread(target=load, daemon=True).start()
for _ in range(30):
    if (child := os.fork()) == 0:
        signal.alarm(20)
        os._exit(cepstra.load(sys.argv[1], resample=22050)[1] != 22050)
    assert os.waitpid(child, 0)[1] == 0
os._exit(0)
"""
    run(program, sample)


@pytest.mark.parametrize("call", ["load(data)", "load(data, resample=8000)"])
def test_ctrl_c_stops_the_first_load_before_its_end(call):
    program = f"""
import signal, struct, sys, cepstra
# Three hours, and then a part in GSM, which fails if it is ever reached.
layout = b"RIFF", 101, b"WAVEfmt ", 16, 0x31, 1, 8000, 1625, 65, 0, b"data", 65
data = open(sys.argv[1], "rb").read() * 14000 + struct.pack("<4sI8sIHHIIHH4sI65x", *layout)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    cepstra.{call}
except KeyboardInterrupt as error:
    print("stopped", error.__context__)
"""
    assert run(program, ROOT / "crates/audio/tests/data/synthetic-speech.opus") == "stopped None\n"


def test_a_signal_that_waits_as_the_first_array_is_made_is_no_panic(sample):
    program = """
import signal, sys, cepstra
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.002)
    cepstra.load(sys.argv[1], resample=44101)
    signal.pause()
except KeyboardInterrupt:
    print(len(cepstra.load(sys.argv[1])[0]) > 0)
"""
    assert run(program, sample) == "True\n"


@pytest.fixture(scope="module")
def words(tmp_path_factory, speech):
    folder = tmp_path_factory.mktemp("words")
    rng = np.random.default_rng(1)
    for clip in range(160):
        word = speech[:: (-1) ** clip] + rng.normal(0, 1e-3, len(speech))
        soundfile.write(folder / f"w{clip % 2}_s{clip // 40}_{clip}.wav", word, 16000)
    return folder


@pytest.mark.parametrize(
    "call",
    [
        "cepstra.compare(words, presets='mfcc', pattern='{label}_{speaker}_*', **quick, jobs=2)",
        "cepstra.match(clip, 16000, features, jobs=2)",
        "cepstra.Extractor('robust', 16000)(clip)",
    ],
)
def test_refused_memory_is_a_memory_error_that_tells_the_size(call, words, sample):
    program = f"""
import os, resource, sys, numpy as np, cepstra
words, clip = sys.argv[1], np.tile(cepstra.load(sys.argv[2])[0], 60)
features = cepstra.Extractor("kaldi-fbank80", 16000)(clip)
quick = dict(states=2, mixtures=1, variance_floor=0.3)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for megabytes in (1.3**step for step in range(30)):
    if (child := os.fork()) == 0:
        resource.setrlimit(resource.RLIMIT_AS, (used + int(megabytes * 1e6),) * 2)
        try:
            {call}
        except MemoryError as error:
            print(error, flush=True)
            os._exit(1)
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status != 1:
        sys.exit(status and f"{{status}} with {{megabytes}} MB")
sys.exit("no limit was enough")
"""
    sizes = re.findall(r"need ([\d.]+) [kMG]B of memory", run(program, words, sample))
    assert sizes and all(float(size) >= 1 for size in sizes)
