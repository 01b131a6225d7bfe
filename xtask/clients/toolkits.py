"""Toolkits' files that are easy to misread, and every audio class of `transformers`."""

import json
import tomllib
from pathlib import Path

import numpy as np
import soundfile
from transformers.models.auto.feature_extraction_auto import FEATURE_EXTRACTOR_MAPPING_NAMES

from reference.pocketsphinx5 import pocketsphinx

from .bench import Bench


def collected_files(bench: Bench) -> None:
    cases = bench.data.parent / "cases/toolkits"
    audio = cases.parent / "a.wav"
    for name in ("include.conf", "module-first.conf"):
        assert (
            tomllib.loads(bench.attempt("presets", "-c", cases / name).stdout)["bank"]["count"]
            == 40
        )

    output = bench.scratch / "toolkit.npy"
    result = bench.attempt("extract", audio, "-c", cases / "source-rate.conf", "-o", output)
    assert (
        len(np.load(output)) == 198 and "note: " in result.stderr and "SOURCERATE" in result.stderr
    )

    ours = np.load(bench.extract(audio, "toolkit.npy", "-c", cases / "feat.params"))
    parameters = " ".join((cases / "feat.params").read_text().split())
    np.testing.assert_allclose(
        ours, pocketsphinx(soundfile.read(audio)[0], 16000, parameters), atol=1e-2, rtol=0
    )

    assert '"frames":2' in bench.attempt("info", "--json", cases / "range.scp").stdout
    assert "line 2" in bench.attempt("info", cases / "error-cell.csv").stderr

    shown = bench.attempt(
        "presets", "--set", "cepstra.count=2", "--cmvn-stats", cases / "global_cmvn"
    )
    statistics = tomllib.loads(shown.stdout)["normalise"]["statistics"]
    assert (statistics["mean"], statistics["variance"]) == ([2, 4], [4, 9]), statistics


def htks_output_is_matched(bench: Bench) -> None:
    """What `match` finds for HCopy's files gives what their own configurations give elsewhere."""
    folder, found = bench.data / "reference/htk", bench.scratch / "htk.toml"
    for name, features in (
        ("hcopy4", "fea_htk.4"),
        ("fbank2", "fbank_htk.2"),
        ("plp1", "plp_htk.1"),
    ):
        audio = folder / "test.wav"
        result = bench.attempt("match", audio, folder / f"test.wav.{features}", "-o", found)
        assert result.returncode == 0, result.stdout + result.stderr
        ours, expected = (
            np.load(bench.extract(bench.speech()[0], "matched.npy", "-c", config))
            for config in (found, folder / f"{name}.conf")
        )
        np.testing.assert_allclose(ours, expected, atol=1e-3, err_msg=name)


def model_types_lead_to_their_classes(bench: Bench) -> None:
    """A `model_type` gives what its class does. A class is followed, or refused by its name."""
    folder, followed = bench.scratch / "model", set()
    folder.mkdir()

    def save(name: str, values: dict[str, object]) -> None:
        Path(folder, name).write_text(json.dumps(values))

    for model_type, name in FEATURE_EXTRACTOR_MAPPING_NAMES.items():
        save("config.json", {"model_type": model_type})
        save("preprocessor_config.json", {"feature_extractor_type": name})
        by_class = bench.attempt("presets", "-c", folder)
        assert by_class.returncode == 0 or f"`{name}`" in by_class.stderr, by_class.stderr
        save("preprocessor_config.json", {})
        assert bench.attempt("presets", "-c", folder).stdout == by_class.stdout, model_type
        followed |= {name} if by_class.returncode == 0 else set()
    assert len(followed) >= 18, followed
