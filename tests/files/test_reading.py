"""The same counts in many shapes give the same table; an ambiguous file gets a message."""

import datetime as dt
from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from tests.support import austria, close, run, table

AGES, DEATHS, PEOPLE = austria()
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "85+"]
ROWS = [list(row) for row in zip(LABELS, DEATHS, PEOPLE, strict=True)]
HEADER = ["age", "deaths", "population"]
EX = lt.life_table(AGES, DEATHS, PEOPLE, sex="male").ex


def save(rows, name="data.csv", separator=",", encoding="utf-8", newline="\n"):
    if name.endswith(".xlsx"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(name)
    else:
        lines = (separator.join("" if cell is None else str(cell) for cell in row) for row in rows)
        Path(name).write_bytes(newline.join(lines).encode(encoding))
    return name


def same(*words):
    close(table(*words, "--sex", "male").ex, EX, relative=1e-12)


def refused(*words, status=2):
    return run("table", *words, status=status).stderr


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250", "iso8859_2", "cp852"],
)
@pytest.mark.parametrize(
    ("separator", "newline"), [(";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n"), (", ", "\n")]
)
def test_encodings_separators_and_line_ends(encoding, separator, newline):
    rows = [
        ["Věk", "Zemřelí", "Střední stav", "Pohlaví", "Obec"],
        *([*row, "muži", "Žďár"] for row in ROWS),
    ]
    result = table(save(rows, "data.csv", separator, encoding, newline))
    close(result.ex, EX, relative=1e-12)
    assert set(result.Obec) == {"Žďár"}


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


def areas_saved(names, encoding):
    rows = [[name, *row] for name in names for row in ROWS]
    return save([["area", *HEADER], *rows], encoding=encoding)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Hlavní město Praha; Středočeský kraj; Plzeňský kraj; Ústecký kraj"),
        ("cp1250", "Středočeský kraj"),
        ("cp1250", "Plzeň; Ústí nad Labem"),
        ("cp1250", "Łódzkie; Śląskie; Małopolskie"),
        ("cp1250", "Győr; Békés; Gödöllő"),
        ("cp1250", "Žilina; Košice; Trenčín"),
        ("iso8859_2", "Žilina; Košice; Trenčín"),
        ("cp852", "Hlavní město Praha; Středočeský kraj"),
        ("cp1252", "Dún Laoghaire–Rathdown; Fingal"),
        ("cp1252", "Île-de-France; Rhône; Isère"),
        ("cp1252", "Tromsø; Bærum; Ålesund"),
        ("cp1252", "Köln; MÜNCHEN; Gießen"),
        ("cp1252", "Cataluña; Andalucía; León"),
        ("cp1252", "Höfuðborgarsvæði; Suðurnes"),
        ("cp1252", "São Paulo; Ceará"),
        ("cp1252", "Forlì; Cefalù"),
        ("cp1251", "Москва; Тверь"),
        ("cp1257", "Šiauliai; Klaipėda; Panevėžys"),
        ("cp852", "Köln; München; Gießen"),
        ("mac_roman", "Zürich; Genève; Neuchâtel"),
    ],
)
def test_names_alone_show_the_code_page(encoding, names):
    data = areas_saved(names.split("; "), encoding)
    assert set(table(data).area) == set(names.split("; "))
    assert "Warning: data.csv: The encoding is a guess" in run("table", data).stderr


@pytest.mark.parametrize(("encoding", "name"), [("cp1250", "Győr"), ("cp932", "東京都")])
def test_a_flag_settles_a_doubtful_code_page(encoding, name):
    data = areas_saved([name], encoding)
    assert "use --encoding" in run("table", data).stderr
    assert set(table(data, "--encoding", encoding).area) == {name}
    assert "'klingon' is no encoding" in refused(data, "--encoding", "klingon")


@pytest.mark.parametrize("encoding", ["cp1252", "cp1250"])
def test_dashes_and_hard_spaces_in_a_code_page_need_no_warning(encoding):
    rows = [[str(a).replace("-", "–"), d, f"{p:,}".replace(",", "\xa0")] for a, d, p in ROWS]
    assert rows[1] == ["1–4", 70, "189\xa0127"]
    data = save([HEADER, *rows, ["© an office"]], separator=";", encoding=encoding)
    same(data)
    assert "Warning" not in run("table", data).stderr


