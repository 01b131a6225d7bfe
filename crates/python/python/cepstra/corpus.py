"""A corpus on any Dask scheduler, written as shards. It needs the extra `dask`.

    python -m cepstra.corpus corpus.csv -o feats --shards 1000 --scheduler tcp://HOST:8786

The workers must see the recordings and the output folder at the same paths.
"""

import argparse
import logging
import re
import sys
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from . import Extractor, SampleRateError, Summary, _native, extract_files, presets
from ._arguments import AnyPath
from ._extractor import Join, Joins
from ._job import LOG, Paths, as_paths

try:
    from distributed import Client
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("cepstra.corpus needs the package's extra [dask]") from error

_OPTIONS = _native.extract_options()
# This job sets these itself.
_OWN = ("output", "shard", "resume")
_FROM_FLAGS = "_from_flags"
_BY_KIND: dict[str, dict[str, Any]] = {
    "switch": {"action": "store_true"},
    "negated switch": {"action": "store_false"},
    "switch or text": {"nargs": "?", "const": True},
    "count": {"type": int},
    "number": {"type": float},
}


def extract_corpus(
    client: Client,
    manifest: Paths,
    folder: AnyPath,
    extractor: Extractor | str | None,
    shards: int,
    **options: Any,
) -> list[str]:
    """Runs `cepstra extract MANIFEST -o FOLDER/feats.ark --shard I/N --resume` for each shard.

    So Dask can run a shard again when a worker dies, and this and the command can finish each
    other's work. `manifest` is any input of `extract_files`, `extractor` is its `preset`, and
    `options` are its keywords. The workers' warnings are raised here.

    Returns a line for each recording that failed. If a shard was finished before and has not
    changed, its failures are only warnings.
    """
    if shards < 1:
        raise ValueError("there must be at least one shard")
    folder = Path(folder).absolute()
    archives = {i: folder / f"feats.{i}-of-{shards}.ark" for i in range(1, shards + 1)}
    for stray in set(folder.glob("feats.*-of-*.ark")) - set(archives.values()):
        raise ValueError(f"{folder} holds features of another configuration: {stray.name}")

    # The workers have current folders of their own.
    inputs = [Path(path).absolute() for path in as_paths(manifest)]
    options = {"jobs": 1, "working_folder": Path.cwd(), **options, "resume": True, "quiet": True}
    for name in options.keys() & {own["name"] for own in _OPTIONS if own["kind"] == "path"}:
        options[name] = _absolute(options[name])
    options["join"] = _joins_from_anywhere(options.get("join"))

    def run(numbers: list[int]) -> dict[int, Summary]:
        jobs = [
            (inputs, folder / "feats.ark", extractor, {**options, "shard": (i, shards)})
            for i in numbers
        ]
        futures = [client.submit(_run_shard, *job, pure=False) for job in jobs]
        try:
            return dict(zip(numbers, client.gather(futures), strict=True))
        finally:
            client.cancel(futures)

    # The finished shards go first, so that another corpus is refused before any of it is written.
    times = {i: path.stat().st_mtime_ns for i, path in archives.items() if path.exists()}
    summaries = run(list(times)) | run([i for i in archives if i not in times])
    unchanged = {
        i
        for i, time in times.items()
        if archives[i].stat().st_mtime_ns == time and summaries[i].done_before
    }
    _save_record(folder)

    in_order = sorted(summaries.items())
    for note in dict.fromkeys(note for _, summary in in_order for note in summary.notes):
        LOG.info("%s", note)
    old = [f"failed again: {line}" for i in sorted(unchanged) for line in summaries[i].failures]
    for line in dict.fromkeys([*(line for _, own in in_order for line in own.warnings), *old]):
        warnings.warn(line, stacklevel=2)
    return [line for i, summary in in_order if i not in unchanged for line in summary.failures]


def _absolute(paths: Paths | None) -> Path | list[Path] | None:
    if isinstance(paths, str | PathLike):
        return Path(paths).absolute()
    return None if paths is None else [Path(path).absolute() for path in paths]


def _joins_from_anywhere(joins: Joins) -> list[Join]:
    """With each file by its whole path."""
    is_one = isinstance(joins, str | PathLike | Mapping | Extractor)
    each: list[Any] = [joins] if is_one else list(joins or ())  # type: ignore[arg-type]
    names = presets()
    return [
        Path(own).absolute()
        if isinstance(own, str | PathLike) and own not in names and Path(own).exists()
        else own
        for own in each
    ]


def _run_shard(
    inputs: list[Path], output: Path, preset: Extractor | str | None, options: dict[str, Any]
) -> Summary:
    """Dask would take some keywords for its own, so they travel in a dictionary."""
    keywords = dict(options)
    _native.serve_flags(keywords.pop(_FROM_FLAGS, False))
    try:
        return extract_files(inputs, output, preset, **keywords)
    finally:
        _native.serve_flags(False)


def _save_record(folder: Path) -> None:
    """Copies a shard's configuration to `cepstra.toml`, where a folder's is looked for."""
    record = folder / "cepstra.toml"
    first = next(folder.glob("feats.*-of-*.ark.toml"), None)
    if first and not record.exists():
        record.write_bytes(first.read_bytes())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m cepstra.corpus", description=__doc__)
    parser.add_argument("manifest", nargs="*", help="any input of `cepstra extract`")
    parser.add_argument("-o", "--output", required=True, help="the folder for the shards")
    parser.add_argument("--shards", type=int, default=16)
    parser.add_argument("--scheduler", help="its address; by default a cluster on this machine")
    flags = parser.add_argument_group("as in `cepstra extract`", argument_default=argparse.SUPPRESS)
    for option in _OPTIONS:
        if option["name"] in _OWN or not option["flags"]:
            continue
        how = {"dest": option["name"], "help": option["help"], **_BY_KIND.get(option["kind"], {})}
        if option["kind"] == "negated switch":
            how["help"] = f"Do not {how['help'][0].lower()}{how['help'][1:]}"
        if option["is_list"]:
            how["action"] = "append"
        if option["value_name"]:
            how["metavar"] = option["value_name"]
        flags.add_argument(*option["flags"], **how)
    return parser


def _as_release_1_took_it(preset: str | None, config: str) -> Extractor:
    """Without what else the file asks for, which would make the folder's record differ."""
    try:
        return Extractor(preset, 16000, config=config)
    except SampleRateError as error:
        return Extractor(preset, error.suggested_rate, config=config)


def main() -> None:
    """The command line."""
    parser = _parser()
    options = vars(parser.parse_args())
    options[_FROM_FLAGS] = True
    manifest, output, shards, scheduler, preset = (
        options.pop(name, None) for name in ("manifest", "output", "shards", "scheduler", "preset")
    )
    if not manifest and "lists" not in options:
        parser.error("give a manifest, or --list")
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("note: %(message)s"))
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    record = Path(output, "cepstra.toml")
    try:
        if (
            "config" in options
            and record.exists()
            and re.match(rb"# \d+ recordings", record.read_bytes())
        ):
            preset = _as_release_1_took_it(preset, options.pop("config"))
        local = {"host": "127.0.0.1", "dashboard_address": None}
        with (
            Client(scheduler, **({} if scheduler else local)) as client,
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("always", UserWarning)
            failures = extract_corpus(client, manifest, output, preset, shards, **options)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for warning in caught:
        print(f"warning: {warning.message}", file=sys.stderr)
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
