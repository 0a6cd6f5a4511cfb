"""Calculating a workbook with our worksheet functions."""

from xl_lifetable.calc import calculate as calculator
from xl_lifetable.calc import store as storing
from xl_lifetable.calc.calculate import Result
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.xlsx.workbook import Workbook


def check_calculation_mode(book: Workbook) -> list[Note]:
    if not book.calculates_manually:
        return []
    return [
        warning(
            "The workbook is set to manual calculation, so its tables will not follow a change "
            "until you press F9. Set it to automatic."
        )
    ]


def calculate(book: Workbook) -> list[Result]:
    return calculator.calculate(book, FUNCTIONS)


def recalculated(content: bytes, name: str) -> Workbook:
    """Calculated as it was written, with the results stored."""
    book = Workbook(content, name)
    storing.store(book, calculate(book))
    return book
