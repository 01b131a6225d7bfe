import numpy as np
import pytest
import torch
from lhotse import CutSet, Fbank, FeatureExtractor, NumpyFilesWriter, Recording, validate

import cepstra
from cepstra.lhotse import Cepstra, CepstraConfig


def test_lhotse_stores_and_loads_what_its_own_fbank_gives(sample, tmp_path):
    Cepstra(CepstraConfig("zipformer")).to_yaml(tmp_path / "extractor.yaml")
    extractor = FeatureExtractor.from_yaml(tmp_path / "extractor.yaml")
    cuts = CutSet.from_cuts([Recording.from_file(sample).to_cut()])
    stored = cuts.compute_and_store_features(
        extractor, tmp_path / "feats", storage_type=NumpyFilesWriter
    )
    cut = next(iter(stored))
    # Both are f32, and the sample's loud "s" leaves its lowest bands near their rounding.
    np.testing.assert_allclose(cut.load_features(), cut.compute_features(Fbank()), atol=1e-2)
    assert cut.truncate(offset=0.5, duration=1.0).load_features().shape == (100, 80)


def test_a_papers_front_end_has_lhotses_frame_count(sample):
    extractor = Cepstra(CepstraConfig("rplp-dense", changes={"deltas": 2}))
    cut = Recording.from_file(sample).to_cut()
    assert cut.compute_features(extractor).shape == (
        round(cut.duration * 100),
        extractor.feature_dim(16000),
    )


@pytest.mark.parametrize(
    "preset", ["nemo-80", "ast", "seamless", "paraformer", "granite-speech", "qwen3-asr", "gemma4"]
)
def test_lhotse_stores_a_models_front_end_at_any_length(preset, sample, tmp_path):
    whole = Recording.from_file(sample).to_cut()
    cuts = CutSet.from_cuts(whole.truncate(duration=1 + i * 0.007) for i in range(10))
    stored = cuts.compute_and_store_features(
        Cepstra(CepstraConfig(preset)), tmp_path, storage_type=NumpyFilesWriter, progress_bar=False
    )
    validate(stored, read_data=True)
    assert [cut.num_frames for cut in stored] == [len(cut.load_features()) for cut in stored]


def test_padding_in_a_batch_changes_no_value(speech):
    extractor = Cepstra(CepstraConfig("wespeaker"))
    batch = torch.from_numpy(np.stack([speech[:24000], np.pad(speech[:9000], (0, 15000))]))
    features = extractor.extract_batch(batch, 16000, lengths=torch.tensor([24000, 9000]))
    framing = {"edges": "mid-hop", "padding": "symmetric"}
    expected = cepstra.extract(speech[:9000], 16000, "wespeaker", frame=framing)
    np.testing.assert_array_equal(features[1], expected)


def test_a_change_that_lhotse_cannot_count_is_warned_of(speech):
    extractor = Cepstra(CepstraConfig("ast", changes={"pad__frames": 1024}))
    with pytest.warns(UserWarning, match="1024 frames where Lhotse counts 100"):
        extractor.extract(speech[:16000], 16000)
