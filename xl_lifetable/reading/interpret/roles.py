"""Which dimension is what: by its labels first, and by its name second."""

from dataclasses import replace

import numpy as np

from xl_lifetable.core.arrays import Mask
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.interpret.age_role import take_age
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.interpret.measure_role import take_measure_role
from xl_lifetable.reading.interpret.sex_labels import read_sexes
from xl_lifetable.reading.interpret.sex_role import take_sex
from xl_lifetable.reading.interpret.time_role import take_cohort, take_year
from xl_lifetable.reading.interpret.titles import with_titles
from xl_lifetable.reading.interpret.unassigned import UnassignedDimensions
from xl_lifetable.reading.request import RECORDS_HINT, Request
from xl_lifetable.reading.unpivot.block import NoDataError
from xl_lifetable.reading.unpivot.columns import named_columns


def find_roles(cube: Cube, request: Request, notes: list[Note]) -> LabelledData:
    """Each role takes a dimension, or its part of one such as `Deaths males 2019`."""
    meanings = {plain(text): meaning for text, meaning in request.label}
    cube = replace(
        cube, dimensions=[_as_meant(d, meanings) for d in cube.dimensions if any(d.labels)]
    )
    if (skipped := _skipped(cube.dimensions, len(cube))).any() and not skipped.all():
        cube = cube.kept(~skipped)
    pool = UnassignedDimensions(
        list(cube.dimensions), len(cube), named_columns(cube.headings, request, first=1)
    )
    measure = take_measure_role(pool, cube, request)
    cohort = take_cohort(pool)
    year, day, dated = take_year(pool, measure, cube)
    sex = take_sex(pool, measure)
    age = take_age(pool, notes)
    if not any(measure.labels):
        raise NoDataError(_no_counts(cube, request), 5)
    meaning = LabelledData(
        replace(cube, dimensions=[]), measure, age, year, day, sex, cohort, pool.dimensions
    )
    wanted = measure.where(bool) & dated & (not skipped.all())
    if not wanted.any():
        raise NoDataError("it has no counts by age.", 5)
    return with_titles(read_sexes(meaning.kept(wanted), notes), request, notes)


def _no_counts(cube: Cube, request: Request) -> str:
    seen = listing(filter(None, cube.headings.values()), 12)
    if request.is_life_table:
        return f"no column of a life table, such as qx or ex, was found among: {seen}."
    return (
        f"no column of {request.holds or 'deaths or population'} was found among: {seen}. Name it "
        "with `deaths_column` or `population_column`. If the file holds one of them only, say so: "
        "read takes `holds`, and table takes the other with `population`. " + RECORDS_HINT
    )


def _as_meant(dimension: Dimension, meanings: dict[str, str]) -> Dimension:
    if not meanings or dimension.place == Place.TITLE:
        return dimension
    return dimension.relabelled(lambda label: meanings.get(plain(label), label))


def _skipped(dimensions: list[Dimension], size: int) -> Mask:
    """The cells under a label that `label TEXT=skip` leaves out."""
    cells = np.zeros(size, dtype=bool)
    for dimension in dimensions:
        if "skip" in dimension.labels:
            cells |= dimension.where(lambda label: label == "skip")
    return cells
