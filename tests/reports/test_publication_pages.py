"""A publication's summary and tables: what stands where, and how it breaks into pages."""

from contextlib import nullcontext
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reports.areas import counts, own_words
from tests.support import austria, close, synthetic, town, write_counts
from xl_lifetable.jobs import table_workbook
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports import drawing, pages
from xl_lifetable.reports.csv_output import csv_line
from xl_lifetable.reports.words import load_words

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def publish(data, **flags):
    lt.publish(data, "t.xlsx", **flags)
    return openpyxl.load_workbook("t.xlsx")


def breaks(sheet):
    return [end.id for end in sheet.row_breaks.brk]


def width(sheet, letter):
    columns = sheet.column_dimensions.values()
    return next(one.width for one in columns if one.min <= ord(letter) - 64 <= one.max)


@pytest.mark.parametrize(
    ("wide", "rows", "ends", "height"),
    [
        (93, 57, [], 12),
        (93, 58, [32], 12),
        (93, 111, [59], 12),
        (93, 134, [70], 10.25),
        (93, 135, [48, 93], 10.25),
        (94, 36, [], 12),
        (94, 37, [22], 12),
        (138, 106, [39, 75], 12),
    ],
)
def test_rows_are_shared_evenly_among_the_fewest_pages(wide, rows, ends, height):
    sheet = drawing.new_sheet(drawing.new_workbook(), "Table")
    pages.paginate(sheet, "x" * 200, wide, 45, range(4, 4 + rows))
    assert (breaks(sheet), len(sheet.oddHeader.left.text)) == (ends, 110)
    heights = {row: sheet.row_dimensions[row].height for row in range(4, 4 + rows)}
    assert [row for row in heights if heights[row] != height] == [4, *(end + 1 for end in ends)]
    assert sheet.page_setup.orientation == ("portrait" if wide == 93 else "landscape")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage == (wide < 138)
    assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight) == (9, 0)
    margins = sheet.page_margins
    assert 72 * (11.69 - margins.top - margins.bottom) == pytest.approx(pages.PORTRAIT[1], abs=7)
    assert margins.left == margins.right == 0.5
    assert 0 < margins.header < margins.top and 0 < margins.footer < margins.bottom


def test_a_sheets_name_is_one_that_excel_accepts():
    taken = set()
    wishes = ["a/b: [c]", "A B C", "", "x" * 40, "x" * 40, "X" * 40]
    assert [drawing.sheet_name(wish, taken) for wish in wishes] == [
        *("a b c", "A B C (2)", "Table", "x" * 31, "x" * 27 + " (2)", "X" * 27 + " (3)")
    ]


def test_a_tables_frame():
    data = write_counts("c.csv", *town(), year=2024, area="Eastland", sex="male")
    sheet = publish(data, source="Our office", columns="age n qx lx ex").worksheets[-1]
    assert [sheet[at].value for at in ("A1", "D1", "A2", "A22", "B22", "A23")] == [
        *("2024", "Eastland", "Males", 85, "open", "Our office")
    ]
    assert list(map(str, sheet.merged_cells.ranges)) == ["A2:E2"]
    assert [(c.border.left.style, c.border.right.style) for c in sheet[3]] == [
        *(("medium", "thin"), *[("thin", "thin")] * 3, ("thin", "medium"))
    ]
    assert [cell.alignment.horizontal for cell in sheet[22]] == ["center", *["right"] * 4]
    assert {(cell.number_format, cell.font.sz) for cell in sheet["E"][3:22]} == {("0.00", 8)}
    assert sheet["E23"].number_format == "General"
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A4", "$1:$3")
    assert not sheet.sheet_view.showGridLines


def test_symbols_have_their_subscripts_and_the_open_age_its_plus():
    lt.publish(write_counts("c.csv", *synthetic()), "t.xlsx", method="hmd")
    sheet = openpyxl.load_workbook("t.xlsx", rich_text=True).worksheets[-1]
    runs = [(run.text, run.font.vertAlign, run.font.sz) for run in sheet["B3"].value]
    assert runs[-2:] == [(runs[-2][0], None, 8), ("x", "subscript", 8)]
    ((cells, (rule,)),) = ((str(one.sqref), one.rules) for one in sheet.conditional_formatting)
    last = openpyxl.utils.get_column_letter(sheet.max_column)
    assert (cells, rule.formula) == ("A4:A114", [f'AND({last}4<>"",{last}5="")'])


def test_rows_that_were_merged_into_the_open_one_are_hidden():
    ages, deaths, people = synthetic()
    deaths[-3:] = people[-3:] = 0
    sheet = publish(write_counts("c.csv", ages, deaths, people)).worksheets[-1]
    hidden = [row for row, own in sheet.row_dimensions.items() if own.hidden]
    assert [sheet.cell(row, 1).value for row in hidden] == [103, 104, 105]


