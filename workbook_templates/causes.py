"""What each cause of death costs, in two populations."""

from itertools import product

import numpy as np
from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from workbook_templates import charts, samples
from workbook_templates.aligning import add_order_guard, align
from workbook_templates.back_sheets import finish
from workbook_templates.form import (
    Block,
    Call,
    Field,
    Form,
    Setting,
    chosen,
    sex_field,
    title_fields,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    HINT_FONT,
    array,
    block,
    calculated,
    define,
    formats,
    headings,
    hidden_sheet,
    paragraph,
    print_without_status,
    titled,
    widths,
)
from workbook_templates.standard import TEXTBOOK_SETTINGS
from workbook_templates.table_sheets import (
    table_sheet,
)
from xl_lifetable.core.arrays import Ints
from xl_lifetable.reports.drawing import (
    BOLD_FONT,
    new_sheet,
    put,
)

ROWS = 24
TOP = 6
SIDES = ("first", "second")
# Synthetic: each cause's weight at birth, the age at which it peaks, its spread there, and its
# level in the two populations.
_SHAPES = {
    "Circulatory": (0.02, 95, 28, 1.9, 1.3),
    "Cancer": (0.03, 62, 24, 1.0, 0.9),
    "Respiratory": (0.05, 90, 25, 0.35, 0.38),
    "External": (0.03, 22, 20, 3.0, 1.8),
    "Digestive": (0.02, 52, 16, 0.3, 0.2),
    "Infectious": (0.05, 80, 40, 0.1, 0.1),
    "Nervous": (0.03, 90, 15, 0.2, 0.32),
    "Perinatal": (1.0, 0, 0.5, 1.0, 0.8),
}
CAUSES = len(_SHAPES)
SETTINGS = [
    *TEXTBOOK_SETTINGS,
    Setting("symmetric", "Average both directions of the comparison. Blank: no.", ("yes", "no")),
]
TABLES = [
    Call(
        side.title(),
        f"_{side}",
        "LT_TABLE",
        f'used_ages,used_deaths_{side},used_population_{side},"standard",used_sex',
        chosen(TEXTBOOK_SETTINGS),
        (f"deaths_{side}", f"population_{side}"),
        ("e0", f"INDEX(table_ex_{side},1)"),
        f'IF(COUNT(used_deaths_{side})<={ROWS},"","ERROR: There is room for {ROWS} age groups.")',
    )
    for side in SIDES
]
GAP = Call(
    "Causes",
    "_causes",
    "LT_DECOMPOSE_CAUSES",
    "aligned_ages," + ",".join(f"table_lx_{s},table_nLx_{s},headed_{s}" for s in SIDES),
    {"symmetric": "lt_in_symmetric"},
    [f"{key}_{side}" for key in ("deaths", "causes") for side in SIDES],
    ("gap", "INDEX(table_ex_second,1)-INDEX(table_ex_first,1)"),
    "cause_fault",
)


def build() -> Workbook:
    form = _form()
    book = start(form)
    _gap(book)
    _gains(book)
    for call in TABLES:
        sheet = table_sheet(book, call.label, "standard", call, ROWS)
        label = f'used_name{call.suffix}&IF(used_area="","",": "&used_area)'
        calculated(sheet, 1, 4, label, font=BOLD_FONT)
    align(book, form, "deaths_first", [data.key for data in form.blocks], ROWS)
    add_order_guard(book, [(f"table_deaths_{s}", f"aligned_deaths_{s}") for s in SIDES])
    _split(book)
    return finish(book, form)


