"""`where`: choosing among the labels of a dimension."""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import as_seen, plain
from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.interpret.areas import shortened
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.request import COUNTS, Request

_UNNAMED = {Place.ABOVE: "area", Place.SUBHEADING: "group", Place.TITLE: "title"}
_OUR_COLUMNS = ("year", "date", "sex", "age", "n", *COUNTS)


def narrowed(meaning: LabelledData, request: Request) -> LabelledData:
    """Name the dimensions, and apply `where`. Several values for one are alternatives."""
    meaning = replace(meaning, others=_named(meaning.others))
    wanted = np.ones(len(meaning), dtype=bool)
    for dimension in meaning.others:
        values = [value for name, value in request.where if plain(name) == plain(dimension.name)]
        if values:
            wanted &= dimension.where(_matching(dimension, values).__contains__)
    if not wanted.any():
        raise FileError("nothing in it meets every `where` at once. Remove one of them.")
    return meaning.kept(wanted)


def _named(dimensions: list[Dimension]) -> list[Dimension]:
    """Each with a name of its own. Those that vary have the first choice."""
    taken = set(_OUR_COLUMNS)
    named = {}
    for dimension in sorted(dimensions, key=lambda d: (not d.varies, not d.name)):
        base = dimension.name or _UNNAMED.get(dimension.place, f"column {dimension.position}")
        numbered = (f"{base} {number}" for number in count(2))
        name = next(name for name in chain([base], numbered) if name not in taken)
        taken.add(name)
        named[dimension] = replace(dimension, name=name)
    return [named[dimension] for dimension in dimensions]


def _matching(dimension: Dimension, values: list[str]) -> set[str]:
    short = shortened(dimension)
    spellings = [(label, label) for label in dimension.labels]
    if short is not dimension and len(short.labels) == len(dimension.labels):
        spellings += zip(short.labels, dimension.labels, strict=True)
    kept: set[str] = set()
    for value in values:
        found = {own for text, own in spellings if as_seen(text) == as_seen(value)}
        if not (found := found or {own for text, own in spellings if plain(text) == plain(value)}):
            raise FileError(
                f"it has no {dimension.name} '{value}'. It has: {listing(short.labels)}."
            )
        kept |= found
    return kept
