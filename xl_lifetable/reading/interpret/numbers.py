"""The cells as numbers. Each distinct cell is read once, and the plain ones all together."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import listing
from xl_lifetable.core.limits import MAX_NUMBER
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.numbers import Unreadable, column_marks, flag_of, is_dash, read_number
from xl_lifetable.reading.grid import PLAIN_NUMBER, Values
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.request import Request

SAMPLE = 3000


def read_numbers(meaning: LabelledData, request: Request, notes: list[Note]) -> LabelledData:
    """Each measure's cells together decide what `1,234` means."""
    cube = meaning.cube
    measure = meaning.measure
    cells_of = [measure.codes == code for code in range(len(measure.labels))]
    distinct = [np.flatnonzero(np.bincount(cube.cells[cells])) for cells in cells_of]
    samples = [cube.values[codes[:: len(codes) // SAMPLE + 1]].tolist() for codes in distinct]
    marks = [request.decimal or mark or cube.decimal_mark for mark in column_marks(samples)]
    if "," in marks:
        notes.append(Note("The decimal mark is a comma."))
    numbers = np.empty(len(cube))
    faults = dict[int, Unreadable]()
    for name, cells, codes, mark in zip(measure.labels, cells_of, distinct, marks, strict=True):
        read = np.full(len(cube.values), np.nan)
        read[codes] = _plain(cube.values[codes], mark)
        odd = codes[np.isnan(read[codes])].tolist()
        for code in odd:
            number = 0.0 if is_dash(cube.values[code]) else read_number(cube.values[code], mark)
            if not isinstance(number, Unreadable) and number < 0:
                number = Unreadable(f"is negative ({number:g}). Correct it", "wrong")
            if not isinstance(number, Unreadable):
                read[code] = number
            elif number.code == "ambiguous":
                faults[code] = replace(number, reason=f"{number.reason}, or give `decimal`")
            else:
                faults[code] = number
        if any(is_dash(cube.values[code]) for code in odd):
            notes.append(Note(f"A dash in the {name} is read as 0."))
        if flags := sorted({flag_of(cube.values[code]) for code in odd} - {""}):
            notes.append(
                Note(f"Flags after the numbers in the {name} are ignored: {listing(flags)}.")
            )
        numbers[cells] = read[cube.cells[cells]]
    return replace(meaning, numbers=numbers, faults=faults)


def _plain(values: Values, mark: str | None) -> Floats:
    """A workbook's numbers, and text of digits. NaN for the rest, which need a closer look."""
    is_text = np.array([isinstance(value, str) for value in values.tolist()], dtype=bool)
    texts = pd.Series(values[is_text], dtype="string[pyarrow]")
    is_plain = ~is_text
    is_plain[is_text] = texts.str.fullmatch(PLAIN_NUMBER if mark == "." else r"\d{1,15}").to_numpy(
        bool
    )
    numbers = np.full(len(values), np.nan)
    numbers[is_plain] = values[is_plain].astype(float)
    return np.where((numbers >= 0) & (numbers <= MAX_NUMBER), numbers, np.nan)
