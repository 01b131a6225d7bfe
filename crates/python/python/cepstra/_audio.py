"""Recordings from files and from memory, and the resampler."""

import io
import logging
import os
import warnings
from typing import Literal, Protocol

from numpy.typing import ArrayLike

from . import _native
from ._arguments import AnyPath, Floats, Precision, as_samples, is_double

_log = logging.getLogger("cepstra")

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.await_decoders, after_in_child=_native.forget_decoders)


class _Readable(Protocol):
    def read(self) -> bytes: ...


def load(
    path: AnyPath | bytes | bytearray | memoryview | _Readable,
    *,
    precision: Precision = "f32",
    # `cargo xtask docs` writes the next keywords, from the options in Rust.
    channel: int | Literal["mean"] | None = None,
    resample: int | None = None,
    raw_rate: int | None = None,
    raw_channels: int | None = None,
    raw_encoding: str | None = None,
    ffmpeg: bool = True,
    full_scale: float | None = None,
    length_from: Literal["header", "file"] | None = None,
    # The end of those.
) -> tuple[Floats, int]:
    """A recording's samples in [-1, 1), and their rate, from a path, bytes or a file object.

    Channels are averaged unless `channel` picks one, from 0; if they cancel, the first is taken.
    `resample` is a new rate in Hz. The other keywords are the command's flags.
    A codec that cepstra lacks goes to ffmpeg if that is on the PATH, unless `ffmpeg` is false.
    A damaged file gives a warning. Notes go to the logger `cepstra`, at the level INFO.
    """
    keywords = dict(locals())
    name, source = _named_source(path)
    samples, rate, problems, notes = _native.load(source, is_double(precision), keywords)
    for note in notes:
        _log.info("%s: %s", name, note)
    for problem in problems:
        warnings.warn(f"{name}: {problem}", stacklevel=2)
    return samples, rate


def _named_source(given: object) -> tuple[str, AnyPath | bytes]:
    if isinstance(given, str | os.PathLike):
        return str(given), given
    if not hasattr(given, "read"):
        try:
            content = given if isinstance(given, bytes) else bytes(memoryview(given))  # type: ignore[arg-type]
        except TypeError:
            kind = type(given).__name__
            raise TypeError(f"`load` takes a path, bytes or a file object, not {kind}") from None
        return f"audio of {len(content)} bytes", content
    if isinstance(given, io.TextIOBase):
        raise TypeError('the file is open as text; open it with the mode "rb"')
    content = bytes(given.read())
    if not content:
        raise ValueError("the file object is empty, or stands at its end; call its seek(0) first")
    return str(getattr(given, "name", f"audio of {len(content)} bytes")), content


class Resampler:
    """Changes the rate of a signal that comes in pieces, with the filter that `load` uses.

    However it is cut, N samples become ⌈N · to_rate / from_rate⌉, with no shift in time.
    """

    def __init__(self, from_rate: int, to_rate: int, *, precision: Precision = "f32") -> None:
        kind = _native.Resampler64 if is_double(precision) else _native.Resampler32
        self._native = kind(from_rate, to_rate)
        self._precision = precision

    @property
    def delay(self) -> int:
        """The most input samples that may come after an output sample's moment before it does."""
        return self._native.delay

    def push(self, samples: ArrayLike) -> Floats:
        """Takes the next samples, and gives all that they complete."""
        return self._native.push(as_samples(samples, self._precision))

    def finish(self) -> Floats:
        """Gives the last samples. The resampler is then ready for another signal."""
        return self._native.finish()
