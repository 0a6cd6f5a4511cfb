"""Each template in a live LibreOffice with a decimal comma, used as a hurried person would."""

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import close, named, run, synthetic, town

AGES, DEATHS, PEOPLE = synthetic("female")
# Another population than any example's, with fewer rows.
AGES = [*range(95), "95+"]
DEATHS, PEOPLE = (np.append(c[:95], c[95:].sum()).tolist() for c in (0.8 * DEATHS, PEOPLE))
# For each template: the suffix of its names, its method, and a setting with a fraction.
USES = {
    "czso": ("_female", "czso", {"a0": 0.15}),
    "cso": ("_female", "cso", {"a0": 0.15, "knots": "2.5 12 22 50"}),
    "ons": ("_female", "ons", {"q0": 0.0025}),
    "standard": ("", "standard", {"a0": 0.15}),
    "period_cohort": ("", "period-cohort", {"a0": 0.15, "births": 55000}),
}


@pytest.fixture(scope="module")
def calc(user):
    with user.calc() as ask:
        ask("locale", "cs-CZ")
    with user.calc() as ask:
        ask("open", "")
        ask("type", "Sheet1", "A1", '=0.5&""')
        assert ask("values")["Sheet1"] == [["0,5"]]
        yield ask


def start(calc, user, name):
    calc("open", user.checkout / "workbook_templates" / f"{name}.xlsx", False)
    calc("paste", "lt_in_ages", [AGES])


def enter(calc, suffix=""):
    calc("paste", f"lt_in_deaths{suffix}", [DEATHS])
    calc("paste", f"lt_in_population{suffix}", [PEOPLE])


def survives_rows_and_saving(calc, user, name, expected):
    calc("unprotect")
    for change in (2, -2):
        calc("rows", "lt_in_ages", 9, change)
        close(calc("read", name)[0], expected, 1e-8)
    calc("rows", "lt_in_ages", len(calc("read", "lt_in_ages")) - 6, -5)
    close(calc("read", name)[0], expected, 1e-8)
    shown = calc("values")
    assert "Synthetic data" not in str({k: v for k, v in shown.items() if k != "Example"})
    assert "#" not in str({k: v for k, v in shown.items() if k != "Chart data"})
    calc("save", saved := user.home / "saved.xlsx")
    run("recalc", saved, "--check")
    close(named(saved, name)[0], expected, 1e-8)


@pytest.mark.parametrize("name", USES)
def test_shorter_data_of_one_sex_gives_its_own_result(calc, user, name):
    suffix, method, options = USES[name]
    start(calc, user, name)
    assert calc("read", f"status{suffix}")[0].startswith("EXAMPLE")
    calc("paste", f"lt_in_deaths{suffix}", [DEATHS])
    assert calc("read", f"status{suffix}")[0].startswith("ERROR")
    for key, value in options.items():
        calc("paste", f"lt_in_{key}{suffix}", [[value]])
    enter(calc, suffix)
    if suffix:
        assert calc("read", "status_male") == ["No data"]
        assert not any(calc("read", "table_ex_male"))
    expected = lt.life_table(AGES, DEATHS, PEOPLE, method, suffix[1:] or None, **options)
    survives_rows_and_saving(calc, user, f"table_ex{suffix}", expected.ex[0])


def test_hmd_needs_both_sexes(calc, user):
    start(calc, user, "hmd")
    enter(calc, "_female")
    assert calc("read", "status_female")[0].startswith("ERROR")
    enter(calc, "_male")
    calc("paste", "lt_in_a0", [[0.15]])
    expected = lt.hmd_table(AGES, DEATHS, PEOPLE, DEATHS, PEOPLE, "total", a0=0.15)
    survives_rows_and_saving(calc, user, "table_ex_total", expected.ex[0])


def test_health(calc, user):
    start(calc, user, "health")
    enter(calc)
    assert calc("read", "status_health")[0].startswith("ERROR")
    shares = np.linspace(0.99, 0.3, len(AGES)).tolist()
    calc("paste", "lt_in_healthy", [shares])
    expected = lt.life_table(AGES, DEATHS, PEOPLE).healthy(shares).hle[0]
    survives_rows_and_saving(calc, user, "healthy_years", expected)
    for key, values in {"ages": AGES, "deaths": DEATHS, "population": PEOPLE}.items():
        calc("paste", f"lt_in_{key}", [values[::-1]])
    assert "rising order" in calc("read", "status_health")[0]


