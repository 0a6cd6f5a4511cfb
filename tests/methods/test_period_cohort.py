import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import close, figures, said
from workbook_templates.samples import synthetic_rates


def lithuania(deaths_at=(), **options):
    data = figures("lithuania_2018_females")
    for age, count in deaths_at:
        data.loc[age, "deaths"] = count
    return lt.life_table(
        data.age, data.deaths, data.population, "period-cohort", births=13043, **options
    )


def test_lithuania():
    table = lithuania()
    close(table.ex[0], 81.101, 5e-4)
    assert "age reached" in said(table)


def test_the_printed_rows_of_austria():
    printed = figures("austria_2018_females_excerpt")
    ages = [*range(16), *range(96, 101)]
    # The rows between are not printed. Any values there leave the ratios below unchanged.
    population, deaths = np.full(101, 4503.0), np.full(101, 100.0)
    population[ages], deaths[ages] = printed.population, printed.deaths
    ours = (
        lt.life_table(range(101), deaths, population, "period-cohort", births=41739)
        .to_frame()
        .iloc[ages]
    )
    for key in ("base_population", "qx", "px", "ax"):
        close(ours[key], printed[key], 5.1e-6)
    for key in ("lx", "lx_end", "dx", "nLx"):
        close(ours[key][:16], printed[key][:16], 0.501)
    scale = printed.lx[16] / ours.lx[96]
    for key in ("lx", "lx_end", "dx", "nLx", "Tx"):
        close(ours[key][16:] * scale, printed[key][16:], 0.5, relative=0.5 / printed.lx[16])
    close(ours.ex[16:], printed.ex[16:], 0.05)


def test_it_runs_half_a_year_above_a_conventional_table():
    usual = lt.life_table_from_mx(range(106), synthetic_rates("female"), a0=0.2)
    deaths = -np.diff(usual.nLx, prepend=1e5)
    deaths[-1] += usual.nLx[-1]
    table = lt.life_table(range(106), deaths, usual.nLx, "period-cohort", births=1e5)
    # Besides the half year, the open group gains half of L99, and infants lose 0.3 of q0.
    close(table.ex[0] - usual.ex[0], 0.5 + usual.nLx[99] / 2e5 - 0.3 * table.qx[0], 1e-9)


@pytest.mark.parametrize(("change", "open_age"), [((100, 0), 99), ((98, 400), 98)])
def test_the_open_group_starts_at_the_highest_age_that_works(change, open_age):
    table = lithuania([change])
    assert f"starts at {open_age}" in said(table)
    assert np.isnan(table.ex[open_age + 1 :]).all()
    close(table.ex[: open_age + 1], lithuania([change], open_age=open_age).ex)
    with pytest.raises(lt.LifeTableError, match="open_age=100 cannot work"):
        lithuania([change], open_age=100)


def test_births_are_needed():
    with pytest.raises(lt.LifeTableError, match="births"):
        lt.life_table([0, 1, 2], [1, 1, 5], [90, 90, 50], "period-cohort")


def test_pooled_years_take_births_as_the_yearly_mean():
    data = figures("lithuania_2018_females")
    thrice = [np.column_stack([data[key]] * 3) for key in ("deaths", "population")]
    pooled = lt.life_table(data.age, *thrice, "period-cohort", births=13043)
    close(pooled.qx[0], data.deaths[0] / 13043, relative=1e-12)
    close(pooled.ex, lithuania().ex, relative=1e-12)
