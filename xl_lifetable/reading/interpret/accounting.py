"""The last rule of reading: whatever a file says is either used, or named to the user."""

import re

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.reading.cube import Cube, Place
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.interpret.sex_labels import BOTH
from xl_lifetable.reading.labels import sexes_in_title, subject_of, take_measure, unit_in
from xl_lifetable.reading.request import COUNTS, Request

# Among people aged 70 and over: the death rate, and how many times that at ages 20-49 it is.
CREDIBLE_OLD_RATE = (0.008, 0.6)
LEAST_RISE = 2.5  # of the death rate, from young adults to the old
FEWEST_DEATHS = 50


def account(cube: Cube, found: LabelledData, used: LabelledData, request: Request) -> list[Note]:
    """`found` has every cell that got a role, and `used` the dimensions that tell tables apart."""
    labelling = {d.position for d in (*found.roles, *used.others) if d.place == Place.LEFT}
    given_roles = {d.position for d in cube.dimensions if d.place == Place.LEFT}
    given_roles -= {d.position for d in found.others if d.place == Place.LEFT}
    counted = np.flatnonzero(np.bincount(found.cube.columns)).tolist()
    unused = [c for c in cube.numeric_columns if c not in {*counted, *labelling, *given_roles}]
    if unused and not request.columns.keys() >= set(COUNTS):
        _refuse_absurd_rates(used, cube, unused)
    return [*_columns(cube, unused, used, request), *_titles(cube, found, used)]


def _named(cube: Cube, columns: list[int]) -> str:
    return listing(
        f"'{text}'" if (text := cube.headings.get(c)) else f"column {c}" for c in columns
    )


def _columns(cube: Cube, unused: list[int], used: LabelledData, request: Request) -> list[Note]:
    """A column that names a sex, or that `add` would have added, is missed more than a rate."""
    missed = [
        column
        for column in unused
        if take_measure(heading := cube.headings.get(column, ""))[0] is None
        and (sexes_in_title(heading) & BOTH) - set(used.sex.labels)
    ]
    notes = []
    if missed:
        remedy = "If they hold counts, say which in their headings, such as Population males."
        notes.append(warning(f"These columns are not used: {_named(cube, missed)}. {remedy}"))
    if rest := [column for column in unused if column not in missed]:
        notes.append(Note(f"Not used: {_named(cube, rest)}."))
    if cube.empty_columns:
        text = f"Empty, or holding only errors: {_named(cube, list(cube.empty_columns))}."
        notes.append(warning(f"{text} Nothing is added for them.") if request.add else Note(text))
    return notes


def _titles(cube: Cube, found: LabelledData, used: LabelledData) -> list[Note]:
    titles = [*cube.titles]
    for dimension in cube.dimensions:
        if dimension.place in (Place.TITLE, Place.SHEET):
            titles += dimension.labels
    if not any(used.sex.labels):
        titles += [label for d in found.others if d.place == Place.ABOVE for label in d.labels[:99]]
    years = [int(year) for label in used.year.labels for year in re.findall(YEAR, label)]
    notes = []
    for title in dict.fromkeys(titles):
        subject = subject_of(title)
        sexes = sexes_in_title(subject) & BOTH
        named = [*map(int, re.findall(YEAR, subject))]
        if len(sexes) == 1 and not sexes & set(used.sex.labels):
            notes.append(
                warning(f"'{title}' names a sex that the counts were not given. Check the sex.")
            )
        if named and not (years and min(named) <= max(years) and min(years) <= max(named)):
            kind = warning if len(set(years)) == 1 else Note
            notes.append(kind(f"The year in '{title}' is not used."))
    return notes if used.rounding else notes + _unapplied_units([*titles, *cube.footnotes])


def _unapplied_units(texts: list[str]) -> list[Note]:
    notes = []
    for text in dict.fromkeys(texts):
        if unit_in(text) > 1 and (len(text.split()) > 1 or len(text) > 4):
            notes.append(
                warning(
                    f"'{text[:100]}' names a unit, which is not applied. If it holds for the "
                    "counts, put it in their heading."
                )
            )
    return notes


def _refuse_absurd_rates(used: LabelledData, cube: Cube, unused: list[int]) -> None:
    """A heading only suggests what its column holds.

    With other columns at hand, the rates decide.
    """
    spans = map(read_age_label, used.age.labels)
    starts = np.array([s.start if isinstance(s, Span) else None for s in spans], float)[
        used.age.codes
    ]
    numbers = np.nan_to_num(used.numbers)
    rates = []
    sums = []
    deaths, people = (used.measure.where(name.__eq__) for name in ("deaths", "population"))
    if deaths.sum() != people.sum():
        return
    for ages in ((starts >= 20) & (starts < 50), starts >= 70):
        sums.append(numbers[deaths & ages].sum())
        rates.append(sums[-1] / (numbers[people & ages].sum() or np.nan))
    young, old = rates
    is_absurd = old < LEAST_RISE * young or not CREDIBLE_OLD_RATE[0] < old < CREDIBLE_OLD_RATE[1]
    chosen = np.unique(used.cube.columns[deaths | people]).tolist()
    is_guess = any(len(take_measure(cube.headings.get(c, ""))[1].split()) > 1 for c in chosen)
    if is_guess and is_absurd and sum(sums) > FEWEST_DEATHS and not np.isnan(rates).any():
        raise FileError(
            f"{_named(cube, chosen)} do not give credible death rates. The counts may be in "
            f"{_named(cube, unused)}. Name them with `deaths_column` and `population_column`."
        )
