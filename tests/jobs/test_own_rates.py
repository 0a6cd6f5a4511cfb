"""A template of own rates gives the next table by the office's rules."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.jobs.own_tables import DECIMALS, RATES, USUAL, by_hand, with_rates
from tests.matching.made_up import grouped, single
from tests.support import close, named, rounded, run, synthetic, town, write_counts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def adopted(columns, keys, **decimals):
    """The table as adopt leaves it, calculated from its formulas."""
    places = DECIMALS | {"Sx": 6} | decimals
    frame = pd.DataFrame({key: rounded(columns[key], places[key]) for key in keys.split()})
    frame.insert(
        0, "age", [*grouped().ages.labels[:-1], "85+" if columns["qx"][-1] == 1 else "85-89"]
    )
    frame.to_excel("published.xlsx", index=False)
    done = lt.adopt("published.xlsx", output="template.xlsx")
    assert not done.warnings
    return frame


def filled(data, **flags):
    pd.DataFrame(data).to_csv("new.csv", index=False)
    done = lt.fill("template.xlsx", "new.csv", "new.xlsx", **flags)
    return pd.read_excel("new.xlsx"), " ".join(done.notes)


@pytest.mark.parametrize(
    "made",
    [
        {},
        {"rule": "graduated"},
        {"rule": "constant-force"},
        {"last_qx": 0.6, "later": ()},
        {"last_qx": 0.6, "later": (), "closing": None},
        {"last_qx": 0.6, "later": ("dx", "nLx")},
        {"whole": True},
    ],
    ids=str,
)
def test_the_formulas_give_the_next_table_by_the_same_rules(made):
    columns = by_hand(**made)
    columns["Sx"] = np.append(columns["nLx"][1:] / columns["nLx"][:-1], np.nan)
    decimals = {"lx": 0, "dx": 0} if "whole" in made else {}
    issued = adopted(columns, "mx qx px lx dx nLx Tx ex Sx", **decimals)
    close(pd.read_excel("template.xlsx").Sx, issued.Sx, 2e-6)
    figures = {"a0": 0.3} | ({} if "closing" in made else {"closing": 7.5})
    new, _ = filled({"age": issued.age, "qx": columns["qx"]}, **figures)
    expected = by_hand(**made | figures)
    for key in ("px", "lx", "dx", "nLx", "Tx", "ex", "qx" if decimals else "mx"):
        close(new[key], expected[key], (decimals.get(key) == 0) / 2 + 10.0 ** -DECIMALS[key])


@pytest.mark.parametrize("rule", RATES)
def test_new_rates_become_q_by_the_offices_own_rule(rule):
    columns = with_rates(rule)
    issued = adopted(columns, f"mx {USUAL}")
    new, _ = filled({"age": issued.age, "mx": columns["mx"]}, a0=0.13, closing=6.25)
    close(new.qx, columns["qx"], 2e-8)


def test_an_open_rows_rate_gives_its_expectancy_and_its_q_is_1():
    columns = by_hand()
    issued = adopted(columns, USUAL)
    new, _ = filled({"age": issued.age, "mx": np.append(columns["mx"][:-1], 0.125)}, a0=0.13)
    assert (new.qx.iloc[-1], new.ex.iloc[-1]) == (1, 8)
    data = {"age": issued.age, "qx": np.append(columns["qx"][:-1], 0.7)}
    new, said = filled(data, a0=0.13, closing=6.25)
    close(new.ex, issued.ex, 1e-6)
    assert "The last row, 85+, is open, so its qx is taken as 1." in said


def test_finer_rates_are_taken_together():
    adopted(by_hand(), USUAL)
    fine = single()
    data = {"age": fine.ages.labels, "qx": fine.qx}
    with pytest.raises(lt.LifeTableError, match="own closing"):
        filled(data, a0=0.15)
    new, said = filled(data, a0=0.15, closing=fine.ex[-1])
    rows = list(grouped().ages.starts)
    close([new.lx, new.ex], [fine.lx[rows], fine.ex[rows]], 1e-3)
    assert "taken together" in said


@pytest.mark.parametrize("last_qx", [1, 0.6])
def test_counts_with_a_method_give_that_methods_table(last_qx):
    adopted(by_hand(last_qx=last_qx, later=("nLx",) * (last_qx == 1)), f"mx {USUAL}")
    ages, deaths, people = synthetic()
    new, _ = filled(
        {"age": ages, "deaths": deaths, "population": people}, method="standard", a0=0.2
    )
    table = lt.life_table(ages, deaths, people, a0=0.2)
    rows = list(grouped().ages.starts)
    close([new.lx, new.ex], [table.lx[rows], table.ex[rows]], 1e-3)
    close(new.qx.iloc[-1], 1 if last_qx == 1 else 1 - table.lx[90] / table.lx[85], 1e-8)


def test_a_stated_method_is_kept_with_its_options():
    adopted(by_hand(), USUAL)
    lt.adopt("published.xlsx", output="template.xlsx", method="standard", ax="constant-force")
    run("fill", "template.xlsx", write_counts("c.csv", *town()), "-o", "new.xlsx")
    close(pd.read_excel("new.xlsx").ex, lt.life_table(*town(), ax="constant-force").ex, 1e-6)


@pytest.mark.parametrize(
    ("row", "value", "flags", "said"),
    [
        (5, 1, {}, "no qx from 0 to below 1 at age 20-24"),
        (5, -0.1, {}, "negative"),
        (5, 1.1, {}, "outside 0 to 1"),
        (5, 0.01, {"a0": "coale-demeny"}, "are numbers"),
    ],
)
def test_rates_that_cannot_be_used(row, value, flags, said):
    issued = adopted(by_hand(), USUAL)
    issued.loc[row, "qx"] = value
    with pytest.raises(lt.LifeTableError, match=said):
        filled(issued[["age", "qx"]], **{"a0": 0.1, "closing": 5} | flags)


@pytest.mark.parametrize(("qx", "status"), [(None, "ERROR"), (1.5, "ERROR"), (0, "Plain")])
def test_a_q_that_is_typed_into_the_template_is_checked(qx, status):
    adopted(by_hand(), USUAL)
    book = openpyxl.load_workbook("template.xlsx")
    sheet, cells = next(book.defined_names["lt_in_probabilities"].destinations)
    book[sheet][cells][4][0].value = qx
    book.save("template.xlsx")
    lt.recalc("template.xlsx")
    lines = openpyxl.load_workbook("template.xlsx", data_only=True)[sheet].values
    assert {line[0]: line[1] for line in lines}["Status"][:5] == status


@pytest.mark.parametrize("rule", ["graduated", "constant-force"])
def test_new_q_move_a_graduated_ax_and_a_row_without_deaths_takes_the_middle(rule):
    issued = adopted(by_hand(rule), "ax qx lx dx nLx Tx ex")
    qx = by_hand()["qx"] * np.linspace(1.3, 1, 19)
    qx[4] = 0
    new, _ = filled({"age": issued.age, "qx": qx}, a0=0.13, closing=6.25)
    with np.errstate(all="ignore"):
        expected = by_hand(rule, qx=qx)["ax"]
    expected[4] = 2.5
    close(new.ax, expected, 1e-4)


def test_the_datas_own_ax_replaces_the_rule_and_the_a0():
    issued = adopted(by_hand(), USUAL)
    expected = by_hand("graduated", a0=0.3)
    new, _ = filled({"age": issued.age, "qx": expected["qx"], "ax": expected["ax"]}, closing=6.25)
    close(new.ex, expected["ex"], 1e-6)


def test_an_ax_that_follows_no_rule_is_kept_and_said():
    columns = by_hand()
    columns["nLx"][1] += 0.3 * columns["dx"][1]
    columns["Tx"][:2] += 0.3 * columns["dx"][1]
    columns["ex"] = columns["Tx"] / columns["lx"]
    issued = adopted(columns, USUAL)
    assert any("no rule" in text for text in lt.adopt("published.xlsx", output="x.xlsx").notes)
    new, _ = filled({"age": issued.age, "qx": columns["qx"] ** 1.1}, a0=0.13, closing=6.25)
    close(((new.nLx - 5 * new.lx.shift(-1)) / new.dx)[2:4], [2.5, 2.5], 1e-3)
    close((new.nLx[1] - 4 * new.lx[2]) / new.dx[1], 2.3, 1e-3)


def test_an_a0_from_a_method_is_carried_into_the_workings():
    adopted(by_hand(), USUAL)
    ages, deaths, people = town()
    filled({"age": ages, "deaths": deaths, "population": people}, method="standard", a0=0.22)
    close(named("new.xlsx", "lt_in_a0"), [0.22], 1e-9)
    close(named("new.xlsx", "lt_in_closing"), [people[-1] / deaths[-1]], 1e-9)
