"""One set of invariants, over every method and every row, on generated input."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xl_lifetable as lt
from tests.support import call, close, frame_of
from workbook_templates.samples import synthetic_rates

RULES = st.sampled_from([None, "graduated", "midpoint", "constant-force"])
SEXES = st.sampled_from(["male", "female", "total"])
GROUPS = st.sampled_from(
    [
        range(106),
        [0, 1, *range(5, 101, 5)],
        range(0, 91, 5),
        range(20, 91, 10),
        [0, 2, 5, 10, 40, 85],
    ]
)


@st.composite
def counts(draw, groups=None, smallest=2):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rates = synthetic_rates("male") * draw(st.floats(0.5, 2.5))
    population = np.round(10 ** draw(st.floats(smallest, 5.5)) * np.exp(-np.cumsum(rates)), 1)
    ages = list(draw(groups) if groups is not None else range(106))
    return (
        ages,
        np.add.reduceat(rng.poisson(rates * population), ages),
        np.add.reduceat(population, ages),
    )


def check(table, radix=1e5, rates_hold=True):
    used = ~np.isnan(table.lx)
    assert used[0]
    assert not (np.diff(used.astype(int)) > 0).any()
    n, ax, qx, lx, dx, nLx, Tx, ex = (
        table.columns[k][used] for k in ("n", "ax", "qx", "lx", "dx", "nLx", "Tx", "ex")
    )
    assert np.isfinite([ax, qx, lx, dx, nLx, Tx]).all()
    assert ((qx >= 0) & (qx <= 1) & (ax >= 0) & (ax <= n)).all()
    assert lx[0] == radix
    assert (np.diff(lx) <= 0).all()
    close(dx[:-1], -np.diff(lx), 1e-9 * radix)
    close(dx.sum() + (0 if np.isinf(n[-1]) else lx[-1] * (1 - qx[-1])), radix, relative=1e-12)
    close(Tx[0], nLx.sum(), relative=1e-12)
    close((ex * lx)[lx > 0], Tx[lx > 0], relative=1e-12)
    if rates_hold:
        close(dx, nLx * table.mx[used], relative=1e-9)


def made(*arguments, **options):
    try:
        return lt.life_table(*arguments, **options)
    except lt.LifeTableError:
        assume(False)


@settings(max_examples=300)
@given(counts(GROUPS), SEXES, RULES, st.sampled_from(["rate", "kannisto", "truncated"]))
def test_standard(data, sex, ax, closing):
    check(made(*data, sex=sex, ax=ax, closing=closing, radix=1), radix=1)


@settings(max_examples=40)
@given(counts(), SEXES, st.sampled_from(["official", "converged"]))
def test_czso(data, sex, mode):
    check(made(*data, "czso", sex, kannisto=mode))


@settings(max_examples=15)
@given(counts(), SEXES, st.sampled_from(["rate", "kannisto", "truncated"]))
def test_cso(data, sex, closing):
    check(made(*data, "cso", sex, closing=closing, min_knots=4, max_knots=4), rates_hold=False)


@given(counts(), SEXES)
def test_period_cohort(data, sex):
    check(made(*data, "period-cohort", sex, births=data[2][0]), rates_hold=False)


@pytest.mark.parametrize("abridged", [False, True])
@pytest.mark.parametrize("method", ["hmd", "eurostat"])
@settings(max_examples=40)
@given(counts(), SEXES)
def test_hmd_and_eurostat(method, abridged, data, sex):
    check(made(*data, method, sex, abridged=abridged))


@given(counts(), SEXES)
def test_ons(data, sex):
    """Its table runs on unprinted, so the last row is opened first."""
    check(made(*data, "ons", sex).abridge(range(101)))


@given(counts(st.sampled_from([range(106), range(0, 91, 5)]), smallest=1.5), SEXES)
def test_topals(data, sex):
    check(made(*data, "topals", sex, standard=synthetic_rates("female")))


@given(counts(GROUPS, smallest=4), RULES)
def test_every_route_gives_the_same_table(data, ax):
    first = made(*data, ax=ax, open_age=data[0][-2] if data[0][-1] < 100 else 95)
    ages = first.age
    for other in (
        lt.life_table_from_mx(ages, first.mx, ax),
        lt.life_table_from_qx(ages, first.qx, first.ax),
    ):
        check(other)
        close(other.ex, first.ex, relative=1e-9)
    n = call("LT_WIDTHS", ages)
    close(call("LT_QX", first.mx, first.ax, n), first.qx, relative=1e-12)
    close(call("LT_MX_FROM_QX", first.qx, first.ax, n), first.mx, relative=1e-12)
    close(call("LT_AX_FROM_QX", first.mx, first.qx, n)[1:], first.ax[1:], 1e-6)


@pytest.mark.parametrize("ax", ["graduated", "midpoint", "constant-force"])
def test_a_rule_gives_the_same_table_from_qx_as_from_mx(ax):
    ages = [0, 1, *range(5, 81, 5)]
    first = lt.life_table_from_mx(ages, synthetic_rates("male")[ages], ax, closing="truncated")
    close(lt.life_table_from_qx(ages, first.qx, ax).ex, first.ex, relative=1e-9)


@given(counts(GROUPS, smallest=4))
def test_abridging_keeps_lx_tx_and_ex(data):
    full = frame_of(call("LT_TABLE", *data)).replace("", np.nan).dropna(subset="ex")
    short = frame_of(call("LT_ABRIDGE", full.age, full.lx, full.nLx))
    kept = full[full.age.isin(short.age)]
    for key in ("lx", "Tx", "ex"):
        close(short[key], kept[key], relative=1e-12)
    close(short.dx.sum(), 1e5, relative=1e-12)
