"""What the labels of the sexes mean: words, letters or codes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.numbers import read_number
from xl_lifetable.inputs.totals import find_total
from xl_lifetable.inputs.words import LABELS, plain, sex_in
from xl_lifetable.reading.cube import Place
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.labels import MOST_SEX_CODES, ROLE_WORDS
from xl_lifetable.xlsx.values import ERROR_CODES

BOTH = {"male", "female"}
FEW_OF_OTHER_SEX = 0.05  # A larger share is no remainder, but a group of its own.


def read_sexes(meaning: LabelledData, notes: list[Note]) -> LabelledData:
    """With the labels as male, female and total. Unknown sex is left out."""
    sex = meaning.sex
    meanings: dict[str, str | None] = {label: sex_of(label) for label in sex.labels} | {"": ""}
    meanings.update(_lettered(sex.labels) | _coded(meaning, notes))
    has_both = set(meanings.values()) >= BOTH
    meanings.update(_total_by_its_sum(meaning, meanings, notes) if has_both else {})
    _warn_of_blanks(meaning, notes)
    for label in sex.labels:
        is_spare_code = label.isdecimal() and has_both
        if meanings[label] is None and not is_unknown(label) and not is_spare_code:
            line = meaning.cube.lines[sex.where(label.__eq__).argmax()]
            raise FileError(
                f"the sex '{label}' in line {line} cannot be read. Say what it means, as in "
                f'`label="{label}=male"` or `label="{label}=female"`.'
            )
    if unknown := [label for label in sex.labels if meanings[label] is None]:
        notes.append(Note(f"Rows of unknown or other sex are left out: {listing(unknown)}."))
    known = sex.where(lambda label: meanings[label] is not None)
    return replace(meaning, sex=sex.relabelled(meanings.get)).kept(known)


def sex_of(label: str) -> str | None:
    label = re.sub(r"\s*(\(\w{1,2}\)|\d\)|\*+)$", "", label)  # A footnote's mark.
    return sex_in(label) or (sex_in(label.partition(":")[0]) if ":" in label else None)


def is_unknown(label: str) -> bool:
    if label in ERROR_CODES:
        return False
    meanings, rest = LABELS.take(ROLE_WORDS.take(label)[1])
    return bool(meanings & {"unknown", "other_sex"}) or (meanings == {"withheld"} and not rest)


def _total_by_its_sum(
    meaning: LabelledData, meanings: dict[str, str | None], notes: list[Note]
) -> dict[str, str]:
    """A third label, whatever it says, is both sexes if the two add up to it."""
    sexes = [label for label in meaning.sex.labels if meanings[label] in BOTH]
    strange = [t for t in meaning.sex.labels if meanings[t] is None and not is_unknown(t)]
    if len(strange) != 1 or "total" in meanings.values():
        return {}
    sizes = np.array([[_size(meaning, label)] for label in (*strange, *sexes)])
    if find_total([*strange, *sexes], sizes) != (0, True):
        return {}
    notes.append(Note(f"The sex '{strange[0]}' is the sum of the two, and is taken as both."))
    return {strange[0]: "total"}


def _warn_of_blanks(meaning: LabelledData, notes: list[Note]) -> None:
    if "" not in meaning.sex.labels or not meaning.sex.varies or meaning.sex.place != Place.LEFT:
        return
    is_blank = ~meaning.sex.where(bool)
    if (mixed := is_blank & np.isin(meaning.measure.codes, meaning.measure.codes[~is_blank])).any():
        line = meaning.cube.lines[mixed.argmax()]
        notes.append(warning(f"The sex is blank in line {line}, but not in others. Fill it in."))


def _lettered(labels: Sequence[str]) -> dict[str, str]:
    """A letter's meaning depends on the others: M is mujeres beside H, and muži beside Ž."""
    letters = set(map(plain, labels))
    meanings = {}
    if "h" in letters and letters & {"m", "f"}:
        meanings = {"h": "male", "m": "female"}
    if "m" in letters and "f" not in letters:
        meanings |= dict.fromkeys("kzvn", "female")
    return {label: meanings[plain(label)] for label in labels if plain(label) in meanings}


def _coded(meaning: LabelledData, notes: list[Note]) -> dict[str, str]:
    """1 and 2 follow ISO 5218. A third code is the total if it is the sum of the others."""
    codes = sorted(filter(str.isdecimal, meaning.sex.labels), key=int)
    if not 0 < len(codes) <= MOST_SEX_CODES or BOTH & set(map(sex_of, meaning.sex.labels)):
        return {}
    sizes = {} if set(codes) <= {"1", "2"} else {code: _size(meaning, code) for code in codes}
    whole = sum(sizes.values())
    total = find_total(list(sizes), np.array([*sizes.values()])[:, None])
    totals = [codes[total.row]] if total else []
    rest = [code for code in codes if code not in totals]
    male = 2 if totals == ["1"] else 1
    pair = ["2", "3"] if male == 2 else [code for code in rest if int(code) in (1, 2)]
    others = (sizes.get(code, 0) for code in rest if code not in pair)
    if any(size > FEW_OF_OTHER_SEX * whole for size in others) or not set(pair) <= set(rest):
        return {}
    meanings = {code: "male" if int(code) == male else "female" for code in pair}
    meanings |= dict.fromkeys(totals, "total")
    notes.append(_codes_warning(meanings))
    return meanings


def _codes_warning(meanings: dict[str, str]) -> Note:
    readings = " and ".join(f"{code} as {meant}" for code, meant in meanings.items())
    return warning(f"Sex is in codes: {readings.replace(' as ', ' is taken as ', 1)}.")


def _size(meaning: LabelledData, code: str) -> float:
    """The sum of all the numbers under a code."""
    cube = meaning.cube
    cells, times = np.unique(cube.cells[meaning.sex.where(code.__eq__)], return_counts=True)
    numbers = (read_number(value, ".") for value in cube.values[cells])
    return float(sum(n * k for n, k in zip(numbers, times, strict=True) if isinstance(n, float)))
