"""`--where` and `--add`: choosing among the labels of a dimension, or adding them up."""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from xl_lifetable.core.arrays import Ints
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import as_seen, is_total, plain
from xl_lifetable.reading.cube import Dimension, Place, combinations
from xl_lifetable.reading.interpret.areas import shortened
from xl_lifetable.reading.interpret.meaning import Meaning, constant
from xl_lifetable.reading.request import COUNTS, Request

ROUNDING = 0.01  # of a total
_UNNAMED = {Place.ABOVE: "area", Place.SUBHEADING: "group", Place.TITLE: "title"}
_OUR_COLUMNS = ("year", "date", "sex", "age", "n", *COUNTS)


def narrowed(meaning: Meaning, request: Request) -> Meaning:
    """Name the dimensions, and apply `--where`. Several values for one are alternatives."""
    meaning = replace(meaning, others=_named(meaning.others))
    wanted = np.ones(len(meaning), dtype=bool)
    for dimension in meaning.others:
        values = [value for name, value in request.where if plain(name) == plain(dimension.name)]
        if values:
            wanted &= dimension.where(_matching(dimension, values).__contains__)
    if not wanted.any():
        raise FileError("nothing in it meets every --where at once. Drop one.")
    return meaning.kept(wanted)


def add_up(meaning: Meaning, request: Request, notes: list[Note]) -> Meaning:
    """Apply `--add`. Where a dimension has its own total, that is the sum."""
    for name in map(plain, request.add):
        dimension = next((d for d in meaning.others if plain(d.name) == name), None)
        rest = [d for d in meaning.others if d is not dimension]
        if name == "date":
            meaning = replace(meaning, day=constant("", len(meaning))).summed()
        elif dimension:
            cells = combinations([*meaning.roles, *rest], len(meaning))
            is_own = dimension.where(_totals(dimension, meaning, cells).__contains__)
            is_own &= ~np.isnan(meaning.numbers)
            has_total = np.bincount(cells, is_own)[cells]
            if has_total.max() > 1:
                raise FileError(f"'{dimension.name}' has several totals. Choose one with --where.")
            notes.append(
                Note(
                    f"'{dimension.name}' is added up"
                    + (", by its own total." if is_own.any() else ".")
                )
            )
            is_blank_total = dimension.where(is_total) & ~is_own & (np.bincount(cells)[cells] > 1)
            counted = (is_own | (has_total == 0)) & ~is_blank_total
            meaning = replace(meaning, others=rest).kept(counted).summed()
    return meaning


def _named(dimensions: list[Dimension]) -> list[Dimension]:
    """Each with a name of its own. Those that vary have the first choice."""
    taken, named = set(_OUR_COLUMNS), {}
    for dimension in sorted(dimensions, key=lambda d: (not d.varies, not d.name)):
        base = dimension.name or _UNNAMED.get(dimension.place, f"column {dimension.position}")
        numbered = (f"{base} {number}" for number in count(2))
        taken.add(name := next(name for name in chain([base], numbered) if name not in taken))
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


def _totals(dimension: Dimension, meaning: Meaning, cells: Ints) -> set[str]:
    """The labels that are totals: by their words, by being blank, or by their sums."""
    if named := {
        label for label in dimension.labels if is_total(label) or (not label and dimension.varies)
    }:
        return named
    numbers = np.nan_to_num(meaning.numbers)
    excess = np.abs(2 * numbers - np.bincount(cells, numbers)[cells])
    misses, sizes = (np.bincount(dimension.codes, values) for values in (excess, numbers))
    is_half_of_all = sizes >= (0.5 - ROUNDING) * sizes.sum()
    adds_up = (misses <= ROUNDING * sizes) & is_half_of_all & (len(dimension.labels) > 2)
    return {dimension.labels[code] for code in np.flatnonzero(adds_up)[:1]}
