"""Speech features, from the same engine and with the same bits as the `cepstra` command.

>>> samples, sample_rate = cepstra.load("talk.flac")
>>> features = cepstra.extract(samples, sample_rate, "rplp-dense")  # frames × coefficients
"""

from ._audio import Resampler, load
from ._comparison import Comparison, compare
from ._extractor import Extractor, Stream, envelopes, extract, presets
from ._files import (
    Archive,
    open_archive,
    read_archive,
    read_features,
    write_archive,
    write_features,
)
from ._job import Message, Summary, extract_files
from ._matching import Change, Match, match
from ._native import VERSION, SampleRateError

__version__ = VERSION
del VERSION

__all__ = [
    "Archive",
    "Change",
    "Comparison",
    "Extractor",
    "Match",
    "Message",
    "Resampler",
    "SampleRateError",
    "Stream",
    "Summary",
    "compare",
    "envelopes",
    "extract",
    "extract_files",
    "load",
    "match",
    "open_archive",
    "presets",
    "read_archive",
    "read_features",
    "write_archive",
    "write_features",
]