@pytest.mark.parametrize(
    ("flags", "last_row"), [({}, 23), ({"source": "Ours"}, 24), ({"language": "de"}, 22)]
)
def test_workings_stand_outside_the_page_and_the_status_under_the_table(flags, last_row):
    book = publish(write_counts("c.csv", *austria()), formulas=True, **flags)
    sheet = book.worksheets[-1]
    assert sheet.print_area.endswith(f"$A$1:$M${last_row}")
    assert sheet.cell(24 if "source" in flags else 23, 1).value == "=O1"
    assert sheet["O1"].value.startswith("=IF(OR(COUNT(C4:C22,D4:D22)<38,MIN(C4:C22,D4:D22)<0)")
    assert sheet["L1"].value.startswith("=IF(LEFT(O1,5)") and sheet["L1"].font.b
    assert (sheet["N3"].value, sheet["O4"].font.sz, width(sheet, "O")) == (None, 8, 17)
    assert width(sheet, "M") < 17 and sheet["O1"].font.b and not sheet["N1"].font.b
    assert book.defined_names["lt_in_ages"].attr_text.endswith("$A$4:$A$22")
    assert [cell.value[-3:] for cell in book.worksheets[0][2][:2]] == ["!M4", "M18"]


@pytest.mark.parametrize(("title", "top"), [("", 1), ("Synthetic", 3)])
def test_the_summary_has_a_row_and_a_link_for_each_table(title, top):
    book = publish(counts(["North", "A synthetic area with a very long name"]), title=title)
    sheet = book["Summary"]
    assert [cell.value for cell in sheet[top]] == [
        "year",
        "sex",
        "area",
        "e0",
        "e65",
        "sheet",
        "notes",
    ]
    assert [cell.alignment.horizontal for cell in sheet[top]] == [
        *["left"] * 3,
        "center",
        "center",
        "left",
        "left",
    ]
    assert (sheet.freeze_panes, sheet.print_title_rows) == (f"A{top + 1}", f"${top}:${top}")
    assert [width(sheet, letter) for letter in "ABCDEFG"] == [7, 8, 28, 7, 7, 33, 66]
    assert sheet["A1"].value == (title or "year")
    for row, table in enumerate(book.worksheets[2:], top + 1):
        assert sheet.cell(row, 6).hyperlink.location == f"'{table.title}'!A1"
        assert sheet.cell(row, 4).value == table["M4"].value


def test_a_note_of_all_tables_stands_once_and_a_warning_first_and_in_red():
    frame = pd.read_csv(counts(["A", "B", "C", "D"], [2024], ["male"]), dtype={"deaths": float})
    frame.loc[frame.area == "B", ["deaths", "population"]] /= 200
    frame.loc[frame.area == "D", "population"] = -1
    frame.loc[frame.age == 85, ["deaths", "population"]] = 0
    frame.to_csv("c.csv", index=False)
    sheet = publish("c.csv")["Summary"]
    notes = sheet["G"][1:5]
    assert [(cell.value or "")[:12] for cell in notes] == [
        *("Warning: All", "Warning: The", "", "ERROR: The p")
    ]
    assert [cell.font.b for cell in notes] == [True, True, False, True]
    for cell in notes:
        lines = len(cell.value or "") // 62 + 1
        assert sheet.row_dimensions[cell.row].height == 13 * lines + 2
    assert "All tables" not in publish("c.csv", where={"area": "A"})["Summary"]["G2"].value


@pytest.mark.parametrize(
    ("areas", "years", "kind", "series"),
    [
        (1, 1, "barChart", 1),
        (4, 2, "lineChart", 8),
        (5, 2, "barChart", 1),
        (30, 1, "barChart", 1),
        (31, 1, None, 0),
    ],
)
def test_the_summarys_chart_has_lines_if_they_are_few(areas, years, kind, series):
    names = [f"Town {chr(65 + n // 26)}{chr(65 + n % 26)}" for n in range(areas)]
    sheet = publish(counts(names, range(2020, 2020 + years)))["Summary"]
    if kind is None:
        assert not sheet._charts and "too many tables" in sheet.oddFooter.left.text
        return
    (chart,) = sheet._charts
    last = 1 + 2 * areas * years
    assert (chart.tagname, len(chart.series), chart.anchor._from.row) == (kind, series, last + 1)
    assert breaks(sheet) == ([last + 1] if last > 14 else [])
    first = chart.series[0]
    if kind == "barChart":
        assert first.val.numRef.f == f"'Summary'!$D$2:$D${last}"
        assert first.cat.numRef.f == f"'Summary'!$F$2:$F${last}"
        assert chart.y_axis.scaling.min == 0
    else:
        assert first.tx.v == f"Town AA {sheet['B2'].value}"
        assert first.val.numRef.f == "('Summary'!$D$2,'Summary'!$D$10)"
        assert first.cat.numRef.f == "('Summary'!$A$2,'Summary'!$A$10)"


