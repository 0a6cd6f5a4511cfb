"""One series of cells by age, and the counts that it holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import CENTENARIAN, regroup
from xl_lifetable.core.errors import Caution, LifeTableError
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.core.options import Options
from xl_lifetable.inputs.age_column import AgeColumn, read_age_column
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.counts import _read_series
from xl_lifetable.inputs.numbers import read_number
from xl_lifetable.inputs.values import is_blank
from xl_lifetable.reading.headings import read_year

Counted = tuple[AgeGroups, Floats]


@dataclass
class Series:
    lines: list[int] = field(default_factory=list)
    labels: list[object] = field(default_factory=list)
    cells: list[object] = field(default_factory=list)
    cohorts: list[object] = field(default_factory=list)
    mark: str | None = None

    def add(self, line: int, label: object, cell: object, cohort: object) -> None:
        self.lines.append(line)
        self.labels.append(label)
        self.cells.append(cell)
        self.cohorts.append(cohort)

    @property
    def is_lexis(self) -> bool:
        return not all(map(is_blank, self.cohorts))

    def counted(self, name: str, notes: list[str], rows: Sequence[int] | None = None) -> Counted:
        rows = range(len(self.cells)) if rows is None else rows
        if len(rows) > MAX_ROWS:
            raise LifeTableError(
                f"One table has {len(rows):,} rows; the limit is {MAX_ROWS:,}. Add a column that "
                "tells the tables apart."
            )
        cells = [self.cells[row] for row in rows]
        labels = _with_total_labelled([self.labels[row] for row in rows], cells, self.mark)
        try:
            ages = _age_column(labels)
        except LifeTableError:
            ages = read_age_column(labels, [self.lines[row] for row in rows])
        notes.extend(ages.notes)
        return ages.groups, _read_series(ages, cells, self.mark, name, "", Options(), notes)

    def from_triangles(self, year: str | None, by_age_reached: bool, notes: list[str]) -> Counted:
        """Lexis triangles added up by completed age, or by age reached, which is year - cohort."""
        if not (year or "").isdigit():
            raise LifeTableError("Deaths by cohort need a single year. Add a year column.")
        triangles: tuple[list[int], list[int]] = [], []
        for row, (label, cohort) in enumerate(zip(self.labels, self.cohorts, strict=True)):
            span, born = read_age_label(label), read_year(cohort) or ""
            ahead = 0
            if isinstance(span, Span) and span.start is not None and born.isdigit():
                ahead = int(year or 0) - int(born) - span.start
            if ahead not in (0, 1):
                raise LifeTableError(
                    f"Line {self.lines[row]}: cohort {born} is not aged {label} in {year}. Mend it."
                )
            triangles[ahead].append(row)
        (ages, lower), (upper_ages, upper) = (self.counted("deaths", notes, t) for t in triangles)
        if upper_ages.starts not in (ages.starts, ages.starts[:-1]):
            raise LifeTableError("Some ages have only one Lexis triangle. Give both, even if 0.")
        rows = np.minimum(np.arange(len(upper)) + by_age_reached, len(ages) - 1)
        return ages, lower + np.bincount(rows, upper, len(ages))


def on_shared_ages(series: Sequence[Counted], notes: list[str]) -> tuple[AgeGroups, list[Floats]]:
    """The series in the finest groups that they all allow. The lowest open age wins."""
    all_ages = [ages for ages, _ in series]
    if len({ages.starts for ages in all_ages}) == 1:
        ends = [ages.end for ages in all_ages if ages.end]
        return AgeGroups(all_ages[0].starts, max(ends, default=None)), [v for _, v in series]
    if len(firsts := {ages.starts[0] for ages in all_ages}) > 1:
        raise LifeTableError(f"Age {min(firsts)} is missing from some of the counts. Add it.")
    starts = tuple(sorted(set.intersection(*(set(ages.starts) for ages in all_ages))))
    shortest = min(all_ages, key=lambda ages: ages.starts[-1])
    if len({ages.starts[-1] for ages in all_ages}) > 1:
        # A series that just stops may have lost its oldest rows.
        doubtful = shortest.end != math.inf and starts[-1] < CENTENARIAN
        notes.append(
            (Caution if doubtful else str)(
                f"The counts end at different ages, so all are merged into {starts[-1]}+."
            )
        )
    if any(sum(age <= starts[-1] for age in ages.starts) > len(starts) for ages in all_ages):
        notes.append("The counts have different age groups, so the finer are merged to match.")
    return AgeGroups(starts, math.inf), [regroup(values, ages, starts) for ages, values in series]


def _with_total_labelled(
    labels: list[object], cells: list[object], mark: str | None
) -> tuple[object, ...]:
    """One row without an age is the total, if it is the sum of all the others."""
    blanks = [row for row, label in enumerate(labels) if is_blank(label)]
    if len(blanks) == 1:
        numbers = [n if isinstance(n := read_number(c, mark), float) else 0 for c in cells]
        if math.isclose(2 * numbers[blanks[0]], sum(numbers), rel_tol=1e-3):
            labels[blanks[0]] = "Total"
    return tuple(labels)


@lru_cache(64)
def _age_column(labels: tuple[object, ...]) -> AgeColumn:
    return read_age_column(labels)
