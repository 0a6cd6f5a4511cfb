"""Writing one period's data into a template's named inputs."""

import math
from collections.abc import Mapping, Sequence

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, Sex
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.values import as_text
from xl_lifetable.publishing.names import STALE_NAME, STALE_SEX
from xl_lifetable.steps.single_years import LAST_AGE
from xl_lifetable.workbooks.filling import Filling, demand_the_years_figures, fitted_to_the_workbook
from xl_lifetable.workbooks.inputs import Input, holds_formula
from xl_lifetable.workbooks.readers import Readers
from xl_lifetable.workbooks.sheet import Value
from xl_lifetable.workbooks.workbook import Workbook

# These belong to the old data, so they must not outlive it. Other options are settings.
DATA_KEYS = ("ages", "deaths", "population", "year", "area", "sex", "births", "q0", "q1")
DATA_BY_AGE = ("deaths", "population", "healthy", "survey_size", "causes")


def fill(
    book: Workbook, inputs: Sequence[Input], fillings: Mapping[Sex, Filling]
) -> list[Note | str]:
    """Gives notes on what was added up, cleared, kept or left out."""
    notes = list[Note | str]()
    fillings = _sexes_with_a_place(inputs, fillings, notes)
    demand_the_years_figures(book, inputs, fillings)
    readers = Readers(book)
    notes += readers.check(inputs, fillings)
    fixed = readers.fixed_ages(inputs)
    fillings = {
        sex: fitted_to_the_workbook(book, inputs, fixed, sex, one, notes)
        for sex, one in fillings.items()
    }
    ages = next(target for target in inputs if target.key == "ages")
    across = ages.area.height == 1 < ages.area.width
    cleared, kept, stale = [], [], _to_update_by_hand(book, inputs, fillings)
    for target in inputs:
        if target.key == "ages" and target.name in fixed:
            continue
        contents = [
            _content(target.key, sex, f) for sex, f in fillings.items() if target.sex in (None, sex)
        ]
        if any(content != contents[0] for content in contents):
            raise LifeTableError(
                f"{target.name} is used for both sexes, but their {target.key} differ. Fill one "
                f"sex with --sex, or give the workbook {target.name}_male and {target.name}_female."
            )
        content = contents[0] if contents else []
        is_data = target.key in DATA_KEYS or target.key.startswith(DATA_BY_AGE)
        is_data &= not (book.is_adopted and target.key == "area")  # It stays the office's own.
        if not content and not is_data:
            if contents and target.key in MEANINGS:
                kept += [f"{target.key}={as_text(value)}" for value in target.values]
            continue
        if place := holds_formula(book, target):
            if not content or book.is_adopted:
                continue
            raise LifeTableError(
                f"{target.name} has a formula at {place}. Point it at input cells."
            )
        if not content and target.values:
            cleared.append(target.name)
        target.write(content, across)
    if cleared:
        notes.append(f"Cleared, since the new data has nothing for them: {listing(cleared)}.")
    if kept:
        notes.append(f"The workbook's own settings apply: {listing(dict.fromkeys(kept))}.")
    if stale:
        notes.append(warning(f"Update these by hand: {' '.join(stale)}"))
    return notes


def _to_update_by_hand(
    book: Workbook, inputs: Sequence[Input], fillings: Mapping[Sex, Filling]
) -> list[str]:
    held = {as_text(value) for target in inputs if target.key == "sex" for value in target.values}
    is_same_sex = held == set(fillings)
    return [t for t in book.texts_at(STALE_NAME) if not (is_same_sex and t.startswith(STALE_SEX))]


def _sexes_with_a_place(
    inputs: Sequence[Input], fillings: Mapping[Sex, Filling], notes: list[Note | str]
) -> dict[Sex, Filling]:
    def lacks(sex: str) -> list[str]:
        present = {target.key for target in inputs if target.sex in (None, sex)}
        return [f"lt_in_{key}" for key in ("ages", "deaths", "population") if key not in present]

    placed = {sex: filling for sex, filling in fillings.items() if not lacks(sex)}
    if not placed:
        if sexes := [sex for sex in ("male", "female", "total") if not lacks(sex)]:
            raise LifeTableError(
                f"The workbook has inputs for {' and '.join(sexes)}, but the data is for "
                f"{' and '.join(fillings)}. State the sex with --sex."
            )
        raise LifeTableError(
            f"The workbook lacks the names {listing(lacks(next(iter(fillings))))}. Define them."
        )
    if unplaced := fillings.keys() - placed.keys():
        notes.append(f"The workbook has no inputs for {listing(sorted(unplaced))}: left out.")
    return placed


def _content(key: str, sex: Sex, filling: Filling) -> list[list[Value]]:
    """The columns for one input; none if the data has nothing for it."""
    if key == "ages":
        return [age_cells(filling.years[0].ages)]
    if key == "deaths":
        return [year.deaths.tolist() for year in filling.years]
    if key == "population":
        columns = [year.population.tolist() for year in filling.years]
        return columns[:1] if all(column == columns[0] for column in columns) else columns
    value = sex if key == "sex" else filling.values.get(key)
    return [] if value is None else [[value]]


def age_cells(ages: AgeGroups) -> list[Value]:
    """Numbers, which other formulas can look up, unless only labels say what is meant."""
    cells: list[Value] = list(ages.x.tolist())
    try:
        read_age_column(cells)
    except LifeTableError:
        return list(ages.labels)
    if ages.end == math.inf and ages.is_single and ages.starts[-1] < LAST_AGE:
        cells[-1] = ages.labels[-1]
    ends_in_a_closed_group = ages.is_closed and ages.closed_widths[-1] > 1
    return list(ages.labels) if ends_in_a_closed_group else cells
