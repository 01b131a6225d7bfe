import numpy as np
from lhotse import CutSet, Fbank, FeatureExtractor, NumpyFilesWriter, Recording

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
