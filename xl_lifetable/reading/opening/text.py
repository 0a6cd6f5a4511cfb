"""Delimited text: its separator and its rows."""

import csv
import re
from collections.abc import Iterator

from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.grid import Grid, refuse_size

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 100_000


def split(text: str) -> Grid:
    """A row for each line, so that messages can name it."""
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise FileError("it is neither text nor a workbook. Save it as CSV or .xlsx.")
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    separator = _separator(text[:_SAMPLE])
    refuse_size(text.count("\n") + (text.count(separator) if separator != " " else 0))
    if '" ' in text and separator != " ":
        text = re.sub(rf'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    lines, damaged = text.split("\n"), list[int]()
    rows: Iterator[list[str]] = _rows(lines, separator, damaged)
    if separator == " ":
        rows = ([f.strip('"') for f in re.findall(r'"[^"]*"|\S+', line)] for line in lines)
    elif separator == "\t" and re.match(r"\w+(,\w+)+\\\w+\t", text):
        # Eurostat's bulk files pack several columns into the first.
        rows = ([*row[0].split(","), *row[1:]] if row else row for row in rows)
    return Grid.of(rows, separator=separator, damaged_lines=damaged)


def _rows(lines: list[str], separator: str, damaged: list[int]) -> Iterator[list[str]]:
    """A line whose quotation marks do not pair up is split without regard to them, and noted."""
    done = 0
    while done < len(lines):
        start, rest = done, (lines[at] + "\n" for at in range(done, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield row
                done += 1
                while done < start + reader.line_num:  # A field ran over several lines.
                    yield []
                    done += 1
        except csv.Error:
            damaged.append(done)
            yield [field.strip('" ') for field in lines[done].split(separator)]
            done += 1


def _separator(sample: str) -> str:
    if stated := re.match(r'"?sep=([\t;|,])', sample):
        return stated[1]
    lines = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in sample.split("\n")]
    # Notes may outnumber the rows of a small table, but they seldom end in a number.
    counted = [line for line in lines if re.search(r"[\t;|, ]\d[\d.,]*[\t;|, ]*$", line)]
    lines = counted if len(counted) > 2 else [x for x in lines if re.search(r"\d", x)] or lines
    for separator in SEPARATORS:
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return max(SEPARATORS, key=lambda separator: sample.count(separator) * (separator != " "))
