"""Writes expected features, the audio that they came from, and an index of both."""

import argparse
import hashlib
import json
import warnings
from pathlib import Path

import numpy as np
import soundfile
from librosa.util.exceptions import ParameterError
from scipy import signal

from . import (
    all_pole,
    dft,
    kaldi,
    kaldi_rounding,
    libraries,
    model_folders,
    models,
    noise,
    pitch,
    pocketsphinx5,
    post,
    processors,
    sphinx,
    teager,
    toolkit_definitions,
    trainers,
    wavelets,
)
from .case import Array, Case

SHORT_CLIPS = (1, 200, 399, 400)

# The file of each result so far. Padded clips are large, and several cases may share one.
SAVED: dict[object, str] = {}


def all_cases(thorough: bool) -> list[Case]:
    papers = [dft.cases(), post.cases(), all_pole.cases(), wavelets.cases(), teager.cases()]
    tools = [
        kaldi.cases(40 if thorough else 8),
        toolkit_definitions.cases(),
        sphinx.cases(),
        pocketsphinx5.cases(),
        libraries.cases(),
        trainers.cases(),
    ]
    groups = [
        *papers,
        *tools,
        models.cases(thorough),
        model_folders.cases(thorough),
        processors.cases() if thorough else [],
        pitch.cases(),
        noise.cases(),
    ]
    return [case for group in groups for case in group]


def save_clip(folder: Path, name: str, x: Array, rate: int) -> tuple[str, Array]:
    """Saves 16-bit audio, and gives its name and exactly the samples that it holds."""
    values = np.round(x * 32768).clip(-32768, 32767).astype(np.int16)
    soundfile.write(folder / f"{name}.wav", values, rate)
    return name, values / 32768


def judge_short_clip(case: Case, x: Array, rate: int) -> Array | None:
    """None where the judge itself gives no result."""
    try:
        expected = case.judge(x, rate)
    except (AssertionError, ValueError, RuntimeError, IndexError, ParameterError):
        return None
    return expected if np.isfinite(expected).all() else None


def save_case(folder: Path, case: Case, clip: str, expected: Array, suffix: str = "") -> None:
    expected = np.ascontiguousarray(expected)
    content = (clip, expected.shape, hashlib.sha256(expected.tobytes()).digest())
    file = SAVED.setdefault(content, f"{case.name}{suffix}.{clip}.npy")
    np.save(folder / file, expected)
    entry = {
        "name": case.name,
        "preset": case.preset,
        "settings": case.settings,
        "config": case.config,
        "audio": f"{clip}.wav",
        "expected": file,
        "tolerance": case.tolerance,
        "judge_rounding": case.judge_rounding,
        "judged_in_f64": case.judged_in_f64,
        "made_by": case.made_by,
    }
    with (folder / "index.jsonl").open("a") as index:
        print(json.dumps(entry), file=index)


def generate(
    sentences: dict[str, Array], folder: Path, excerpt: slice | None, only: str | None
) -> None:
    thorough = excerpt is None
    for case in all_cases(thorough):
        if only not in (None, case.preset):
            continue
        if excerpt and case.whole_sentence:
            sources = {f"whole-{name}": x for name, x in sentences.items()}
        else:
            sources = {name: x[excerpt or slice(None)] for name, x in sentences.items()}
        for rate in case.rates:
            clips = {name: signal.resample_poly(x, rate, 16000) for name, x in sources.items()}
            if case.short_clips and thorough:
                first = next(iter(clips.values()))
                clips |= {f"{n}-samples": first[rate : rate + n] for n in SHORT_CLIPS}
            if thorough:
                speech = np.roll(next(iter(clips.values())), -rate)
                clips |= {f"{n}-long": np.resize(speech, n) for n in case.lengths}
            for name, samples in clips.items():
                clip, x = save_clip(folder, f"{name}-{rate}", samples, rate)
                if not name.endswith("-samples"):
                    save_case(folder, case, clip, case.judge(x, rate))
                elif (expected := judge_short_clip(case, x, rate)) is not None:
                    save_case(folder, case, clip, expected)


def add_recorded(recordings: Path, folder: Path) -> None:
    clip, x = save_clip(folder, "sweep", *soundfile.read(recordings / "test.wav"))
    for i, command in enumerate((recordings / "COMMANDS.txt").read_text().splitlines()):
        case = kaldi_rounding.recorded(recordings, command, x)
        save_case(folder, case, clip, case.judge(x, 16000), str(i))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("audio", type=Path, nargs="+", help="mono files at 16 kHz")
    parser.add_argument("--excerpt", type=int, nargs=2, help="keep it small: use these samples")
    parser.add_argument("--kaldi", type=Path, help="a folder of Kaldi's own output")
    parser.add_argument("--only", help="the one preset whose cases are made")
    arguments = parser.parse_args()
    # The judges warn about short clips and empty filters, which are there on purpose.
    warnings.simplefilter("ignore")
    sentences = {path.stem: soundfile.read(path)[0] for path in arguments.audio}
    excerpt = slice(*arguments.excerpt) if arguments.excerpt else None
    generate(sentences, arguments.folder, excerpt, arguments.only)
    if arguments.kaldi:
        add_recorded(arguments.kaldi, arguments.folder)


if __name__ == "__main__":
    main()
