"""What fill does around the tables: sheets, words and old figures."""

import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.jobs.publications import AGES, DEATHS, KEYS, PEOPLE, adopt, change, fill, own_workbook
from tests.support import TOWN_LABELS, close, town, write_counts
from xl_lifetable.jobs.fill import before

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def column(letter, values):
    return {f"{letter}{row}": value for row, value in enumerate(values, 4)}


def series(*years):
    return {str(year): f"Life table {year}" for year in years}


@pytest.mark.parametrize(
    ("titles", "year", "tabs"),
    [
        (series(2020, 2018), 2021, "2021 2020 2018"),
        (series(2020, 2018), 2019, "2020 2019 2018"),
        (series(2020, 2018), 2017, "2020 2018 2017"),
        (series(2018, 2020), 2021, "2018 2020 2021"),
        (series(2018, 2020), 2019, "2018 2019 2020"),
        (series(2018, 2020), 2017, "2017 2018 2020"),
        ({"New": "Table 2020", "Old": "Table 2019"}, 2021, "New New 2021 Old"),
        ({"x" * 31: "Table 2020", "Old": "Table 2019"}, 2021, f"{'x' * 31} {'x' * 26} 2021 Old"),
        ({"T 2020": "Table 2020"}, 2021, "T 2021"),
    ],
)
def test_a_new_periods_sheet_is_named_and_placed_as_the_others_are(titles, year, tabs):
    adopt(titles)
    book, _ = fill(year)
    assert " ".join(book.sheetnames[:-2]) == tabs
    e0 = {sheet["A1"].value[-4:]: sheet["I4"].value for sheet in book.worksheets[:-2]}
    new = lt.life_table(AGES, [0.95 * count for count in DEATHS], PEOPLE, ax="midpoint")
    close(e0.pop(str(year)), new.ex[0], 1e-6)
    close(list(e0.values()), lt.life_table(*town(), ax="midpoint").ex[0], 1e-6)


@pytest.mark.parametrize(("active", "opens_on"), [(0, "2021"), (1, "2019")])
def test_it_opens_on_the_new_sheet_if_it_opened_on_the_latest(active, opens_on):
    adopt(series(2020, 2019), active=active)
    book, _ = fill()
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [opens_on]
    assert book.active.title == opens_on


def test_a_period_is_revised_on_its_own_sheet_whatever_that_is_called():
    adopt({"New": "Table 2020", "Old": "Table 2019"})
    with pytest.raises(lt.LifeTableError, match="has 2019 already, on the sheet Old"):
        fill(2019)
    with pytest.raises(lt.LifeTableError, match="State `year`"):
        fill(None)
    book, _ = fill(2019, revise=True)
    assert book["Old"]["I4"].value > book["New"]["I4"].value + 0.3
    assert book["Old"]["B4"].value == 0.95 * DEATHS[0]


def test_the_period_changes_in_titles_and_columns_and_a_count_that_looks_like_it_stays():
    texts = {"B2": 2020, "A24": "Deaths of 2020", "A25": "e0 in 2020 was 80.9", "A26": "Table 1.2"}
    adopt(cells=texts | column("K", [2020] * 19) | {"M10": 2020})
    book, done = fill()
    assert [book["Table"][at].value for at in ("A1", "K4", "K22", "M10", *texts)] == [
        *("Life table for Eastland, 2021", 2021, 2021, 2020),
        *(2021, "Deaths of 2021", "e0 in 2020 was 80.9", "Table 1.2"),
    ]
    assert done.warnings == (
        "These numbers outside the tables were not updated. Check them: Table!M10.",
        "Update these by hand: a figure in the text at Table!A25.",
    )
    assert "still say 2020" in fill(None)[1].warnings[-1]


@pytest.mark.parametrize(
    "title",
    [
        "Life table 2020, of 100,000 live births",
        "Sterbetafel 2020, je 1.000 Einwohner",
        "Table 12.3: Life table, 2020",
        "Tab. 8.01 Úmrtnostní tabulka 2020",
        "Cuadro A2.10. Tabla de vida, 2020",
    ],
)
def test_a_unit_or_a_tables_number_is_no_result(title):
    adopt({"Table": title})
    book, done = fill()
    assert (book["Table"]["A1"].value, done.warnings) == (title.replace("2020", "2021"), ())


@pytest.mark.parametrize("text", ["2020: 81,000 reach 65", "Table 1.2: 80.9 years in 2020"])
def test_a_result_keeps_its_period(text):
    adopt(cells={"A25": text})
    book, done = fill()
    assert book["Table"]["A25"].value == text
    assert done.warnings == ("Update these by hand: a figure in the text at Table!A25.",)


@pytest.mark.parametrize("form", ["±{:.2f}", "({0:.1f}-{0:.2f})", "[{0:.1f}; {0:.1f}]"])
def test_old_limits_that_are_text_are_emptied(form):
    adopt(cells=column("J", [form.format(40 / row) for row in range(3, 22)]))
    book, done = fill()
    assert {cell.value for cell in book["Table"]["J"]} == {None}
    assert [text.partition("emptied: ")[2] for text in done.warnings] == ["Table!J4:J22."]


