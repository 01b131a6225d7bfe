"""Trained models must give the same words from our features as from their own."""

from pathlib import Path

import numpy as np
import soundfile
import torch
from huggingface_hub import hf_hub_download
from transformers import WhisperForConditionalGeneration, WhisperProcessor

from .bench import Bench, run

SPHINX_MODEL = Path("/usr/share/pocketsphinx/model/en-us")


def whisper(bench: Bench) -> None:
    """From the model's own folder: each clip, and then all of them as one long recording."""
    name = "openai/whisper-tiny"
    processor = WhisperProcessor.from_pretrained(name)
    model = WhisperForConditionalGeneration.from_pretrained(name)
    folder = Path(hf_hub_download(name, "preprocessor_config.json")).parent
    long = bench.scratch / "long.wav"
    soundfile.write(
        long, np.concatenate([soundfile.read(path)[0] for path in bench.speech()]), 16000
    )
    for path in (*bench.speech(), long):
        x = soundfile.read(path)[0]
        assert (len(x) > 480_000) == (path == long)
        own = processor(x, sampling_rate=16000, truncation=False, return_tensors="pt")
        ours = np.load(bench.extract(path, "whisper.npy", "-c", folder, "--transpose"))
        texts = [
            processor.batch_decode(
                model.generate(features, language="en", return_timestamps=path == long),
                skip_special_tokens=True,
            )[0]
            for features in (own.input_features, torch.from_numpy(ours)[None])
        ]
        assert texts[0] == texts[1] and len(texts[0].split()) > 10, texts
        print(f"  same {len(texts[0].split())} words:{texts[0][:60]}…")


def pocketsphinx(bench: Bench) -> None:
    parameters, names = SPHINX_MODEL / "en-us/feat.params", bench.scratch / "names"
    names.write_text("".join(f"{path.stem}\n" for path in bench.speech()))
    folder, own = bench.speech()[0].parent, bench.scratch / "own"
    run(
        *("sphinx_fe", "-argfile", parameters, "-remove_silence", "no", "-mswav", "yes"),
        *("-c", names, "-di", folder, "-ei", "wav", "-do", own, "-eo", "mfc"),
    )
    texts = []
    for features in (own, bench.extract(folder, "ours", "-c", parameters, "--format", "mfc")):
        run(
            *("pocketsphinx_batch", "-ctl", names, "-cepdir", features, "-hyp", features / "hyp"),
            *("-hmm", SPHINX_MODEL / "en-us", "-lm", SPHINX_MODEL / "en-us.lm.bin"),
            *("-dict", SPHINX_MODEL / "cmudict-en-us.dict"),
        )
        texts.append([line.split("(")[0] for line in (features / "hyp").read_text().splitlines()])
    assert texts[0] == texts[1] and all(len(text.split()) > 10 for text in texts[0]), texts
    for text in texts[0]:
        print(f"  same {len(text.split())} words: {text[:60]}…")
