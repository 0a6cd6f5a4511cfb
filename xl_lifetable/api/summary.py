"""A whole series in a few columns: e0, e65 and a status for each table."""

from collections.abc import Sequence, Set
from itertools import chain
from typing import Any, Unpack

import numpy as np
import pandas as pd

from xl_lifetable.analysis import standardised as rates
from xl_lifetable.api.batch import Batch
from xl_lifetable.api.frame_reader import INPUTS
from xl_lifetable.api.frames import calculated_batch
from xl_lifetable.api.keywords import TableOptions
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import status
from xl_lifetable.core.options import NUMBER_OPTIONS
from xl_lifetable.reading.labels import roles_in, take_measure
from xl_lifetable.xlsx.values import ERROR_CODES, as_text, is_blank

SUMMARY_AGES = (0, 65)
_ROLES = (*INPUTS, "sex")
FEWEST_ROWS = 2  # of a table, on average. A column that leaves fewer is no key.


def summary(
    frame: pd.DataFrame,
    by: str | Sequence[str] | None = None,
    method: str = "standard",
    sex: str | None = None,
    standardised: str | None = None,
    **options: Unpack[TableOptions],
) -> pd.DataFrame:
    """e0, e65 and a status for each year, sex and area in a long table of counts.

    Parameters
    ----------
    frame : DataFrame
        The columns age, deaths and population, and any keys, such as year, sex and area.
    by : str or list of str, optional
        The keys. Default: every other column, except options such as a0 and births.
    method : str
        As in `life_table`.
    sex : {"total", "male", "female"}, optional
        The sex of every table, if the frame has no such column.
    standardised : {"esp2013", "who", "us2000"}, optional
        Adds the column `standardised`: the death rate per 100,000 in that standard population.
    **options
        As in `life_table`. With `confidence`, each figure gets its confidence interval.

    Returns
    -------
    DataFrame
        A row for each table: its keys, `e0`, `e65` and `status`. The status starts with OK, WARNING
        or ERROR. A table that fails has no figures, and does not stop the rest.

    Notes
    -----
    Each table is also compared with the nearby years and with the other sex.

    Examples
    --------
    >>> import pandas as pd, xl_lifetable as lt
    >>> rows = [(1, 12, 40_000), *((5 * row, 15 * 1.4**row, 50_000) for row in range(1, 20))]
    >>> counts = pd.DataFrame([(0, 60, 10_000), *rows], columns=["age", "deaths", "population"])
    >>> synthetic = pd.concat([counts.assign(year=2023), counts.assign(year=2024)])
    >>> lt.summary(synthetic)["e65"].round(1).tolist()
    [18.3, 18.3]
    """
    names = _names_by_role(list(frame.columns))
    frame = frame.rename(columns=names)
    keys = [names.get(key, key) for key in ([by] if isinstance(by, str) else by or ())]
    if by is None:
        keys = [key for key in frame if key not in (*INPUTS, *NUMBER_OPTIONS, "ax")]
    if missing := [name for name in (*INPUTS, *keys) if name not in frame]:
        raise LifeTableError(
            f"The data has no column {listing(missing)}. Include the row of headings."
        )
    if frame.empty:
        raise LifeTableError("The data has no rows below its headings. Select the counts too.")
    _refuse_false_keys(frame, keys)
    batch = calculated_batch(frame, keys, method, sex, dict(options))
    statuses = [status(batch.notes.get(table, ())) for table in range(len(batch.keys))]
    for table, failure in batch.failures.items():
        statuses[table] = f"ERROR: {failure}"
    figures = _figures(batch) | (_standardised(batch, standardised) if standardised else {})
    result = batch.keys.reset_index(drop=True).assign(**figures, status=statuses)
    return result.rename(columns={role: name for name, role in names.items()})


