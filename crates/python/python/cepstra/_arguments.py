"""From what people pass to what the engine takes."""

import json
from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Precision = Literal["f32", "f64"]
AnyPath = str | PathLike[str]


def is_double(precision: Precision) -> bool:
    if precision not in ("f32", "f64"):
        raise ValueError(f'precision is {precision!r}; it must be "f32" or "f64"')
    return precision == "f64"


def as_samples(samples: ArrayLike, precision: Precision) -> Floats:
    """One contiguous channel in the given precision: the array itself if it already is."""
    array = np.asarray(samples)
    dtype = np.float64 if is_double(precision) else np.float32
    # The checks below would cost a one-second clip a twentieth of its time.
    if array.dtype == dtype and array.ndim == 1 and array.flags.aligned:
        return np.ascontiguousarray(array)
    if array.ndim == 0:
        raise TypeError(
            f"the samples must be an array, not {type(samples).__name__}: `load` reads a file, "
            "`np.frombuffer` takes bytes, and `batch` takes a list of arrays"
        )
    if array.ndim != 1:
        raise ValueError(
            f"the samples have shape {array.shape}, but must be one channel in one dimension: "
            "pick a channel or take their mean, or use `batch` for several clips"
        )
    if array.dtype.kind == "i" and array.dtype.itemsize == 2:
        return np.divide(array, 32768, dtype=dtype)
    if array.dtype.kind == "i" and array.dtype.itemsize == 4:
        if array.any() and array.min() >= -32768 and array.max() <= 32767:
            raise ValueError(
                "the int32 samples all fit in 16 bits, where full scale is 2**31; if they are "
                "16-bit values, pass them as int16, and otherwise divide them by 2**31"
            )
        return np.divide(array, 2.0**31, dtype=dtype)
    if array.dtype.kind != "f":
        raise TypeError(f"the samples are {array.dtype}; pass int16, int32, or floats in [-1, 1)")
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def as_settings(changes: Mapping[str, object]) -> tuple[tuple[str, str], ...]:
    """Keywords as keys and TOML values."""
    shorthands = {"deltas": "deltas.order", "cmvn": "normalise.moments"}
    for key, value in changes.items():
        if key == "dtype":
            raise TypeError('the type of the result is set by precision="f32" or "f64"')
        if value is None:
            raise ValueError(f'{key} is None; "auto" leaves a value to its rule')
        if key == "cmvn" and value not in ("none", "mean", "mean-var"):
            raise ValueError(f'cmvn is {value!r}; it must be "none", "mean" or "mean-var"')
    return tuple(
        (
            key if isinstance(value, Mapping) else shorthands.get(key, key).replace("__", "."),
            _toml(value),
        )
        for key, value in changes.items()
    )


def _toml(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value)
