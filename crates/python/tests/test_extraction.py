import multiprocessing
import pickle
import sys
import threading
import tracemalloc
from fnmatch import fnmatch

import numpy as np
import pytest

import cepstra

NEED_THE_WHOLE_CLIP = (
    "whisper-*",
    "nemo-*",
    "seamless",
    "wespeaker",
    "robust",
    "librosa-mfcc",
    "librosa-pyin",
    "kaldi-vad",
    "torchaudio-?fcc",
    "speechbrain-fbank",
    "speech2text",
    "granite-speech",
    "qwen3-asr",
)
OTHER_RATES = {"hifigan": 22050, "clvp": 22050, "bigvgan": 24000, "vocos": 24000, "univnet": 24000}


def same(first, second):
    return (first.dtype, first.shape, first.tobytes()) == (
        second.dtype,
        second.shape,
        second.tobytes(),
    )


@pytest.mark.parametrize("precision", ["f32", "f64"])
@pytest.mark.parametrize("preset", cepstra.presets())
def test_python_gives_the_commands_bits_whole_and_streamed(
    preset, precision, sample, command, tmp_path
):
    command("extract", sample, "-p", preset, "--precision", precision, "-o", tmp_path / "x.npy")
    expected = np.load(tmp_path / "x.npy")
    samples, rate = cepstra.load(sample, resample=OTHER_RATES.get(preset), precision=precision)
    extractor = cepstra.Extractor(preset, rate, precision=precision)
    assert same(extractor(samples), expected)
    assert len(extractor.frame_times(len(samples))) == len(expected)
    if any(fnmatch(preset, pattern) for pattern in NEED_THE_WHOLE_CLIP):
        with pytest.raises(ValueError, match="whole clip"):
            extractor.stream()
    else:
        stream = extractor.stream()
        rows = [stream.push(piece) for piece in np.split(samples, [0, 1, 170, 2000, 2160])]
        assert same(np.vstack([*rows, stream.finish()]), expected)


def test_keywords_and_files_change_a_preset_as_flags_do(speech, command, tmp_path):
    flags = ["--set", "cepstra.order=14", "--set", "frame.hop=5ms", "--deltas", 2, "--cmvn", "mean"]
    extractor = cepstra.Extractor(
        "plp", 16000, cepstra={"order": np.int64(14)}, frame__hop="5ms", deltas=2, cmvn="mean"
    )
    assert extractor.toml == command("presets", "plp", *flags).stdout.decode()
    (tmp_path / "mine.toml").write_text(extractor.toml)
    assert same(cepstra.extract(speech, 16000, config=tmp_path / "mine.toml"), extractor(speech))


def test_every_form_of_the_samples_gives_the_same_bits(speech):
    values = (speech * 32768).astype(np.int16)
    forms = [values, values.astype(">i2"), speech.astype(np.float64), np.c_[speech, speech][:, 0]]
    forms += [values.astype(np.int32) << 16]
    assert all(same(cepstra.extract(form, 16000), cepstra.extract(speech, 16000)) for form in forms)


