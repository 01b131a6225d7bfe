"""Runs every experiment, and writes the tables and figures of docs/results.md."""

from pathlib import Path

from clients.bench import Bench

from . import dimitriadis, hoenig, li, mporas, survey, tones, woelfel

PAGE = Path(__file__).parents[2] / "docs/results.md"


def main() -> None:
    bench = Bench.from_arguments()
    tables: dict[str, str] = {}
    for paper in (li, hoenig, woelfel, dimitriadis, survey, tones, mporas):
        print(paper.__doc__, flush=True)
        tables |= paper.tables(bench)
    text = PAGE.read_text()
    for name, table in tables.items():
        before, mark, rest = text.partition(f"<!-- {name} -->\n")
        assert mark, f"{PAGE} has no place for the table of {name}"
        text = before + mark + table + rest[rest.index("<!-- end -->") :]
    PAGE.write_text(text)
    print(f"wrote the tables and figures of {PAGE}")


if __name__ == "__main__":
    main()
