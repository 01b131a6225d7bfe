"""A feature extractor for Lhotse. It needs the extra `lhotse`.

>>> from cepstra.lhotse import Cepstra, CepstraConfig
>>> cuts.compute_and_store_features(Cepstra(CepstraConfig("rplp-dense")), "feats")
"""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from lhotse.features.base import FeatureExtractor, register_extractor
from numpy.typing import ArrayLike

from . import Extractor
from ._arguments import Floats


@dataclass
class CepstraConfig:
    """A preset, the corpus's sample rate, and keywords for `cepstra.Extractor`."""

    preset: str = "kaldi-fbank80"
    sampling_rate: int = 16000
    changes: dict[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """The form in which Lhotse saves it."""
        return asdict(self)

    @staticmethod
    def from_dict(data: dict[str, Any]) -> "CepstraConfig":
        """The inverse of `to_dict`."""
        return CepstraConfig(**data)


class Cepstra(FeatureExtractor):  # type: ignore[misc]
    """Any front-end, framed as Lhotse counts frames: like Kaldi's `--snip-edges=false`."""

    name = "cepstra"
    config_type = CepstraConfig

    def __init__(self, config: CepstraConfig | None = None) -> None:
        super().__init__(config)
        framing = {"frame__edges": "mid-hop", "frame__padding": "symmetric"}
        self._extractor = Extractor(
            self.config.preset, self.config.sampling_rate, **framing | self.config.changes
        )

    @property
    def frame_shift(self) -> float:
        """The seconds from one frame to the next."""
        return self._extractor.hop / self._extractor.sample_rate

    def feature_dim(self, sampling_rate: int) -> int:
        """The number of values in a frame."""
        return self._extractor.at_rate(sampling_rate).values_per_frame

    def extract(self, samples: ArrayLike, sampling_rate: int) -> Floats:
        """The features of one channel, given as samples or as 1 × samples."""
        if sampling_rate != self._extractor.sample_rate:
            own_rate = self.config.sampling_rate
            raise ValueError(f"the audio has {sampling_rate} Hz, and the configuration {own_rate}")
        array = np.asarray(samples)
        return self._extractor(array[0] if array.ndim == 2 and len(array) == 1 else array)


register_extractor(Cepstra)
