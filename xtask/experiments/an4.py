"""Continuous speech with an outside recogniser: SphinxTrain and PocketSphinx on AN4."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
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
STAGES = [
    *("00.verify/verify_all", "20.ci_hmm/slave_convg", "30.cd_hmm_untied/slave_convg"),
    *("40.buildtrees/slave.treebuilder", "45.prunetree/slave.state-tying"),
    *("50.cd_hmm_tied/slave_convg", "decode/slave"),
]


def installed(ending: str) -> Path:
    files = run("dpkg", "-L", "sphinxtrain").splitlines()
    return Path(next(file for file in files if file.endswith(ending)))


def write_features(bench: Bench, preset: str, folder: Path) -> None:
    """Each coefficient gets unit variance over the training set, so that Sphinx's absolute variance
    floor favours no front-end. The mean is ours to remove: Sphinx's would skip frames with c0 < 0.
    """
    audio = bench.data / "an4/audio"
    frames = ["--set", "frame.length=16ms"] if preset in PAPER else []
    flags = ["-p", preset, "--cmvn", "mean", *frames]
    plain = bench.extract(audio / "an4_clstk", f"{folder}/plain", *flags)
    deviations = np.vstack([np.load(path) for path in sorted(plain.rglob("*.npy"))]).std(0)
    scale = f"affine.scale={(1 / deviations).tolist()}"
    bench.extract(audio, f"{folder}/feat", *flags, "--set", scale, "--format", "mfc")


def train_and_decode(bench: Bench, preset: str) -> Path:
    """The file of hypotheses. One that is already there is kept."""
    folder = bench.scratch / "an4" / preset
    hypotheses = folder / "result/an4.match"
    if hypotheses.exists():
        return hypotheses
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "etc").mkdir(parents=True)
    for source in (bench.data / "an4/etc").iterdir():
        shutil.copyfile(source, folder / "etc" / source.name)
    template = installed("etc/sphinx_train.cfg")
    shutil.copyfile(template.with_name("feat.params"), folder / "etc/feat.params")
    text = template.read_text().replace("$CFG_CMN = 'batch'", "$CFG_CMN = 'none'")
    for name, value in {
        "DB_NAME": "an4",
        "BASE_DIR": folder,
        "SPHINXTRAIN_DIR": template.parents[1],
        "SPHINXTRAIN_BIN_DIR": installed("/bw").parent,
    }.items():
        text = text.replace(f"___{name}___", str(value))
    (folder / "etc/sphinx_train.cfg").write_text(text)
    write_features(bench, preset, folder)

    environment = {**os.environ, "PERL_USE_UNSAFE_INC": "1"}
    with (folder / "stages.log").open("w") as log:
        for stage in STAGES:
            command = ["perl", f"{template.parents[1]}/scripts/{stage}.pl"]
            subprocess.run(command, cwd=folder, env=environment, stdout=log, stderr=log, check=True)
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


def errors(bench: Bench) -> tuple[Array, dict[str, Array]]:
    """Each test sentence's number of words, and each preset's number of errors in it."""
    truth = sentences(bench.data / "an4/etc/an4_test.transcription")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        heard = list(pool.map(lambda preset: sentences(train_and_decode(bench, preset)), PRESETS))
    counts = [np.array([edit_distance(truth[key], own[key]) for key in truth]) for own in heard]
    return np.array([len(words) for words in truth.values()]), dict(
        zip(PRESETS, counts, strict=True)
    )
