"""A table in a notebook, and as a chart."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import Columns, as_cell
from xl_lifetable.core.notes import Note

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

NO_MATPLOTLIB = (
    "plot needs matplotlib. Install the extra xl-lifetable[plot]: in the folder of xl-lifetable, "
    'run python -m pip install ".[plot]"'
)


def as_html(ages: AgeGroups, columns: Columns, shown: Sequence[str], notes: Sequence[Note]) -> str:
    """The warnings stand above the table, where they are seen first, and the other notes below."""
    cells = [ages.labels if key == "age" else _rounded(columns[key].tolist()) for key in shown]
    head = "".join(f"<th>{escape(key)}</th>" for key in shown)
    rows = ("".join(f"<td>{cell}</td>" for cell in row) for row in zip(*cells, strict=True))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    above = "".join(f"<p><b>{escape(n.labelled)}</b></p>" for n in notes if n.is_warning)
    below = "".join(f"<p>{escape(n.text)}</p>" for n in notes if n.level == "note")
    return f"{above}<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{below}"


def _rounded(values: list[float]) -> list[str]:
    """Whole numbers for counts, two decimals for years, and six for rates."""
    finite = [abs(value) for value in values if math.isfinite(value)]
    largest = max(finite, default=0)
    is_count = largest >= 1000 or all(value.is_integer() for value in finite)
    decimals = 0 if is_count else 2 if largest > 2 else 6
    return [c if isinstance(c, str) else f"{c:.{decimals}f}" for c in map(as_cell, values)]


def draw(column: "pd.Series[float]", axes: "Axes | None", style: Mapping[str, Any]) -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(NO_MATPLOTLIB) from None
    axes = axes or pyplot.subplots()[1]
    name = str(column.name)
    if name.startswith(("mx", "qx")):
        axes.set_yscale("log", nonpositive="mask")  # An age without deaths leaves a gap.
    axes.plot(column.index, column.to_numpy(), **style)
    axes.set(xlabel="Age", ylabel=name)
    return axes
