"""PC-Axis and JSON-stat, which are cubes already."""

import json
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.grid import Grid, refuse_size
from xl_lifetable.reading.labels import timing_in, unit_in
from xl_lifetable.reading.opening.workbooks import choose_sheets

Axes = dict[str, list[str]]


def other_languages(data: bytes) -> list[str]:
    """Those in which a PC-Axis file repeats its labels, with English first."""
    if b"LANGUAGES" not in data[:4000]:
        return []
    found = {code.decode() for code in re.findall(rb"(?m)^VALUES\[([a-zA-Z-]+)\]", data)}
    return sorted(found, key=lambda code: (code != "en", code))


def pc_axis(text: str, language: str = "") -> Cube:
    head, data = re.split(r"(?m)^\s*DATA\s*=", text, maxsplit=1)
    keywords = {}
    for statement in re.findall(r'(?:"[^"]*"|[^";])+', head):
        if match := re.fullmatch(r'\s*((?:"[^"]*"|[^"=])+?)\s*=(.*)', statement, re.DOTALL):
            # A long text is continued on the next line, without a comma.
            keywords[match[1]] = re.findall(r'"([^"]*)"', re.sub(r'"\s*\n\s*"', "", match[2]))
    tag = f"[{language}]"
    keywords |= {key.replace(tag, ""): texts for key, texts in keywords.items() if tag in key}
    if any(key.startswith("KEYS") for key in keywords):
        raise FileError("it is PC-Axis with KEYS, which is not read. Export it as CSV.")
    names = [*keywords.get("STUB", ()), *keywords.get("HEADING", ())]
    axes = {}
    for name in names:
        labels = keywords.get(f'VALUES("{name}")') or keywords.get(f'TIMEVAL("{name}")', [])
        units = [_of_label(keywords, "UNITS", name, label) for label in labels]
        dates = [_of_label(keywords, "REFPERIOD", name, label) for label in labels]
        labels = [
            f"{t} ({day})" if timing_in(day) else t for t, day in zip(labels, dates, strict=True)
        ]
        axes[name] = _distinct(labels, keywords.get(f'CODES("{name}")', []), units)
    cells = [found[1].strip('"') for found in re.finditer(r'("[^"]*"|[^\s;,]+)', data)]
    about = ["TITLE", "CONTENTS", "REFPERIOD"]
    if not any(key.startswith('UNITS("') for key in keywords):
        about.append("UNITS")
    titles = [text for key in about for text in keywords.get(key, ())]
    return _cube(axes, cells, titles, "PC-Axis")


def _of_label(keywords: dict[str, list[str]], keyword: str, axis: str, label: str) -> str:
    """A label may be named alone, or after its axis."""
    forms = (
        f'{keyword}("{label}")',
        f'{keyword}("{axis}","{label}")',
        f'{keyword}("{axis}", "{label}")',
    )
    return " ".join(text for form in forms for text in keywords.get(form, ()))


def json_stat(text: str, wanted: str | None) -> list[Cube]:
    """Version 2, or each dataset of version 1."""
    try:
        root = json.loads(text.lstrip("\ufeff"), parse_constant=lambda _: None)
        if "dimension" in root:
            return [_dataset(root, "JSON-stat")]
        names = choose_sheets(list(root), [], wanted, [])
        if len(names) != 1:
            raise FileError(f"it has the datasets {listing(names) or 'none'}. Choose with `sheet`.")
        return [_dataset(root[name], f"JSON-stat dataset '{name}'") for name in names]
    except FileError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise FileError(
            "it is JSON, but not a JSON-stat dataset. Export it as that, or CSV."
        ) from None


def _dataset(dataset: dict[str, Any], description: str) -> Cube:
    described = dataset["dimension"]
    axes = dict[str, list[str]]()
    for key in dataset.get("id") or described["id"]:
        name = str(described[key].get("label") or key)
        axes[str(key) if name in axes else name] = _categories(described[key]["category"])
    cells = dataset["value"]
    if isinstance(cells, dict):
        size = math.prod(map(len, axes.values()))
        refuse_size(size)
        cells = [cells.get(str(place)) for place in range(size)]
    cells = [
        ":" if cell is None else str(cell) if isinstance(cell, bool) else cell for cell in cells
    ]
    return _cube(axes, cells, [str(dataset.get("label") or "")], description)


def _categories(category: dict[str, Any]) -> list[str]:
    labels = category.get("label") or {}
    units = category.get("unit") or {}
    index = category.get("index") or list(labels)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    own = [units.get(code) or {} for code in codes]
    return _distinct(
        [str(labels.get(code) or code) for code in codes],
        codes,
        [str(unit.get("label") or unit.get("base", "")) for unit in own],
    )


def _distinct(labels: Sequence[str], codes: Sequence[str], units: Sequence[str]) -> list[str]:
    """Each with its unit if that multiplies, and with its code if another has the same name."""
    times = Counter(labels)
    names = []
    for at, (label, unit) in enumerate(zip(labels, units, strict=True)):
        code = f" ({codes[at] if at < len(codes) else at + 1})" if times[label] > 1 else ""
        names.append(label + code + (f" ({unit})" if unit_in(unit) > 1 else ""))
    return names


def _cube(axes: Axes, cells: Sequence[object], titles: Sequence[str], description: str) -> Cube:
    """The last axis changes fastest."""
    sizes = [len(labels) for labels in axes.values()]
    if not cells or math.prod(sizes) != len(cells):
        raise FileError(
            f"it has {len(cells):,} numbers, but its labels call for {math.prod(sizes):,}. "
            "Download it again."
        )
    row = Grid.of([cells])
    places = np.arange(len(cells))
    dimensions = [
        Dimension.of(name, Place.LEFT, -i, places // math.prod(sizes[i + 1 :]) % sizes[i], labels)
        for i, (name, labels) in enumerate(axes.items())
    ]
    dimensions += [
        Dimension("", Place.TITLE, i, [text], 0 * places) for i, text in enumerate(titles)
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
