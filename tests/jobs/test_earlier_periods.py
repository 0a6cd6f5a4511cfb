"""A period before the latest: nothing of other data stays beside its figures."""

import numpy as np
import openpyxl
import pytest

import xl_lifetable as lt
from tests.support import close, run, synthetic, write_counts

KEYS = ["age", "deaths", "population", "qx", "lx", "ex", "ex_lower", "ex_upper"]
BIRTHS = 54_000


def table_of(deaths, births):
    ages, _, people = synthetic()
    table = lt.life_table(ages, deaths, people, q0=deaths[0] / births, confidence=0.95)
    return table.to_frame()[KEYS]


def adopt_series(change=lambda sheet: None):
    """Each sheet has limits, a column that we cannot calculate, a result in words, and births."""
    deaths = synthetic()[1]
    book = openpyxl.Workbook()
    book.active.title = "Contents"
    book.active.append(["Synthetic data. The latest year is 2024."])
    for year, more in ((2024, 0), (2023, 5)):
        frame = table_of(deaths + more, 55_321 + more)
        frame["force"] = np.random.default_rng(year).random(len(frame)).round(5)
        sheet = book.create_sheet(str(year))
        sheet.append([f"Eastland, {year}"])
        sheet.append([f"Life expectancy was {frame.ex[0]:.2f} years."])
        for row in (list(frame), *frame.to_numpy().tolist(), ["Births", 55_321 + more]):
            sheet.append(row)
    change(book["2023"])
    book.save("published.xlsx")
    run("adopt", "published.xlsx", "-o", "template.xlsx")


def fill(year, *flags, status=0):
    ages, deaths, people = synthetic()
    data = write_counts("new.csv", ages, deaths + 40, people, year=year)
    words = ("fill", "template.xlsx", data, "--births", BIRTHS, *flags, "-o", "new.xlsx")
    return run(*words, status=status).stderr, table_of(deaths + 40, BIRTHS)


def rows_of(sheet, path="new.xlsx"):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


@pytest.mark.parametrize(("year", "flags"), [(2022, []), (2023, ["--revise"])])
def test_its_limits_and_births_are_its_own_and_the_rest_is_emptied(year, flags):
    adopt_series()
    said, expected = fill(year, *flags)
    title, _, _, *table, births = rows_of(str(year))
    assert (title[0], births[:2]) == (f"Eastland, {year}", ("Births", BIRTHS))
    close([row[:-1] for row in table], expected.to_numpy(), 1e-8)
    assert {row[-1] for row in table} == {None}
    assert [line for line in said.splitlines() if "Warning" in line] == [
        f"Warning: We cannot calculate these, so their old figures are emptied: {year}!I4:I109.",
        f"Warning: Update these by hand: a figure in the text at {year}!A2.",
    ]
    assert "2024!" not in said
    assert f"The sheet {year} holds the values of {year}." in said
    assert rows_of("2024") == rows_of("2024", "template.xlsx")


def test_a_revised_table_may_stand_elsewhere_on_its_sheet():
    adopt_series(lambda sheet: (sheet.insert_rows(2, 2), sheet.insert_cols(1)))
    _, expected = fill(2023, "--revise")
    *table, births = rows_of("2023")[5:]
    close([row[1:-1] for row in table], expected.to_numpy(), 1e-8)
    assert births[1:3] == ("Births", BIRTHS)


def test_a_figure_under_another_name_is_emptied_and_not_replaced():
    def rename(sheet):
        sheet["G3"] = "ex, smoothed"
        sheet["A110"] = "Stillbirths"

    adopt_series(rename)
    said, expected = fill(2023, "--revise")
    *table, births = rows_of("2023")[3:]
    assert {row[6] for row in table} == {None}
    close([row[7] for row in table], expected.ex_upper, 1e-8)
    assert births[:2] == ("Stillbirths", None)
    assert "emptied: 2023!G4:G109, 2023!I4:I109, 2023!B110." in said


def test_a_record_with_qx_in_another_unit_is_refused():
    def per_thousand(sheet):
        for (cell,) in sheet["D4:D109"]:
            cell.value *= 1000

    adopt_series(per_thousand)
    assert "2023 has other tables than 2024" in fill(2023, "--revise", status=2)[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet: sheet.delete_rows(100, 10),
        lambda sheet: setattr(sheet["A1"], "value", "Eastland, women, 2023"),
        lambda sheet: [sheet.append(row) for row in list(sheet.values)],
    ],
    ids=["ages", "sex", "count"],
)
def test_a_record_with_other_tables_is_refused(change):
    adopt_series(change)
    assert "2023 has other tables than 2024" in fill(2023, "--revise", status=2)[0]


def test_a_record_gets_no_column_that_it_never_had():
    adopt_series(lambda sheet: sheet.delete_cols(7, 3))
    fill(2023, "--revise")
    assert {len([cell for cell in row if cell is not None]) for row in rows_of("2023")[3:-1]} == {6}
