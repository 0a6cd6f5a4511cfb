"""Which formulas read a workbook's inputs. New counts that nothing reads would change nothing."""

from functools import cached_property

from xl_lifetable.calc.program import Program
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.templates.inputs import Input
from xl_lifetable.xlsx.workbook import Workbook


class Readers:
    def __init__(self, book: Workbook) -> None:
        self.book = book

    def check(self, counts: Input) -> list[Note]:
        if self._program.refused:
            return []
        if not (found := self._of(counts)):
            raise LifeTableError(
                f"No formula reads {counts.place}, so new counts would change no result. Replace "
                "the pasted rates by formulas, or use adopt."
            )
        cells = sum(self.book.formulas[number].area.size for number in found)
        if cells >= len(counts.rows) / 2 or not self.are_plain(counts):
            return []
        few = f"Only {cells} cell(s) depend on {counts.name}."
        return [warning(f"{few} Check that no column of the table was pasted as values.")]

    def are_plain(self, target: Input) -> bool:
        """Whether none of our functions depends on it."""
        return not any(self._program.templates[number].calls_ours for number in self._of(target))

    @cached_property
    def _program(self) -> Program:
        return Program(self.book, FUNCTIONS)

    def _of(self, target: Input) -> set[int]:
        direct = self._program.readers_of(target.sheet.name, target.area)
        return direct | self._program.dependents(direct).keys()
