"""The sheets that show a table, and the one that compares the sexes."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts
from workbook_templates.form import Call
from workbook_templates.parts import (
    SEXES,
    array,
    block,
    calculated,
    define,
    formats,
    fresh,
    headings,
    paragraph,
    status_cell,
    titled,
    widths,
)
from xl_lifetable.core.columns import RATE_COLUMNS
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.methods.layout import Layout
from xl_lifetable.reports.drawing import (
    BOLD_FONT,
    CAPTION_ROW,
    FIRST_ROW,
    cell_at,
    draw_table,
    new_sheet,
    put,
)

COMPLETE_ROWS = 106
MOST_ROWS = 132
ABRIDGED_AGES = (0, 1, *range(5, 101, 5))
_EMPTY = "No data"  # In place of the year, since the status does not print.
_NAMED = ("age", "deaths", "lx", "dx", "px", "qx", "nLx", "Tx", "ex")


def framed_sheet(
    book: Workbook, title: str, call: Call, layout: Layout, keys: Sequence[str], rows: int
) -> Worksheet:
    """A layout without its values. The status stands beside it, and does not print."""
    sheet = new_sheet(book, title, landscape=layout.landscape)
    area_column = 4 if len(keys) > 6 else 3
    for column, name, if_empty in ((1, "used_year", _EMPTY), (area_column, "used_area", "")):
        label = f'IF(is_filled{call.suffix},{name},"{if_empty}")'
        calculated(sheet, 1, column, label, font=BOLD_FONT)
        cell_at(sheet, 1, column).alignment = Alignment(horizontal="left")
    caption = layout.captions.get(call.suffix[1:], layout.captions["total"])
    draw_table(sheet, layout, keys, caption, rows)
    if "used_sex" in call.arguments:
        caption_by_sex(sheet, layout)
    widths(sheet, [1.5, 26, 1.5], len(keys) + 1)
    status = fresh(f"status{call.suffix}")
    status_cell(sheet, block(FIRST_ROW, len(keys) + 2, 22), status, "top")
    word = f'LEFT({status},FIND(":",{status}&":")-1)'
    status_cell(sheet, block(CAPTION_ROW, len(keys) + 2, 2), word)
    sheet.print_area = block(1, 1, FIRST_ROW + rows - 1, len(keys))
    return sheet


def caption_by_sex(sheet: Worksheet, layout: Layout) -> None:
    male, female, total = layout.captions.values()
    sheet[f"A{CAPTION_ROW}"] = (
        f'=IF(used_sex="male","{male}",IF(used_sex="female","{female}",'
        f'IF(OR(used_sex="total",used_sex=""),"{total}",used_sex)))'
    )


def table_sheet(
    book: Workbook, title: str, method: str, call: Call, rows: int, more: Sequence[str] = ()
) -> Worksheet:
    """The method's table in its office's layout. Each column is named, such as `table_ex_male`."""
    keys = METHODS[method].columns
    sheet = framed_sheet(book, title, call, METHODS[method].layout, (*keys, *more), rows)
    array(sheet, block(FIRST_ROW, 1, rows, len(keys)), call.formula(book))
    name_columns(sheet, "table", call, keys, 1, rows)
    # The rows that were merged into the open one have nothing but their ages.
    unseen = DifferentialStyle(numFmt=NumberFormat(202, ";;;"))
    ex = block(FIRST_ROW, len(keys))
    merged = Rule("expression", dxf=unseen, formula=[f'{ex}=""'])
    sheet.conditional_formatting.add(block(FIRST_ROW, 1, rows), merged)
    return sheet


def add_abridged(
    sheet: Worksheet, call: Call, layout: Layout, keys: Sequence[str], rows: int, formula: str
) -> None:
    """Beside the complete table, and on a page of its own."""
    left = sheet.max_column + 2
    caption = f"Abridged table: {call.label.lower()}"
    label = f'IF(is_filled{call.suffix},TRIM(used_year&" "&used_area),"{_EMPTY}")'
    calculated(sheet, 1, left, label, font=BOLD_FONT)
    array(sheet, draw_table(sheet, layout, keys, caption, rows, left), formula)
    name_columns(sheet, "abridged", call, keys, left, rows)
    complete = str(sheet.print_area).rpartition("!")[2]
    sheet.print_area = [complete, block(1, left, FIRST_ROW + rows - 1, len(keys))]


def sex_sheet(book: Workbook, method: str, call: Call) -> None:
    sheet = table_sheet(book, call.label, method, call, COMPLETE_ROWS)
    columns = ",".join(f"table_{key}{call.suffix}" for key in ("age", "lx", "nLx"))
    ages = "{" + ",".join(map(str, ABRIDGED_AGES)) + "}"
    abridged = call.if_filled(f'LT_ABRIDGE({columns},{ages},"header=false")')
    add_abridged(
        sheet, call, METHODS["standard"].layout, RATE_COLUMNS, len(ABRIDGED_AGES), abridged
    )


def gap_sheet(book: Workbook) -> None:
    """Arriaga's decomposition of the women's lead, over the abridged groups."""
    sheet = new_sheet(book, "Sex gap", landscape=True)
    top = 11
    rows = len(ABRIDGED_AGES)
    widths(sheet, [20, 13, 3, *[10] * 9])
    titled(sheet, "The gap in life expectancy between the sexes, by age", 12)
    about = "Arriaga's decomposition. A positive share means that women do better at that age."
    paragraph(sheet, 4, 1, 12, f"{about} It needs both sexes.")

    def if_both(formula: str) -> str:
        return f'IF(AND(is_filled_male,is_filled_female),{formula},"")'

    figures = {
        "e0, females": "INDEX(table_ex_female,1)",
        "e0, males": "INDEX(table_ex_male,1)",
        "Gap": "B5-B6",
        "Sum of the shares": f"SUM({block(top, 2, rows)})",
    }
    for row, (label, formula) in enumerate(figures.items(), 5):
        put(sheet, row, 1, label, BOLD_FONT)
        calculated(sheet, row, 2, if_both(formula), "0.000")
    headings(sheet, top - 1, 1, ["Age group from", "Share, years"])
    tables = ",".join(f"abridged_{key}_{sex}" for sex in SEXES for key in ("lx", "nLx"))
    decomposed = f'LT_DECOMPOSE(abridged_age_male,{tables},"header=false")'
    array(sheet, formats(sheet, top, 1, rows, ["0", "0.000"]), if_both(decomposed))
    sheet.add_chart(charts.bars(sheet, "Share of the gap, by age group", top, rows), "D6")


def name_columns(
    sheet: Worksheet, prefix: str, call: Call, keys: Sequence[str], left: int, rows: int
) -> None:
    for column, key in enumerate(keys, left):
        if key in _NAMED:
            define(sheet, f"{prefix}_{key}{call.suffix}", block(FIRST_ROW, column, rows))
