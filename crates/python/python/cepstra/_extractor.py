"""Extractors and streams."""

import itertools
import os
import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import AnyPath, Floats, Precision, as_samples, as_settings, is_double
from ._batches import Group, groups, in_order


def presets() -> dict[str, str]:
    """Every preset's name, with one line on what it is."""
    return dict(_native.presets())


Join: TypeAlias = "AnyPath | Mapping[str, object] | Extractor"
Joins: TypeAlias = "Join | Iterable[Join] | None"

_SHORTEST_ROW = 64
_PRESETS = frozenset(presets())
_configure = lru_cache(maxsize=16)(_native.Config)
_parse = lru_cache(maxsize=16)(_native.Config.from_toml)


@lru_cache(maxsize=16)
def _engine(config: _native.Config, sample_rate: int, precision: Precision) -> "_native._Extractor":
    return (_native.Extractor64 if is_double(precision) else _native.Extractor32)(
        config, sample_rate
    )


class Stream:
    """Features of a signal that comes in pieces. Any chunking gives the bits of the whole.

    `Extractor.stream` makes one. Use it from one thread at a time.
    """

    def __init__(self, native: "_native._Stream", precision: Precision) -> None:
        self._native, self._precision = native, precision

    def push(self, samples: ArrayLike) -> Floats:
        """Takes the next samples, and returns the frames that they complete, which may be none."""
        return self._native.push(as_samples(samples, self._precision))

    def finish(self) -> Floats:
        """Ends the signal and returns its last frames. The stream is then ready for another."""
        return self._native.finish()


class Extractor:
    """A front-end for one sample rate. It can be pickled, shared by threads, and used after a fork.

    Args:
        preset: A name from `presets()`; "mfcc" if there is neither this nor a file.
        sample_rate: The rate in Hz. It can be left out if the front-end fixes it.
        config: A model's folder, or a file that changes the preset: TOML, or Kaldi's, HTK's or
            Sphinx's own.
        join: More analyses, whose values are appended to each frame: one or a list of presets'
            names, files, extractors, or mappings such as `{"preset": "plp", "deltas": 1}`.
        cmvn_stats: A model's statistics: Kaldi's CMVN matrix, WeNet's global_cmvn, FunASR's am.mvn.
        precision: "f32" or "f64", for the arithmetic and the result.
        changes: Keys of the configuration, as `bank={"count": 40}` or `bank__count=40`.
            `deltas=2`, `cmvn="mean-var"`, `truncate=True`, and `windows=True` or `windows="30s"`,
            are short for the command's flags.

    Raises:
        SampleRateError: The front-end needs another rate. Nothing is resampled unasked.
        ValueError: A key or a value is not allowed.
    """

    _was_told_to_cut = False

    def __init__(
        self,
        preset: str | None = None,
        sample_rate: int | None = None,
        *,
        config: AnyPath | None = None,
        join: Joins = None,
        cmvn_stats: AnyPath | None = None,
        precision: Precision = "f32",
        **changes: object,
    ) -> None:
        if not isinstance(preset, str | None) or isinstance(sample_rate, str):
            raise TypeError(
                "the order is Extractor(preset, sample_rate), "
                "and extract(samples, sample_rate, preset)"
            )
        chosen = configuration(preset, config, join, cmvn_stats, changes)
        sample_rate = chosen.own_rate() if sample_rate is None else sample_rate
        if sample_rate is None:
            raise TypeError("give the sample_rate; this front-end does not fix one")
        self._build(chosen, sample_rate, precision)
        self._was_told_to_cut = bool(changes.get("truncate"))
        if overridden := chosen.overridden_rate(sample_rate):
            warnings.warn(overridden, stacklevel=2)

    def _build(self, config: _native.Config, sample_rate: int, precision: Precision) -> None:
        self._config, self._sample_rate, self._precision = config, sample_rate, precision
        self._native = _engine(config, sample_rate, precision)

    def __getstate__(self) -> tuple[str, int, Precision, bool]:
        return self.toml, self.sample_rate, self.precision, self._was_told_to_cut

    def __setstate__(self, state: tuple[str, int, Precision, bool]) -> None:
        self._build(_parse(state[0]), *state[1:3])
        self._was_told_to_cut = any(state[3:])

    def __repr__(self) -> str:
        shape = f"{self.values_per_frame} values, hop {self.hop}"
        return f"<cepstra.Extractor: {shape}, {self.sample_rate} Hz>"

    def __call__(self, samples: ArrayLike) -> Floats:
        """The features of one clip: frames × values.

        Samples are int16, int32, or floats in [-1, 1). Contiguous ones of the extractor's own
        precision are not copied. It starts no thread, and releases the interpreter lock.
        """
        return self._native.extract(self._as_clip(samples))

    def _as_clip(self, samples: ArrayLike) -> Floats:
        clip = as_samples(samples, self._precision)
        longest = self._native.longest_signal
        if longest is not None and len(clip) > longest and not self._was_told_to_cut:
            warnings.warn(
                f"the front-end takes only the first {round(longest / self._sample_rate, 1):g} s; "
                "truncate=True says that this is meant, and windows=True gives all of a recording",
                stacklevel=3,
            )
        return clip

    def batch(self, clips: Iterable[ArrayLike], jobs: int = 1) -> list[Floats]:
        """The features of each clip, in order, on `jobs` threads that end with the call.

        Clips are drawn as the threads need them, at most two each, so a generator may load them.
        Short clips are faster from a list or a two-dimensional array, which is taken in groups.
        """

        def numbered(index: int, clip: ArrayLike) -> Floats:
            try:
                return self(clip)
            except (TypeError, ValueError) as error:
                raise type(error)(f"clip {index}: {error}") from None

        def one_by_one(group: Group) -> list[Floats]:
            return list(map(numbered, itertools.count(group[0]), group[1]))

        def together(group: Group) -> list[Floats]:
            try:
                arrays = [self._as_clip(clip) for clip in group[1]]
                return self._native.extract_each(arrays)
            except (TypeError, ValueError):
                # This finds the clip that is at fault.
                return one_by_one(group)

        if isinstance(clips, np.ndarray) and clips.ndim == 2:
            rows, columns = clips.shape
            if columns < rows and columns < max(self.hop, _SHORTEST_ROW):
                raise ValueError(
                    f"the array has shape {clips.shape}, which looks like samples × channels, but "
                    "`batch` takes clips × samples; its transpose has a clip for each channel"
                )
        if isinstance(clips, list | tuple | np.ndarray) and type(self) is Extractor:
            results = in_order(together, groups(clips, len(clips), jobs), jobs)
        else:
            results = in_order(one_by_one, ((i, [clip]) for i, clip in enumerate(clips)), jobs)
        return list(itertools.chain.from_iterable(results))

    def stream(self) -> Stream:
        """A new stream. Raises ValueError, naming the step, if one needs the whole clip."""
        return Stream(self._native.stream(), self.precision)

    def at_rate(self, sample_rate: int) -> "Extractor":
        """The same front-end for another sample rate."""
        other = Extractor.__new__(Extractor)
        other._build(self._config, sample_rate, self.precision)
        other._was_told_to_cut = self._was_told_to_cut
        return other

    def frame_times(self, sample_count: int) -> Floats:
        """The time in seconds of the middle of each frame, for a clip of this many samples.

        Raises ValueError if frames are dropped, as the samples then decide which stay.
        """
        if self._config.drops_frames():
            raise ValueError(
                "this front-end drops frames; vad__times=True appends the time to each that stays"
            )
        return np.array(self._native.frame_times(sample_count))

    @property
    def toml(self) -> str:
        """The whole configuration. In a file, it serves as `config` or the command's `-c`."""
        return self._config.to_toml()

    @property
    def sample_rate(self) -> int:
        """The sample rate in Hz."""
        return self._sample_rate

    @property
    def precision(self) -> Precision:
        """The precision of the arithmetic and the result."""
        return self._precision

    @property
    def values_per_frame(self) -> int:
        """The number of values in a frame."""
        return self._native.values_per_frame

    @property
    def column_names(self) -> list[str]:
        """A name for each value of a frame, such as "c1", "c1_d2" or "f0"."""
        return self._native.column_names()

    @property
    def hop(self) -> int:
        """The number of samples from one frame to the next."""
        return self._native.hop

    @property
    def look_ahead(self) -> int:
        """How many samples past its own last one a stream waits before it gives a frame."""
        return self._native.look_ahead

    @property
    def frequencies(self) -> Floats:
        """Each band's frequency in Hz, or each point's if the output is the spectrum."""
        return np.array(self._native.frequencies())

    @property
    def filterbank(self) -> Floats | None:
        """The weights on the spectrum, filters × bins, if the front-end has such a bank."""
        weights = self._native.filterbank()
        return None if weights is None else np.array(weights)


