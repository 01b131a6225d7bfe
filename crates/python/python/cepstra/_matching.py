"""The configuration behind someone else's features, by the command's own search."""

from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import AnyPath, Precision, as_samples
from ._extractor import Extractor, configuration
from ._files import read_features


class Change(NamedTuple):
    """A key to change, its new value as TOML, and the same in plain words."""

    key: str
    value: str
    meaning: str


@dataclass(frozen=True)
class Match:
    """What `match` found. It is true if the verdict is "found", and `print` shows the summary.

    Attributes:
        verdict: "found" is within rounding, also on frames that the search did not use. "close"
            has a likely cause, such as dither. "not-found" still has the nearest configuration.
            "unrelated" features do not follow the recording, and have none.
        preset: The nearest preset, unless a front-end was given.
        changes: What to change in that preset or front-end.
        unsettled: The keys that this recording cannot settle, each with the reason.
        remarks: The likely cause of what differs, or where it lies.
        largest_error: The largest difference in any frame; relative if the features are powers.
        typical_error: The root mean square difference in the frames that the search did not use.
        checked_frames: The number of those frames.
        sample_rate: The rate that the configuration runs at.
        transposed: Whether their features are values × frames.
        tried: The number of configurations that were tried.
        ran_out_of_time: Whether the time limit cut the search short.
        toml: The whole configuration, under the summary as a comment.
        summary: What the command prints.
    """

    verdict: Literal["found", "close", "not-found", "unrelated"]
    preset: str | None
    changes: list[Change]
    unsettled: dict[str, str]
    remarks: list[str]
    largest_error: float
    typical_error: float
    checked_frames: int
    sample_rate: int
    transposed: bool
    tried: int
    ran_out_of_time: bool
    toml: str | None = field(repr=False)
    summary: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "found"

    def __str__(self) -> str:
        return self.summary

    def extractor(self, precision: Precision = "f32") -> Extractor:
        """The configuration as a front-end, for audio at `sample_rate`."""
        extractor = Extractor.__new__(Extractor)
        extractor._build(_native.Config.from_toml(self._whole()), self.sample_rate, precision)
        return extractor

    def save(self, path: AnyPath, *, overwrite: bool = False) -> None:
        """Writes the configuration, for `config=` or the command's `-c`.

        A file that is no saved configuration is replaced only with `overwrite`.
        """
        _native.save_configuration(path, self._whole(), overwrite)

    def _whole(self) -> str:
        if self.toml is None:
            raise ValueError("there is no configuration: the features do not follow the recording")
        return self.toml


def match(
    samples: ArrayLike,
    sample_rate: int,
    features: ArrayLike | AnyPath,
    preset: str | Extractor | None = None,
    *,
    config: AnyPath | None = None,
    resample: int | None = None,
    time_limit: float = 50,
    jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
    **changes: Any,
) -> Match:
    """Finds a configuration that makes `features` of `samples`, as `cepstra match` does.

    >>> found = cepstra.match(samples, 16000, librosa.feature.mfcc(y=samples, sr=16000, n_mfcc=13))
    >>> print(found)
    >>> features = found.extractor()(other_samples)

    Ctrl-C stops the search.

    Args:
        samples: A few seconds of speech, as an `Extractor` takes them.
        features: What some tool made of them, either way round, or a file that holds that.
        preset: A front-end of your own. With it, `config` or `changes`, which are those of
            `Extractor`, the answer says what to change in that one.
        resample: The rate that the tool resampled to, if you know it.
        time_limit: The seconds after which the search gives its best so far.
        jobs: The number of threads; all cores by default. The answer does not depend on it.
        progress: Gets the number of configurations tried, about 20 times a second.

    Raises:
        ValueError: A value is not finite, the recording is silent, or the features are too few.
        TimeoutError: The time limit came before any configuration was compared.
    """
    start = None
    if isinstance(preset, Extractor):
        if config is not None or changes:
            raise TypeError("an Extractor is a whole front-end; give no config or keys beside it")
        start = preset._config
    elif preset is not None or config is not None or changes:
        join, statistics = changes.pop("join", None), changes.pop("cmvn_stats", None)
        start = configuration(preset, config, join, statistics, changes)
    keywords = {"start": start, "resample": resample, "time_limit": time_limit, "jobs": jobs}
    fields = _native.find_match(
        as_samples(samples, "f64"),
        sample_rate,
        _as_matrix(features),
        keywords,
        None if progress is None else lambda _, tried, __: progress(tried),
    )
    fields["changes"] = [Change(*change) for change in fields["changes"]]
    fields["unsettled"] = dict(fields["unsettled"])
    return Match(**fields)


def _as_matrix(features: ArrayLike | AnyPath) -> NDArray[np.float64]:
    array = np.asarray(
        read_features(features) if isinstance(features, str | PathLike) else features
    )
    if array.dtype.kind not in "fiu":
        raise TypeError(f"the features are {array.dtype}; pass an array of real numbers")
    shape = array.shape
    # Models' inputs come as a batch of one clip, or of one channel.
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim not in (1, 2):
        raise ValueError(f"the features have shape {shape}, but must be one clip's matrix")
    matrix = array[:, None] if array.ndim == 1 else array
    return np.require(matrix, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
