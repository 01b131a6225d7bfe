"""Which front-end is best on a corpus, by the command's own code."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np

from . import _native
from ._arguments import AnyPath, as_settings
from ._job import Listener, Message, Paths, as_pairs, as_paths

Rows = list[dict[str, Any]]


class Comparison(Rows):
    """What `compare` found: a list with a dict for each front-end in each condition.

    It and its other tables have the columns of the command's CSV files, unrounded, with None for an
    empty cell. `pandas.DataFrame` takes any of them. `print` shows what the command prints.

    Attributes:
        answer: Which front-end is best overall, by how much, and whether that is significant.
        ranking: Each front-end over all conditions, with the best one's lead over it.
        differences: The tests of every pair in each condition.
        decisions: What each clip was taken for.
        deviations: How far each condition moved each band and each coefficient.
        speakers: What adaptation chose for each speaker.
        warnings: What may make the results mean less than they seem to.
        notes: What was done as designed, but is worth knowing.
    """

    def __init__(
        self, answer: str, summary: str, tables: dict[str, Rows], told: dict[str, list[Message]]
    ) -> None:
        super().__init__(tables["results"])
        self.answer = answer
        self.ranking = tables["ranking"]
        self.differences = tables["differences"]
        self.decisions = tables["decisions"]
        self.deviations = tables["deviations"]
        self.speakers = tables["speakers"]
        self.warnings = told["warning"]
        self.notes = told["note"]
        self._summary = summary

    def __str__(self) -> str:
        return self._summary


def compare(
    inputs: Paths,
    presets: Paths | None = None,
    *,
    output: AnyPath | None = None,
    set: Mapping[str, object] | Iterable[str] = (),
    sweep: Mapping[str, Iterable[object]] | Iterable[str] = (),
    noise: Paths = (),
    train_noise: Paths = (),
    # `cargo xtask docs` writes the next keywords, from the options in Rust.
    overwrite: bool = False,
    jobs: int | None = None,
    task: Literal["word", "speaker"] = "word",
    folds: int | Literal["speakers"] | None = None,
    repeats: int | None = None,
    share_speakers: bool = False,
    test: AnyPath | Iterable[AnyPath] = (),
    no_labels: bool = False,
    snr: float | Iterable[float] = (),
    impulse_response: AnyPath | None = None,
    matched: bool = False,
    train_snr: float | Iterable[float] = (),
    seed: int = 0,
    recognizer: Literal["hmm", "bayes"] = "hmm",
    endpoints: Literal["differences", "variance"] = "differences",
    states: int | None = None,
    mixtures: int | None = None,
    variance_floor: float | None = None,
    no_silence: bool = False,
    criterion: Literal["absolute", "squared"] = "absolute",
    deviation_weight: float | None = None,
    adapt: str | Iterable[str] = (),
    order_in: Literal["test", "adaptation", "training"] = "test",
    plain_likelihood: bool = False,
    mllr_classes: int = 2,
    lda: int | None = None,
    pattern: str | None = None,
    lists: AnyPath | Iterable[AnyPath] = (),
    segments: AnyPath | None = None,
    utt2spk: AnyPath | None = None,
    allow_commands: bool = False,
    channel: int | Literal["mean"] | None = None,
    resample: int | None = None,
    raw_rate: int | None = None,
    raw_channels: int | None = None,
    raw_encoding: str | None = None,
    ffmpeg: bool = True,
    full_scale: float | None = None,
    length_from: Literal["header", "file"] | None = None,
    audio_root: AnyPath | None = None,
    path_column: str | int | None = None,
    id_column: str | int | None = None,
    speaker_column: str | int | None = None,
    label_column: str | int | None = None,
    start_column: str | int | None = None,
    end_column: str | int | None = None,
    duration_column: str | int | None = None,
    time_unit: Literal["s", "ms", "samples", "none"] | None = None,
    channel_column: str | int | None = None,
    first_channel: int | None = None,
    tier: str | None = None,
    # The end of those.
    quiet: bool = False,
    progress: Callable[[str, int, int | None], object] | None = None,
) -> Comparison:
    """Does what `cepstra compare INPUTS -p PRESETS` does, and gives the same numbers.

    >>> results = cepstra.compare("words.csv", ["mfcc", "rplp"], noise=["white"], snr=[10])
    >>> print(results.answer)
    >>> table = pandas.DataFrame(results)

    The keywords are the command's flags. Where those take several values, give a list, or one text
    with commas. Ctrl-C stops the work.

    Args:
        inputs: One or more manifests, annotations, folders, or Parquet, tar or zip files.
        presets: Names or configuration files. None is one front-end of each family.
        output: A folder for the HTML report and the CSV files. With None nothing is written.
        set: Keys to change in every front-end, as a mapping or as the command's "KEY=VALUE".
        sweep: The values to try, as {"bank.count": [20, 40]} or as the command's "KEY=V1,V2".
        lists: Files that are lists whatever they look like, as with `--list`.
        quiet: Whether to log nothing. Otherwise messages go to the logger "cepstra" as they come.
        progress: Gets "trials", the number that are done, and the number of all.

    Raises:
        ValueError: The call is wrong, or the corpus cannot be used.
        OSError: A list cannot be read, or the output cannot be written.
    """
    keywords = dict(locals())
    keywords.update(
        inputs=as_paths(inputs),
        set=[f"{key}={value}" for key, value in as_pairs(set)],
        sweep=_as_sweeps(sweep),
    )
    keywords = {name: _plain(value) for name, value in keywords.items()}
    keywords["call"] = _as_call(keywords)
    listener = Listener(quiet)
    return Comparison(*_native.compare(keywords, listener, progress), listener.told)


def _as_sweeps(sweep: Mapping[str, Iterable[object]] | Iterable[str]) -> list[str]:
    if not isinstance(sweep, Mapping):
        return [sweep] if isinstance(sweep, str) else list(sweep)
    sweeps = []
    for name, values in sweep.items():
        each = [values] if isinstance(values, str) else values
        # A word needs no quotes, and the command's names have none.
        texts = (v if isinstance(v, str) else as_settings({name: v})[0][1] for v in each)
        sweeps.append(f"{as_settings({name: 'none'})[0][0]}={','.join(texts)}")
    return sweeps


def _plain(value: Any) -> Any:
    """With lists for iterables, and Python's own numbers and texts, as the report repeats them."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    is_several = isinstance(value, Iterable) and not isinstance(value, str)
    return list(map(_plain, value)) if is_several else value


def _as_call(keywords: dict[str, Any]) -> str:
    """The call with each keyword that is not at its default."""
    defaults = compare.__kwdefaults__ or {}
    given = (
        f"{name}={value!r}"
        for name, value in keywords.items()
        if value not in ([], defaults.get(name)) and name != "progress"
    )
    return f"cepstra.compare({', '.join(given)})"
