"""Putting calculated results into a workbook."""

from xl_lifetable.calc.calculate import Result
from xl_lifetable.xlsx.chart_points import refresh_charts
from xl_lifetable.xlsx.values import CellError
from xl_lifetable.xlsx.workbook import Workbook


def store(book: Workbook, results: list[Result], *, as_values: bool = False) -> None:
    """`as_values` also removes the formulas, except those that could not be calculated."""
    # A spill may grow into cells that another has just left, so clear first.
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        formula = result.formula
        for position in result.vacated:
            sheet.write(position, None)
        if formula.kind == "spill" and result.area != formula.area:
            sheet.resize_spill(formula.position, result.area)
        if not result.values and sheet.values.get(formula.position) is None:
            sheet.write(formula.position, CellError("#NAME?"), as_result=True)
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        for position, value in result.values.items():
            stored = sheet.values.get(position)
            if as_values or (type(stored), stored) != (type(value), value):
                sheet.write(position, value, as_result=not as_values)
    if as_values:
        book.forget_calculation_chain()
    refresh_charts(book)
