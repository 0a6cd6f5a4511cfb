"""Which of the remaining columns tell tables apart, or name them."""

from collections.abc import Sequence

from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.values import as_text
from xl_lifetable.inputs.words import as_seen
from xl_lifetable.reading.body import Body
from xl_lifetable.reading.headings import read_heading, roles_in
from xl_lifetable.reading.records import Record
from xl_lifetable.reading.roles import Roles

LEAST_GAIN = 1.02  # One repeated age must not pass for a second table.


def unify_spellings(records: Sequence[Record], notes: list[str]) -> None:
    """A hard space in one row must not make a second area. The first spelling stands."""
    first: dict[tuple[int, str], str] = {}
    changed: dict[str, int] = {}
    for record in records:
        for column, text in record.others.items():
            name = first.setdefault((column, as_seen(text)), text)
            if name != text:
                record.others[column] = name
                changed.setdefault(name, record.line)
    notes += (
        f"'{name}' is spelled with an invisible difference in line {line}, and taken as the same."
        for name, line in changed.items()
    )


def area_columns(body: Body, roles: Roles, records: Sequence[Record]) -> list[int]:
    """Names are tried before codes. Flags, units and results such as mx are left out."""
    fixed = [roles.keys[role] for role in ("cohort", "measure") if role in roles.keys]
    tables: list[object] = [(record.year, record.sex) for record in records]
    within = [(as_text(record.age), *(record.cells[c] for c in fixed)) for record in records]
    columns = {c: [record.others[c] for record in records] for c in roles.others}
    chosen = []
    for column, values in sorted(columns.items(), key=lambda item: is_number(item[1][0])):
        if "remark" in roles_in(body.heading(column)) or 3 * len(set(values)) > len(records) + 2:
            continue
        separates = _distinct(tables, within, values) > LEAST_GAIN * _distinct(tables, within)
        names = _distinct(tables, values) == _distinct(tables)
        if separates or (names and _is_a_name(body.heading(column), values, records)):
            chosen.append(column)
            tables = list(zip(tables, values, strict=True))
    return sorted(chosen)


def _is_a_name(heading: str, values: list[str], records: Sequence[Record]) -> bool:
    """As opposed to a fact about the whole file, or the sex or the year over again."""
    if len(set(values)) == 1:
        about_the_file = "metadata" in roles_in(heading) or read_heading(values[0]).measure
        return not (about_the_file or is_number(values[0]))
    sexes, years = [record.sex for record in records], [record.year for record in records]
    follows_year = _distinct(years, values) == _distinct(years) and any(map(str.isdigit, values[0]))
    return not (follows_year or _distinct(sexes, values) == _distinct(sexes))


def _distinct(*columns: Sequence[object]) -> int:
    return len(set(zip(*columns, strict=True)))