def test_a_stray_byte_in_utf8_is_refused_by_line():
    data = Path(areas_saved(["Plzeň"], "utf-8"))
    data.write_bytes(data.read_bytes().replace(b",234793", b",234793\xe9"))
    assert "line 4 is not text in utf-8" in refused(data.name)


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


def test_two_files_are_matched_on_what_they_share():
    deaths = save(
        [
            ["Region", "Age", 1991, 1992],
            *([r, a, 5, d * k] for r, k in (("East", 1), ("West", 2)) for a, d, _ in ROWS),
        ],
        "d.csv",
    )
    finer = [*([a, p] for a, _, p in ROWS[:-1]), ["85-89", PEOPLE[-1] - 900], ["90+", 900]]
    people = save(
        [
            ["GEO", "TIME", "AGE", "Value"],
            *([r, y, a, p] for r in ("WEST", "EAST") for y in (1992, 1993) for a, p in finer),
        ],
        "p.csv",
    )
    same(deaths, "--population", people, "--where", "Region=East")
    said = run("table", deaths, "--population", people).stderr
    assert all(
        words in said
        for words in ("left out: 1991, 1993", "merged into 85+", "population from 'Value'")
    )


def test_codes_and_metadata_beside_the_labels_do_not_split_tables():
    def export(name, statistic, values):
        header = [
            "Indicator",
            "TLIST",
            "Year",
            "C01",
            "Sex",
            "C02",
            "Age",
            "UNIT",
            "VALUE",
            "STATUS",
        ]
        rows = (
            [
                statistic,
                year,
                year,
                code,
                sex,
                f"{name}{i}",
                f"Age at death, {label}",
                "Number",
                value,
                "p" * (year % 2),
            ]
            for year in (1991, 1992)
            for code, sex in ((f"{name}1", "Male"), (f"{name}2", "Female"))
            for i, (label, value) in enumerate(zip(LABELS, values, strict=True))
        )
        return save([header, *rows], f"{name}.csv", ";")

    same(
        export("d", "Deaths", DEATHS),
        "--population",
        export("p", "Population", PEOPLE),
        "--pool",
        "2",
    )


@pytest.mark.parametrize(
    "twin", ["Ústí\xa0n. L.", "Ústí  n. L.", "Ústí\u200b n. L.", "U\u0301stí n. L."]
)
def test_an_invisible_difference_does_not_split_an_area(twin):
    rows = [[area, *row] for area in ("Ústí n. L.", "Usti n. L.") for row in ROWS]
    rows[len(ROWS) - 1][0] = twin
    name = save([["area", *HEADER], *rows])
    both = table(name, "--sex", "male")
    assert list(both.area) == ["Ústí n. L."] * len(ROWS) + ["Usti n. L."] * len(ROWS)
    close(both.ex, [*EX, *EX], relative=1e-12)
    assert f"invisible difference in line {len(ROWS) + 1}" in run("table", name).stderr


def test_a_split_that_one_file_lacks_needs_where():
    deaths = save(
        [
            ["age", "cause", "deaths"],
            *([a, c, d * k] for c, k in (("All", 1), ("Falls", 0.1)) for a, d, _ in ROWS),
        ],
        "d.csv",
    )
    people = save([["age", "population"], *([a, p] for a, _, p in ROWS)], "p.csv")
    assert "split by cause" in refused(deaths, "--population", people)
    same(deaths, "--population", people, "--where", "cause=All")
    assert "has population but no deaths" in refused(people, "--population", deaths)


def test_eurostats_bulk_files():
    codes = ["Y_LT1", *(f"Y{label}" for label in LABELS[1:-1]), "Y_GE85"]

    def bulk(name, values):
        rows = (
            [f"A,NR,{code},M,AT", ": ", f"{value} ep"]
            for code, value in zip(codes, values, strict=True)
        )
        return save([["freq,unit,age,sex,geo\\TIME_PERIOD", "1991 ", "1992 "], *rows], name, "\t")

    words = bulk("d.tsv", DEATHS), "--population", bulk("p.tsv", PEOPLE)
    same(*words, "--year", "1992", "--where", "geo=AT")
    assert "1991 male AT: Error: The death count at age 0 is ':'" in refused(*words, status=1)
