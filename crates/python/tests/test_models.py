import json
import pickle

import numpy as np
import pytest

import cepstra


@pytest.fixture
def model(tmp_path):
    values = {"feature_extractor_type": "WhisperFeatureExtractor", "chunk_length": 1}
    (tmp_path / "preprocessor_config.json").write_text(json.dumps(values))
    return tmp_path


@pytest.mark.filterwarnings("error")
def test_a_folder_gives_its_rate_and_its_windows(model, speech):
    whole = cepstra.Extractor(config=model)
    assert [len(whole(clip)) for clip in (speech[:100], speech)] == [100, len(speech) // 160]
    one = pickle.loads(pickle.dumps(cepstra.Extractor(config=model, truncate=True)))
    assert (one.sample_rate, one(speech).shape) == (16000, (100, 80))
    expected = np.vstack([one(speech[start:]) for start in range(0, len(speech), 16000)])
    np.testing.assert_array_equal(cepstra.Extractor(config=model, windows=True)(speech), expected)
    by_preset = cepstra.extract(speech, 16000, "whisper-80", windows="1s")
    np.testing.assert_array_equal(by_preset, expected)


@pytest.mark.filterwarnings("error")
def test_a_saved_configuration_that_cuts_is_warned_of(model, speech):
    (model / "saved.toml").write_text(cepstra.Extractor(config=model, truncate=True).toml)
    extractor = cepstra.Extractor(config=model / "saved.toml")
    extractor(speech[:16000])
    cepstra.Extractor(config=model, windows=True)(speech)
    for call in (extractor, lambda clip: extractor.batch([clip])):
        with pytest.warns(UserWarning, match="only the first 1 s; truncate=True"):
            call(speech[:16001])


def test_a_folder_in_place_of_a_preset_is_named(model):
    with pytest.raises(ValueError, match="folder as config="):
        cepstra.Extractor(str(model))


def test_numpy_reads_values_by_frames(model, sample, speech):
    cepstra.extract_files(sample, model / "x.npy", config=model, windows=True, transpose=True)
    expected = cepstra.Extractor(config=model, windows=True)(speech).T
    np.testing.assert_array_equal(np.load(model / "x.npy"), expected, strict=True)


def test_an_overridden_rate_is_warned_of(tmp_path):
    (tmp_path / "conf").write_text("TARGETKIND = MFCC\nTARGETRATE = 1e5\nSOURCERATE = 1250")
    with pytest.warns(UserWarning, match="as if it had 8000 Hz"):
        cepstra.Extractor(sample_rate=16000, config=tmp_path / "conf")


def test_feat_params_without_a_rate_takes_the_callers_or_else_sphinxs(tmp_path):
    (tmp_path / "feat.params").write_text("-upperf 3500 -nfilt 20 -remove_noise no -nfft 512")
    assert cepstra.Extractor(config=tmp_path / "feat.params").sample_rate == 16000
    assert cepstra.Extractor(sample_rate=8000, config=tmp_path / "feat.params").hop == 80
