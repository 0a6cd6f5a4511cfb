"""Delimited text: its separator and its rows."""

import csv
import io
import re

from xl_lifetable.files.disk import FileError

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 100_000


def split(text: str) -> tuple[list[list[str]], str]:
    """A row for each line, and the separator."""
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise FileError("it is not a text file or an .xlsx workbook. Save it as one of those.")
    text = re.sub(r"\r+\n?", "\n", text)
    separator = _separator(text[:_SAMPLE])
    if separator == " ":
        fields = (re.findall(r'"[^"]*"|\S+', line) for line in text.split("\n"))
        return [[field.strip('"') for field in row] for row in fields], separator
    text = re.sub(rf'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([_unwrapped(field.strip()) for field in row])
            rows.extend([] for _ in range(reader.line_num - len(rows)))
    except csv.Error:
        raise FileError(
            f"the quotation marks in line {len(rows) + 1} do not pair up. Mend them."
        ) from None
    # Eurostat's bulk files pack several columns into the first.
    if separator == "\t" and rows[0] and re.fullmatch(r"\w+(,\w+)+\\\w+", rows[0][0]):
        rows = [[*row[0].split(","), *row[1:]] if row else row for row in rows]
    return rows, separator


def _separator(sample: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line).strip(" ") for line in sample.split("\n")]
    lines = [line for line in lines if any(c.isdigit() for c in line)] or lines
    for separator in SEPARATORS:
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return max(SEPARATORS, key=lambda separator: sample.count(separator) * (separator != " "))


def _unwrapped(field: str) -> str:
    """Exports write ="1-4" to stop a spreadsheet from making a date of it."""
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field
