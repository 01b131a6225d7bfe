"""Continuous speech with an outside recogniser: SphinxTrain and PocketSphinx on AN4."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np

from clients.bench import Bench, run
from reference.case import Array

# The word error rates of Mporas's Table 2, in which every frame has 16 ms.
PAPER = {
    **{"sbc": 6.2, "wpsr125": 6.3, "owpf": 6.4, "wpsr250": 6.5, "wpf": 6.8, "lfcc-fb40": 6.9},
    **{"hfcc-fb40": 7.6, "hfcc-fb28": 7.7, "hfcc-fb23": 7.8, "mfcc-fb40": 7.9, "plp-fb19": 9.0},
}
# The other papers' front-ends keep their own frames.
PRESETS = [*PAPER, "rplp-dense", "scaled-mvdr", "tecc"]
TRAINING = [
    *("00.verify/verify_all", "20.ci_hmm/slave_convg", "30.cd_hmm_untied/slave_convg"),
    *("40.buildtrees/slave.treebuilder", "45.prunetree/slave.state-tying"),
    "50.cd_hmm_tied/slave_convg",
]


@cache
def installed(ending: str) -> Path:
    files = run("dpkg", "-L", "sphinxtrain").splitlines()
    return Path(next(file for file in files if file.endswith(ending)))


def with_unit_variance(bench: Bench, folder: Path, flags: list[str]) -> list[str]:
    """Each coefficient gets unit variance over the training set, so that Sphinx's absolute variance
    floor favours no front-end. The mean is ours to remove: Sphinx's would skip frames with c0 < 0.
    """
    plain = bench.extract(bench.data / "an4/audio/an4_clstk", f"{folder}/plain", *flags)
    deviations = np.vstack([np.load(path) for path in sorted(plain.rglob("*.npy"))]).std(0)
    return [*flags, "--set", f"affine.scale={(1 / deviations).tolist()}", "--format", "mfc"]


def set_up(bench: Bench, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "etc").mkdir(parents=True)
    for source in (bench.data / "an4/etc").iterdir():
        shutil.copyfile(source, folder / "etc" / source.name)
    template = installed("etc/sphinx_train.cfg")
    shutil.copyfile(template.with_name("feat.params"), folder / "etc/feat.params")
    text = template.read_text().replace("$CFG_CMN = 'batch'", "$CFG_CMN = 'none'")
    decoded = '$DEC_CFG_FEATFILES_DIR = "$CFG_BASE_DIR/'
    assert decoded in text
    text = text.replace(f"{decoded}feat", f"{decoded}tested")
    for name, value in {
        "DB_NAME": "an4",
        "BASE_DIR": folder,
        "SPHINXTRAIN_DIR": template.parents[1],
        "SPHINXTRAIN_BIN_DIR": installed("/bw").parent,
    }.items():
        text = text.replace(f"___{name}___", str(value))
    (folder / "etc/sphinx_train.cfg").write_text(text)


def run_stage(folder: Path, stage: str) -> None:
    command = ["perl", f"{installed('etc/sphinx_train.cfg').parents[1]}/scripts/{stage}.pl"]
    environment = {**os.environ, "PERL_USE_UNSAFE_INC": "1"}
    with (folder / "stages.log").open("a") as log:
        subprocess.run(command, cwd=folder, env=environment, stdout=log, stderr=log, check=True)


def train_and_decode(
    bench: Bench, name: str, flags: list[str], tests: dict[str, Path]
) -> dict[str, Path]:
    """The file of hypotheses for each folder of audio. Those that are already there are kept."""
    folder = bench.scratch / "an4" / name
    hypotheses = {test: folder / f"{test}.match" for test in tests}
    if all(path.exists() for path in hypotheses.values()):
        return hypotheses
    set_up(bench, folder)
    flags = with_unit_variance(bench, folder, flags)
    bench.extract(bench.data / "an4/audio", f"{folder}/feat", *flags)
    for stage in TRAINING:
        run_stage(folder, stage)
    for test, audio in tests.items():
        features = bench.extract(audio, f"{folder}/tested", *flags)
        run_stage(folder, "decode/slave")
        (folder / "result/an4.match").rename(hypotheses[test])
        shutil.rmtree(features)
    return hypotheses


def sentences(path: Path) -> dict[str, list[str]]:
    parts = [line.rpartition("(") for line in path.read_text().splitlines()]
    return {tail.strip(") ").split()[0].split("/")[-1]: words.split() for words, _, tail in parts}


def edit_distance(first: list[str], second: list[str]) -> int:
    row = list(range(len(second) + 1))
    for i, word in enumerate(first, 1):
        above, row = row, [i]
        for j, other in enumerate(second, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (word != other)))
    return row[-1]


def errors_in(
    bench: Bench, systems: dict[str, list[str]], tests: dict[str, Path]
) -> tuple[Array, dict[str, dict[str, Array]]]:
    """Each test sentence's number of words, and its errors by system and test.

    A system is the flags of `extract`.
    """
    truth = sentences(bench.data / "an4/etc/an4_test.transcription")

    def count(path: Path) -> Array:
        heard = sentences(path)
        return np.array([edit_distance(words, heard[key]) for key, words in truth.items()])

    def test_system(name: str) -> dict[str, Array]:
        paths = train_and_decode(bench, name, systems[name], tests)
        return {test: count(path) for test, path in paths.items()}

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counts = dict(zip(systems, pool.map(test_system, systems), strict=True))
    return np.array([len(words) for words in truth.values()]), counts


def errors(bench: Bench) -> tuple[Array, dict[str, Array]]:
    """The same for the papers' presets on clean speech."""
    systems = {name: ["-p", name, "--cmvn", "mean"] for name in PRESETS}
    for name in PAPER:
        systems[name] += ["--set", "frame.length=16ms"]
    words, counts = errors_in(bench, systems, {"clean": bench.data / "an4/audio"})
    return words, {name: own["clean"] for name, own in counts.items()}
