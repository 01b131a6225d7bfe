"""Many recordings to files of features, by the command's own runner."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from . import _native
from ._arguments import AnyPath, as_settings
from ._extractor import Extractor, Joins, as_joins

Paths = AnyPath | Iterable[AnyPath]

LOG = logging.getLogger("cepstra")
_LEVELS = {"note": logging.INFO, "warning": logging.WARNING, "failure": logging.ERROR}


class Message(str):
    """A line as the command prints it. `key` is that of its utterance, if it has one."""

    key: str | None = None


@dataclass(frozen=True)
class Summary:
    """What `extract_files` did.

    Attributes:
        done: The number of utterances that this call wrote.
        done_before: The number that it kept from an earlier run.
        seconds: The length of the audio that it wrote features of.
        frames: The number of frames that it wrote.
        values_per_frame: The number of values in the last of them.
        output: The file, folder or archive; None for standard output.
        failures: One for each input that gave no features.
        warnings: What may be wrong with the others.
        notes: What was done as designed, but is worth knowing.
    """

    done: int
    done_before: int
    seconds: float
    frames: int
    values_per_frame: int
    output: Path | None
    failures: list[Message]
    warnings: list[Message]
    notes: list[Message]


def extract_files(
    inputs: Paths,
    output: AnyPath,
    preset: str | Extractor | None = None,
    *,
    config: AnyPath | None = None,
    join: Joins = None,
    set: Mapping[str, object] | Iterable[str] = (),
    cmvn_stats: AnyPath | None = None,
    shard: str | tuple[int, int] | None = None,
    # `cargo xtask docs` writes the next keywords, from the options in Rust.
    format: Literal["npy", "csv", "htk", "ark", "ark-text", "mfc"] | None = None,
    precision: Literal["f32", "f64"] | None = None,
    transpose: bool = False,
    times: bool = False,
    channel: int | Literal["mean"] | None = None,
    resample: int | None = None,
    raw_rate: int | None = None,
    raw_channels: int | None = None,
    raw_encoding: str | None = None,
    ffmpeg: bool = True,
    full_scale: float | None = None,
    length_from: Literal["header", "file"] | None = None,
    cmvn_scope: Literal["utterance", "sliding", "speaker", "corpus"] | None = None,
    lists: AnyPath | Iterable[AnyPath] = (),
    allow_commands: bool = False,
    jobs: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    audio_root: AnyPath | None = None,
    path_column: str | int | None = None,
    id_column: str | int | None = None,
    speaker_column: str | int | None = None,
    start_column: str | int | None = None,
    end_column: str | int | None = None,
    duration_column: str | int | None = None,
    time_unit: Literal["s", "ms", "samples", "none"] | None = None,
    channel_column: str | int | None = None,
    first_channel: int | None = None,
    tier: str | None = None,
    working_folder: AnyPath | None = None,
    segments: AnyPath | None = None,
    utt2spk: AnyPath | None = None,
    spk2warp: AnyPath | None = None,
    utt2warp: AnyPath | None = None,
    spk2order: AnyPath | None = None,
    no_warp: bool = False,
    write_utt2dur: AnyPath | None = None,
    write_utt2num_frames: AnyPath | None = None,
    write_cmvn: AnyPath | None = None,
    # The end of those.
    quiet: bool = False,
    progress: Callable[[str, int, int | None], object] | None = None,
    **changes: object,
) -> Summary:
    """Does what `cepstra extract INPUTS -o OUTPUT -p PRESET` does, and writes the same bytes.

    >>> summary = cepstra.extract_files("data/train", "train.ark", "kaldi-fbank80", resume=True)

    The keywords are the command's flags. An utterance that fails is in the summary, and the others
    go on. Ctrl-C stops the job, and `resume=True` finishes it.

    Args:
        inputs: One or more recordings, folders, lists, manifests, annotations, Kaldi folders, or
            Parquet, tar or zip files.
        output: A file, a folder, or an archive.
        preset: A name, or an `Extractor` for its configuration and precision. Each recording runs
            at its own rate, unless the front-end or `resample` asks for another.
        join: More analyses on the same frames, as `Extractor` takes them.
        set: Keys of the configuration, as a mapping or as the command's "KEY=VALUE".
        lists: Files that are lists whatever they look like, as with `--list`.
        shard: The part to do, as "2/8" or (2, 8).
        working_folder: What counts as the current folder for the paths and commands in a list.
        quiet: Whether to log nothing. Otherwise messages go to the logger "cepstra" as they come.
        progress: Gets the pass's name, the utterances done, and their number if that is known.
        changes: Keys of the configuration, as `Extractor` takes them.

    Raises:
        ValueError: The call is wrong, or the output holds other work.
        OSError: A list cannot be read, or the output cannot be written.
    """
    keywords = dict(locals(), made=None)
    if isinstance(preset, Extractor):
        if config is not None:
            raise TypeError("give an Extractor or a config, not both")
        keywords.update(preset=None, made=preset._config, precision=precision or preset.precision)
    if cmvn_stats is not None and cmvn_scope is not None:
        raise ValueError("give cmvn_stats or cmvn_scope, not both")
    keywords.update(
        inputs=as_paths(inputs),
        join=as_joins(join),
        changes=[*as_pairs(set), *as_settings(changes)],
        shard="/".join(map(str, shard)) if isinstance(shard, tuple | list) else shard,
    )
    listener = Listener(quiet)
    totals = _native.extract_files(keywords, listener, progress)
    return Summary(*totals, *(listener.told[level] for level in ("failure", "warning", "note")))


class Listener:
    """Keeps a job's messages, and logs them unless it is quiet."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.told: dict[str, list[Message]] = {level: [] for level in _LEVELS}

    def __call__(self, level: str, line: str, key: str | None) -> None:
        message = Message(line)
        message.key = key
        self.told[level].append(message)
        if not self.quiet:
            LOG.log(_LEVELS[level], "%s", line)


def as_paths(paths: Paths) -> list[AnyPath]:
    return [paths] if isinstance(paths, str | PathLike) else list(paths)


def as_pairs(settings: Mapping[str, object] | Iterable[str]) -> Iterable[tuple[str, str]]:
    if isinstance(settings, Mapping):
        yield from as_settings(settings)
        return
    for setting in [settings] if isinstance(settings, str) else settings:
        key, has_value, value = setting.partition("=")
        if not has_value:
            raise ValueError(f"set has {setting!r}; expected KEY=VALUE")
        yield key, value
