import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from lxml import etree

import xl_lifetable as lt
from tests.support import (
    ROOT,
    TEMPLATES,
    close,
    edit,
    figures,
    named,
    run,
    synthetic,
    table,
    write_counts,
)
from workbook_templates import BUILDERS, build
from workbook_templates.selftest_cases import cases
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.xlsx.chart_points import refresh_charts
from xl_lifetable.xlsx.values import CellError
from xl_lifetable.xlsx.workbook import Workbook


def without_results(book):
    for formula in book.formulas:
        for position in formula.area.cells():
            book.sheets[formula.sheet].write(position, None, as_result=True)
    refresh_charts(book)
    parts = Workbook(book.to_bytes(), "bare").package
    return {name: etree.tostring(parts.xml(name), method="c14n") for name in parts.parts}


@pytest.mark.parametrize("name", BUILDERS)
def test_the_committed_template_is_what_its_builder_makes(name):
    path = TEMPLATES / f"{name}.xlsx"
    committed, fresh = (
        without_results(Workbook(data, name)) for data in (path.read_bytes(), build(name))
    )
    assert committed == fresh, "Run python -m workbook_templates"
    run("recalc", path, "--check")


def test_the_self_test_passes_and_calls_every_function():
    run("new", "selftest")
    assert named("selftest.xlsx", "verdict")[0].startswith("PASS")
    assert all(any(f"{name}(" in case.formula for case in cases()) for name in FUNCTIONS)
    book = openpyxl.load_workbook("selftest.xlsx")
    book["Data"]["B3"] = 500
    book.save("selftest.xlsx")
    run("recalc", "selftest.xlsx")
    assert named("selftest.xlsx", "verdict")[0].startswith("FAIL")


def test_new_does_not_replace_a_file_unasked():
    run("new", "czso")
    assert "exists" in run("new", "czso", status=2).stderr


def test_the_main_job(outside):
    data = outside / "czso" / "UT_Kannisto_2019M.csv"
    run("fill", "czso", data, "--sex", "male", "--a0", "0.17", "-o", "out.xlsx")
    published, book = pd.read_csv(data), openpyxl.load_workbook("out.xlsx", data_only=True)
    ours = pd.DataFrame(
        book["Males"].iter_rows(4, 109, 1, 10, values_only=True), columns=published.columns
    )
    close(ours[["mx", "qx"]], published[["mx", "qx"]], 5e-7)
    close(ours.ex, published.ex, 1e-5)
    close(table(data, "--method", "czso", "--sex", "male", "--a0", "0.17").iloc[:, 1:], ours)
    assert "LT_TABLE(" in openpyxl.load_workbook("out.xlsx")["Males"]["A4"].value.text

    assert not any(named("out.xlsx", "table_ex_female"))
    assert {book["Females"][at].value for at in ("A1", "L4", "N1")} == {"No data"}
    stored = [
        v
        for s in Workbook(Path("out.xlsx").read_bytes(), "").sheets.values()
        if s.name not in ("Example", "Chart data")
        for v in s.values.values()
    ]
    assert not any(isinstance(v, CellError) or "ynthetic" in str(v) for v in stored)


def test_the_sheet_has_the_offices_headings_and_formats(outside):
    theirs = openpyxl.load_workbook(outside / "czso" / "UT_Kannisto_2019M.xlsx").active
    ours = openpyxl.load_workbook(TEMPLATES / "czso.xlsx")["Males"]
    assert ours["A2"].value == theirs["A2"].value
    assert [c.value for c in ours[3][:10]] == [c.value for c in theirs[3][:10]]
    assert [c.number_format for c in ours[50][1:10]] == [c.number_format for c in theirs[50][1:10]]
    assert ours.print_title_rows == theirs.print_title_rows


def test_check_names_the_cells_that_an_edit_made_stale():
    run("fill", "czso", ROOT / "examples" / "synthetic.csv", "-o", "book.xlsx")
    edit("book.xlsx", "lt_in_deaths_male", {70: 900.0})
    stale = run("recalc", "book.xlsx", "--check", status=1).stdout
    assert "Males!B74" in stale
    assert "Males!J4:" in stale
    assert "Females!" not in stale
    run("recalc", "book.xlsx")
    run("recalc", "book.xlsx", "--check")


