"""One adopted table's rows on the sheet that `adopt` adds, read back by their labels."""

from dataclasses import dataclass

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.templates.inputs import Input
from xl_lifetable.xlsx.sheet import Sheet, Value

# The labels in the first column. The options stand between the last two.
HEADING = "The table at"
METHOD = "Method"
SEX = "Sex"
COLUMNS = "columns"
AREA = "Area"
STATED_METHOD = "Method for counts"
STATED_OPTIONS = "Options for counts"
MOST_COLUMNS = 200
OWN_RATES = "own rates"  # In the place of a method.
MEASURED = ("a0", "a1", "q0", "births", "closing", "ax")  # As numbers, they belong to one period.


@dataclass(frozen=True)
class Workings:
    """`lines` has the row of each label."""

    sheet: Sheet
    rows: range
    lines: dict[str, int]

    def __getitem__(self, label: str) -> Value:
        return self.sheet.values.get((self.lines.get(label, 0), 2))

    @property
    def options(self) -> list[tuple[str, Value]]:
        rows = range(self.lines[SEX] + 1, self.lines[COLUMNS])
        return [(label, self[label]) for label, row in self.lines.items() if row in rows]

    @property
    def e0(self) -> float | None:
        values = self.sheet.values
        row = self.lines[COLUMNS] + 2  # That of the headings.
        columns = (c for c in range(1, MOST_COLUMNS) if values.get((row, c)) == "ex")
        first = next((values.get((row + 1, column)) for column in columns), None)
        return first if isinstance(first, float) else None


def labels_on(sheet: Sheet) -> dict[int, str]:
    """By their rows, with an empty one after the last."""
    labels = {at[0]: text for at, text in sheet.values.items() if at[1] == 1 and type(text) is str}
    return labels | {max(sheet.cells)[0] + 1: ""}


def workings_around(ages: Input, labels: dict[int, str]) -> Workings:
    sheet = ages.sheet
    top = ages.area.top
    starts = [row for row, text in labels.items() if text.startswith(HEADING)]
    first = max((row for row in starts if row < top), default=top)
    end = min((row for row in starts if row > top), default=max(labels))
    lines = {text: row for row, text in labels.items() if first <= row < top}
    if not lines.keys() >= {METHOD, SEX, COLUMNS}:
        raise LifeTableError(
            f"The labels above {ages.place} have been changed. Restore them, or adopt the "
            "publication again."
        )
    return Workings(sheet, range(first, end), lines)
