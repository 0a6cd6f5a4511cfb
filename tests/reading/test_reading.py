"""The same counts in many shapes give the same table; an ambiguous file gets a message."""

import datetime as dt
from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from tests.reading.exports import AGES, DEATHS, HEADER, LABELS, PEOPLE, ROWS, refused, same, save
from tests.support import austria, table

SHAPES = {
    "titles and notes": [
        ["Deaths by age, 1992"],
        ["Source", "an office"],
        [],
        HEADER,
        [],
        *ROWS[:5],
        [],
        *ROWS[5:],
        [],
        ["1) Provisional, 2024"],
    ],
    "a margin": [[], *([None, None, *row] for row in [HEADER, *ROWS])],
    "a repeated header": [HEADER, *ROWS[:9], HEADER, *ROWS[9:]],
    "totals": [HEADER, ["Total", sum(DEATHS), sum(PEOPLE)], *ROWS[::-1], ["Unknown", 3, 0]],
    "other columns": [
        ["", "Population", "Death rate", "Age group", "Flag", "Deaths"],
        *([i, p, d / p, a, "p" * (i % 2), d] for i, (a, d, p) in enumerate(ROWS)),
    ],
    "a row of units": [HEADER, ["(years)", "(number)", "(persons)"], *ROWS],
    "a life table": [
        ["x", "dx", "px", "Dx", "Px", "lx"],
        *([a, 5, 0.5, d, p, 7] for a, d, p in ROWS),
    ],
    "sexes across": [
        ["Age", "deaths_female", "deaths_male", "pop_female", "pop_male"],
        *([a, 1, d, 99, p] for a, d, p in ROWS),
    ],
    "two header rows": [
        ["Age", "Deaths", None, "Population", None],
        [None, *["Men", "Women"] * 2],
        *([a, d, 1, p, 99] for a, d, p in ROWS),
    ],
    "keys written once": [
        ["Sex", *HEADER],
        *(
            [sex if a == "0" else None, a, d * k, p]
            for sex, k in (("F", 0.5), ("M", 1))
            for a, d, p in ROWS
        ),
    ],
    "sexes in blocks": [
        ["Females"],
        HEADER,
        *([a, 1, p] for a, _, p in ROWS),
        [],
        ["Males"],
        HEADER,
        *ROWS,
    ],
    "a measure column": [
        ["age", "variable", "value"],
        *(r for a, d, p in ROWS for r in ([a, "Deaths", d], [a, "Population", p])),
    ],
    "ages across": [["", *LABELS], ["Deaths", *DEATHS], ["Population", *PEOPLE]],
    "numbers as text": [
        HEADER,
        *([a, f" {d} p", f"{p:,}".replace(",", "\xa0")] for a, d, p in ROWS),
    ],
    "ages written once": [
        [None, None, *HEADER[1:]],
        *(r for a, d, p in ROWS for r in ([a, "Men", d, p], [None, "Women", 1, p])),
    ],
    "blanks for totals": [
        ["rok", "pohlavi_kod", "pohlavi_txt", "vek_txt", "Zemřelí", "Počet obyvatel"],
        *(
            [1992, code, sex, a, d * k, p]
            for a, d, p in [[None, sum(DEATHS), sum(PEOPLE)], *ROWS]
            for code, sex, k in ((None, None, 3), (1, "muž", 1), (2, "žena", 2))
        ),
    ],
    "codes with labels": [
        ["SEX: Sex", "AGE: Age", *HEADER[1:]],
        *(
            [sex, f"A{age:02}: {a}", d * k, p]
            for sex, k in (("3: Sex - total", 3), ("1: Males", 1))
            for age, (a, d, p) in zip(AGES, ROWS, strict=True)
        ),
        ["1: provisional"],
    ],
    "words run together": [
        ["AgeGrp", "AgeGrpStart", "DeathMale", "DeathFemale", "PopMale", "PopFemale"],
        *([a, age, d, 1, p, 99] for age, (a, d, p) in zip(AGES, ROWS, strict=True)),
    ],
    "totals marked in the notes": [
        ["Notes", "Year", *HEADER],
        *([None, 1992, *row] for row in ROWS),
        ["Total", 1992, None, sum(DEATHS), sum(PEOPLE)],
        ["Total", None, None, sum(DEATHS), sum(PEOPLE)],
    ],
    "exponents": [HEADER, *([f"{v:.6E}" for v in row] for row in zip(*austria(), strict=True))],
    "wide digits": [HEADER, *([str(v).replace("1", "\uff11") for v in row] for row in ROWS)],
    "dates for ages": [
        HEADER,
        ROWS[0],
        [dt.datetime(2024, 4, 1), *ROWS[1][1:]],
        ["05-Sep", *ROWS[2][1:]],
        *ROWS[3:],
    ],
}


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape, name):
    same(save(SHAPES[shape], name, ";"))


