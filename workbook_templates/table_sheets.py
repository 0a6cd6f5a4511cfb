"""The sheets that show a table, and the one that compares the sexes."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts
from workbook_templates.input_sheet import Call
from workbook_templates.parts import (
    SEXES,
    array,
    block,
    calculated,
    define,
    formats,
    headings,
    paragraph,
    titled,
    widths,
)
from xl_lifetable.core.columns import RATE_COLUMNS
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.publishing.drawing import (
    BOLD_FONT,
    CAPTION_ROW,
    FIRST_ROW,
    cell_at,
    draw_table,
    new_sheet,
    put,
)

COMPLETE_ROWS = 106
ABRIDGED_AGES = (0, 1, *range(5, 101, 5))


def table_sheet(
    book: Workbook, title: str, call: Call, rows: int, more: Sequence[str] = ()
) -> Worksheet:
    """The method's table in its office's layout. Each column is named, such as `table_ex_male`."""
    layout, keys = METHODS[call.method].layout, METHODS[call.method].columns
    sheet = new_sheet(book, title, landscape=layout.landscape)
    for column, name in ((1, "lt_in_year"), (4, "lt_in_area")):
        calculated(sheet, 1, column, call.if_filled(f'IF({name}="","",{name})'), font=BOLD_FONT)
        cell_at(sheet, 1, column).alignment = Alignment(horizontal="left")
    draw_table(sheet, layout, (*keys, *more), layout.captions[call.sex or "total"], rows)
    if not call.sex:
        male, female, total = layout.captions.values()
        sheet[f"A{CAPTION_ROW}"] = (
            f'=IF(lt_in_sex="male","{male}",IF(lt_in_sex="female","{female}",'
            f'IF(OR(lt_in_sex="total",lt_in_sex=""),"{total}",lt_in_sex)))'
        )
    array(sheet, block(FIRST_ROW, 1, rows, len(keys)), call.table())
    _name_columns(sheet, "table", call, keys, 1, rows)
    return sheet


def sex_sheet(book: Workbook, call: Call) -> None:
    """The complete table, with the abridged one beside it and on a page of its own."""
    sheet = table_sheet(book, SEXES[call.sex], call, COMPLETE_ROWS)
    width, rows = len(METHODS[call.method].columns), len(ABRIDGED_AGES)
    left, caption = width + 2, f"Abridged table: {SEXES[call.sex].lower()}"
    widths(sheet, [3], left - 1)
    calculated(sheet, 1, left, call.if_filled('TRIM(lt_in_year&" "&lt_in_area)'), font=BOLD_FONT)
    address = draw_table(sheet, METHODS["standard"].layout, RATE_COLUMNS, caption, rows, left)
    columns = ",".join(f"table_{key}{call.suffix}" for key in ("age", "lx", "nLx"))
    ages = "{" + ",".join(map(str, ABRIDGED_AGES)) + "}"
    abridged = f'LT_ABRIDGE({columns},{ages},"header=false")'
    array(sheet, address, call.if_filled(abridged))
    _name_columns(sheet, "abridged", call, RATE_COLUMNS, left, rows)
    sheet.print_area = [
        block(1, 1, FIRST_ROW + COMPLETE_ROWS - 1, width),
        block(1, left, FIRST_ROW + rows - 1, len(RATE_COLUMNS)),
    ]


def gap_sheet(book: Workbook) -> None:
    """Arriaga's decomposition of the women's lead, over the abridged groups."""
    sheet, top, rows = (
        new_sheet(book, "Sex gap", landscape=True, one_page=True),
        11,
        len(ABRIDGED_AGES),
    )
    titled(sheet, "The gap in life expectancy between the sexes, by age")
    widths(sheet, [24, 13, 3, *[10] * 9])
    paragraph(
        sheet,
        3,
        1,
        12,
        "Arriaga's decomposition. A positive share means that women do better at that age. It "
        "needs both sexes.",
    )

    def if_both(formula: str) -> str:
        return f'IF(COUNTA(lt_in_deaths_male)*COUNTA(lt_in_deaths_female)=0,"",{formula})'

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
    sheet.add_chart(charts.bars(sheet, "Share of the gap, by age group", top, rows), "D5")


def _name_columns(
    sheet: Worksheet, prefix: str, call: Call, keys: Sequence[str], left: int, rows: int
) -> None:
    for column, key in enumerate(keys, left):
        if key in ("age", "lx", "dx", "px", "qx", "nLx", "Tx", "ex"):
            define(sheet, f"{prefix}_{key}{call.suffix}", block(FIRST_ROW, column, rows))
