import os
import subprocess
from pathlib import Path

import pytest

import cepstra

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session")
def sample():
    return ROOT / "samples/synthetic-speech.wav"


@pytest.fixture(scope="session")
def speech(sample):
    return cepstra.load(sample)[0]


@pytest.fixture(scope="session")
def command():
    """Runs the command that `cargo xtask python` builds."""
    program = os.environ.get("CEPSTRA_COMMAND", ROOT / "target/release/cepstra")
    return lambda *words: subprocess.run([program, *map(str, words)], capture_output=True)
