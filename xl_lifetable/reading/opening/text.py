"""Delimited text: its separator and its rows."""

import csv
import re
from itertools import product

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.grid import Grid, laid_out, refuse_size

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 100_000
_MARK = "\0"


def split(text: str) -> Grid:
    """A row for each line, so that messages can name it."""
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise FileError("it is neither text nor a workbook. Save it as CSV or .xlsx.")
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    separator = _separator(text[:_SAMPLE])
    refuse_size(text.count("\n") + text.count(separator) // (8 if separator == " " else 1))
    if '" ' in text and separator != " ":
        text = re.sub(rf'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    lines, damaged = _marked(lines, separator)
    if separator == "\t" and re.match(r"\w+(,\w+)+\\\w+\t", text):
        # Eurostat's bulk files pack several columns into the first.
        lines = pc.replace_substring(lines, ",", _MARK)
    rows = pc.split_pattern(lines, _MARK)
    cells = rows.flatten().dictionary_encode()
    lengths = pc.list_value_length(rows).to_numpy()
    grid = laid_out(cells.indices.to_numpy(), lengths, cells.dictionary.to_pylist())
    return Grid(*grid, separator=separator, damaged_lines=damaged)


def _marked(lines: pa.Array, separator: str) -> tuple[pa.Array, list[int]]:
    """The lines with our own mark between their fields, and those whose quotes do not pair up.

    Only the lines with quotation marks are looked at one by one.
    """
    if separator == " ":
        marked = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r"\s+", _MARK)
    else:
        marked = pc.replace_substring(lines, separator, _MARK)
    quoted = np.flatnonzero(pc.match_substring(lines, '"').to_numpy(zero_copy_only=False)).tolist()
    if not quoted:
        return marked, []
    written = lines.to_pylist()
    result = marked.to_pylist()
    damaged = []
    done = 0
    for start in (line for line in quoted if line >= done):
        if separator == " ":
            fields = [field.strip('"') for field in re.findall(r'"[^"]*"|\S+', written[start])]
        else:
            rest = (written[at] + "\n" for at in range(start, len(written)))
            reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                fields = next(reader)
                done = start + reader.line_num
                result[start:done] = [""] * (done - start)  # A field may run over several lines.
            except csv.Error:
                fields = [field.strip('" ') for field in written[start].split(separator)]
                damaged.append(start)
        result[start] = _MARK.join(fields)
    return pa.array(result, pa.large_string()), damaged


def _separator(sample: str) -> str:
    if stated := re.match(r'"?sep=([\t;|,])', sample):
        return stated[1]
    every = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in sample.split("\n")]
    # Notes may outnumber the rows of a small table, but they seldom end in a number.
    lines = [line for line in every if re.search(r"[\t;|, ]\d[\d.,]*[\t;|, ]*$", line)]
    if len(lines) <= 2:
        lines = [line for line in every if re.search(r"\d", line)] or every
    # One that leads to numbers comes first, since a name on every line may hold another.
    likely = []
    for ending, separator in product((r"\W*\d", ""), SEPARATORS):
        found = re.compile(re.escape(separator) + ending).search
        if 2 * sum(bool(found(line)) for line in lines) > len(lines):
            likely.append(separator)
    if not likely:
        return max((one for one in SEPARATORS if one != " "), key=sample.count)
    if likely[0] == " ":
        return " "
    # A code may hold another too, such as 01|001. But the header has only the true one.
    head = "\n".join(every[: max(every.index(lines[0]), 1)])
    return next((one for one in likely if one in head and one != " "), likely[0])
