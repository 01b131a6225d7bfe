"""Our feature files in other people's readers, and theirs in ours."""

import json

import kaldiio
import numpy as np

from .bench import Bench, run


def others_read_ours(bench: Bench) -> None:
    source = bench.speech()[0]
    expected = np.load(bench.extract(source, "one.npy"))
    assert expected.dtype == np.float32 and expected.shape[1] == 13
    assert np.load(bench.extract(source, "wide.npy", "--precision", "f64")).dtype == np.float64
    text = np.loadtxt(bench.extract(source, "one.csv"), np.float32, delimiter=",")
    assert np.array_equal(text, expected)

    for kind in ("ark", "ark-text"):
        archive = bench.extract(source.parent, f"{kind}.ark", "--format", kind)
        by_script = kaldiio.load_scp(str(archive.with_suffix(".scp")))
        for key, features in kaldiio.load_ark(str(archive)):
            assert np.array_equal(features, by_script[key])
        assert np.array_equal(by_script[source.stem], expected)
        assert len(by_script) == len(bench.speech())

    shown = run("sphinx_cepview", "-f", bench.extract(source, "one.mfc"), "-d", 13)
    assert np.abs(np.loadtxt(shown.splitlines()) - expected).max() < 6e-4


def we_read_kaldis(bench: Bench) -> None:
    folder = bench.data / "reference/kaldi-ark"
    recorded = next(folder.glob("*.ark"))
    theirs = dict(kaldiio.load_ark(str(recorded)))
    archives = [recorded, next(folder.glob("*.scp"))]
    for method in (3, 5):
        archives.append(bench.scratch / f"compressed{method}.ark")
        kaldiio.save_ark(str(archives[-1]), theirs, compression_method=method)
    values = np.vstack(list(theirs.values()))
    for archive in archives:
        facts = json.loads(run(bench.command, "info", "--json", archive))
        assert (facts["frames"], facts["values_per_frame"]) == values.shape, archive
        assert np.allclose([facts["min"], facts["max"]], [values.min(), values.max()], 1e-5)
