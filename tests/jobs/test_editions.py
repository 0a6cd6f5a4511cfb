"""Whole publications are adopted as issued, and give their next edition."""

import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.worksheet.table import Table

import xl_lifetable as lt
from tests.conftest import require
from tests.support import ROOT, assert_valid, close, run, synthetic, write_counts
from workbook_templates import example_series
from xl_lifetable.files.converting import converted
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.matching.periods import Period, period_of, respelled
from xl_lifetable.reading.request import Request
from xl_lifetable.xlsx.workbook import Workbook

SERIES, RATES = (ROOT / "examples" / f"synthetic_{name}" for name in ("series.xlsx", "rates.csv"))
OFFICES = """czso_2011_women.xls destatis_2016_2018.xlsx gus_1990_2019.xls ibge_2017.xls
    ibge_para_2010.xlsx istat_2024.csv korea_2021.xlsx ons_uk_1980_2019.xlsx
    statistik_austria_census_tables.ods""".split()  # noqa: SIM905


def tables(path, sheet=None):
    return tables_in_file(Path(path), Request(sheet=sheet))


def sheets(path):
    return Workbook(Path(path).read_bytes(), "book").sheets


def assert_within_rounding(ours, theirs, units=3):
    """A rounded qx leaves each later lx in doubt by its own half unit, times those alive."""
    assert [t.name for t in ours] == [t.name for t in theirs]
    for own, issued in zip(ours, theirs, strict=True):
        doubt = issued.columns["qx"].half.sum()
        for key, column in issued.results.items():
            scale = {"qx": 0, "px": 0, "mx": 0.1}.get(key, column.values.max())
            gaps = np.abs(own.columns[key].values - column.values)
            assert not (gaps > 2 * units * column.margin + doubt * scale).any(), (own.name, key)


def rates_of(table, year, **more):
    columns = {key: column.values for key, column in table.columns.items()}
    figures = {"closing": columns["ex"][-1]}
    if "nLx" in columns:
        figures["a0"] = (columns["nLx"][0] - columns["lx"][1]) / columns["dx"][0]
    own = {"age": table.ages.labels, "qx": columns["qx"]} | figures | more
    return pd.DataFrame({"year": year, "sex": table.sex, **own})


def counts_of(table, year):
    counts = table.counts()
    own = {"age": counts.ages.labels, "deaths": counts.deaths, "population": counts.population}
    return pd.DataFrame({"year": year, "sex": table.sex, **own, "q0": table.at("qx", 0)})


def adopt(path, *flags):
    if Path(path).suffix in (".xls", ".ods"):
        require(shutil.which("soffice"), "needs LibreOffice")
    return run("adopt", path, *flags, "-o", "template.xlsx").stderr


@pytest.mark.parametrize("name", OFFICES)
def test_an_offices_publication_is_adopted_as_issued(outside, name):
    said = adopt(outside / "published" / name)
    # ISTAT's e0 takes another a0 than its L0 does.
    assert ("It differs from the issued table" in said) == name.startswith("istat")
    run("recalc", "template.xlsx", "--check")
    issued = tables(outside / "published" / name)
    assert_within_rounding(tables("template.xlsx"), issued)


def without_its_latest_sheet(path, latest):
    """Gives the whole workbook."""
    content = path.read_bytes()
    content = content if path.suffix == ".xlsx" else converted(content, path.suffix, "xlsx", "")
    Path("whole.xlsx").write_bytes(content)
    book = openpyxl.load_workbook("whole.xlsx")
    del book[latest]
    book.active = 0
    book.save("earlier.xlsx")
    run("recalc", "earlier.xlsx")
    return openpyxl.load_workbook("whole.xlsx", data_only=True)


