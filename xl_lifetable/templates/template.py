"""A template and its slots. Built-in, adopted and hand-named workbooks all load as this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates import names
from xl_lifetable.templates.inputs import Input, inputs_to_fill
from xl_lifetable.templates.own_rates import AX, MX, QX, OwnRates, Rules
from xl_lifetable.templates.readers import Readers
from xl_lifetable.templates.workings import AREA, Workings, labels_on, workings_around
from xl_lifetable.xlsx.values import as_text
from xl_lifetable.xlsx.workbook import Workbook


@dataclass(frozen=True, eq=False)
class Slot:
    """One table's place. `sex` is None if it takes any.

    `demanded` are the numbers that it needs anew for each period. `fixed_ages` are those that its
    layout or its formulas were written for. An adopted slot has `workings`.
    """

    sex: str | None
    suffix: str
    inputs: dict[str, Input]
    demanded: tuple[str, ...]
    fixed_ages: AgeGroups | None
    workings: Workings | None

    def held(self, key: str) -> str:
        """The text in one of its inputs."""
        return as_text(*self.inputs[key].values[:1] or [""]) if key in self.inputs else ""

    @property
    def period(self) -> str:
        return self.held("year")

    @property
    def area(self) -> str:
        return self.held("area") or as_text(self.workings and self.workings[AREA])

    @property
    def takes_rates(self) -> bool:
        return QX in self.inputs

    @property
    def rules(self) -> Rules:
        assert self.workings is not None
        return Rules(**dict[str, Any](self.workings.options))

    def numbers(self, key: str) -> Floats:
        cells = map(self.inputs[key].sheet.values.get, self.inputs[key].area.cells())
        return np.array([cell if type(cell) is float else np.nan for cell in cells])

    def rates(self) -> OwnRates:
        assert self.fixed_ages is not None
        return OwnRates(self.fixed_ages, *map(self.numbers, (QX, MX, AX)))

    def counts(self) -> Rows:
        ages = [row[0] for row in self.inputs["ages"].rows]
        return align(as_ranges(ages=ages, **{key: self.inputs[key].rows for key in COUNTS}))


@dataclass(frozen=True)
class Template:
    book: Workbook
    inputs: list[Input]

    @classmethod
    def load(cls, book: Workbook, sheet: str | None = None, labels: Sequence[str] = ()) -> Self:
        """`sheet` and `labels` choose among sheets that have the same names."""
        return cls(book, inputs_to_fill(book, sheet, labels))

    @property
    def is_adopted(self) -> bool:
        return self.book.definition(names.DEMANDED_NAME, None) is not None

    @property
    def declared_method(self) -> str | None:
        return None if self.is_adopted else self.book.constant(names.METHOD_NAME)

    @property
    def edition(self) -> str | None:
        """What a new period does to it. An earlier release's adopted workbook does not say."""
        return self.book.constant(names.EDITION_NAME)

    @cached_property
    def has_several_areas(self) -> bool:
        return bool(self.edition) and len({slot.area for slot in self.slots}) > 1

    @cached_property
    def readers(self) -> Readers:
        return Readers(self.book)

    @cached_property
    def slots(self) -> list[Slot]:
        shared = {one.key: one for one in self.inputs if not one.suffix}
        tables = {one.suffix: one.sex for one in self.inputs if one.key in (*COUNTS, QX)}
        if not any(tables):  # The counts are shared, but other inputs may be by sex.
            tables = {"": None} | {one.suffix: one.sex for one in self.inputs}
        slots = []
        lacking = list[str]()
        for suffix, sex in tables.items():
            own = shared | {one.key: one for one in self.inputs if one.suffix == suffix}
            needed = ("ages",) if QX in own else ("ages", *COUNTS)
            if missing := [key for key in needed if key not in own]:
                lacking += map(names.input_name, missing)
            else:
                slots.append(self._slot(sex, suffix, own))
        if not slots:
            raise LifeTableError(f"The workbook lacks the names {listing(lacking)}. Define them.")
        return slots

    @property
    def workings_sheet(self) -> str:
        return next(one.sheet.name for one in self.inputs if one.key == "ages")

    @property
    def our_sheets(self) -> list[str]:
        """The workings, and the record of how the workbook was made."""
        record = self.book.named(names.RECORD_NAME)
        return [self.workings_sheet, record[0].name] if record else [self.workings_sheet]

    @cached_property
    def _labels(self) -> dict[int, str]:
        return labels_on(self.book.sheets[self.workings_sheet])

    def e0(self, slot: Slot, sex: str) -> float | None:
        """As it is stored."""
        if slot.workings:
            return slot.workings.e0
        for suffix in (f"_{sex}", ""):
            if found := self.book.named(names.RESULT_NAME + suffix):
                value = found[0].values.get(found[1][:2])
                return value if isinstance(value, float) else None
        return None

    def _slot(self, sex: str | None, suffix: str, inputs: dict[str, Input]) -> Slot:
        in_a_cell = self.book.texts_at(names.DEMANDED_NAME)
        listed = " ".join(in_a_cell or [self.book.constant(names.DEMANDED_NAME) or ""]).split()
        demanded = tuple(key for key, one in inputs.items() if one.name in listed)
        ages = inputs["ages"]
        workings = workings_around(ages, self._labels) if self.is_adopted else None
        is_free = self.declared_method or not (workings or self.readers.are_plain(ages))
        return Slot(sex, suffix, inputs, demanded, None if is_free else _ages(ages), workings)


def _ages(target: Input) -> AgeGroups | None:
    cells = [row[0] for row in target.rows]
    if None in cells[: len(target.values)]:
        raise LifeTableError(
            f"{target.place} has an empty row among its ages. Delete that row, and try again."
        )
    try:
        return read_age_column(cells).groups
    except LifeTableError:  # It is blank.
        return None