def test_causes(calc, user):
    ages, deaths, people = (np.array(column, float) for column in town())
    calc("open", user.checkout / "workbook_templates" / "causes.xlsx", False)
    calc("paste", "lt_in_ages", [ages.tolist()])
    for side, level in (("first", 1), ("second", 0.5)):
        assert not calc("read", "status_causes")[0].startswith("OK")
        own = deaths * (0.75 + level / 4)
        columns = [own, people, deaths * level / 4, deaths / 2]
        calc("paste", f"lt_in_deaths_{side}", [column.tolist() for column in columns])
    first, second = (lt.life_table(ages, deaths * level, people).ex[0] for level in (1, 0.875))
    assert calc("read", "status_causes")[0].startswith("OK"), calc("read", "status_causes")
    totals = calc("values")["Gap"][4]
    close([totals[1], totals[2], totals[10]], [second - first, 0, second - first], 1e-9)
    survives_rows_and_saving(calc, user, "table_ex_second", second)
    calc("paste", "lt_in_causes_first", [deaths.tolist()])
    assert "Leave out totals" in calc("read", "status_causes")[0]


def test_a_population_among_the_deaths_is_named(calc, user):
    start(calc, user, "czso")
    calc("paste", "lt_in_deaths_male", [DEATHS, PEOPLE])
    assert "looks like a population" in calc("read", "status_male")[0]


def test_one_year_takes_one_paste_and_a_message_names_the_sheets_row(calc, user):
    start(calc, user, "czso")
    calc("paste", "lt_in_ages", [AGES, [1.5 * d for d in DEATHS], PEOPLE, DEATHS, PEOPLE])
    expected = lt.life_table(AGES, DEATHS, PEOPLE, "czso", "female").ex[0]
    close(calc("read", "table_ex_female")[0], expected, 1e-8)
    assert calc("read", "table_ex_male")[0] < expected - 2
    calc("paste", "lt_in_ages", [["none"]], 10)
    assert f"row {calc('corner', 'lt_in_ages')[2] + 11}" in calc("read", "status_female")[0]
    calc("paste", "lt_in_deaths_male", [DEATHS])
    assert "Clear one of the two" in calc("read", "status_male")[0]


def test_irish_counts_then_births(calc, user):
    start(calc, user, "cso")
    calc("paste", "lt_in_ages", [AGES, *[DEATHS] * 3, PEOPLE])
    calc("paste", "lt_in_births_male", [[55_000]])
    shown = calc("values")
    assert "Err:" not in str(shown)
    assert 0 < shown["Working"][55][2] < 0.01


# For each template: two blocks to swap, a status, and a result.
BLOCKS = {
    **dict.fromkeys(
        ("czso", "cso", "ons", "hmd"),
        ("deaths_male", "deaths_female", "status_male", "table_ex_male"),
    ),
    **dict.fromkeys(("standard", "period_cohort"), ("deaths", "population", "status", "table_ex")),
    "health": ("deaths", "population", "status_health", "healthy_years"),
    "causes": ("deaths_first", "deaths_second", "status_causes", "table_ex_first"),
}


@pytest.mark.parametrize("name", BLOCKS)
@pytest.mark.parametrize("slip", ["cut", "swap", "setting", "rows and columns"])
def test_a_slip_of_the_hand_is_refused_or_is_an_error(calc, user, name, slip):
    first, second, status, result = BLOCKS[name]
    first, second = f"lt_in_{first}", f"lt_in_{second}"
    calc("open", user.checkout / "workbook_templates" / f"{name}.xlsx", False)
    assert calc("is_protected", first)
    (sheet, column, row), other = calc("corner", first), calc("corner", second)
    if slip == "rows and columns":
        before = calc("values")
        for change in (1, -1):
            with pytest.raises(AssertionError, match="'error'"):
                calc("columns", first, change)
        assert calc("values") == before
        calc("unprotect")
        calc("columns", "lt_in_ages", -1)
    elif slip == "setting":
        setting = "lt_in_a0_male" if name in ("czso", "cso", "ons") else "lt_in_a0"
        sheet, column, row = calc("corner", setting)
        calc("cut", setting, sheet, column, row + (1 if name != "hmd" else -1))
    else:
        calc("unprotect")
        calc("cut", first, sheet, 70, row)
        if slip == "swap":
            calc("cut", second, sheet, column, row)
            calc("cut", first, *other)
    if slip != "rows and columns":
        assert "were moved" in calc("read", status)[0]
    assert not isinstance(calc("read", result)[0], float)