@pytest.mark.parametrize(
    ("name", "latest", "further", "data_of"),
    [
        ("statbel_1994_2021.xlsx", "2021", "2022", counts_of),
        ("ons_uk_1980_2019.xlsx", "2017-2019", "2018-2020", rates_of),
        ("gus_1990_2019.xls", "2019", "2020", rates_of),
    ],
)
def test_the_latest_sheet_comes_back(outside, name, latest, further, data_of):
    require(shutil.which("soffice"), "needs LibreOffice")
    whole = without_its_latest_sheet(outside / "published" / name, latest)
    issued = tables("whole.xlsx", latest)
    for year in (latest, further):
        pd.concat(data_of(table, year) for table in issued).to_csv(f"{year}.csv", index=False)
    adopt("earlier.xlsx")
    run("fill", "template.xlsx", f"{latest}.csv", "-o", "new.xlsx")

    new = openpyxl.load_workbook("new.xlsx", data_only=True)
    assert new.sheetnames == [*whole.sheetnames, "xl-lifetable", "Provenance"]
    assert_within_rounding(tables("new.xlsx", latest), issued)
    top = issued[0].position("lx", 0)[0]
    for ours, theirs in zip(new[latest][1:top], whole[latest][1:top], strict=True):
        for own, cell in zip(ours, theirs, strict=False):
            assert own.font.b == cell.font.b
            assert (own.value or "") == (cell.value or "") or cell.row == top
    before, after = sheets("earlier.xlsx"), sheets("new.xlsx")
    for title, sheet in before.items():
        for at, value in sheet.values.items():
            kept = after[title].values[at]
            # Statbel's dx is a difference of two lx, and so is only as exact as the radix.
            last_bit = np.spacing(issued[0].at("lx", 0))
            assert kept == value or kept == pytest.approx(value, 1e-12, last_bit), (title, at)
    with zipfile.ZipFile("earlier.xlsx") as old, zipfile.ZipFile("new.xlsx") as filled:
        parts = [part for part in old.namelist() if "worksheets/" in part]
        assert sum(old.read(part) != filled.read(part) for part in parts) == 1
    run("recalc", "new.xlsx", "--check")
    run("fill", "new.xlsx", f"{further}.csv", "-o", "further.xlsx")
    assert {table.year for table in tables("further.xlsx", further)} == {further}
    assert sheets("further.xlsx")[latest].values == after[latest].values


@pytest.fixture
def canada(outside):
    path = outside / "published" / "statcan_2016_2018.xlsx"
    adopt(path)
    frames = [rates_of(table, "2017-2019", area=table.area[0]) for table in tables(path)]
    data = pd.concat(frames)
    data.loc[data.qx < 1, "qx"] *= 0.97
    return data, tables(path)


def test_every_area_of_canada_is_refilled(canada):
    data, issued = canada
    data.to_csv("new.csv", index=False)
    run("fill", "template.xlsx", "new.csv", "-o", "new.xlsx")
    new = tables("new.xlsx")
    assert [(t.year, t.sex, t.area) for t in new] == [("2017-2019", t.sex, t.area) for t in issued]
    for ours, theirs in zip(new, issued, strict=True):
        close(ours.columns["qx"].values[:-1], 0.97 * theirs.columns["qx"].values[:-1], 5.1e-6)
        assert not [c for c in ours.other_columns() if not np.isnan(c.values).all()]
    summary = sheets("new.xlsx")["Summary tables"].values
    assert (summary[3, 2], summary[8, 3]) == ("2017 to 2019", new[0].at("ex", 0))
    with zipfile.ZipFile("new.xlsx") as book:
        charts = b"".join(book.read(part) for part in book.namelist() if "charts/chart" in part)
    assert b"2016 to 2018" not in charts
    assert f">{new[0].at('qx', 100)}<".encode() in charts or b">80.2<" in charts
    run("recalc", "new.xlsx", "--check")
    assert_valid("new.xlsx", like="template.xlsx")

    for faulty, said in (
        (data[data.area != "Nunavut"], "lacks Nunavut"),
        (data[(data.area != "Ontario") | (data.sex != "male")], r"lacks Ontario \(male\)"),
        (data[(data.area != "Quebec") | (data.age != "40")], "Quebec.* 40"),
        (data.assign(qx=data.qx.where(data.age != "7", 1.2)), "outside 0 to 1.* age 7"),
    ):
        faulty.to_csv("faulty.csv", index=False)
        assert re.search(
            said, run("fill", "template.xlsx", "faulty.csv", "-o", "x.xlsx", status=2).stderr
        )
        assert not Path("x.xlsx").exists()


