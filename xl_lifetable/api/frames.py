"""Many tables from one DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Unpack

import pandas as pd

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.frame_reader import INPUTS, FrameReader
from xl_lifetable.api.grouping import Groups
from xl_lifetable.api.keywords import TableOptions
from xl_lifetable.api.standards import assign_standards, pair_sexes, read_standards
from xl_lifetable.api.table_key import TableKey
from xl_lifetable.core.errors import LifeTableError, about, listing
from xl_lifetable.core.notes import texts
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import find_method


def life_tables(
    frame: pd.DataFrame,
    by: str | Sequence[str] = (),
    method: str = "standard",
    sex: str | None = None,
    errors: Literal["raise", "skip"] = "raise",
    **options: Unpack[TableOptions],
) -> pd.DataFrame:
    """A life table for each group of rows in a DataFrame, one below the other.

    Parameters
    ----------
    frame : DataFrame
        The columns age, deaths and population. It may have sex, and any option that is one number,
        such as a0 or births.
    by : str or list of str, optional
        The columns that tell the tables apart. A frame from `read` knows its own.
    method : str
        As in `life_table`. Default: "standard".
    sex : {"total", "male", "female"}, optional
        The sex of every table, if the frame has no such column.
    errors : {"raise", "skip"}
        With "skip", a table that fails is left out, and the others are still made.
    **options
        As in `life_table`. For topals, `standard` is a DataFrame of age and mx, or the rates
        from age 0.

    Returns
    -------
    DataFrame
        The `by` columns, then those of the tables. `attrs["notes"]`, `attrs["warnings"]` and
        `attrs["errors"]` have each table's messages, under its key.

    Notes
    -----
    Each table is also compared with the nearby years and with the other sex.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = [0, 1, 15, 45, 65, 85]  # synthetic counts
    >>> deaths = [40, 25, 300, 1200, 4500, 3000]
    >>> population = [10_000, 150_000, 380_000, 260_000, 160_000, 20_000]
    >>> import pandas as pd
    >>> counts = pd.DataFrame({"age": ages, "deaths": deaths, "population": population})
    >>> later = counts.assign(year=2024, deaths=counts.deaths - 9)
    >>> frame = pd.concat([counts.assign(year=2023), later])
    >>> lt.life_tables(frame, by="year").query("age == 0")["ex"].round(2).tolist()
    [80.59, 80.8]
    """
    by = [by] if isinstance(by, str) else list(by)
    by = by or [name for name in frame.attrs.get("by", ()) if name in frame]
    if missing := [name for name in (*INPUTS, *by) if name not in frame]:
        raise LifeTableError(f"The frame has no column {listing(missing)}. Add or rename it.")
    if frame.empty or errors not in ("raise", "skip"):
        raise LifeTableError("Give a frame with rows in it, and errors='raise' or errors='skip'.")
    batch = calculated_batch(frame, by, method, sex, dict(options))

    failures = {key: str(cause) for key, cause in _keyed(batch, batch.failures).items()}
    named = [about(", ".join(map(str, key)), cause) for key, cause in failures.items()]
    if not batch.made or (failures and errors == "raise"):
        raise LifeTableError(listing(named, most=5) or f"The frame has no rows for the sex {sex}.")
    if failures:
        warnings.warn(f"Tables were left out. {listing(named, most=5)}", stacklevel=2)
    result = _long_frame(batch)
    result.attrs.update(_messages(batch, failures), errors=failures)
    return result


def _keyed(batch: Batch, values: Mapping[int, Any]) -> dict[TableKey, Any]:
    tables = sorted(table for table, value in values.items() if value)
    return dict(zip(map(TableKey, batch.names(tables)), (values[t] for t in tables), strict=True))


def _messages(batch: Batch, failures: Mapping[TableKey, str]) -> dict[str, Any]:
    """The notes and warnings of the tables that were made. Python's own warning points to them."""
    records = {key: own for key, own in _keyed(batch, batch.notes).items() if key not in failures}
    notes = {key: texts(table_notes) for key, table_notes in records.items()}
    warned = {key: found for key in records if (found := texts(records[key], "warning"))}
    if warned:
        first = next(iter(warned.values()))[0]
        text = f"{len(warned)} table(s) have warnings: see attrs['notes']. The first: {first}"
        warnings.warn(text, stacklevel=3)
    return {"notes": notes, "warnings": warned}


def _long_frame(batch: Batch) -> pd.DataFrame:
    owners, columns = batch.rows()
    data: dict[Any, Any] = {name: batch.keys[name].array.take(owners) for name in batch.keys}
    data |= {key: column.astype(int) if key == "age" else column for key, column in columns.items()}
    return pd.DataFrame(data, copy=False)


def calculated_batch(
    frame: pd.DataFrame, by: list[str], name: str, sex: str | None, options: dict[str, Any]
) -> Batch:
    method = find_method(name)
    standard = options.pop("standard", None) if method.needs_standard else None
    selects_sex = method.needs_both_sexes and "sex" in frame and (sex or "sex" not in by)
    groups = Groups.of(frame, [*by, "sex"] if selects_sex and "sex" not in by else by)
    batch = Batch(method, method.read_options(options.items()), groups.heads)
    FrameReader(frame, groups, batch, None if selects_sex else sex, options).read()
    if method.needs_both_sexes and "sex" in frame:
        present = {stack.sex for stack in batch.stacks}
        wanted = present.pop() if len(present) == 1 and not sex else read_sex(sex)
        batch.keys = batch.keys.astype({"sex": object})
        pair_sexes(batch, wanted if selects_sex else None)
        batch.keys = batch.keys[by]
    if method.needs_standard:
        if standard is not None and not isinstance(standard, pd.DataFrame):
            standard = pd.DataFrame({"age": range(len(standard)), "mx": list(standard)})
        assign_standards(batch, None if standard is None else read_standards(standard))
    batch.calculate()
    return batch
