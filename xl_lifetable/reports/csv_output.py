"""Tables as CSV: UTF-8, unrounded, with the identifying columns first."""

import re
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.columns import OPEN, Columns

ROWS_AT_ONCE = 50_000


def write_csv(
    file: BinaryIO, keys: pd.DataFrame, owners: Ints, columns: Columns, header: bool = True
) -> None:
    """Row i belongs to the table that row `owners[i]` of `keys` names. Whole columns at a time."""
    if header:
        file.write((",".join(map(_field, (*keys, *columns))) + "\n").encode())
    names = pa.array([",".join(map(_field, row)) for row in keys.to_numpy(object).tolist()])
    for start in range(0, len(owners), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        fields = [names.take(owners[rows])] if len(keys.columns) else []
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            fields += pool.map(_texts, [column[rows] for column in columns.values()])
        lines = pc.binary_join_element_wise(*fields, ",")
        whole = pa.ListArray.from_arrays([0, len(lines)], lines)
        file.write(pc.binary_join(whole, "\n")[0].as_buffer())
        file.write(b"\n")


def _texts(values: Floats) -> pa.Array:
    """The shortest digits that give the same number back."""
    texts = pc.cast(pa.array(values), pa.string())
    if not np.isfinite(values).all():
        texts = pc.if_else(np.isnan(values), "", pc.if_else(np.isinf(values), OPEN, texts))
    return texts


def _field(text: object) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    text = str(text)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+]?[\d.]*", text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text