@pytest.mark.parametrize(
    ("values", "stays"),
    [
        (AGES, True),
        ([1, *AGES[2:], 90], True),
        ([0, *(age - 1 for age in AGES[2:]), 89], True),
        ([0.5, 3, *(age + 2.5 for age in AGES[2:])], True),
        ([1, 4, *[5] * 17], True),
        ([0.1, 1.6, *(age + 2.5 for age in AGES[2:-1]), 91], True),
        ([0.1, 1.6, 7, *(age + 2.5 for age in AGES[3:-1]), 91], False),
        (list(range(19)), True),
        (list(range(1, 20)), True),
        ([276] * 19, True),
        ([0.3] * 19, False),
        ([0.3 + row / 7 for row in range(10)], False),
    ],
)
def test_a_column_that_we_cannot_calculate_is_emptied_unless_it_is_layout(values, stays):
    adopt(cells=column("P", values))
    book, done = fill()
    assert [cell.value for cell in book["Table"]["P"][3 : 3 + len(values)]] == [
        value if stays else None for value in values
    ]
    emptied = f"old figures are emptied: Table!P4:P{3 + len(values)}."
    assert [text.endswith(emptied) for text in done.warnings] == [True] * (not stays)


def test_numbers_under_the_table_are_emptied_and_others_are_listed():
    stray = {"P4": 21, "P5": 20, "P6": 0.5, "P2": 500, "Q2": 1.5, "C30": 77}
    adopt(cells={"B23": 9667, "C29": 123.5} | stray)
    book, done = fill()
    assert [book["Table"][at].value for at in ("B23", "C29", *stray)] == [
        None,
        None,
        *stray.values(),
    ]
    listed = "Check them: Table!P2, Table!Q2, Table!P4, Table!P6, Table!C30."
    assert done.warnings[1].endswith(listed)


def test_printed_counts_that_are_no_inputs_are_replaced_or_emptied():
    adopt(cells={"B9": 40})  # So no method gives this table.
    book, _ = fill(method="standard")
    close([cell.value for cell in book["Table"]["B"][3:22]], [0.95 * n for n in DEATHS], 1e-9)
    qx = lt.life_table(*town()).qx
    pd.DataFrame({"age": TOWN_LABELS, "qx": qx}).to_csv("q.csv", index=False)
    done = lt.fill("template.xlsx", "q.csv", "new.xlsx", year=2021, a0=0.1, closing=6)
    assert "Table!B4:B22" in done.warnings[0] and "Table!C4:C22" in done.warnings[0]
    assert openpyxl.load_workbook("new.xlsx")["Table"]["B9"].value is None


@pytest.mark.parametrize(
    ("title", "labels", "flags", "new_title", "said"),
    [
        (
            "Table for Eastland",
            {},
            {"area": "Vale"},
            "Table for Vale",
            "area is now Vale at Table!A1",
        ),
        ("Table for Eastland", {"area": "Vale"}, {}, None, "data is for Vale, but Table!A1 says"),
        ("Table for Eastland", {"area": "EASTLAND"}, {}, None, ""),
        ("Life table", {}, {"area": "Vale"}, None, "No heading of Table names an area"),
        ("Life table", {"area": "Vale"}, {}, None, ""),
    ],
)
def test_another_area_is_never_taken_in_silence(title, labels, flags, new_title, said):
    adopt({"Table": title})
    book, done = fill(None, labels=labels, **flags)
    assert book["Table"]["A1"].value == (new_title or title)
    assert said in " ".join(done.notes) if said else not done.warnings


@pytest.mark.parametrize(
    ("year", "factor", "is_doubted"),
    [(2021, 0.9, False), (2021, 0.6, True), (2021, 2, True), (None, 0.6, True), (2050, 0.6, False)],
)
def test_the_new_counts_are_compared_with_the_old(year, factor, is_doubted):
    adopt()
    book, done = fill(year, factor)
    was = lt.life_table(*town(), ax="midpoint").ex[0]
    assert f"e0 was {was:.2f}, and is now {book['Table']['I4'].value:.2f}." in done.notes
    assert any("nearby years" in text for text in done.warnings) == is_doubted


def test_pooled_years_are_added_up_and_compared_year_for_year():
    adopt({"Table": "Life table 2018-2020"})
    frames = (
        pd.DataFrame({"year": year, "age": AGES, "deaths": DEATHS, "population": PEOPLE})
        .astype(float)
        .eval("deaths = deaths / 3\npopulation = population / 3")
        for year in (2019, 2020, 2021)
    )
    pd.concat(frames).astype({"year": int}).to_csv("c.csv", index=False)
    done = lt.fill("template.xlsx", "c.csv", "new.xlsx", year="2019-2021")
    assert "The counts of 3 years are added up." in done.notes
    assert not done.warnings
    sheet = openpyxl.load_workbook("new.xlsx", data_only=True)["Table"]
    assert (sheet["A1"].value, sheet["B4"].value) == ("Life table 2019-2021", 30)


