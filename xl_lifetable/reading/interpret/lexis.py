"""Deaths by age and year of birth."""

from dataclasses import replace

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.reading.cube import Dimension, combinations
from xl_lifetable.reading.interpret.labelled_data import LabelledData


def add_triangles(meaning: LabelledData, by_age_reached: bool) -> LabelledData:
    """By completed age, or by the age reached during the year, which is year - cohort."""
    if meaning.cohort is None:
        return meaning
    age = meaning.age
    cohort = meaning.cohort
    if not all(label.isdecimal() for label in meaning.year.labels):
        raise FileError("deaths by cohort need single years. Add a year column.")
    spans = [
        span if isinstance(span := read_age_label(label), Span) else Span(None)
        for label in age.labels
    ]
    starts = np.array([span.start for span in spans], dtype=float)
    is_open = np.array([span.end == np.inf for span in spans])[age.codes]
    ahead = _as_numbers(meaning.year) - _as_numbers(cohort) - starts[age.codes]
    if (impossible := ((ahead < 0) | (ahead > 1)) & ~is_open).any():
        at = int(impossible.argmax())
        raise FileError(
            f"in line {meaning.cube.lines[at]}, cohort {cohort.labels[cohort.codes[at]]} is not "
            f"aged {age.labels[age.codes[at]]} in that year. Correct it."
        )
    whole = replace(meaning, cohort=None)
    squares = combinations([*whole.roles, *whole.others], len(whole))
    is_inner = starts[age.codes] < np.nanmax(starts)
    if (lone := (np.bincount(squares)[squares] != 2) & is_inner).any():
        raise FileError(
            f"the age in line {meaning.cube.lines[lone.argmax()]} does not have its two Lexis "
            "triangles. Give both, even if 0."
        )
    if by_age_reached:
        older = np.array(
            [next(iter(np.flatnonzero(starts == x + 1)), i) for i, x in enumerate(starts)]
        )
        whole = replace(
            whole, age=replace(age, codes=np.where(ahead == 1, older[age.codes], age.codes))
        )
    return whole.summed()


def _as_numbers(years: Dimension) -> Floats:
    numbers = np.array([label if label.isdecimal() else "nan" for label in years.labels], float)
    return numbers[years.codes]