def _form() -> Form:
    starts = np.array([0, 1, *range(5, 90, 5)])
    blocks = [Block("ages", "Age", [""], [starts.tolist()])]
    for number, side in enumerate(SIDES):
        people, by_cause, deaths = _synthetic(starts, number)
        labels = [f"cause {n}" for n in range(1, CAUSES + 1)]
        name = side.title()
        blocks += [
            Block(f"deaths_{side}", f"{name}: deaths", ["all causes"], [deaths]),
            Block(f"population_{side}", f"{name}: people", ["mid-year"], [people]),
            Block(f"causes_{side}", f"{name}: deaths by cause", labels, by_cause, list(_SHAPES)),
        ]
    return Form(
        "standard",
        "Causes of death in two populations",
        "Age groups, rising; the last is open. Type the causes' names over the yellow headings, in "
        "the same order for both populations. Give no total among the causes: the remaining "
        "deaths are shown as Other.",
        [
            *title_fields(samples.SYNTHETIC_YEAR, samples.SYNTHETIC),
            sex_field("male"),
            Field("name_first", "First is", "North"),
            Field("name_second", "Second is", "South"),
        ],
        blocks,
        SETTINGS,
        [*TABLES, GAP],
        rows=ROWS + 6,
    )


def _synthetic(starts: Ints, side: int) -> tuple[list[float], list[list[float]], list[float]]:
    """The population, the deaths by cause, and all deaths."""
    x = np.array(samples.AGES)
    people = np.array(samples.synthetic("male")[1])
    shapes = np.array(list(_SHAPES.values())).T[:, :, None]
    weights = shapes[0] * (x == 0) + np.exp(-(((x - shapes[1]) / shapes[2]) ** 2)) + 0.002
    deaths = people * samples.synthetic_rates("male") / (0.25 + (weights * shapes[3]).sum(axis=0))
    by_cause = np.add.reduceat(deaths * weights * shapes[3 + side], starts, axis=1).round()
    everyone = by_cause.sum(axis=0) + np.add.reduceat(0.25 * deaths, starts).round()
    return np.add.reduceat(people, starts).tolist(), by_cause.tolist(), everyone.tolist()


def _name(cause: int) -> str:
    """A formula for a cause's name, or for a space: a legend would call an empty one "Column H"."""
    if cause == CAUSES:
        return 'IF(SUM(1*(LEFT(causes_first_names,5)="other"))>0,"Remainder","Other")'
    is_used = f"COUNT(INDEX(used_causes_first,0,{cause + 1}))>0"
    own = f"INDEX(causes_first_names,1,{cause + 1})"
    example = list(_SHAPES)[cause]
    return f'IF(has_counts,IF({is_used},{own}&""," "),"{example}")'


def _split(book: Workbook) -> None:
    """Define `split_<side>`, the deaths by cause with the rest, and `cause_fault`."""
    sheet = hidden_sheet(book, "Split")
    ones = "{" + ";".join("1" * CAUSES) + "}"
    for left, side in zip((2, 4 + CAUSES), SIDES, strict=True):
        causes = f"aligned_causes_{side}"
        deaths = f"aligned_deaths_{side}"
        for cause in range(CAUSES):
            own = f"INDEX({causes},0,{cause + 1})"
            zeros_if_unused = f'IF({deaths}="","",IF(COUNT({own})=0,0,{own}))'
            array(sheet, block(2, left + cause, ROWS), zeros_if_unused)
        named = f"MMULT(IF(ISNUMBER({causes}),{causes},0),{ones})"
        array(sheet, block(2, left + CAUSES, ROWS), f'IFERROR(ROUND({deaths}-{named},6),"")')
        define(sheet, f"split_{side}", block(2, left, ROWS, CAUSES + 1))
        # With the total named, no cause can be taken for it by happening to be half of it.
        headings(sheet, 1, left, [*(f"cause {n + 1}" for n in range(CAUSES + 1)), "Total"])
        array(sheet, block(2, left + CAUSES + 1, ROWS), deaths)
        define(sheet, f"headed_{side}", block(1, left, ROWS + 1, CAUSES + 2))
    is_named = '(LEFT(causes_second_names,6)<>"cause ")'
    faults = {
        "MIN(split_first,split_second)<0": "At some age the causes add up to more than all deaths. "
        "Leave out totals and subtotals.",
        "COUNT(used_causes_first)*COUNT(used_causes_second)=0": "Give both populations' causes.",
        "COUNT(used_causes_first)<>COUNT(used_causes_second)": "Give both populations the same "
        "causes, with 0 where there were no deaths.",
        f"OR((causes_first_names<>causes_second_names)*{is_named})": "Give the second population's "
        "causes the names and the order of the first's.",
    }
    formula = '""'
    for test, remedy in faults.items():
        formula = f'IF({test},"ERROR: {remedy}",{formula})'
    array(sheet, "A1", f'IF(order_fault="",{formula},order_fault)')
    define(sheet, "cause_fault", "A1")


