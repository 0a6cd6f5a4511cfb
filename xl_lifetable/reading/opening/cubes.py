"""PC-Axis and JSON-stat, which are cubes already."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.grid import Grid, refuse_size

Axes = dict[str, list[str]]


def pc_axis(text: str) -> Cube:
    """In the file's default language."""
    head, data = re.split(r"(?m)^\s*DATA\s*=", text, maxsplit=1)
    keywords = {}
    for statement in re.findall(r'(?:"[^"]*"|[^";])+', head):
        if match := re.fullmatch(r'\s*((?:"[^"]*"|[^"=])+?)\s*=(.*)', statement, re.DOTALL):
            # A long text is continued on the next line, without a comma.
            keywords[match[1]] = re.findall(r'"([^"]*)"', re.sub(r'"\s*\n\s*"', "", match[2]))
    if any(key.startswith("KEYS") for key in keywords):
        raise FileError("it is PC-Axis with KEYS, which is not read. Export it as CSV.")
    names = [*keywords.get("STUB", ()), *keywords.get("HEADING", ())]
    axes = {name: keywords.get(f'VALUES("{name}")', []) for name in names}
    cells = [found[1].strip('"') for found in re.finditer(r'("[^"]*"|[^\s;,]+)', data)]
    titles = [
        t for key in ("TITLE", "CONTENTS", "UNITS", "REFPERIOD") for t in keywords.get(key, ())
    ]
    return _cube(axes, cells, titles, "PC-Axis")


def json_stat(text: str) -> Cube:
    """Version 2, or the first dataset of version 1."""
    try:
        root = json.loads(text.lstrip("\ufeff"))
        dataset = root if "dimension" in root else next(iter(root.values()))
        described = dataset["dimension"]
        axes = {}
        for key in dataset.get("id") or described["id"]:
            axes[described[key].get("label", key)] = _categories(described[key]["category"])
        cells = dataset["value"]
        if isinstance(cells, dict):
            refuse_size(size := math.prod(map(len, axes.values())))
            cells = [cells.get(str(place)) for place in range(size)]
        units = [
            str(unit.get("label") or unit.get("base", ""))
            for one in described.values()
            if isinstance(one, dict)
            for unit in one.get("category", {}).get("unit", {}).values()
        ]
        titles = [str(dataset.get("label", "")), *(units if len(set(units)) == 1 else ())]
        return _cube(axes, [":" if cell is None else cell for cell in cells], titles, "JSON-stat")
    except FileError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError):
        raise FileError(
            "it is JSON, but not a JSON-stat dataset. Export it as that, or CSV."
        ) from None


def _categories(category: dict[str, Any]) -> list[str]:
    labels = category.get("label", {})
    index = category.get("index", list(labels))
    order = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return [str(labels.get(code, code)) for code in order]


def _cube(axes: Axes, cells: Sequence[object], titles: Sequence[str], description: str) -> Cube:
    """The last axis changes fastest."""
    sizes = [len(labels) for labels in axes.values()]
    if not cells or math.prod(sizes) != len(cells):
        raise FileError(
            f"it has {len(cells):,} numbers, but its labels call for {math.prod(sizes):,}. "
            "Download it again."
        )
    row, places = Grid.of([cells]), np.arange(len(cells))
    dimensions = [
        Dimension.of(name, Place.LEFT, -i, places // math.prod(sizes[i + 1 :]) % sizes[i], labels)
        for i, (name, labels) in enumerate(axes.items())
    ]
    return Cube(
        dimensions,
        row.codes[0],
        row.values,
        places + 1,
        0 * places,
        description,
        titles=titles,
        decimal_mark=".",
    )
