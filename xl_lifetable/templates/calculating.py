"""Calculating a workbook with our worksheet functions."""

from xl_lifetable.calc import calculate as calculator
from xl_lifetable.calc.calculate import Result
from xl_lifetable.calc.store import store
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.xlsx.workbook import Workbook

_MANUAL = warning(
    "The workbook is set to manual calculation, so its tables will not follow a change until you "
    "press F9. Set it to automatic."
)


def check_calculation_mode(book: Workbook) -> list[Note]:
    return [_MANUAL] if book.calculates_manually else []


def calculate(book: Workbook) -> list[Result]:
    return calculator.calculate(book, FUNCTIONS)


def recalculate(book: Workbook) -> list[Result]:
    """The results are stored too."""
    store(book, results := calculate(book))
    return results
