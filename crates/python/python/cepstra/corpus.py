"""A corpus on any Dask scheduler, written as shards. It needs the extra `dask`.

    python -m cepstra.corpus corpus.csv -o feats --shards 1000 --scheduler tcp://HOST:8786

The workers must see the recordings and the output folder at the same paths.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import Extractor, SampleRateError, _native, load, write_archive
from ._arguments import AnyPath, Floats

try:
    from distributed import Client
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("cepstra.corpus needs the package's extra [dask]") from error


def _utterances(manifest: AnyPath) -> list[tuple[str, Path]]:
    """Each recording of a manifest or a list, with the key that the command would give it."""
    keyed = [(key, path.absolute()) for key, path in _native.read_list(manifest)]
    for key, count in Counter(key for key, _ in keyed).most_common(1):
        if count > 1:
            raise ValueError(f"{count} recordings would share the key {key}")
    return keyed


def _write_shard(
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
                recording, resample=error.suggested_rate, precision=extractor.precision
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


def _keep_record(folder: Path, corpus: str, extractor: Extractor) -> None:
    """Saves what decides the shards, or requires that an earlier run saved the same."""
    record = folder / "cepstra.toml"
    run = f'[extract]\nformat = "ark"\nprecision = "{extractor.precision}"\n'
    if record.exists():
        saved = record.read_text("utf-8")
        # Read and written again, so that keys that are newer than the record make no difference.
        toml = _native.Config(None, record, [], None).to_toml()
        if not (saved.startswith(f"{corpus}\n") and run in saved and toml == extractor.toml):
            raise ValueError(f"{folder} holds features of another configuration or corpus")
    elif any(folder.glob("feats.*.ark")):
        raise ValueError(f"{folder} holds features of an unknown configuration")
    else:
        folder.mkdir(parents=True, exist_ok=True)
        partial = folder / ".cepstra.toml.partial"
        partial.write_text(f"{corpus}\n{extractor.toml}\n{run}", "utf-8")
        partial.replace(record)


def extract_corpus(
    client: Client, manifest: AnyPath, folder: AnyPath, extractor: Extractor, shards: int
) -> list[str]:
    """Writes `feats.I-of-N.ark` and `.scp` for each shard, as `cepstra extract --shard I/N` does.

    A shard appears whole or not at all, so Dask can run it again when a worker dies, and a second
    call does only the shards that are missing. Returns a line for each recording that failed in
    this call; delete its shard to try it again.
    """
    if shards < 1:
        raise ValueError("there must be at least one shard")
    recordings, folder = _utterances(manifest), Path(folder).absolute()
    _keep_record(folder, f"# {len(recordings)} recordings, {shards} shards", extractor)

    futures = []
    for i in range(shards):
        part = recordings[len(recordings) * i // shards : len(recordings) * (i + 1) // shards]
        path = folder / f"feats.{i + 1}-of-{shards}.ark"
        if not (path.exists() and path.with_suffix(".scp").exists()):
            futures.append(client.submit(_write_shard, path, part, extractor, pure=False))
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
            extractor = Extractor(arguments.preset, 16000, config=arguments.config)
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