@pytest.mark.parametrize("marks", [".,", " ,", "',", ",."])
def test_decimal_marks(marks):
    def written(number):
        return f"{number:,.2f}".translate(str.maketrans(",.", marks))

    same(save([HEADER, *([a, written(d), written(p)] for a, d, p in ROWS)], separator=";"))


def test_an_ambiguous_mark_needs_a_flag():
    data = save(
        [HEADER, *([a, d, f"{p:,}"] for a, d, p in [(a, d / 10, p) for a, d, p in ROWS])],
        separator=";",
    )
    assert table(data).population[0] == 47925  # The deaths show that the point is the decimal mark.
    data = save([HEADER, *([a, 1, f"{p:,}"] for a, _, p in ROWS)], separator=";")
    assert "ambiguous" in refused(data, status=1)
    assert table(data, "--decimal", ".").population[0] == 47925


def test_flags_name_the_columns_and_the_sheet():
    data = save([["a", "b", "c", "d"], *([1, p, a, d] for a, d, p in ROWS)])
    assert "--population-column" in refused(data)
    same(data, "--age-column", "c", "--deaths-column", "D", "--population-column", "2")
    book = openpyxl.load_workbook(save([HEADER, *ROWS], "data.xlsx"))
    book.create_sheet("Notes", 0)["A1"] = "About the data"
    book.save("data.xlsx")
    same("data.xlsx")
    book.copy_worksheet(book["Sheet"])["B2"] = 1
    book.save("data.xlsx")
    assert "--sheet" in refused("data.xlsx")
    same("data.xlsx", "--sheet", "Sheet")


@pytest.mark.parametrize(
    ("rows", "status", "message"),
    [
        ([], 2, "empty"),
        (ROWS, 2, "no header row"),
        ([HEADER], 2, "no ages"),
        ([[*HEADER, "Deaths"], *([*row, 1] for row in ROWS)], 2, "several columns"),
        ([HEADER, *ROWS[:3], ["10-14", 46, "238,790"], *ROWS[4:]], 2, "line 5 has more fields"),
        ([HEADER, *ROWS[:9], ['"40-44', 1, 2], *ROWS[10:]], 2, "quotation marks in line 11"),
        ([["sex", *HEADER], *(["?", *row] for row in ROWS)], 2, "the sex '?'"),
        (
            [HEADER, *ROWS[:-1], ["elders", 6146, 32248]],
            1,
            "Cannot read the age 'elders' in row 20",
        ),
        ([HEADER, ["babies", 419, 47925], *ROWS[1:]], 1, "Cannot read the age 'babies' in row 2"),
        ([HEADER, *ROWS[:-1], ["85+", 6146]], 1, "population at age 85+ is blank"),
        ([HEADER, *ROWS[:-1], ["85+", ":", ":"]], 1, "age 85+ is ':'"),
        ([HEADER, *ROWS, ROWS[4]], 1, "Age 15 is repeated"),
    ],
)
def test_faults_are_named(rows, status, message):
    assert message in refused(save(rows), status=status)


def test_a_number_cell_that_holds_nan_takes_no_other_value():
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    rows = [HEADER, *ROWS[:3], [LABELS[3], float("nan"), PEOPLE[3]], *ROWS[4:]]
    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="Data"><Table>{body}</Table></Worksheet>'
    Path("data.xls").write_text(f'<Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>')
    assert lt.read("data.xls")["deaths"].isna().tolist() == [age == AGES[3] for age in AGES]
    assert LABELS[3] in refused("data.xls", status=1)


def test_a_page_with_no_element_is_refused():
    Path("data.xls").write_text("<!-- <html><table><tr><td>1")
    with pytest.raises(lt.LifeTableError, match="without a table"):
        lt.read("data.xls")
