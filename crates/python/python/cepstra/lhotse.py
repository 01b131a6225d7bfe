"""A feature extractor for Lhotse. It needs the extra `lhotse`.

>>> from cepstra.lhotse import Cepstra, CepstraConfig
>>> cuts.compute_and_store_features(Cepstra(CepstraConfig("rplp-dense")), "feats")
"""

import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from lhotse.features.base import FeatureExtractor, register_extractor
from lhotse.utils import compute_num_frames_from_samples
from numpy.typing import ArrayLike

from . import Extractor
from ._arguments import Floats

# Lhotse takes a clip to have one frame for each hop, and pads and cuts clips by itself.
_AS_LHOTSE_COUNTS = {
    "frame__edges": "mid-hop",
    "frame__extend": [0, 0],
    "frame__padding": "symmetric",
    "signal__duration": "auto",
    "signal__overflow": "cut",
    "signal__pad_to_multiple": "auto",
    "pad__frames": "auto",
    "pad__multiple": "auto",
    "pad__extra": 0,
}


@dataclass
class CepstraConfig:
    """A preset, the corpus's sample rate, and keywords for `cepstra.Extractor`."""

    preset: str | None = "kaldi-fbank80"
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
        changes = _AS_LHOTSE_COUNTS | self.config.changes
        self._extractor = Extractor(self.config.preset, self.config.sampling_rate, **changes)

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
        array = array[0] if array.ndim == 2 and len(array) == 1 else array
        count = compute_num_frames_from_samples(len(array), self.frame_shift, sampling_rate)
        return _fitted(self._extractor(array), count)

    def extract_batch(
        self, samples: Any, sampling_rate: int, lengths: Sequence[int] | None = None
    ) -> Any:
        """The features of each clip. A padded clip gives what it gives without its padding."""
        if lengths is None:
            return super().extract_batch(samples, sampling_rate)
        clips = [
            np.asarray(clip)[..., : int(length)]
            for clip, length in zip(samples, lengths, strict=True)
        ]
        features = super().extract_batch(clips, sampling_rate)
        return features[0] if len(clips) == 1 else features


def _fitted(features: Floats, count: int) -> Floats:
    """Stacking rounds the number of frames up or down, where Lhotse rounds it to the nearest."""
    if len(features) == count - 1 > 0:
        return np.concatenate([features, features[-1:]])
    if len(features) in (count, count + 1):
        return features[:count]
    warnings.warn(
        f"the front-end gives {len(features)} frames where Lhotse counts {count}, so Lhotse will "
        "not store them; leave out changes that pad or cut the clip, or that drop frames",
        stacklevel=3,
    )
    return features


register_extractor(Cepstra)
