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
    assert "ages rise" in calc("read", "status_health")[0]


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
    calc("paste", "lt_in_ages", [AGES, DEATHS, PEOPLE])
    assert "looks like a population" in calc("read", "status_male")[0]


@pytest.mark.parametrize(("row", "change", "paste_at"), [(0, 1, -1), (10, -60, 0), (0, -135, None)])
def test_data_outside_the_yellow_cells_gives_no_figure(calc, user, row, change, paste_at):
    start(calc, user, "standard")
    calc("rows", "lt_in_ages", row, change)
    if paste_at is not None:
        for key, values in {"ages": AGES, "deaths": DEATHS, "population": PEOPLE}.items():
            calc("paste", f"lt_in_{key}", [values], paste_at)
    assert calc("read", "status")[0].startswith("ERROR")
    assert not isinstance(calc("read", "table_ex")[0], float)
