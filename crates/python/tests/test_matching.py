import json

import librosa
import numpy as np
import pytest

import cepstra


def mfcc(samples):
    return librosa.feature.mfcc(y=samples, sr=16000, n_mfcc=13, n_fft=512, n_mels=40, fmax=7600)


def test_librosas_settings_are_found_and_hold_for_another_clip(speech, tmp_path):
    counts = []
    found = cepstra.match(speech, 16000, mfcc(speech)[None], progress=counts.append)
    assert found and (found.verdict, found.preset) == ("found", "librosa-mfcc")
    assert ("bank.high_hz", "7600.0") in [(change.key, change.value) for change in found.changes]
    assert found.transposed and counts[-1] == found.tried

    other = 0.5 * speech[::-1][3000:30000]
    np.testing.assert_allclose(found.extractor()(other), mfcc(other).T, atol=2e-3)
    found.save(tmp_path / "found.toml")
    saved = cepstra.extract(other, 16000, config=tmp_path / "found.toml")
    np.testing.assert_array_equal(saved, found.extractor()(other))


def test_the_answer_is_the_commands(speech, sample, command, tmp_path):
    path = tmp_path / "theirs.npy"
    np.save(path, mfcc(speech))
    found = cepstra.match(speech, 16000, path, "librosa-mfcc", bank={"count": 40})
    flags = ("-p", "librosa-mfcc", "--set", "bank.count=40")
    assert str(found) == command("match", sample, path, *flags).stdout.decode()
    printed = json.loads(command("match", sample, path, *flags, "--json").stdout)
    assert printed.pop("changes") == [change._asdict() for change in found.changes]
    assert {own["key"]: own["reason"] for own in printed.pop("unsettled")} == found.unsettled
    assert printed == {key: getattr(found, key) for key in printed}
    assert found.preset is None and "bank.count" not in [change.key for change in found.changes]


def test_an_extractor_is_a_start(speech):
    extractor = cepstra.Extractor("kaldi-fbank", 16000, deltas=1)
    found = cepstra.match(speech, 16000, extractor(speech), extractor)
    assert found and found.changes == []


def test_unrelated_features_are_false_and_have_no_configuration(speech):
    found = cepstra.match(speech, 16000, np.random.default_rng(0).normal(size=(270, 13)))
    assert not found and found.verdict == "unrelated" and found.toml is None
    with pytest.raises(ValueError, match="no configuration"):
        found.extractor()


def test_bad_input_is_named(speech):
    theirs = mfcc(speech)
    for samples, features, options, message in [
        (speech, np.where(theirs > 50, np.nan, theirs), {}, "NaN in row"),
        (speech, theirs[:3, :4], {}, "too small"),
        (speech, np.zeros((300, 0)), {}, "too small"),
        (speech, np.stack([theirs, theirs]), {}, "one clip's matrix"),
        (speech * 0, theirs, {}, "silent"),
        (speech * 32768, theirs, {}, "divide them by 32768"),
        (speech, theirs, {"time_limit": 0}, "time_limit is 0"),
        (speech, theirs, {"jobs": 0}, "jobs"),
    ]:
        with pytest.raises(ValueError, match=message):
            cepstra.match(samples, 16000, features, **options)
    with pytest.raises(TypeError, match="complex"):
        cepstra.match(speech, 16000, librosa.stft(speech))


def test_an_exception_in_the_callback_stops_the_search(speech):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cepstra.match(speech, 16000, mfcc(speech), progress=interrupt)
