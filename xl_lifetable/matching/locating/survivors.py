"""The last resort: tables that print nothing but their survivors."""

from collections.abc import Iterator

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.matching.locating.age_runs import FEWEST_ROWS, Frame, age_runs, label_span
from xl_lifetable.matching.locating.labels import sex_of
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.matching.sheets import Sheet

RADIXES = (1000, 10_000, 100_000, 1_000_000)


def survivors_alone(sheet: Sheet) -> Iterator[Published]:
    """Each column has its own last age, so each takes only the rows in which it has a number."""
    for run in (run for run in age_runs(sheet) if run.starts[0] == 0):
        top = run.rows[0]
        labels = sheet.grid.values[sheet.grid.codes[:, run.column]]
        starts, ends = np.array([label_span(label) for label in labels[top:].tolist()]).T
        size = int(np.append(starts < 0, True).argmax())
        for column in np.flatnonzero(np.isin(sheet.numbers[top], RADIXES)).tolist():
            own = np.flatnonzero(sheet.numbers[top : top + size, column] > 0)
            own = own[: int(np.append(np.diff(starts[own]) <= 0, True).argmax()) + 1]
            lx = sheet.numbers[top + own, column]
            if len(own) >= FEWEST_ROWS and (np.diff(lx) <= 0).mean() > 0.8 and lx[-1] < 0.8 * lx[0]:
                end = ends[own[-1]]
                ages = AgeGroups(tuple(starts[own].astype(int).tolist()), end if end > 0 else None)
                yield _table(Frame(sheet, ages, run.column, top + own, own * 0), column)


def _table(frame: Frame, column: int) -> Published:
    headings = [*frame.texts_above(column), frame.sheet.name]
    year = next((str(period) for text in headings if (period := period_of(text))), "")
    sex = next(filter(None, map(sex_of, headings)), "")
    lx = Printed(frame.values[:, column], frame.half[:, column], 1, frame.shifts + column)
    return Published(frame.ages, {"lx": lx}, year, sex, (), frame.sheet, frame.rows)
