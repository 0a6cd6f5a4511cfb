"""A workbook that calls every function and says whether its host gets the right answers."""

from openpyxl import Workbook

from workbook_templates.parts import (
    HAIRLINE,
    HINT_FONT,
    array,
    block,
    calculated,
    colour_when,
    define,
    formats,
    headings,
    paragraph,
    widths,
)
from workbook_templates.selftest_cases import cases, datasets
from xl_lifetable.reports.drawing import TITLE_FONT, WRAPPED, cell_at, new_sheet, new_workbook, put

TOP = 5


def build() -> Workbook:
    book = new_workbook()
    book.calculation.fullCalcOnLoad = True  # A stored PASS would prove nothing.
    _tests(book)
    _data(book)
    return book


def _tests(book: Workbook) -> None:
    sheet = new_sheet(book, "Self-test", landscape=True)
    tests = cases()
    widths(sheet, [7, 24, 42, 15, 15, 7, 25])
    passed = f'COUNTIF({block(TOP, 1, len(tests))},"PASS")'
    failed = f'"FAIL: "&({len(tests)}-{passed})&" of {len(tests)} tests"'
    verdict = f'IF({passed}={len(tests)},"PASS: all {len(tests)} tests",{failed})'
    verdict = f'IF(ISERROR(LT_VERSION()),"FAIL: the add-in is missing or cannot start",{verdict})'
    calculated(sheet, 1, 1, verdict, font=TITLE_FONT)
    sheet.row_dimensions[1].height = 20
    define(sheet, "verdict", "A1")
    define(sheet, "lt_expects_errors", "A1")  # So that LibreOffice shows no bar about them.
    paragraph(
        sheet,
        2,
        1,
        7,
        "The xl-lifetable self-test, and a gallery of its functions. Enable editing, then "
        "recalculate everything (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) before you "
        "trust the verdict. INDEX picks one cell; leave it out to see a whole result. To test "
        "the ribbon or menu, choose Life tables > Check installation: no line may say FAIL.",
        3,
    )
    headings(
        sheet, TOP - 1, 1, ["Verdict", "Shows", "Formula", "Result", "Expected", "Within", "Source"]
    )
    for row, case in enumerate(tests, TOP):
        if isinstance(case.expected, str):
            agrees = f"D{row}=E{row}"
        else:
            agrees = f"ABS(D{row}-E{row})<=F{row}"
        calculated(sheet, row, 1, f'IFERROR(IF({agrees},"PASS","FAIL"),"FAIL")')
        put(sheet, row, 2, case.shows)
        put(sheet, row, 3, f"={case.formula}", HINT_FONT)
        array(sheet, formats(sheet, row, 4, 1, ["General"]), case.formula)
        put(
            sheet,
            row,
            5,
            case.expected if isinstance(case.expected, str) else float(f"{case.expected:.15g}"),
        )
        put(sheet, row, 6, case.tolerance).number_format = "0E+00;;0"
        put(sheet, row, 7, case.source, HINT_FONT)
        for column in range(1, 8):
            cell = cell_at(sheet, row, column)
            cell.alignment = WRAPPED
            cell.border = HAIRLINE
        lines = (
            max(
                len(case.formula) // 38,
                len(str(case.expected)) // 19,
                len(case.shows) // 22,
                len(case.source) // 26,
            )
            + 1
        )
        sheet.row_dimensions[row].height = 12.5 * lines + 2
    for word, colour in (("PASS", "C6EFCE"), ("FAIL", "FFC7CE")):
        colour_when(sheet, f"A1:A{TOP + len(tests)} B1:G1", f'LEFT($A1,4)="{word}"', colour)
    sheet.freeze_panes = f"A{TOP}"
    sheet.print_title_rows = f"{TOP - 1}:{TOP - 1}"


def _data(book: Workbook) -> None:
    sheet = new_sheet(book, "Data", landscape=True)
    left = 1
    sheet.row_dimensions[1].height = 42
    sheet.print_area = "A1:I21"  # A sample; the whole would print too small.
    for name, (heading, columns) in datasets().items():
        headings(sheet, 1, left, [heading], span=len(columns))
        headings(sheet, 2, left, list(columns))
        widths(sheet, [11] * len(columns) + [2], left)
        for column, (key, values) in enumerate(columns.items(), left):
            define(sheet, f"{name}_{key}", block(3, column, len(values)))
            for row, value in enumerate(values, 3):
                put(sheet, row, column, value if isinstance(value, str) else float(f"{value:.13g}"))
        define(sheet, f"{name}_table", block(3, left, len(values), len(columns)))
        left += len(columns) + 1
