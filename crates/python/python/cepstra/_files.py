"""Feature files in and out."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import AnyPath, Floats
from ._extractor import Extractor


def read_features(path: AnyPath) -> Floats:
    """The one utterance of an npy, CSV, HTK, Kaldi or Sphinx file, as frames × values.

    It is float32 if it was stored so, and otherwise float64, as text always is.
    """
    utterances = _native.read_features(path)
    if len(utterances) != 1:
        raise ValueError(f"{path} has {len(utterances)} utterances; use read_archive")
    return utterances[0][1]


def read_archive(path: AnyPath) -> dict[str, Floats]:
    """Every utterance of a Kaldi archive or its .scp, by key, as `read_features` types it."""
    utterances: dict[str, Floats] = {}
    for key, features in _native.read_features(path):
        if utterances.setdefault(key, features) is not features:
            raise ValueError(f"{path} has the key `{key}` twice")
    return utterances


class Archive(Mapping[str, Floats]):
    """A Kaldi archive or its .scp, as a mapping that reads an utterance when it is asked for.

    It holds only the keys and no open file, so it can be pickled, shared by threads, and used
    after a fork. `open_archive` makes one.
    """

    def __init__(self, path: AnyPath) -> None:
        self._path = Path(path).absolute()
        self._index = _native.ArchiveIndex(self._path)
        self._positions: dict[str, int] = {}
        keys = self._index.keys()
        for position, key in enumerate(keys):
            if self._positions.setdefault(key, position) != position:
                raise ValueError(f"{path} has the key `{key}` twice")

    def __getitem__(self, key: str) -> Floats:
        return self._index.read(self._positions[key])

    def __contains__(self, key: object) -> bool:
        return key in self._positions

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def __reduce__(self) -> tuple[type["Archive"], tuple[Path]]:
        return Archive, (self._path,)

    def __repr__(self) -> str:
        return f"<cepstra.Archive: {len(self)} utterances in {self._path}>"


def open_archive(path: AnyPath) -> Archive:
    """What `read_archive` gives, read lazily: `archive[key]`, or `archive.items()` in order."""
    return Archive(path)


def write_features(
    path: AnyPath,
    features: ArrayLike,
    *,
    format: str | None = None,
    extractor: Extractor | None = None,
) -> None:
    """Writes one utterance, whole or not at all, in the format that the extension names.

    An HTK file takes its kind and period from `extractor`; without one they are USER and 10 ms.
    """
    if (format or Path(path).suffix[1:]).lower() in ("ark", "ark-text"):
        return _native.write_archive(path, format or "ark", [("features", _as_frames(features))])
    htk = extractor._native.htk if extractor else None
    _native.write_features(path, format, _as_frames(features), htk)


def write_archive(
    path: AnyPath,
    utterances: Mapping[str, ArrayLike] | Iterable[tuple[str, ArrayLike]],
    *,
    format: Literal["ark", "ark-text"] = "ark",
) -> None:
    """Writes a Kaldi archive and its .scp, whole or not at all. An iterator is read as it goes."""
    pairs = utterances.items() if isinstance(utterances, Mapping) else utterances
    arrays = ((key, _as_frames(features)) for key, features in pairs)
    _native.write_archive(path, format, arrays)


def _as_frames(features: ArrayLike) -> Floats:
    array = np.asarray(features)
    if array.ndim != 2:
        raise ValueError(f"the features have shape {array.shape}, but must be frames × values")
    dtype = np.float64 if array.dtype == np.float64 else np.float32
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])