def test_a_stated_method_lists_what_differs(outside):
    counts = outside / "offices" / "destatis"
    said = adopt(
        outside / "published" / "destatis_2016_2018.xlsx",
        *(counts / "deaths.csv", "--population", counts / "population_31_december.csv"),
        *("--method", "standard", "--closing", "kannisto"),
    )
    assert "Way: stated" in said
    assert re.search("male Deutschland: Warning: It differs from the issued table: .*qx in", said)
    listed = sheets("template.xlsx")["xl-lifetable"].values
    row = next(at[0] for at, text in listed.items() if text == "Deutschland männlich!J16")
    assert listed[row, 2] == pytest.approx(78.48, abs=0.005)
    assert listed[row, 3] == pytest.approx(listed[row, 2], abs=0.15)
    run("recalc", "template.xlsx", "--check")


def test_the_example_is_current_and_gives_its_next_edition():
    assert SERIES.read_bytes() == example_series.build()
    assert RATES.read_text() == example_series.next_rates()
    assert "Way: own rates" in adopt(SERIES)
    said = run("fill", "template.xlsx", RATES, "-o", "new.xlsx").stderr
    assert [line for line in said.splitlines() if "Warning" in line] == [
        "Warning: These still name 2022-2024. Update them by hand: Contents!A3."
    ]
    new = sheets("new.xlsx")
    assert list(new)[:3] == ["Contents", "2023-2025", "2022-2024"]
    assert new["2023-2025"].values[1, 1] == "Life tables, Eastland, 2023/25"
    ex = example_series._table("female", 2023)[-1]
    close([new["2023-2025"].values[row, 11] for row in range(5, 106)], ex, 0.00501)
    assert new["2022-2024"].values == sheets(SERIES)["2022-2024"].values
    assert "--revise" in run("fill", "new.xlsx", RATES, "-o", "x.xlsx", status=2).stderr
    run("fill", "new.xlsx", RATES, "--revise", "-o", "revised.xlsx")
    assert list(sheets("revised.xlsx")) == list(new)


@pytest.mark.parametrize(("period", "flags"), [("2020-2022", ["--revise"]), ("2019-2021", [])])
def test_an_earlier_period_gets_values_and_the_latest_stays_live(period, flags):
    adopt(SERIES)
    pd.read_csv(RATES).assign(period=period).to_csv("earlier.csv", index=False)
    run("fill", "template.xlsx", "earlier.csv", *flags, "-o", "new.xlsx")
    new = sheets("new.xlsx")
    assert list(new)[-3] == period
    assert tables("new.xlsx", period)[0].year == period
    assert new[period].values[5, 11] == round(example_series._table("female", 2023)[-1][0], 2)
    assert new["2022-2024"].values == sheets("template.xlsx")["2022-2024"].values
    run("recalc", "new.xlsx", "--check")


def test_own_rates_take_counts_with_a_method_or_mx():
    adopt(SERIES)
    counts = ROOT / "examples" / "synthetic.csv"
    assert "--method" in run("fill", "template.xlsx", counts, "-o", "x.xlsx", status=2).stderr
    run("fill", "template.xlsx", counts, "--method", "czso", "-o", "new.xlsx")
    expected = lt.life_table(*synthetic(), "czso", "male")
    close(tables("new.xlsx", "2025")[0].columns["ex"].values, expected.ex[:101], 0.00501)
    plain = lt.life_table(*synthetic(), a0=0.1, open_age=100)
    frames = [plain.to_frame()[["age", "mx"]].assign(sex=sex, a0=0.1) for sex in ("m", "f")]
    pd.concat(frames).to_csv("mx.csv", index=False)
    run("fill", "template.xlsx", "mx.csv", "--year", "2026", "-o", "new.xlsx")
    close(tables("new.xlsx", "2026")[0].columns["ex"].values, plain.ex, 0.00501)