def frame_of_block(block: Sequence[Sequence[object]]) -> pd.DataFrame:
    """The first row that is not empty has the headings. Empty rows are left out."""
    top = next((row for row, cells in enumerate(block) if not all(map(is_blank, cells))), 0)
    headings = [as_text(cell) for cell in block[top]]
    cells = np.fromiter(chain.from_iterable(block), object).reshape(len(block), -1)[top + 1 :]
    if len(set(named := list(filter(None, headings)))) < len(named):
        raise LifeTableError("Two columns have the same heading. Rename one, or leave it out.")
    doubtful = np.flatnonzero(~cells[:, -1].astype(bool))
    empty = doubtful[pd.DataFrame(cells[doubtful]).isin(["", None]).all(axis=1)]
    cells = np.delete(cells, empty, axis=0) if len(empty) else cells
    for column, heading in enumerate(headings):
        if not heading and not all(map(is_blank, cells[:, column])):
            raise LifeTableError(f"Column {column + 1} of the data has no heading. Give it one.")
    columns = {heading: cells[:, column] for column, heading in enumerate(headings) if heading}
    rows = np.delete(np.arange(top + 2, len(block) + 1), empty)
    return pd.DataFrame(columns, index=rows, dtype=object, copy=False).infer_objects()


def _names_by_role(headings: list[Any]) -> dict[Any, Any]:
    """Our name for each heading that means age, deaths, population or sex, in any language."""
    names: dict[Any, Any] = {
        h: str(h).lower() for h in headings if str(h).lower() in (*_ROLES, *NUMBER_OPTIONS)
    }
    for role in _ROLES:
        found = [h for h in headings if h not in names and _role_of(str(h)) == {role}]
        if role not in names.values() and len(found) == 1:
            names[found[0]] = role
    return names


def _role_of(heading: str) -> Set[str | None]:
    measure = take_measure(heading)[0]
    return {measure} if measure in INPUTS else roles_in(heading)


def _refuse_false_keys(frame: pd.DataFrame, keys: Sequence[str]) -> None:
    for key in keys:
        values = frame[key].unique()
        # Its row would be missing from a table that still looks whole.
        if error := next((value for value in values if str(value) in ERROR_CODES), None):
            raise LifeTableError(
                f"The column '{key}' has the error {error} in row "
                f"{(frame[key] == error).idxmax()}. Correct that cell."
            )
        if frame[key].dtype.kind == "f" and len(values) > max(len(frame) / FEWEST_ROWS, 2):
            raise LifeTableError(
                f"The column '{key}' has another value in most rows, so it cannot be a key such as "
                "year or area. Leave it out."
            )


def _standardised(batch: Batch, standard: str) -> dict[str, Any]:
    """Of the counts that each table shows, corrected as it is."""
    found = np.full((3, len(batch.keys)), np.nan)
    for tables, columns in batch.made:
        for row, table in enumerate(tables):
            own = {
                key: columns[key][row][~np.isnan(columns["lx"][row])]
                for key in ("age", "n", *INPUTS[1:])
            }
            deaths = own["deaths"]
            counts = Counts(AgeGroups.of_rows(own["age"], own["n"]), deaths, own["population"])
            rate = rates.standardised(
                *rates.with_standard(counts, standard, []), batch.options.confidence, []
            )
            found[:, table] = np.concatenate(list(rate.values())) / (
                batch.options.completeness or 1
            )
    keys = ("standardised", "standardised_lower", "standardised_upper")
    return dict(zip(keys if batch.options.confidence else keys[:1], found, strict=False))


def _figures(batch: Batch) -> dict[str, Any]:
    keys = ("ex", "ex_lower", "ex_upper") if batch.options.confidence else ("ex",)
    figures = {}
    for age in SUMMARY_AGES:
        for key in keys:
            values = figures[f"e{age}{key[2:]}"] = np.full(len(batch.keys), np.nan)
            for tables, columns in batch.made:
                for row in np.flatnonzero(columns["age"][0] == age):
                    values[tables] = columns[key][:, row]
    return figures
