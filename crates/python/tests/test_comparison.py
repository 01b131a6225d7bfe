import html
import inspect
import pickle
import re
import wave

import numpy as np
import pandas as pd
import pytest

import cepstra


@pytest.fixture(scope="module")
def words(speech, tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    noise = np.random.default_rng(0)
    lines = ["path,label,speaker"]
    for clip in range(16):
        word = speech[12_000 * (clip % 2) + 4_000 :][:6_000] + noise.normal(0, 1e-2, 6_000)
        with wave.open(str(folder / f"{clip}.wav"), "wb") as file:
            file.setparams((1, 2, 16000, 0, "NONE", ""))
            file.writeframes((word * 20_000).astype("<i2").tobytes())
        lines.append(f"{clip}.wav,{['=yes', 'no'][clip % 2]},s{clip // 4}")
    (folder / "words.csv").write_text("\n".join(lines))
    return folder / "words.csv"


def test_the_tables_are_the_commands_and_load_into_pandas(words, command, tmp_path):
    flags = "-p mfcc,lp --sweep spectrum.order=8,16 --noise white --snr=-5 --adapt vtln --seed 3"
    printed = command("compare", words, *flags.split(), "-o", tmp_path / "theirs").stdout.decode()
    results = cepstra.compare(
        words,
        ["mfcc", "lp"],
        sweep={"spectrum.order": np.array([8, 16])},
        noise="white",
        snr=-5,
        adapt=["vtln"],
        seed=3,
        output=tmp_path / "ours",
    )
    assert str(results) == printed and printed.startswith(results.answer)
    for name in ("results", "ranking", "differences", "decisions", "deviations", "speakers"):
        file = tmp_path / f"theirs/{name}.csv"
        assert file.read_bytes() == (tmp_path / f"ours/{name}.csv").read_bytes()
        frame, stored = pd.DataFrame(getattr(results, name, results)), pd.read_csv(file)
        assert list(frame) == list(stored) and len(frame) == len(stored) > 0
        numbers = frame.select_dtypes("number")
        np.testing.assert_allclose(numbers, stored[list(numbers)], atol=0.00501)
    # Only a spreadsheet needs the quote before a formula.
    assert {row["label"] for row in results.decisions} == {"=yes", "no"}
    assert any("too few" in warning for warning in results.warnings)
    assert pickle.loads(pickle.dumps(results)).ranking == results.ranking


def test_the_reports_call_gives_the_same_results_again(words, tmp_path):
    first = cepstra.compare(words, "mfcc,plp", set={"frame.hop": "20ms"}, snr=[0], output=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    call = html.unescape(re.search(r"cepstra\.compare\(.*\)", page)[0])
    assert "seed" not in call and eval(call) == first


def test_every_flag_of_the_command_is_a_keyword(command):
    text = command("compare", "--help").stdout.decode()
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", text, re.M)}
    assert len(flags) > 40
    assert flags - set(inspect.signature(cepstra.compare).parameters) == {
        "help",
        "list",
        "no_ffmpeg",
    }


def test_mistakes_raise_and_a_callback_can_stop_the_work(words, tmp_path):
    with pytest.raises(FileNotFoundError):
        cepstra.compare(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="word, speaker"):
        cepstra.compare(words, task="song")
    with pytest.raises(NotADirectoryError):
        cepstra.compare(words, output=words / "report")

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cepstra.compare(words, "all", snr=range(20), output=tmp_path / "out", progress=interrupt)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("snr", [np.float64(10), np.array(10), np.array([10]), " 10", iter([10])])
def test_numbers_may_come_in_any_form(sample, snr):
    expected = cepstra.compare(sample, "mfcc", snr=[10], seed=3)
    assert cepstra.compare(sample, "mfcc", snr=snr, seed=np.int64(3)) == expected