def test_start_and_end_populations_are_averaged():
    ages, deaths, population = synthetic()
    run("fill", "czso", write_counts("data.csv", *synthetic(), sex="male"), "-o", "book.xlsx")
    edit("book.xlsx", "lt_in_population_end_male", (population * 1.1).tolist())
    run("recalc", "book.xlsx")
    close(
        named("book.xlsx", "table_ex_male"),
        lt.life_table(ages, deaths, population * 1.05, "czso", "male").ex,
        1e-8,
    )
    edit("book.xlsx", "lt_in_population_end_male", {40: None})
    assert (
        "population at age 40 in column 1 is 'incomplete'"
        in run("recalc", "book.xlsx", status=1).stderr
    )


@pytest.mark.parametrize("name", ["czso", "cso"])
def test_the_gap_and_the_abridged_table_agree_with_the_complete_one(name):
    path = TEMPLATES / f"{name}.xlsx"
    men, women = (np.array(named(path, f"table_ex_{sex}")) for sex in ("male", "female"))
    close(named(path, "abridged_ex_male"), men[named(path, "abridged_age_male")], relative=1e-12)
    sheet = openpyxl.load_workbook(path, data_only=True)["Sex gap"]
    close([sheet["B7"].value, sheet["B8"].value], women[0] - men[0], 1e-10)


def test_the_shipped_examples():
    close(named(TEMPLATES / "standard.xlsx", "table_ex")[0], 72.8951, 5e-5)
    close(named(TEMPLATES / "period_cohort.xlsx", "table_ex")[0], 81.1, 0.05)


def test_the_optional_inputs_show_the_conventional_e0():
    data = figures("lithuania_2018_females")
    shutil.copy(TEMPLATES / "period_cohort.xlsx", "book.xlsx")
    edit("book.xlsx", "lt_in_ages", data.age.tolist())
    edit("book.xlsx", "lt_in_births", [13043.0])
    for key in ("deaths", "population"):
        edit("book.xlsx", f"lt_in_{key}", (data[key] * 1.0).tolist())
    edit("book.xlsx", "lt_in_deaths_completed", (data.deaths * 1.0).tolist())
    edit("book.xlsx", "lt_in_population_next", (data.population * 0.98).tolist())
    run("recalc", "book.xlsx")
    sheet = openpyxl.load_workbook("book.xlsx", data_only=True)["Comparison"]
    for row, open_age in ((6, 85), (7, 100)):
        e0 = lt.life_table(
            data.age, data.deaths, data.population * 0.99, a0=0.2, ax="midpoint", open_age=open_age
        ).ex[0]
        close([cell.value for cell in sheet[row][1:3]], [e0, sheet["B5"].value - e0], 1e-9)


@pytest.mark.parametrize("name", sorted(BUILDERS.keys() - {"selftest", "series"}))
def test_input_ships_empty_with_its_data_on_the_first_screen(name):
    path = TEMPLATES / f"{name}.xlsx"
    inputs = named_inputs(Workbook(path.read_bytes(), name))
    assert not any(found.values for found in inputs if found.sheet.name == "Input")
    top = next(found.area.top for found in inputs if found.key == "ages")
    book = openpyxl.load_workbook(path, data_only=True)
    assert book["Input"].freeze_panes == f"B{top}"
    assert sum(book["Input"].row_dimensions[row].height for row in range(1, top)) < 260
    for sheet in book:
        if sheet.sheet_state == "visible" and sheet.title not in ("Settings", "Example"):
            assert "EXAMPLE: " in str(list(sheet.values)), sheet.title


@pytest.mark.parametrize("name", ["hmd", "ons"])
def test_the_other_offices_templates_give_the_commands_table(name):
    data = ROOT / "examples" / "synthetic.csv"
    run("fill", name, data, "-o", "out.xlsx")
    expected = table(data, "--method", name, "--sex", "female").ex
    close(named("out.xlsx", "table_ex_female"), expected, 1e-9)


def test_charts_store_the_points_of_the_data_that_was_filled():
    ages, deaths, population = synthetic()
    run(
        "fill",
        "czso",
        write_counts("d.csv", ages, 2 * deaths, population, sex="male"),
        "-o",
        "o.xlsx",
    )
    chart = Workbook(Path("o.xlsx").read_bytes(), "").package.xml("xl/charts/chart2.xml")
    points = chart.find(".//{*}yVal").iter("{*}pt")
    stored = {int(point.get("idx")): float(point[0].text) for point in points}
    rates = {age: rate for age, rate in enumerate(2 * deaths / population) if rate}
    assert stored == pytest.approx(rates)


def test_a_workbook_of_values_says_so_on_every_result_sheet():
    run("fill", "czso", ROOT / "examples" / "synthetic.csv", "--values", "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert book["Input"]["A2"].value.startswith("VALUES ONLY")
    for title in ("Males", "Females", "Sex gap", "Working"):
        assert "Values only" in str(list(book[title].values))
