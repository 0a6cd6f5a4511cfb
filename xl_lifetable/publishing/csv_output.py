"""Tables as CSV: UTF-8, unrounded, with the identifying columns first."""

import csv
import re
from collections.abc import Iterable
from typing import TextIO

from xl_lifetable.publishing.identity import Identified


def write_csv(stream: TextIO, tables: Iterable[Identified]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    for number, (identity, table) in enumerate(tables):
        if number == 0 and table.header:
            writer.writerow([*map(_inert, identity), *table.shown])
        keys = [_inert(value) for value in identity.values()]
        writer.writerows([*keys, *(str(v).removesuffix(".0") for v in row)] for row in table.rows())


def _inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    runs = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+]?[\d.]*", text)
    return f"'{text}" if runs else text
