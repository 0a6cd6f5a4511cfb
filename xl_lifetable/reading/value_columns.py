"""Which columns hold the counts, and for what year, sex and area."""

from collections.abc import Sequence
from dataclasses import replace

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.values import as_text
from xl_lifetable.reading.body import Body, NoDataError
from xl_lifetable.reading.headings import Heading, read_heading, roles_in

COUNTS = ("deaths", "population")


def joined_headings(
    body: Body, columns: list[int], numeric: list[int], keys: dict[str, int]
) -> dict[int, Heading]:
    """Each column's heading with those above it, which span to the right like merged cells."""

    def read(text: str) -> Heading:
        heading = read_heading(text, "sex" not in keys)
        return replace(heading, year=None) if "year" in keys else heading

    texts = {c: as_text(body.cell(body.header[-1], c)) for c in columns}
    headings = {c: read(text) for c, text in texts.items()}
    for row in reversed(body.header[:-1]):
        spanning, above = "", {}
        for column in numeric:
            above[column] = spanning = as_text(body.cell(row, column)) or spanning
        known = [replace(headings[c], rest="") for c in numeric]
        needed = len({headings[c] for c in numeric}) < len(numeric) or set(known) == {Heading()}
        for column, text in above.items():
            upper, lower = read(text), headings[column]
            if needed or not upper.rest or not texts[column]:
                headings[column] = Heading(
                    lower.measure or upper.measure,
                    lower.year or upper.year,
                    lower.sex
                    if lower.sex and (lower.sex != "total" or not upper.sex)
                    else upper.sex,
                    f"{upper.rest} {lower.rest}".strip(),
                    lower.is_symbol,
                )
    return headings


def value_columns(
    body: Body, headings: dict[int, Heading], numeric: list[int], default: str | None
) -> dict[int, Heading]:
    values = {
        column: heading
        for column, heading in headings.items()
        if heading.measure not in (None, "rate")
        and (column in numeric or not heading.rest)
        and "remark" not in roles_in(body.heading(column))
    }
    # In a life table, dx and px are results. Only Dx and Px are the counts.
    texts = {column: body.heading(column) for column in headings}
    if {"lx", "qx"} & {text.lower() for text in texts.values()}:
        values = {c: h for c, h in values.items() if not (h.is_symbol and texts[c].islower())}
    worded = {heading.measure for heading in values.values() if not heading.is_symbol}
    values = {c: h for c, h in values.items() if not (h.is_symbol and h.measure in worded)}

    measures = {heading.measure for heading in values.values()}
    if default and default not in measures:
        if wrong := measures & set(COUNTS):
            raise FileError(
                f"it has {wrong.pop()} but no {default}. Give the deaths first, and the population "
                f"after --population; or name the column with --{default}-column."
            )
        unnamed = {c: h for c, h in headings.items() if h.measure is None}
        for choice in (
            [c for c, h in unnamed.items() if h.year or (h.sex and c in numeric)],
            [c for c in numeric if c in unnamed and "value" in roles_in(texts[c])],
            [c for c in numeric if c in unnamed],
        ):
            if len(choice) == 1 or any(unnamed[c].year or unnamed[c].sex for c in choice):
                values |= {c: replace(unnamed[c], measure=default) for c in choice}
                break
    return _one_for_each_table(body, values, COUNTS if default is None else (default,))


def _one_for_each_table(
    body: Body, values: dict[int, Heading], wanted: Sequence[str]
) -> dict[int, Heading]:
    """Drop the words that tell no columns apart, and refuse columns that cannot be told apart."""
    if {heading.sex for heading in values.values()} == {None, "total"}:  # As in "Total deaths".
        values = {column: replace(heading, sex=None) for column, heading in values.items()}
    if any(heading.year for heading in values.values()):  # A total over the years is no year.
        dated = {heading.measure for heading in values.values() if heading.year}
        values = {c: h for c, h in values.items() if h.year or h.measure not in dated}
    bare = {
        column: replace(heading, rest="", is_symbol=False) for column, heading in values.items()
    }
    for measure in wanted:
        columns = [column for column in values if values[column].measure == measure]
        if not columns:
            seen = listing(filter(None, body.headings), 12)
            remedy = f"Name it with --{measure}-column" if measure in COUNTS else "Head it 'value'"
            if len(wanted) > 1:
                remedy += ", or give the population's own file with --population"
            raise NoDataError(f"no column of {measure} was found among: {seen}. {remedy}.")
    by_area = len(set(bare.values())) < len(bare) and all(h.year or h.sex for h in values.values())
    values = values if by_area else bare
    if twins := [c for c in values if list(values.values()).count(values[c]) > 1]:
        measure = str(values[twins[0]].measure)
        raise FileError(
            f"several columns could hold the {measure}: "
            f"{listing(f'{body.heading(c)} (column {c + 1})' for c in twins)}. "
            f"Choose one with --{measure}-column."
        )
    return values