def configuration(
    preset: str | None,
    config: AnyPath | None,
    join: Joins,
    cmvn_stats: AnyPath | None,
    changes: Mapping[str, object],
) -> _native.Config:
    """The front-end that `Extractor`'s arguments name. Its files' notes become warnings."""
    if preset and ("." in preset or (preset not in _PRESETS and os.path.isdir(preset))):
        raise ValueError(f"{preset} is no preset; pass a file or a folder as config=")
    settings = as_settings(changes)
    joins = as_joins(join)
    if config is None and cmvn_stats is None and _PRESETS.issuperset(joins):
        chosen = _configure(preset, None, settings, None, joins)
    else:
        # Files may change, so what they give is not remembered.
        chosen = _native.Config(preset, config, settings, cmvn_stats, joins)
    for note in chosen.notes:
        warnings.warn(note, stacklevel=3)
    return chosen


def as_joins(joins: Joins) -> tuple[str | _native.Config, ...]:
    """Each as the name of a preset or a file, or as a configuration."""

    def one(join: object) -> str | _native.Config:
        if isinstance(join, Extractor):
            return join._config
        if isinstance(join, Mapping):
            changes = dict(join)
            return _configure(changes.pop("preset", None), None, as_settings(changes), None)
        if isinstance(join, os.PathLike):
            # With a folder before it, a file's name is never taken for a preset's.
            return os.path.abspath(join)
        if isinstance(join, str):
            return join
        raise TypeError(f"join has {join!r}; give presets' names, files, extractors or mappings")

    if joins is None:
        return ()
    if isinstance(joins, Iterable) and not isinstance(joins, str | Mapping):
        return tuple(map(one, joins))
    return (one(joins),)


def extract(
    samples: ArrayLike, sample_rate: int, preset: str | None = None, **options: Any
) -> Floats:
    """The features of one clip: frames × values. `options` are those of `Extractor`."""
    return Extractor(preset, sample_rate, **options)(samples)


def envelopes(
    samples: ArrayLike, sample_rate: int, preset: str = "mvdr", **options: Any
) -> tuple[Floats, Floats]:
    """Each frame's envelope or spectrum, frames × points, and each point's frequency in Hz."""
    extractor = Extractor(preset, sample_rate, output="spectrum", **options)
    return extractor(samples), extractor.frequencies
