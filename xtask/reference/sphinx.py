"""Sphinx's MFCC, by Debian's sphinx_fe."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from .case import Array, Case

PARAMETERS = {
    "": "",
    "en-us": "-lowerf 130 -upperf 6800 -nfilt 25 -transform dct -lifter 22",
    "plain": "-remove_noise no -transform htk -round_filters no -unit_area no -ncep 16",
    "framing": "-wlen 0.02 -frate 80 -alpha 0.9 -remove_dc yes -nfft 1024 -remove_noise no",
}


def sphinx_fe(x: Array, rate: int, parameters: str) -> Array:
    words = parameters.split()
    with tempfile.TemporaryDirectory() as folder:
        audio, features = Path(folder, "in.raw"), Path(folder, "out.mfc")
        np.round(x * 32768).astype("<i2").tofile(audio)
        command = ["sphinx_fe", "-i", str(audio), "-o", str(features), "-raw", "yes"]
        command += ["-samprate", str(rate), *words]
        # Even with silence kept, the detector would withhold a clip of under ten frames.
        command += ["-remove_silence", "no", "-vad_startspeech", "1"]
        subprocess.run(command, check=True, capture_output=True)
        count = int(words[words.index("-ncep") + 1]) if "-ncep" in words else 13
        return np.fromfile(features, "<f4", offset=4).reshape(-1, count)


def cases() -> list[Case]:
    query = ["dpkg-query", "--show", "--showformat=${Version}", "sphinxbase-utils"]
    by = f"sphinx_fe {subprocess.run(query, check=True, capture_output=True, text=True).stdout}"
    return [
        Case(
            "sphinx-mfcc",
            partial(sphinx_fe, parameters=parameters),
            by,
            "cepstra",
            variant,
            config=parameters,
            short_clips=not variant,
        )
        for variant, parameters in PARAMETERS.items()
    ]
