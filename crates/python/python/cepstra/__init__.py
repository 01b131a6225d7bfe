"""Speech features, from the same engine and with the same bits as the `cepstra` command.

>>> samples, sample_rate = cepstra.load("talk.flac")
>>> features = cepstra.extract(samples, sample_rate, "rplp-dense")  # frames × coefficients
"""

from ._audio import Resampler, load
from ._extractor import Extractor, Stream, envelopes, extract, presets
from ._files import read_archive, read_features, write_archive, write_features
from ._native import VERSION, SampleRateError

__version__ = VERSION
del VERSION

__all__ = [
    "Extractor",
    "Resampler",
    "SampleRateError",
    "Stream",
    "envelopes",
    "extract",
    "load",
    "presets",
    "read_archive",
    "read_features",
    "write_archive",
    "write_features",
]