def test_one_line_is_one_range_and_one_table_has_no_chart():
    (chart,) = publish(counts(["North"], sexes=["male"]))["Summary"]._charts
    assert chart.series[0].val.numRef.f == "'Summary'!$D$2:$D$4"
    assert not publish(write_counts("c.csv", *town()))["Summary"]._charts


def test_the_record_stands_below_what_prints():
    book = publish(write_counts("c.csv", *town()), title="Synthetic", a0=0.1)
    sheet = book["About"]
    labels = [cell.value for cell in sheet["A"]]
    printed = labels.index(None)
    assert sheet.print_area.endswith(f"$B${printed}")
    assert (labels[0], labels[printed + 1]) == ("Title", "Job")
    assert book.defined_names["lt_record"].attr_text.endswith(f"$A${printed + 2}:$B${len(labels)}")
    assert dict(sheet.values)["Options"] == "a0=0.1"


def test_a_translated_heading_has_room_in_two_lines():
    words = load_words("de")
    assert words("step_cohort", value=12345.5).count("12\xa0345,5") == 1
    english = METHODS["standard"].layout
    layout = words.layout(english)
    for key in ("deaths", "population", "lx_end", "ex_lower"):
        column = layout.column(key)
        needed = max(max(map(len, column.heading.split())) + 0.5, len(column.heading) / 2 + 2)
        close(column.width, max(needed, english.column(key).width))
    assert layout.header_height >= 26
    worded = METHODS["period-cohort"].layout
    assert "(" in worded.column("lx").heading
    assert worded.column("lx").heading.endswith(f"({words.layout(worded).column('lx').heading})")


def test_text_in_a_csv_is_quoted_and_cannot_run_as_a_formula():
    line = csv_line(['a "b"', "c,d", "e;f", "=1+1", "-1.5", "@x"])
    assert line == '"a ""b""","c,d",e;f,\'=1+1,-1.5,\'@x'
    assert csv_line(["c,d", "e;f"], ";") == 'c,d;"e;f"'


@pytest.mark.parametrize(("letters", "is_full"), [(5, True), (20, False), (52, False)])
def test_the_notes_take_the_width_that_the_other_columns_leave(letters, is_full):
    frame = pd.read_csv(counts(["North"], [2024]))
    names = {key: f"{key[0].upper()}{'x' * (letters - 1)}" for key in ("area", "region", "town")}
    pd.concat([frame.assign(**names), frame.assign(**dict.fromkeys(names, "Vale"))]).to_csv(
        "c.csv", index=False
    )
    sheet = publish("c.csv")["Summary"]
    *others, notes = (width(sheet, letter) for letter in "ABCDEFGHI")
    assert notes == max(min(168 - sum(others), 66), 30)
    assert (notes == 66) == is_full


def test_each_sexs_line_takes_its_own_rows_of_the_summary():
    (chart,) = publish(counts(["North"], [2023, 2024]), title="Synthetic")["Summary"]._charts
    assert [series.val.numRef.f for series in chart.series] == [
        "('Summary'!$D$4,'Summary'!$D$6)",
        "('Summary'!$D$5,'Summary'!$D$7)",
    ]
    frame = pd.read_csv(counts(["North"], [2023, 2024], ["male"]))
    frame.to_csv("c.csv", index=False)
    (chart,) = publish("c.csv", title="Synthetic")["Summary"]._charts
    assert chart.series[0].val.numRef.f == "'Summary'!$D$4:$D$5"


@pytest.mark.parametrize(
    ("letters", "is_taken"), [(1, True), (600, True), (601, False), (0, False)]
)
def test_an_offices_own_text_has_up_to_600_letters(letters, is_taken):
    own_words('change = "Change"', f'change = " {"x" * letters}"')
    with nullcontext() if is_taken else pytest.raises(lt.LifeTableError, match="give change a"):
        assert load_words("words.toml")("change").strip() == "x" * letters


def test_formulas_that_do_not_give_the_methods_table_are_never_written(monkeypatch):
    made = table_workbook.publication

    def with_a_slip(*arguments):
        whole = made(*arguments)
        book = openpyxl.load_workbook(BytesIO(whole.content))
        book[whole.sheets[0]].cell(drawing.FIRST_ROW + 3, 13).value = 1.5
        return replace(whole, content=drawing.to_bytes(book))

    monkeypatch.setattr(table_workbook, "publication", with_a_slip)
    with pytest.raises(lt.LifeTableError, match=r"formulas give 1\.5 for ex at age 10-14, and"):
        publish(write_counts("c.csv", *town()), formulas=True)
    assert not Path("t.xlsx").exists()
