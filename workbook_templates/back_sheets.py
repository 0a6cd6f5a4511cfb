"""The sheets behind the results: the settings, the example, and the choice between it and Input."""

from collections.abc import Iterator

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates.form import TO_POOL, Block, Form
from workbook_templates.guards import first_fault, guard_cell, in_the_sheets_terms
from workbook_templates.parts import (
    HINT_FONT,
    array,
    block,
    calculated,
    define,
    headings,
    hidden_sheet,
    input_cell,
    offer,
    paragraph,
    protect,
    put_title,
    widths,
)
from xl_lifetable.reports.drawing import BOLD_FONT, TABLE_FONT, new_sheet, put
from xl_lifetable.reports.pages import leave_unprinted

_FAULTS = {
    "deleted": "A whole block of yellow cells was deleted. Undo that, or take a new template.",
    "stray": "Input has numbers outside the yellow cells. Move them in, or remove them.",
    "twice": "The same counts are given for one year, and as years to pool. Clear one of the two.",
    "grown": "Too many rows or columns were inserted on Input. Delete the empty ones.",
}


def finish(book: Workbook, form: Form) -> Workbook:
    _settings(new_sheet(book, "Settings"), form)
    _example(new_sheet(book, "Example"), form)
    sheet = hidden_sheet(book, "Used")
    for row, (name, formula) in enumerate(_single_values(book, form), 1):
        put(sheet, row, 1, name)
        if name.startswith(("check", "status")):
            calculated(sheet, row, 2, formula)
        else:  # Merged captions read these, which read only constants.
            sheet[block(row, 2)] = f"={formula}"
        define(sheet, name, block(row, 2))
    left = 4
    for data in (data for data in form.blocks if "_once" not in data.key):
        width = len(data.labels)
        array(sheet, block(1, left, form.top - 1, width), '""')
        array(sheet, block(form.top, left, form.room, width), _used(data, form))
        define(sheet, f"used_{data.key}", block(1, left, form.used_rows, width))
        left += width
    protect(book)
    for hidden in [sheet for sheet in book if sheet.sheet_state == "hidden"]:
        book.move_sheet(hidden, len(book.worksheets))
    return book


def _settings(sheet: Worksheet, form: Form) -> None:
    columns = form.setting_columns
    put_title(sheet, "Settings")
    leave_unprinted(sheet)
    widths(sheet, [12, *[13] * len(columns), 78 - 13 * len(columns)])
    paragraph(sheet, 2, 1, 2 + len(columns), "A blank cell takes the method's own default.")
    headings(sheet, 3, 1, ["Option", *columns.values(), "Meaning"])
    for row, setting in enumerate(form.settings, 4):
        put(sheet, row, 1, setting.key, BOLD_FONT).alignment = Alignment(vertical="center")
        hint = put(sheet, row, 2 + len(columns), setting.hint, HINT_FONT)
        hint.alignment = Alignment(vertical="center", wrap_text=True, indent=1)
        sheet.row_dimensions[row].height = 26
        for column, suffix in enumerate(columns, 2):
            cell = input_cell(sheet, row, column)
            cell.value = setting.default
            cell.number_format = "@" if setting.is_text else "General"
            cell.alignment = Alignment("right", "center", shrink_to_fit=True)
            define(sheet, f"lt_in_{setting.key}{suffix}", block(row, column))
            name = f"{setting.key}{suffix}"
            guard_cell(sheet, name, setting.key, (row, column), block(row, 1), block(3, column))
        offer(sheet, block(row, 2, 1, len(columns)), setting.choices)


