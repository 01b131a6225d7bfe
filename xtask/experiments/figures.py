"""Where the figures go, and how they look."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

FOLDER = Path(__file__).parents[2] / "docs/evidence/figures"


@contextmanager
def panels(name: str, rows: int, columns: int, **options: Any) -> Iterator[Any]:
    """A grid of axes, which is saved as `name`."""
    size = (max(6.0, 3.0 * columns), 3.2 * rows + 0.4)
    figure = Figure(figsize=size, dpi=85, layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, **options)
    for axes in grid.flat:
        axes.grid(alpha=0.25)
    yield grid
    FOLDER.mkdir(exist_ok=True)
    figure.savefig(FOLDER / f"{name}.png", metadata={"Software": None})
