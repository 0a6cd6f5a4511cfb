import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xl_lifetable as lt
from tests.support import call, close, failure, frame_of, town

AGES, DEATHS, PEOPLE = town()
TOWN = lt.life_table(*town())
LATER = lt.life_table(AGES, np.multiply(DEATHS, np.linspace(0.5, 0.9, 19)), PEOPLE)
CAUSES = pd.DataFrame({"heart": np.multiply(DEATHS, 0.4), "cancer": np.multiply(DEATHS, 0.6)})
LATER_CAUSES = pd.DataFrame({"heart": 0.2 * LATER.deaths, "cancer": 0.8 * LATER.deaths})


def peers_table(rates):
    """As LEdecomp makes it: Andreev-Kingkade at age 0, and midpoints."""
    n = np.append(np.diff(rates.index), 1)
    return lambda sex: lt.life_table_from_mx(
        rates.index, rates.sum(axis=1), n / 2, sex, a0="andreev-kingkade"
    )


def decomposed(outside, name, sex, **options):
    theirs = pd.read_csv(outside / "peers" / f"{name}.csv")
    wide = theirs.pivot(index="age", columns="cause")
    first, second = (peers_table(wide[key])(sex) for key in ("mx1", "mx2"))
    ours = lt.decompose_causes(first, wide["mx1"], second, wide["mx2"], **options)
    return ours[wide["mx1"].columns], wide


def test_the_united_states_against_ledecomp(outside):
    for key, symmetric in (("arriaga", False), ("arriaga_symmetric", True)):
        ours, theirs = decomposed(
            outside, "causes_us_males_2000_2019_decomposition", "male", symmetric=symmetric
        )
        close(ours, theirs[key], 1e-5)


def test_ties_against_horiuchi(outside):
    ours, theirs = decomposed(outside, "causes_tie_us_females_2018_2019", "female", symmetric=True)
    ties = np.isclose(theirs["mx1"].sum(axis=1), theirs["mx2"].sum(axis=1), rtol=1e-9, atol=0)
    assert ties.sum() == 10
    close(ours[ties], theirs["horiuchi"][ties], 1e-6)


def test_neoplasms_deleted(outside):
    book = pd.read_csv(outside / "peers/cause_deleted_preston_us_females_1991.csv")
    dx, n = -np.diff(book.lx, append=0), np.append(np.diff(book.age), 0)
    nLx = n * (book.lx - dx) + book.ax * dx
    ours = frame_of(call("LT_DELETE_CAUSE", book.age, book.lx, nLx, book.deaths, book.deaths_cause))
    close(ours.ex[0], 82.45425, 5e-6)
    close(ours[["lx", "prob_eventually"]], book[["lx_deleted", "prob_eventually"]], relative=1e-9)


@given(st.integers(0, 2**32), st.booleans())
def test_shares_add_up_to_the_gap(seed, symmetric):
    rng = np.random.default_rng(seed)
    deaths = [rng.poisson(np.outer(DEATHS, rng.dirichlet([2] * 4))) for _ in range(2)]
    first, second = (lt.life_table(AGES, d.sum(axis=1), PEOPLE) for d in deaths)
    parts = lt.decompose_causes(first, deaths[0], second, deaths[1], symmetric=symmetric)
    close(parts.iloc[:, 1:-1].sum(axis=1), parts.total, 1e-12)
    close(parts.total, lt.decompose(first, second, symmetric=symmetric).contribution, 1e-12)
    close(parts.total.sum(), second.ex[0] - first.ex[0], 1e-10)


def test_deleting_nothing_changes_nothing():
    same = TOWN.without_cause(DEATHS, [0] * 19)
    for key in ("mx", "ax", "qx", "lx", "nLx", "ex"):
        close(same.columns[key], TOWN.columns[key], relative=1e-10)
    close([same.gain, same.prob_eventually], 0, 1e-10)


def block(frame):
    return [list(frame), *frame.to_numpy().tolist()]


def in_cells(first, second, attempt=call):
    return attempt(
        "LT_DECOMPOSE_CAUSES",
        AGES,
        TOWN.lx,
        TOWN.nLx,
        block(first),
        LATER.lx,
        LATER.nLx,
        block(second),
    )


@pytest.mark.parametrize("total", ["Total", "All causes", "A00-Y98"])
def test_a_total_among_the_causes_is_left_out(total):
    first, second = (c.assign(**{total: c.sum(axis=1)}) for c in (CAUSES, LATER_CAUSES))
    assert in_cells(first, second.iloc[:, ::-1]) == in_cells(CAUSES, LATER_CAUSES)
    assert in_cells(first, second)[0] == ["age", "heart", "cancer", "total"]


def test_causes_that_do_not_reach_their_total_leave_a_rest():
    first, second = (c[["heart"]].assign(Total=c.sum(axis=1)) for c in (CAUSES, LATER_CAUSES))
    ours = in_cells(first, second)
    assert ours[0][2] == "all other causes"
    close(ours[1:], in_cells(CAUSES, LATER_CAUSES)[1:], 1e-12)


def test_slips_are_named():
    assert "Only one of" in in_cells(
        CAUSES, LATER_CAUSES.rename(columns={"heart": "hart"}), failure
    )
    assert "differ in length" in in_cells(CAUSES[:-1], LATER_CAUSES, failure)
    table = "LT_DELETE_CAUSE", AGES, TOWN.lx, TOWN.nLx
    assert "is above deaths" in failure(*table, CAUSES.heart, DEATHS)
    assert "looks like shares" in failure(*table, DEATHS, [0.4] * 19)
    assert "nobody would ever die" in failure(*table, DEATHS, DEATHS)
