"""Corrections for deaths that are not registered: the options `completeness` and `q5`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options

CHILDHOOD_ENDS = 5


def with_all_deaths(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Counts:
    if options.completeness is None or options.completeness == 1:
        return counts
    said = [Note(f"The deaths are divided by a completeness of {options.completeness:.4g}.")]
    is_infancy_measured = isinstance(options.q0, float) or counts.ages.starts[:2] != (0, 1)
    if counts.ages.starts[0] < CHILDHOOD_ENDS and (options.q5 is None or not is_infancy_measured):
        said.append(
            warning(
                "The completeness is taken to hold below age 5 too, but children's deaths are "
                "often registered less. Give q0 and q5 from a survey, or publish e5 and not e0."
            )
        )
    for table_notes in notes:
        table_notes += said
    return replace(counts, deaths=counts.deaths / options.completeness)


def childhood_qx(ages: AgeGroups, qx: Floats, q5: float, is_q0_measured: bool) -> Floats:
    """The rows below age 5 of a stack, so that together they give `q5`."""
    if ages.starts[0] != 0 or CHILDHOOD_ENDS not in ages.starts:
        raise LifeTableError("q5 needs rows that start at ages 0 and 5. Add them, or remove q5.")
    rows = ages.starts.index(CHILDHOOD_ENDS)
    if rows == 1:
        return np.full((len(qx), 1), q5)
    hazards = -np.log1p(-qx[:, :rows])
    q0 = qx[:, :1]
    if not is_q0_measured:
        observed = -np.expm1(-hazards.sum(axis=1, keepdims=True))
        if not observed.all():
            raise LifeTableError("There are no deaths below age 5 to share q5 out by. Give q0 too.")
        q0 = q5 * (q0 / observed)
    if (q0 > q5).any():
        raise LifeTableError(
            f"q5={q5:g} is below q0 ({q0.max():g}), but it includes the infants. Give the "
            "probability of dying between birth and age 5."
        )
    later = hazards[:, 1:]
    later = np.where(later.any(axis=1, keepdims=True), later, ages.widths[1:rows])
    shares = later / later.sum(axis=1, keepdims=True)
    return np.hstack([q0, -np.expm1(shares * (np.log1p(-q5) - np.log1p(-q0)))])
