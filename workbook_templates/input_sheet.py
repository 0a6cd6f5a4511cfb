"""The Input sheet: settings on top, a status for each table, and the data below."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from workbook_templates.parts import (
    HAIRLINE,
    HINT_FONT,
    SEXES,
    TITLE_FONT,
    block,
    calculated,
    colour_when,
    define,
    headings,
    options_text,
    paragraph,
    widths,
)
from xl_lifetable.publishing.drawing import BOLD_FONT, FACE, WRAPPED, cell_at, new_sheet, put

DATA_ROWS = 135  # Ages 0 to 130, and spare rows so that results are padded with blanks.
SPAN = 10  # columns of text
Constant = str | float | None
_INPUT_FILL = PatternFill("solid", fgColor="FFF9DB")
_INPUT_FONT = Font(name=FACE, size=10, color="0000C0")
_STATUS_COLOURS = {"OK": "C6EFCE", "WA": "FFD966", "ER": "FFC7CE"}


@dataclass(frozen=True)
class Setting:
    key: str
    hint: str
    values: Mapping[str, Constant] = field(default_factory=dict)  # by sex, or under ""
    choices: Sequence[str] = ()
    is_text: bool = False  # so that Excel makes no date of 70-90
    in_options: bool = True


@dataclass(frozen=True)
class Call:
    """The arguments that a template's calls of LT_TABLE and LT_CHECK share."""

    method: str
    sex: str = ""
    population: str = ""

    @property
    def suffix(self) -> str:
        return f"_{self.sex}" if self.sex else ""

    def of(self, function: str, options: str = "") -> str:
        sex = f'"{self.sex}"' if self.sex else "lt_in_sex"
        population = self.population or f"lt_in_population{self.suffix}"
        more = f'&"; {options}"' if options else ""
        return (
            f'{function}(lt_in_ages,lt_in_deaths{self.suffix},{population},"{self.method}",{sex},'
            f"options{self.suffix}{more})"
        )

    def if_filled(self, formula: str, otherwise: str = "") -> str:
        return f'IF(COUNTA(lt_in_deaths{self.suffix})=0,"{otherwise}",{formula})'

    def table(self, options: str = "header=false") -> str:
        return self.if_filled(self.of("LT_TABLE", options))


class InputSheet:
    """Each step adds rows below the last."""

    def __init__(self, book: Workbook, method: str, title: str, year: Constant, area: str) -> None:
        book.defined_names["lt_method"] = DefinedName("lt_method", attr_text=f'"{method}"')
        self.sheet = new_sheet(book, "Input")
        put(self.sheet, 1, 1, title, TITLE_FONT)
        widths(self.sheet, [15, *[10.5] * 32])
        self.row, self._column = 2, 1
        self.text(
            "Type or paste values into the yellow cells only. Clear the sample data first. The "
            "formulas need the xl-lifetable add-in, or the command xl-lifetable recalc."
        )
        self.row += 1
        for key, value, span in (("year", year, 1), ("area", area, 4)):
            put(self.sheet, self.row, 1, key, BOLD_FONT)
            self._input(self.row, 2, value, "left")
            if span > 1:
                self.sheet.merge_cells(block(self.row, 2, 1, span))
            define(self.sheet, f"lt_in_{key}", block(self.row, 2))
            self.row += 1

    def text(self, text: str, lines: int = 2) -> None:
        paragraph(self.sheet, self.row, 1, SPAN, text, lines)
        self.row += 1

    def settings(self, calls: Sequence[Call], settings: Sequence[Setting], extra: str = "") -> None:
        """A column for each call, and the text of its options under the name `options`.

        `extra` goes on the end of that formula.
        """
        if len(calls) > 1:
            self.row += 1
            headings(self.sheet, self.row, 2, [SEXES[call.sex] for call in calls])
            self.row += 1
        for setting in settings:
            put(self.sheet, self.row, 1, setting.key, BOLD_FONT)
            put(self.sheet, self.row, 2 + len(calls), f" {setting.hint}", HINT_FONT)
            for column, call in enumerate(calls, 2):
                self._input(
                    self.row, column, setting.values.get(call.sex), "right", setting.is_text
                )
                define(self.sheet, f"lt_in_{setting.key}{call.suffix}", block(self.row, column))
            if setting.choices:
                choices = DataValidation("list", f'"{",".join(setting.choices)}"', allow_blank=True)
                choices.add(block(self.row, 2, 1, len(calls)))
                self.sheet.add_data_validation(choices)
            self.row += 1
        keys = [s.key for s in settings if s.in_options]
        for call in calls:
            put(self.sheet, self.row, 1, f"options{call.suffix}", HINT_FONT)
            calculated(
                self.sheet, self.row, 2, options_text(keys, call.suffix) + extra, font=HINT_FONT
            )
            define(self.sheet, f"options{call.suffix}", block(self.row, 2))
            self.row += 1

    def status(self, calls: Sequence[Call]) -> None:
        self.row += 1
        for call in calls:
            label = put(
                self.sheet, self.row, 1, f"Status, {call.sex}s" if call.sex else "Status", BOLD_FONT
            )
            label.alignment = WRAPPED
            here = block(self.row, 2)
            calculated(self.sheet, self.row, 2, call.if_filled(call.of("LT_CHECK"), "No data"))
            cell = cell_at(self.sheet, self.row, 2)
            cell.alignment, cell.border = WRAPPED, HAIRLINE
            self.sheet.merge_cells(block(self.row, 2, 1, SPAN - 1))
            self.sheet.row_dimensions[self.row].height = 54
            define(self.sheet, f"status{call.suffix}", here)
            for start, colour in _STATUS_COLOURS.items():
                colour_when(self.sheet, here, f'LEFT($B${self.row},2)="{start}"', colour)
            self.row += 1
        self.row += 1

    def data(
        self, key: str, heading: str, columns: Sequence[Sequence[Constant]], labels: Sequence[str]
    ) -> None:
        """The next block of columns to the right, named `lt_in_<key>`."""
        top, left = self.row + 2, self._column
        headings(self.sheet, self.row, left, [heading], span=len(labels))
        headings(self.sheet, self.row + 1, left, labels)
        self.sheet.row_dimensions[self.row].height = 28
        for index in range(len(labels)):
            values = columns[index] if index < len(columns) else ()
            for offset in range(DATA_ROWS):
                value = values[offset] if offset < len(values) else None
                self._input(
                    top + offset, left + index, value, "center" if key == "ages" else "right"
                )
        define(self.sheet, f"lt_in_{key}", block(top, left, DATA_ROWS, len(labels)))
        self._column += len(labels)
        if self._column > 2 * SPAN:
            self.sheet.page_setup.orientation = "landscape"
        self.sheet.print_area = block(1, 1, top + DATA_ROWS - 1, max(self._column - 1, SPAN))

    def _input(
        self, row: int, column: int, value: Constant, align: str, is_text: bool = False
    ) -> None:
        cell = put(self.sheet, row, column, value, _INPUT_FONT)
        cell.fill, cell.border = _INPUT_FILL, HAIRLINE
        cell.alignment = Alignment(horizontal=align, shrink_to_fit=align == "right")
        if is_text:
            cell.number_format = "@"


def years(count: int) -> list[str]:
    return [f"year {number}" for number in range(1, count + 1)]
