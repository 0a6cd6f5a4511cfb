"""Which formulas read a workbook's inputs. New counts that nothing reads would change nothing."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.workbooks.inputs import Input
from xl_lifetable.workbooks.program import Program
from xl_lifetable.workbooks.workbook import Workbook


class Readers:
    """Our own templates are known to read their inputs, whatever the ages."""

    def __init__(self, book: Workbook) -> None:
        self.book, self.is_template = book, bool(book.template_method) and not book.is_adopted

    def check(self, inputs: Sequence[Input], sexes: Collection[str]) -> list[Note]:
        if not self.book.formulas:
            raise LifeTableError(
                f"{self.book.name} has no formulas, so new counts would change no result. Fill a "
                "workbook that has them. To make a published table into one, use adopt."
            )
        notes = []
        for target in () if self.is_template or self._program.refused else inputs:
            if target.key not in ("deaths", "population") or target.sex not in (None, *sexes):
                continue
            if not (found := self._of(target)):
                raise LifeTableError(
                    f"No formula reads {target.name} ({target.sheet.name}!{target.area}), so new "
                    "counts would change no result. Replace the pasted rates by formulas, or use "
                    "adopt."
                )
            cells = sum(self.book.formulas[number].area.size for number in found)
            if cells < len(target.rows) / 2 and not self._any_is_ours(found):
                notes.append(
                    warning(
                        f"Only {cells} cell(s) depend on {target.name}. Check that no column of "
                        "the table was pasted as values."
                    )
                )
        return notes

    def fixed_ages(self, inputs: Sequence[Input]) -> dict[str, AgeGroups]:
        """By the input's name, the ages that a layout or ordinary formulas were written for."""
        fixed = {}
        for target in () if self.is_template else inputs:
            if target.key == "ages" and (
                self.book.is_adopted or not self._any_is_ours(self._of(target))
            ):
                with suppress(LifeTableError):  # It is blank.
                    fixed[target.name] = read_age_column([row[0] for row in target.rows]).groups
        return fixed

    @cached_property
    def _program(self) -> Program:
        return Program(self.book)

    def _of(self, target: Input) -> set[int]:
        direct = self._program.readers_of(target.sheet.name, target.area)
        return direct | self._program.dependents(direct).keys()

    def _any_is_ours(self, numbers: Collection[int]) -> bool:
        return any(self._program.templates[number].calls_ours for number in numbers)