def test_without_its_own_e0_the_textbooks_is_compared():
    own_workbook()
    was, now = (lt.life_table(AGES, [n * f for n in DEATHS], PEOPLE).ex[0] for f in (1, 0.95))
    notes = fill(template="own.xlsx")[1].notes
    assert f"e0 was {was:.2f}, and is now {now:.2f}, by the textbook method." in notes


def test_three_numbers_under_a_table_are_another_table():
    adopt(cells={"B24": 50, "C24": 60, "B25": 70, "C25": 80, "D25": 90, "B26": 95})
    sheet = fill()[0]["Table"]
    assert [sheet[at].value for at in ("B24", "C24", "B25", "B26")] == [None, None, 70, 95]


def test_a_year_that_is_a_number_can_become_a_period():
    adopt(cells={"B2": 2020})
    assert fill("2019-2021")[0]["Table"]["B2"].value == "2019-2021"
    assert not any("period is now" in note for note in fill(2020)[1].notes)


def test_another_sheet_that_names_the_old_period_is_listed():
    adopt(series(2020, 2019))
    book = openpyxl.load_workbook("template.xlsx")
    book.create_sheet("Notes").append(["Since 2019", "Latest: 2020"])
    book["2019"]["A25"] = "Revised in 2020"
    book.save("template.xlsx")
    assert fill()[1].warnings == ("These still name 2020. Update them by hand: Notes!B1.",)
    assert not fill(2020, revise=True)[1].warnings


def test_another_sex_or_a_smaller_area_is_not_compared_with_the_old_figures():
    adopt({"Table": "Life table of men"})
    done = fill(sex="female")[1]
    assert done.warnings == ("Update these by hand: the sex, at Table!A1.",)
    assert not any("e0 was" in note for note in done.notes)
    for share, is_compared in ((0.8, True), (0.75, False), (1.28, True), (1.35, False)):
        counts = [[share * count for count in column] for column in (DEATHS, PEOPLE)]
        data = write_counts("c.csv", AGES, *counts, area="Vale", sex="male")
        notes = lt.fill("template.xlsx", data, "new.xlsx").notes
        assert any("e0 was" in note for note in notes) == is_compared


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ({"method": "czso"}, "was adopted with the method standard"),
        ({"radix": 10}, "no cell named lt_in_radix"),
        ({"values": True, "template": "new.xlsx"}, "would take the formulas out"),
    ],
)
def test_a_setting_that_the_workbook_cannot_take(flags, said):
    adopt()
    fill(method="standard")
    with pytest.raises(lt.LifeTableError, match=said):
        fill(**flags)


def test_the_year_above_a_second_table_changes_and_a_count_beside_the_first_does_not():
    table = lt.life_table(*town(), ax="midpoint", a0=0.1).to_frame()[KEYS].round(6)
    book = openpyxl.Workbook()
    for sex in ("Men", "Women"):
        rows = zip(TOWN_LABELS, table.to_numpy().tolist(), strict=True)
        for row in ([sex, 2020], ["Age", *KEYS], *([age, *figures] for age, figures in rows)):
            book.active.append(row)
    book.active["P10"] = book.active["P30"] = 2020
    book.save("published.xlsx")
    lt.adopt("published.xlsx", output="template.xlsx")
    frames = (pd.read_csv(write_counts("c.csv", *town(), sex=sex, year=2021)) for sex in "mf")
    pd.concat(frames).to_csv("both.csv", index=False)
    lt.fill("template.xlsx", "both.csv", "new.xlsx", a0=0.1)
    sheet = openpyxl.load_workbook("new.xlsx").worksheets[0]
    assert [sheet[at].value for at in ("B1", "B22", "P10", "P30")] == [2021, 2021, 2020, 2020]


@pytest.mark.parametrize(
    ("label", "middle", "years"), [("2020", 2020, 1), ("2018-2020", 2019, 3), ("", 0, 1)]
)
def test_a_periods_middle_and_length(label, middle, years):
    assert before._period(label) == (middle, years)


def test_a_summary_follows_only_a_workbook_that_is_refilled():
    for titles, shown in (({"Table": "Table 2020"}, "2021"), (series(2020, 2019), "2020")):
        adopt(titles)
        book = openpyxl.load_workbook("template.xlsx")
        book.create_sheet("Summary").append(["e0 in 2020", f"='{next(iter(titles))}'!I4"])
        book.save("template.xlsx")
        assert fill()[0]["Summary"]["A1"].value == f"e0 in {shown}"


@pytest.mark.parametrize("year", [2021, 2017])
def test_a_copied_formula_that_uses_an_older_sheet_is_listed(year):
    adopt(series(2020, 2019))
    change({"K4": "=I4-'2019'!I4", "K5": "='2020'!I5-I4"}, "2020")
    (warning,) = fill(year)[1].warnings
    assert warning.endswith(f"point them at its sheet: {year}!K4.")
