"""Tables as CSV: UTF-8, unrounded, with the identifying columns first."""

import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.columns import OPEN, Columns

ROWS_AT_ONCE = 50_000
CSV_STYLES = {"standard": (",", "."), "european": (";", ",")}  # The separator and the decimal mark.


def write_csv(
    file: BinaryIO,
    keys: pd.DataFrame,
    owners: Ints,
    columns: Columns,
    header: bool = True,
    style: str = "standard",
) -> None:
    """Row i belongs to the table that row `owners[i]` of `keys` names. Whole columns at a time."""
    separator, mark = CSV_STYLES[style]
    if header:
        file.write(f"{csv_line((*keys, *columns), separator)}\n".encode())
    names = pa.array([csv_line(row, separator) for row in keys.to_numpy(object).tolist()])
    for start in range(0, len(owners), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        fields = [names.take(owners[rows])] if len(keys.columns) else []
        parts = [column[rows] for column in columns.values()]
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            fields += pool.map(lambda column: _texts(column, mark), parts)
        lines = pc.binary_join_element_wise(*fields, separator)
        whole = pa.ListArray.from_arrays([0, len(lines)], lines)
        file.write(pc.binary_join(whole, "\n")[0].as_buffer())
        file.write(b"\n")


def csv_line(cells: Iterable[object], separator: str = ",") -> str:
    return separator.join(_field(cell, separator) for cell in cells)


def _texts(values: Floats, mark: str) -> pa.Array:
    """The shortest digits that give the same number back."""
    texts = pc.cast(pa.array(values), pa.string())
    if not np.isfinite(values).all():
        texts = pc.if_else(np.isnan(values), "", pc.if_else(np.isinf(values), OPEN, texts))
    return texts if mark == "." else pc.replace_substring(texts, ".", mark)


def _field(text: object, separator: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    text = str(text)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+]?[\d.]*", text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(rf'["{separator}\r\n]', text) else text
