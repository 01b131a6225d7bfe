"""A corpus on any Dask scheduler, written as shards. It needs the extra `dask`.

    python -m cepstra.corpus corpus.csv -o feats --shards 1000 --scheduler tcp://HOST:8786

The workers must see the recordings and the output folder at the same paths.
"""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from distributed import Client

from . import Extractor, SampleRateError, _native, load, write_archive
from ._arguments import AnyPath, Floats


def utterances(manifest: AnyPath) -> list[tuple[str, Path]]:
    """Each recording of a manifest or a list, with the key that the command would give it."""
    entries = [(key, Path(os.path.abspath(path))) for key, path in _native.read_list(manifest)]
    folders = [path.parent for key, path in entries if key is None]
    home = Path(os.path.abspath(manifest)).parent
    if all(path.is_relative_to(home) for _, path in entries):
        folders.append(home)
    root = os.path.commonpath(folders or [home])
    named = [
        (key or path.relative_to(root).with_suffix("").as_posix(), path) for key, path in entries
    ]
    keyed = [(re.sub(r"\s", "_", key), path) for key, path in named]
    for key, count in Counter(key for key, _ in keyed).most_common(1):
        if count > 1:
            raise ValueError(f"{count} recordings would share the key {key}")
    return keyed


def write_shard(
    path: Path, recordings: Sequence[tuple[str, Path]], extractor: Extractor
) -> list[str]:
    """Writes one archive, and returns a line for each recording that failed.

    Each recording runs at its own rate, unless the front-end needs another.
    """
    failures = []

    def features_of(recording: Path) -> Floats:
        samples, rate = load(recording, precision=extractor.precision)
        try:
            return extractor.at_rate(rate)(samples)
        except SampleRateError as error:
            samples, rate = load(
                recording, rate=error.suggested_rate, precision=extractor.precision
            )
            return extractor.at_rate(rate)(samples)

    def each() -> Iterator[tuple[str, Floats]]:
        for key, recording in recordings:
            try:
                yield key, features_of(recording)
            except (OSError, ValueError) as error:
                failures.append(f"{key}: {error}")

    write_archive(path, each())
    return failures


def extract_corpus(
    client: Client, manifest: AnyPath, folder: AnyPath, extractor: Extractor, shards: int
) -> list[str]:
    """Writes `feats.I-of-N.ark` for each shard, as `cepstra extract --shard I/N` does.

    A shard appears whole or not at all, so Dask can run it again when a worker dies, and a second
    call does only the shards that are missing. Returns a line for each recording that failed in
    this call; delete its shard to try it again.
    """
    if shards < 1:
        raise ValueError("there must be at least one shard")
    recordings, folder = utterances(manifest), Path(folder).absolute()
    record = folder / "cepstra.toml"
    text = (
        f"# {len(recordings)} recordings, {shards} shards, {extractor.precision}\n{extractor.toml}"
    )
    if record.exists() and record.read_text("utf-8") != text:
        raise ValueError(f"{folder} holds features of another configuration or corpus")
    if not record.exists() and any(folder.glob("feats.*.ark")):
        raise ValueError(f"{folder} holds features of an unknown configuration")
    folder.mkdir(parents=True, exist_ok=True)
    record.write_text(text, "utf-8")

    futures = []
    for i in range(shards):
        part = recordings[len(recordings) * i // shards : len(recordings) * (i + 1) // shards]
        path = folder / f"feats.{i + 1}-of-{shards}.ark"
        if not path.exists():
            futures.append(client.submit(write_shard, path, part, extractor, pure=False))
    return [failure for failures in client.gather(futures) for failure in failures]


def main() -> None:
    """The command line."""
    parser = argparse.ArgumentParser(prog="python -m cepstra.corpus", description=__doc__)
    parser.add_argument("manifest", help="a CSV manifest, or a list of files")
    parser.add_argument("-o", "--output", required=True, help="the folder for the shards")
    parser.add_argument("-p", "--preset")
    parser.add_argument("-c", "--config")
    parser.add_argument("--shards", type=int, default=16)
    parser.add_argument("--scheduler", help="its address; by default a cluster on this machine")
    arguments = parser.parse_args()
    try:
        try:
            extractor = Extractor(arguments.preset, config=arguments.config)
        except SampleRateError as error:
            extractor = Extractor(arguments.preset, error.suggested_rate, config=arguments.config)
        local = {"host": "127.0.0.1", "dashboard_address": None}
        with Client(arguments.scheduler, **({} if arguments.scheduler else local)) as client:
            failures = extract_corpus(
                client, arguments.manifest, arguments.output, extractor, arguments.shards
            )
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