def _gap(book: Workbook) -> None:
    sheet = new_sheet(book, "Gap", landscape=True)
    width = CAUSES + 3
    widths(sheet, [9, *[12] * (width - 1)])
    titled(sheet, "The gap in life expectancy, by age and cause", width)
    first, second = (
        f'IF(used_name_{side}="","the {side}",used_name_{side}&" ({side})")'
        for side in ("first", "second")
    )
    about = f'"Years by which "&{second}&" outlives "&{first}&"."'
    calculated(sheet, 4, 1, about, font=HINT_FONT)
    headings(sheet, TOP, 1, ["Age from", *[""] * (CAUSES + 1), "All causes"])
    put(sheet, TOP - 1, 1, "All ages", BOLD_FONT)
    shown = "0.000"
    unnamed = DifferentialStyle(numFmt=NumberFormat(201, ";;;"))
    rule = Rule("expression", dxf=unnamed, formula=[f'TRIM(B${TOP})=""'])
    sheet.conditional_formatting.add(block(TOP - 1, 2, ROWS + 2, CAUSES), rule)
    for column in range(2, width + 1):
        if column < width:
            array(sheet, block(TOP, column), _name(column - 2))
        total = GAP.if_filled(f"SUM({block(TOP + 1, column, ROWS)})")
        calculated(sheet, TOP - 1, column, total, shown, BOLD_FONT)
    array(sheet, formats(sheet, TOP + 1, 1, ROWS, ["0", *[shown] * (width - 1)]), GAP.formula(book))
    picture = new_sheet(book, "Chart", landscape=True)
    widths(picture, [12] * width)
    titled(picture, "The gap in life expectancy, by age and cause", width)
    calculated(picture, 4, 1, about, font=BOLD_FONT)
    print_without_status(picture, width, 35)
    chart = charts.bars(sheet, "", TOP + 1, ROWS, CAUSES + 1)
    chart.title = None  # A title's text would not follow the populations' names, as row 4 does.
    chart.width = 25
    chart.height = 13
    picture.add_chart(chart, "A5")


def _gains(book: Workbook) -> None:
    sheet = new_sheet(book, "Gains")
    widths(sheet, [24, *[16] * 4])
    titled(sheet, "Life without each cause of death", 5)
    headings(sheet, 4, 2, ["Gain in e0, years", "Chance of dying of it"], span=2)
    headings(sheet, 5, 1, ["Cause", *[""] * 4])
    for column, side in enumerate(SIDES * 2, 2):
        sheet[block(5, column)] = f'=IF(used_name_{side}="","{side.title()}",used_name_{side})'
    for row, cause in enumerate(range(CAUSES + 1), 6):
        calculated(sheet, row, 1, _name(cause))
        for column, (key, side) in enumerate(product(("gain", "prob_eventually"), SIDES), 2):
            own = f"INDEX(split_{side},0,{cause + 1})"
            table = f"aligned_ages,table_lx_{side},table_nLx_{side},aligned_deaths_{side}"
            found = f'INDEX(LT_DELETE_CAUSE({table},{own},"columns={key}"),2,1)'
            cell = formats(sheet, row, column, 1, ["0.00" if key == "gain" else "0.0%"])
            array(sheet, cell, GAP.if_filled(f'IF(SUM({own})=0,"",{found})'))
    paragraph(sheet, 8 + CAUSES, 1, 5, "Each gain is for one cause alone, so they do not add up.")