def test_neither_float32_samples_nor_the_result_are_copied():
    extractor, samples = cepstra.Extractor("mfcc", 16000), np.zeros(2_000_000, np.float32)
    tracemalloc.start()
    features = extractor(samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < features.nbytes / 10 and not features.flags.owndata and features.flags.writeable


def test_errors_say_what_to_do(speech):
    for samples, error, words in [
        (np.c_[speech, speech], ValueError, "pick a channel"),
        (speech * 32768, ValueError, "divide them by 32768"),
        ("talk.wav", TypeError, "`load` reads a file"),
        (np.zeros(500, np.int64), TypeError, "int16"),
        (np.r_[speech[:7], np.inf], ValueError, "sample 7 is inf"),
    ]:
        with pytest.raises(error, match=words):
            cepstra.extract(samples, 16000)
    with pytest.raises(ValueError, match="nearest known key is `bank.count`"):
        cepstra.Extractor(bank__cuont=3)
    with pytest.raises(cepstra.SampleRateError, match="resample") as caught:
        cepstra.Extractor("sbc", 44100)
    assert caught.value.suggested_rate == 16000
    with pytest.raises(FileNotFoundError, match="gone.wav"):
        cepstra.load("gone.wav")


def test_an_extractor_is_pickled_shared_by_threads_and_forked(speech):
    extractor, clips = (
        cepstra.Extractor("rasta-plp", 16000, deltas=1),
        [speech[i * 999 :] for i in range(24)],
    )
    expected = [extractor(clip) for clip in clips]
    assert all(map(same, extractor.batch(clips, jobs=4), expected))
    assert same(pickle.loads(pickle.dumps(extractor))(speech), expected[0])
    if sys.platform == "linux":
        check = lambda: sys.exit(not all(map(same, extractor.batch(clips, 2), expected)))  # noqa: E731
        child = multiprocessing.get_context("fork").Process(target=check)
        child.start()
        child.join()
        assert child.exitcode == 0


def test_the_interpreter_lock_is_released(speech):
    extractor, samples, events = cepstra.Extractor("tecc-100", 16000), np.tile(speech, 50), []
    worker = threading.Thread(target=lambda: events.append(len(extractor(samples))))
    # With no switching by the clock, this thread runs only if the other gives up the lock.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        worker.start()
        events.append("meanwhile")
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert events[0] == "meanwhile"


def test_the_filterbank_takes_the_spectrum_to_the_bands(speech):
    spectra, hz = cepstra.envelopes(speech, 16000, "warped-mvdr", precision="f64")
    bands = cepstra.Extractor("warped-mvdr", 16000, output="bands", precision="f64")
    np.testing.assert_allclose(spectra @ bands.filterbank.T, bands(speech), rtol=1e-12)
    assert (
        hz[0] == 0
        and hz[-1] == pytest.approx(8000)
        and cepstra.Extractor("sbc", 16000).filterbank is None
    )


def test_feature_files_are_the_commands(sample, speech, command, tmp_path):
    extractor = cepstra.Extractor("htk-mfcc", 16000)
    features = extractor(speech)
    for extension in ("npy", "csv", "htk", "mfc"):
        ours, theirs = tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"
        cepstra.write_features(ours, np.asfortranarray(features), extractor=extractor)
        command("extract", sample, "-p", "htk-mfcc", "-o", theirs)
        assert ours.read_bytes() == theirs.read_bytes()
        stored = cepstra.read_features(theirs)
        assert same(stored.astype(np.float32) if extension == "csv" else stored, features)
    command("extract", sample, "-p", "htk-mfcc", "-o", tmp_path / "x.ark")
    assert np.array_equal(cepstra.read_archive(tmp_path / "x.scp")[sample.stem], features)


def test_a_truncated_file_warns(sample, tmp_path):
    (tmp_path / "cut.wav").write_bytes(sample.read_bytes()[:2044])
    with pytest.warns(UserWarning, match="truncated"):
        assert len(cepstra.load(tmp_path / "cut.wav")[0]) == 1000


def test_a_rate_is_never_assumed(speech):
    assert cepstra.Extractor("hifigan").sample_rate == 22050
    with pytest.raises(TypeError, match="sample_rate"):
        cepstra.Extractor("mfcc")
    with pytest.raises(ValueError, match="clip 1: sample 0 is NaN"):
        cepstra.Extractor("whisper-80").batch([speech, np.full(9, np.nan)])


def test_a_saved_run_fixes_the_rate_and_warns_of_what_is_left_out(sample, command, tmp_path):
    (tmp_path / "list.csv").write_text(f"path,speaker\n{sample},a\n")
    flags = ["--resample", 8000, "--cmvn", "mean", "--cmvn-scope", "speaker"]
    command("extract", tmp_path / "list.csv", *flags, "-o", tmp_path / "x.ark")
    with pytest.warns(UserWarning, match="by speaker"):
        assert cepstra.Extractor(config=tmp_path / "x.ark.toml").sample_rate == 8000


def test_a_models_statistics_apply_as_in_the_command(sample, speech, command, tmp_path):
    statistics = tmp_path / "cmvn.txt"
    statistics.write_text(f"[ {'2 ' * 13}2\n{'10 ' * 13}0 ]")
    normalised = cepstra.extract(speech, 16000, cmvn_stats=statistics)
    np.testing.assert_allclose(normalised, (cepstra.extract(speech, 16000) - 1) / 2, atol=1e-5)


def test_an_archive_keeps_its_types_and_has_a_script(tmp_path):
    arrays = {"#a": np.ones((2, 3), np.float32), "b": np.full((1, 3), 0.1)}
    cepstra.write_archive(tmp_path / "x.ark", arrays)
    with pytest.raises(ValueError, match="twice"):
        cepstra.write_archive(tmp_path / "x.ark", [("b", arrays["b"])] * 2)
    read = cepstra.read_archive(tmp_path / "x.scp")
    assert list(read) == list(arrays) and all(map(same, read.values(), arrays.values()))
