"""Runs every example in the README and the docs, each in a new folder of sample files.

The README's and the tutorial's run in turn, with only the samples that a fresh clone has.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import librosa
import numpy as np
import pyarrow
import pyarrow.parquet
import soundfile

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "samples/synthetic-speech.wav"
# CI itself, `cargo xtask installs` and `cargo xtask platforms` run these, or do what they do.
RUN_ELSEWHERE = re.compile(
    r"^(cargo (test|install|xtask)|pip install|rustup|npm|cc|python3 -m http.server) .*$",
    re.MULTILINE,
)
CARGO_RUN = "cargo run --release -p cepstra-cli --"
# Without it, the job starts a cluster on this machine.
SCHEDULER = " --scheduler tcp://HOST:8786"
LIBRARIES = ("cepstra_", "hound", "tempfile")
# A block of code, and what it prints if a block of text follows at once.
EXAMPLE = re.compile(r"^```(\w+)\n(.*?)^```$(?:\n\n```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)


def make_files(folder: Path) -> None:
    speech, rate = soundfile.read(SAMPLE)

    def record(name: str, samples: object = speech) -> str:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(folder / name, samples, rate, format=None if "mkv" not in name else "WAV")
        return name

    def write(name: str, *lines: str) -> None:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("".join(f"{line}\n" for line in lines))

    for name in ("talk.flac", "talk.wav", "call.wav", "cafe.wav", "film.mkv"):
        record(name)
    record(str(SAMPLE.relative_to(ROOT)))
    np.save(folder / "theirs.npy", librosa.feature.mfcc(y=speech, sr=rate, n_mfcc=13, n_mels=40))
    audio = {"bytes": (folder / "talk.flac").read_bytes(), "path": "talk.flac"}
    pyarrow.parquet.write_table(pyarrow.table({"audio": [audio]}), folder / "train.parquet")
    write("corpus.csv", "path", *(record(f"corpus/{name}.wav") for name in "ab"))
    write("data/train/wav.scp", "a corpus/a.wav", "b sox corpus/b.wav -t wav - |")
    write("data/train/utt2spk", "a one", "b two")
    write("conf/mfcc.conf", "--use-energy=false")
    whisper = {"feature_extractor_type": "WhisperFeatureExtractor"}
    write("whisper-tiny/preprocessor_config.json", json.dumps(whisper))
    rows, noise = [], np.random.default_rng(0)
    for label in range(2):
        for speaker in range(4):
            word = speech[12_000 * label + 4_000 :][:9_000] + noise.normal(0, 1e-3, 9_000)
            record(f"digits/{label}_{speaker}_0.wav", word)
            path = record(f"words/{label}/{speaker}_nohash_0.wav", word)
            rows.append(f"{path},{label},{speaker}")
    write("words.csv", "path,label,speaker", *rows)


@cache
def rustdoc_flags() -> list[str]:
    """Links the examples to the libraries that the command and the xtask were built with."""
    packages = "--package=cepstra-cli --package=xtask --no-default-features --bins"
    build = ["cargo", "build", "--release", *packages.split(), "--message-format", "json"]
    flags = []
    for line in subprocess.check_output(build, cwd=ROOT, stderr=subprocess.DEVNULL).splitlines():
        message = json.loads(line)
        name = message.get("target", {}).get("name", "")
        if message["reason"] == "compiler-artifact" and name.startswith(LIBRARIES):
            library = Path(message["filenames"][0])
            flags += ["--extern", f"{name}={library}", "-L", f"dependency={library.parent}"]
    return flags


def command_for(language: str, code: str, folder: Path) -> list[str] | None:
    match language:
        case "sh":
            script = (
                RUN_ELSEWHERE.sub("", code).replace(SCHEDULER, "").replace(CARGO_RUN, "cepstra")
            )
            return ["bash", "-euo", "pipefail", "-c", script]
        case "python":
            return [sys.executable, "-c", code]
        case "rust":
            (folder / "example.md").write_text(f"```\n{code}```\n")
            return ["rustdoc", "--test", "example.md", "--edition", "2024", *rustdoc_flags()]
        case "toml" if "[dependencies]" not in code:
            (folder / "example.toml").write_text(code)
            return ["cepstra", "presets", "--config", "example.toml"]
        # `cargo xtask platforms` runs the examples in C and JavaScript.
        case "toml" | "c" | "js" | "html" | "text":
            return None
    raise ValueError(f"examples in {language} cannot be run")


def comparable(output: str) -> list[str]:
    """Its words, without the fractions, which vary with the processor and the time taken."""
    return re.sub(r"-?\d+\.\d+(e-?\d+)?", "#", output).split()


def main() -> None:
    command, scratch, manual = map(Path, sys.argv[1:])
    make_files(scratch / "files")
    path = f"{command.parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "SLURM_ARRAY_TASK_ID": "100"}
    failures = 0
    ways_in = (manual / "README.md", manual / "docs/tutorial.md")
    # Today's are doctests.
    crates = [] if manual == ROOT else sorted(manual.glob("crates/*/README.md"))
    for page in (manual / "README.md", *sorted((manual / "docs").rglob("*.md")), *crates):
        text = page.read_text("utf-8")
        if page in ways_in:
            folder = shutil.copytree(ROOT / "samples", scratch / page.stem / "samples").parent
            # Release 1's README names files of the reader's own.
            if manual != ROOT:
                shutil.copytree(scratch / "files", folder, dirs_exist_ok=True)
        for block in EXAMPLE.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            if page not in ways_in:
                name = f"{page.parent.name}-{page.stem}-{line}"
                folder = shutil.copytree(scratch / "files", scratch / name)
            if page in crates and block[1] == "rust":
                # Their paths are from the crate's folder.
                folder = folder / "crates/example"
                folder.mkdir(parents=True)
            if not (words := command_for(block[1], block[2], folder)):
                continue
            result = subprocess.run(
                words, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
            printed = result.stdout.decode(errors="replace")
            # The changelog says why a comparison's figures differ from those of release 2.
            shown = None if manual != ROOT and "cepstra compare" in block[2] else block[3]
            is_as_shown = shown is None or comparable(shown) == comparable(printed)
            has_passed = result.returncode == 0 and is_as_shown
            place = f"{page.relative_to(manual)}:{line}"
            print("ok   " if has_passed else "FAIL ", place, flush=True)
            if not has_passed:
                failures += 1
                print(printed[-4000:])
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
