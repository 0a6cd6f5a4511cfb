"""The data rows, each with the year, sex and area that it belongs to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xl_lifetable.core.errors import Caution
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.rows import is_heading
from xl_lifetable.inputs.values import as_text, is_blank
from xl_lifetable.inputs.words import SEXES, sex_in
from xl_lifetable.reading.body import SPARSE, Body
from xl_lifetable.reading.grid import Row
from xl_lifetable.reading.headings import read_year
from xl_lifetable.reading.roles import Roles

SEX_CODES = {"1": "male", "2": "female"}  # ISO 5218


@dataclass(slots=True)
class Record:
    line: int
    cells: Row
    age: object
    year: str | None
    sex: str | None
    others: dict[int, str]


def read_records(body: Body, roles: Roles, delimited: bool, notes: list[str]) -> Iterator[Record]:
    """In a sparse column, a blank repeats the key above. A title may give the year or the sex."""
    width = max(body.age, *roles.values, *roles.keys.values(), *roles.others) + 1
    headed = max(len(body.rows[index]) for index in body.header)
    header = [_texts(body.rows[index]) for index in body.header]
    labelling = [*roles.others, *(c for role, c in roles.keys.items() if role != "cohort")]
    carried = dict.fromkeys(labelling, "")
    emptied = {column: "" for column in labelling if roles.filled[column] > SPARSE}
    if 0.6 < roles.filled.get(roles.keys.get("sex", -1), 1) < 0.7:
        emptied[roles.keys["sex"]] = "total"  # A third is blank: open data's way to write both.
    section: dict[str, str] = {}
    for index, row in enumerate(body.rows):
        cells = [*row, *[None] * (width - len(row))]
        age = cells[body.age]
        is_age = index >= body.first and read_age_label(age) is not None
        if not is_age and _texts(row) in header:
            continue
        written = {column: text for column in labelling if (text := as_text(cells[column]))}
        counts = [cells[column] for column in roles.values]
        if index < body.first or not _is_data(is_age, age, counts, written):
            section |= _subheading(row, among_data=index >= body.first)
            if index >= body.first and all(map(is_blank, counts)):
                carried |= written
            continue
        if delimited and any(map(is_number, row[headed:])):
            raise FileError(
                f"line {index + 1} has more fields than the header. Put quotation marks around "
                "any number or name that holds the separator."
            )
        if is_blank(age) and any(read_age_label(text) == "total" for text in _texts(row)):
            continue
        carried |= emptied | written
        year, sex = section.get("year"), section.get("sex")
        if "year" in roles.keys:
            text = carried[roles.keys["year"]]
            if read_age_label(text) == "total":
                continue
            if not (year := read_year(text)):
                raise FileError(f"the year '{text}' in line {index + 1} cannot be read. Mend it.")
        if "sex" in roles.keys and not (sex := _sex(carried[roles.keys["sex"]], index + 1, notes)):
            continue
        yield Record(index + 1, cells, age, year, sex, {c: carried[c] for c in roles.others})


def _is_data(is_age: bool, age: object, counts: Sequence[object], keys: dict[int, str]) -> bool:
    """Any count keeps a row, so that an unreadable age is reported and not lost."""
    if is_age:
        return read_age_label(age) != "total" or not all(map(is_blank, counts))
    if is_blank(age) and not keys and all(read_year(c) or is_blank(c) for c in counts):
        return False
    return not all(map(is_heading, counts)) and (
        any(map(is_number, counts)) or as_text(age)[:1].isdigit()
    )


def _texts(row: Row) -> list[str]:
    return [text for cell in row if (text := as_text(cell))]


def _subheading(row: Row, among_data: bool) -> dict[str, str]:
    texts = _texts(row)
    years = {year for text in texts if (year := read_year(text)) and year == text}
    sexes: set[str] = {sex for text in texts if len(text) > 1 and (sex := SEXES.meaning(text))}
    if not among_data or len(texts) > 1:
        sexes.discard("total")
    return {key: found.pop() for key, found in (("year", years), ("sex", sexes)) if len(found) == 1}


def _sex(text: str, line: int, notes: list[str]) -> str | None:
    if sex := sex_in(text) or sex_in(text.partition(":")[0]):
        return sex
    if text in SEX_CODES:
        note: str = Caution("Sex is in codes: 1 is taken as male and 2 as female.")
    elif read_age_label(text) == "unknown":
        note = "Rows of unknown sex are left out."
    else:
        raise FileError(
            f"the sex '{text}' in line {line} cannot be read. Use male, female or total."
        )
    if note not in notes:
        notes.append(note)
    return SEX_CODES.get(text)
