"""The cepstra that PocketSphinx 5's decoder makes, as it logs them."""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from pocketsphinx import Decoder, get_model_path

from .case import Array, Case, versions

# What its acoustic model needs in order to load. None of these changes the cepstra.
DECODER = "-feat 1s_c_d_dd -svspec 0-12/13-25/26-38 -cmn batch"
ENGLISH = "-lowerf 130 -upperf 6800 -nfilt 25 -transform dct -lifter 22"
PARAMETERS = {
    "": ("", (16000, 22050, 44100)),
    "en-us": (f"{ENGLISH} -remove_noise yes", (16000,)),
    "auto-fft": (f"{ENGLISH} -nfft 0", (16000,)),
    "telephone": ("-lowerf 200 -upperf 3500 -nfilt 20 -transform dct", (8000,)),
}


def pocketsphinx(x: Array, rate: int, parameters: str) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(shutil.copytree(get_model_path("en-us/en-us"), Path(folder, "model")))
        (model / "feat.params").write_text("\n-".join(f"{parameters} {DECODER}".split(" -")))
        decoder = Decoder(
            hmm=str(model), lm=None, dict=None, samprate=rate, mfclogdir=folder, loglevel="FATAL"
        )
        decoder.add_word("a", "AH")
        decoder.add_keyphrase("any", "a")
        decoder.activate_search("any")
        decoder.start_utt()
        decoder.process_raw(np.round(x * 32768).astype("<i2").tobytes(), full_utt=True)
        decoder.end_utt()
        del decoder
        (log,) = Path(folder).glob("*.mfc")
        return np.fromfile(log, ">f4", offset=4).astype(np.float32).reshape(-1, 13)


def cases() -> list[Case]:
    return [
        Case(
            "pocketsphinx-mfcc",
            partial(pocketsphinx, parameters=parameters),
            versions("pocketsphinx"),
            "cepstra",
            variant,
            config=parameters,
            rates=rates,
            short_clips=not variant,
        )
        for variant, (parameters, rates) in PARAMETERS.items()
    ]
