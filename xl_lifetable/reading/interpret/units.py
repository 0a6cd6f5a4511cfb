"""What a file says of its numbers as a whole: their unit, and when people were counted."""

import re
from dataclasses import replace

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import plain, words_of
from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.labels import (
    MEASURES,
    read_time,
    roles_in,
    subject_of,
    timing_in,
    unit_in,
)
from xl_lifetable.reading.request import COUNTS

MOST_UNITS = 200
MULTIPLIER = "multiplier"  # A dimension whose label is the factor itself.
MOST_LABELS_OF_MEASURES = 60
_POWERS_OF_TEN = ("unit mult", "unit_mult", "scalar_id", "powercode code")


def in_units(meaning: LabelledData, notes: list[Note]) -> LabelledData:
    """A unit that is stated in several places applies once."""
    factors = np.ones(len(meaning))
    for dimension in meaning.others:
        if dimension.place != Place.TITLE or dimension.varies:
            units = [_unit(dimension, label) for label in dimension.labels[:MOST_UNITS]]
            if max(units) > 1 and len(units) == len(dimension.labels):
                factors = np.maximum(factors, np.array(units)[dimension.codes])
    if factors.max() == 1:
        factors = _from_titles(meaning)
    is_count = meaning.measure.where(lambda label: label in (*COUNTS, "births"))
    if (largest := factors[is_count].max(initial=1)) == 1:
        return meaning
    notes.append(
        Note(f"The file gives counts in units of {largest:,.0f}, so they are multiplied by that.")
    )
    numbers = np.where(
        is_count & (factors > 1), (meaning.numbers * factors).round(6), meaning.numbers
    )
    return replace(meaning, numbers=numbers, rounding=largest / 2)


def timing_of(meaning: LabelledData) -> str:
    """From the titles, and from the labels that hold for all of the population."""
    people = meaning.measure.where(lambda label: label == "population")
    if not people.any():
        return ""
    own = (
        d.kept(people) if d.varies and (d.place == Place.ABOVE or _names_a_day(d)) else d
        for d in meaning.others
    )
    stated = set().union(*map(_timing, meaning.cube.titles))
    for dimension in own:
        if not dimension.varies or dimension.place == Place.TITLE:
            is_stamp = "metadata" in roles_in(dimension.name) and read_time(dimension.labels[0])
            stated |= set() if is_stamp else set.intersection(*map(_timing, dimension.labels))
    days = stated & {"01-01", "12-31"}
    if "mean" in stated or stated & {"06-30", "07-01"}:
        return ""
    return days.pop() if len(days) == 1 else "doubtful" if days or "doubtful" in stated else ""


def _names_a_day(dimension: Dimension) -> bool:
    """As what is left of the label `Population 31 December` does."""
    return len(dimension.labels) < MOST_LABELS_OF_MEASURES and any(map(_timing, dimension.labels))


def _timing(text: str) -> set[str]:
    return timing_in(subject_of(text))


def _unit(dimension: Dimension, label: str) -> float:
    if plain(dimension.name).partition(":")[0] in _POWERS_OF_TEN and re.match(r"\d(?!\d)", label):
        return float(10 ** int(label[0]))
    if dimension.name == MULTIPLIER and label.isdecimal():
        return float(label)
    is_heading = dimension.place != Place.LEFT and not dimension.varies
    if "metadata" in roles_in(dimension.name) or is_heading or dimension.place == Place.TITLE:
        return unit_in(label)
    # Among names, a unit stands in brackets or is spelled out: Tis and Thousand Oaks are places.
    is_spelled = len(label) > 4 and len(words_of(label)) == 1
    if is_spelled or "thousands" in label.lower():
        return unit_in(label)
    return max(map(unit_in, re.findall(r"\([^()]*\)", label)), default=1)


def _from_titles(meaning: LabelledData) -> Floats:
    footnotes = [
        note for note in meaning.cube.footnotes if "metadata" in roles_in(note) and len(note) < 60
    ]
    shared = [d.labels[0] for d in meaning.others if d.place == Place.TITLE and not d.varies]
    for text in (*meaning.cube.titles, *shared, *footnotes):
        if (unit := unit_in(text)) > 1:
            present = set(meaning.measure.labels) & set(COUNTS)
            clauses = re.split(r"[;,]| and ", text)
            named = set().union(*(MEASURES.take(c)[0] for c in clauses if unit_in(c) > 1)) & present
            if len(present) > 1 and len(named) != 1:
                raise FileError(
                    f"it says '{text}', but not whether that holds for the deaths, the population "
                    "or both. Put the unit in the heading of each column that it applies to."
                )
            meant = named if len(present) > 1 else present
            return np.where(meaning.measure.where(meant.__contains__), unit, 1.0)
    return np.ones(len(meaning))