def test_a_copied_sheet_has_its_own_chart_table_and_print_settings():
    book = openpyxl.load_workbook(SERIES)
    sheet, chart = book["2022-2024"], LineChart()
    chart.add_data(Reference(sheet, 6, 5, 6, 105))
    chart.title, sheet.oddHeader.left.text = "e(x) in 2022 to 2024", "Tables for 2022-24"
    sheet.add_chart(chart, "N5")
    sheet["N30"], sheet["N31"] = "2022-2024", "Checked"
    sheet.add_table(Table(displayName="Remarks", ref="N30:N31"))
    book.save("published.xlsx")
    adopt("published.xlsx")
    run("fill", "template.xlsx", RATES, "-o", "new.xlsx")
    assert_valid("new.xlsx", like="published.xlsx")
    new = openpyxl.load_workbook("new.xlsx")
    copy, old = new["2023-2025"], new["2022-2024"]
    assert [s._charts[0].series[0].val.numRef.f[:11] for s in (copy, old)] == [
        "'2023-2025'",
        "'2022-2024'",
    ]
    assert copy._charts[0].title.tx.rich.p[0].r[0].t == "e(x) in 2023 to 2025"
    assert (copy.oddHeader.left.text, copy.print_title_rows) == ("Tables for 2023-25", "$1:$4")
    assert not set(copy.tables) & set(old.tables)
    assert copy["N30"].value == "2022-2024"  # The Table lists that heading.


def test_libreoffice_follows_a_changed_qx():
    require(shutil.which("soffice"), "needs LibreOffice")
    adopt(SERIES)
    run("fill", "template.xlsx", RATES, "-o", "new.xlsx")
    book = openpyxl.load_workbook("new.xlsx")
    title, address = next(book.defined_names["lt_in_probabilities_male"].destinations)
    book[title][address][0][0].value = 0.5
    book.save("changed.xlsx")
    Path("calc.xlsx").write_bytes(converted(Path("changed.xlsx").read_bytes(), ".xlsx", "xlsx", ""))
    before, after = (sheets(name)["2023-2025"].values for name in ("new.xlsx", "calc.xlsx"))
    assert (after[6, 3], after[6, 6]) == (50_000, before[6, 6])
    assert after[5, 6] == pytest.approx(0.5 * (1 + before[6, 6]) + 0.5 * 0.13, abs=0.01)


def test_limits_follow_and_the_births_under_a_table_are_an_input():
    ages, deaths, people = synthetic()
    frame = lt.life_table(ages, deaths, people, q0=deaths[0] / 55_321, confidence=0.95).to_frame()
    book = openpyxl.Workbook()
    keys = ["age", "deaths", "population", "qx", "lx", "ex", "ex_lower", "ex_upper"]
    for row in (["Eastland, 2024"], keys, *frame[keys].to_numpy().tolist(), ["Births", 55_321]):
        book.active.append(row)
    book.save("published.xlsx")
    adopt("published.xlsx")
    data = write_counts("new.csv", ages, deaths + 3, people, year=2025)
    assert "own births" in run("fill", "template.xlsx", data, "-o", "new.xlsx", status=2).stderr
    run("fill", "template.xlsx", data, "--births", "54000", "--area", "Westland", "-o", "new.xlsx")
    new = sheets("new.xlsx")["Sheet"].values
    expected = lt.life_table(ages, deaths + 3, people, q0=(deaths[0] + 3) / 54_000, confidence=0.95)
    close([new[3, column] for column in (6, 7, 8)], [expected[key][0] for key in keys[5:]], 1e-9)
    assert (new[1, 1], new[109, 2]) == ("Westland, 2025", 54_000)


@pytest.mark.parametrize(
    ("text", "period", "changed"),
    [
        ("1868/71", (1868, 1871), "2019/21"),
        ("Table 1999-01.", (1999, 2001), "Table 2019-21."),
        ("from 2016 to 2018", (2016, 2018), "from 2019 to 2021"),
        ("2018, exported 2018-06-13", (2018, 2018), "2019-2021, exported 2018-06-13"),
    ],
)
def test_a_period_changes_in_its_own_spelling(text, period, changed):
    assert period_of(text) == period
    assert respelled(text, Period(*period), Period(2019, 2021)) == changed