def test_no_result_sheet_keeps_an_old_status(calc, user):
    for name, sheet in (("health", "Health"), ("causes", "Gap"), ("czso", "Males")):
        calc("open", user.checkout / "workbook_templates" / f"{name}.xlsx", False)
        calc("paste", f"lt_in_{BLOCKS[name][0]}", [DEATHS[:19]])
        shown = str(calc("values")[sheet])
        assert ("ERROR" in shown, "EXAMPLE" in shown, "'OK" in shown) == (True, False, False), name


def test_a_series(calc, user):
    calc("open", user.checkout / "workbook_templates" / "series.xlsx", False)
    rows = [
        [year, "female", "", age, deaths / (2 if year == 2022 else 1), people]
        for year in range(2020, 2025)
        for age, deaths, people in zip(AGES, DEATHS, PEOPLE, strict=True)
    ]
    calc("paste", "series_data", list(zip(*rows, strict=True)), 1)
    close(
        calc("read", "summary_e0")[0], lt.life_table(AGES, DEATHS, PEOPLE, sex="female").ex[0], 1e-9
    )
    verdicts = [text[:2] for text in calc("read", "summary_status")[:6]]
    assert verdicts == ["OK", "OK", "WA", "OK", "OK", ""]
    printed, rest = calc("values")["Summary"][6][5:]
    assert printed.endswith(". …") and rest.startswith(" Check that the deaths")
    assert calc("read", "status")[0].startswith("WARNING: 1 of 5")
    with pytest.raises(AssertionError, match="'error'"):
        calc("columns", "series_data", -1)


def test_only_the_pages_in_use_are_printed(calc, user):
    """Two pages have room for single ages, and end at rows 69 and 135. The example needs one."""
    calc("open", user.checkout / "workbook_templates" / "standard.xlsx", False)
    assert calc("read", "status")[0].startswith("EXAMPLE")
    assert (calc("last_printed_row", "table_ex"), calc("is_changed")) == (69, False)
    calc("paste", "lt_in_ages", [AGES, DEATHS, PEOPLE])
    assert calc("read", "status")[0].startswith("OK")
    assert calc("last_printed_row", "table_ex") == 135
    calc("print_down_to", "table_ex", 50)
    calc("paste", "lt_in_a0", [[0.15]])
    assert calc("read", "status")[0].startswith("OK")
    assert calc("last_printed_row", "table_ex") == 50


def test_an_adopted_workbook_follows_a_count(calc, user, outside):
    run("adopt", outside / "czso/UT_Kannisto_2019M.xlsx", "-o", path := user.home / "adopted.xlsx")
    path.chmod(0o666)
    calc("open", path, False)
    calc("paste", "lt_in_deaths", [[900]], 30)
    counts = (calc("read", f"lt_in_{key}") for key in ("deaths", "population"))
    expected = lt.life_table(range(106), *counts, "czso", "male", a0=0.17)
    close(calc("values")["2019M"][3][-1], expected.ex[0], 0.005)


@pytest.mark.parametrize(("row", "change", "paste_at"), [(0, 1, -1), (10, -60, 0), (0, -135, None)])
def test_data_outside_the_yellow_cells_gives_no_figure(calc, user, row, change, paste_at):
    start(calc, user, "standard")
    calc("unprotect")
    calc("rows", "lt_in_ages", row, change)
    if paste_at is not None:
        for key, values in {"ages": AGES, "deaths": DEATHS, "population": PEOPLE}.items():
            calc("paste", f"lt_in_{key}", [values], paste_at)
    assert calc("read", "status")[0].startswith("ERROR")
    assert not isinstance(calc("read", "table_ex")[0], float)
