"""Runs every experiment, and writes the tables and figures of the pages that report them."""

from pathlib import Path

from clients.bench import Bench

from . import dimitriadis, hoenig, li, mporas, robust, survey, tones, woelfel

DOCS = Path(__file__).parents[2] / "docs/evidence"
PAGES = {
    "results.md": (li, hoenig, woelfel, dimitriadis, survey, tones, mporas),
    "noise.md": (robust,),
}


def fill(page: Path, tables: dict[str, str]) -> None:
    text = page.read_text()
    for name, table in tables.items():
        before, mark, rest = text.partition(f"<!-- {name} -->\n")
        assert mark, f"{page} has no place for the table of {name}"
        text = before + mark + table + rest[rest.index("<!-- end -->") :]
    page.write_text(text)


def main() -> None:
    bench = Bench.from_arguments()
    for name, experiments in PAGES.items():
        tables: dict[str, str] = {}
        for experiment in experiments:
            print(experiment.__doc__, flush=True)
            tables |= experiment.tables(bench)
        fill(DOCS / name, tables)
        print(f"wrote the tables and figures of {DOCS / name}")


if __name__ == "__main__":
    main()