def _example(sheet: Worksheet, form: Form) -> None:
    put(sheet, 1, 1, "The example, which the results show until Input has a count", BOLD_FONT)
    for row, field in enumerate(form.fields, 2):
        put(sheet, row, 1, field.label, TABLE_FONT)
        put(sheet, row, 3, field.example, TABLE_FONT).alignment = Alignment("left")
        define(sheet, f"example_{field.key}", block(row, 3))
    top = len(form.fields) + 4
    left = 1
    rows = len(form.blocks[0].example[0])
    for data in (data for data in form.blocks if data.example):
        width = len(data.example)
        heading = data.heading.removesuffix(TO_POOL)
        headings(sheet, top - 2, left, [heading], span=width, font=TABLE_FONT)
        headings(sheet, top - 1, left, data.names or data.labels[:width], font=TABLE_FONT)
        widths(sheet, [9] * width, left)
        for column, values in enumerate(data.example, left):
            for row, value in enumerate(values, top):
                put(sheet, row, column, value, TABLE_FONT).alignment = Alignment("right")
        define(sheet, f"example_{data.key}", block(top, left, rows, width))
        left += width
    sheet.row_dimensions[top - 2].height = 24
    sheet.freeze_panes = f"A{top}"
    leave_unprinted(sheet)


def _single_values(book: Workbook, form: Form) -> Iterator[tuple[str, str]]:
    blocks = [f"lt_in_{data.key}" for data in form.blocks]
    births = [f"lt_in_{field.key}" for field in form.fields if field.key.startswith("births")]
    room = form.room
    grown = (
        f"ROWS(lt_in_{data.key})>{room},COLUMNS(lt_in_{data.key})>{len(data.labels)}"
        for data in form.blocks
    )
    stray = f"COUNT(input_surroundings)>COUNT(input_labels,{','.join(blocks)})"
    faults = {key: f'"ERROR: {text}"' for key, text in _FAULTS.items()}
    pairs = [(data.key, form.alternative(data.key)) for data in form.blocks]
    twice = "+".join(f"COUNTA(lt_in_{key})*COUNTA(lt_in_{other})" for key, other in pairs if other)
    fault = f'IF({stray},{faults["stray"]},IF({twice or 0}>0,{faults["twice"]},""))'
    fault = f"IF(OR({','.join(grown)}),{faults['grown']},{fault})"
    moved = first_fault(book)
    yield "input_fault", f'IFERROR(IF({moved}="",{fault},{moved}),{faults["deleted"]})'
    yield "has_counts", f'1*OR(input_fault<>"",COUNTA({",".join(blocks[1:] + births)})>0)'
    for field in form.fields:
        own = f"lt_in_{field.key}"
        yield f"used_{field.key}", f'IF(has_counts,IF({own}="","",{own}),example_{field.key})'
    for call in form.calls:
        keys = [*call.counts, *filter(None, map(form.alternative, call.counts))]
        counts = ",".join(f"lt_in_{key}" for key in keys)
        yield (
            f"is_filled{call.suffix}",
            f'IF(input_fault<>"",1,IF(has_counts,SIGN(COUNTA({counts})),1))',
        )
        check = in_the_sheets_terms(call.check(book), form, call.suffix)
        guarded = f'IF({call.guard}="",{check},{call.guard})' if call.guard else check
        yield f"check{call.suffix}", f'IF(is_filled{call.suffix},{guarded},"No data")'
    if all(call.suffix for call in form.calls):
        each = (f'"{call.label}: "&status{call.suffix}' for call in form.calls)
        first = f"status{form.calls[0].suffix}"
        same = ",".join(f"{first}=status{call.suffix}" for call in form.calls[1:])
        yield "status", f"IF(AND({same}),{first}," + '&"   "&'.join(each) + ")"


def _used(data: Block, form: Form) -> str:
    """One block, filled up with blanks. A range would otherwise repeat, or leave #N/A."""

    def padded(name: str) -> str:
        grid = f"$A$1:{block(form.room, len(data.labels))}"
        is_beyond = f"(ROW({grid})>ROWS({name}))+(COLUMN({grid})>COLUMNS({name}))"
        return f'IF({is_beyond},"",IF({name}="","",{name}))'

    own = padded(f"lt_in_{data.key}")
    if other := form.alternative(data.key):
        own = f"IF(COUNTA(lt_in_{other})>0,{padded(f'lt_in_{other}')},{own})"
    if data.key == "ages":  # With a fault on Input, no result may show a figure.
        own = f'IF(input_fault="",{own},#VALUE!)'
    example = padded(f"example_{data.key}") if data.example else '""'
    return f"IF(has_counts,{own},{example})"
