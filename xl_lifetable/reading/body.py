"""Finding the data among titles and notes. The age column shows where it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.values import as_text, is_blank
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.grid import Grid, Row
from xl_lifetable.reading.headings import read_heading, read_year, roles_in
from xl_lifetable.reading.hints import Hints

SEARCHED_ROWS = 200
MOST_HEADER_ROWS = 5
SPARSE = 0.55  # A column no fuller than this writes each value once, like a merged cell.


class NoDataError(FileError):
    """Nothing in the grid looks like counts by age."""


@dataclass(frozen=True)
class Body:
    """`header` holds the indices of the header rows, top first; data starts at `first`."""

    rows: Sequence[Row]
    age: int
    header: list[int]
    first: int

    def cell(self, row: int, column: int) -> object:
        return _cell(self.rows[row], column)

    def heading(self, column: int) -> str:
        """The lowest text above a column. Eurostat's `geo\\time` names it and the years across."""
        texts = (as_text(self.cell(row, column)) for row in reversed(self.header))
        return next(filter(None, texts), "").partition("\\")[0]

    @property
    def headings(self) -> list[str]:
        return [self.heading(column) for column in range(len(self.rows[self.header[-1]]))]


def find_body(grid: Grid, hints: Hints) -> Body:
    """Ages may run down a column, or else across a row."""
    rows = grid.rows
    found = _named_age_column(rows, hints) or _unnamed_age_column(rows)
    if found is None and (across := _row_of_ages(rows)) is not None:
        below = [row for row in rows[across:] if sum(not is_blank(cell) for cell in row) > 1]
        rows = list(zip_longest(*below))
        found = 0, 0
    if found is None:
        raise NoDataError(
            "it has no rows of data, or no ages that can be recognised. If it has an age column, "
            "name it with --age-column."
        )
    age, start = found
    first = next((i for i in range(start, len(rows)) if _is_data(rows[i], age)), None)
    if first is None:
        raise NoDataError("it has no counts beside its ages.")

    def heads(index: int) -> bool:
        """Titles keep to the first column."""
        return not all(map(is_blank, rows[index][1:]))

    # A first row whose age cannot be read is still data, and must be reported.
    above = (i for i in range(first - 1, -1, -1) if heads(i) and not _has_counts(rows[i]))
    lowest = next(above, None)
    if lowest is None:
        raise NoDataError("it has no header row. Add one, such as age, deaths, population.")
    top = lowest
    while top > max(0, lowest - MOST_HEADER_ROWS + 1) and heads(top - 1):
        top -= 1
    rows = [*rows[:first], *_ages_filled_down(rows[first:], age)]
    return Body(rows, age, list(range(top, lowest + 1)), lowest + 1)


def _ages_filled_down(rows: Sequence[Row], age: int) -> Sequence[Row]:
    """An age may be written once for the rows of all its sexes or years."""
    counted = [row for row in rows[:SEARCHED_ROWS] if _has_counts(row)]
    if sum(not is_blank(_cell(row, age)) for row in counted) > SPARSE * len(counted):
        return rows
    filled, label = [], None
    for row in rows:
        label = label if is_blank(_cell(row, age)) else row[age]
        filled.append([*row[:age], label, *row[age + 1 :]] if _has_counts(row) else row)
    return filled


def _cell(row: Row, column: int) -> object:
    return row[column] if column < len(row) else None


def _is_data(row: Row, age: int) -> bool:
    filled = sum(not is_blank(cell) for cell in row)
    return filled > 1 and read_age_label(_cell(row, age)) is not None


def _has_counts(row: Row) -> bool:
    return any(is_number(cell) and not read_year(cell) for cell in row)


def _labels_below(rows: Sequence[Row], start: int, column: int) -> list[object]:
    cells = (_cell(row, column) for row in islice(rows, start, start + SEARCHED_ROWS))
    return [cell for cell in cells if not is_blank(cell)]


def _named_age_column(rows: Sequence[Row], hints: Hints) -> tuple[int, int] | None:
    """The column and the row below the best heading that says age and has ages under it."""
    named, candidates = hints.columns.get("age"), []
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        for column, cell in enumerate(row):
            text = as_text(cell)
            chosen = bool(text) and named in (text, plain(text), str(column + 1))
            if not chosen and (len(text) > 60 or "age" not in roles_in(text)):
                continue
            labels = _labels_below(rows, index + 1, column)
            read = [read_age_label(label) for label in labels]
            if 2 * read.count(None) < len(read) and read_age_label(cell) is None:
                in_words = any(not is_number(label) for label in labels[:3])
                is_measure = read_heading(text).measure is not None
                rank = chosen, not is_measure, read[0] is not None, in_words, -index, -column
                candidates.append((rank, (column, index + 1)))
    return max(candidates)[1] if candidates else None


def _looks_like_ages(labels: Sequence[object]) -> bool:
    spans = [span for label in labels if isinstance(span := read_age_label(label), Span)]
    if len({span.start for span in spans}) < 3:
        return False
    worded = sum(not is_number(x) and isinstance(read_age_label(x), Span) for x in labels)
    starts = list(dict.fromkeys(span.start for span in spans))
    return worded >= 3 or starts[:4] in ([0, 1, 2, 3], [0, 1, 5, 10], [0, 5, 10, 15])


def _unnamed_age_column(rows: Sequence[Row]) -> tuple[int, int] | None:
    width = max(map(len, rows[:SEARCHED_ROWS]), default=0)
    columns = [c for c in range(width) if _looks_like_ages(_labels_below(rows, 0, c))]
    return (columns[0], 0) if len(columns) == 1 else None


def _row_of_ages(rows: Sequence[Row]) -> int | None:
    return next((i for i, row in enumerate(rows[:SEARCHED_ROWS]) if _looks_like_ages(row)), None)
