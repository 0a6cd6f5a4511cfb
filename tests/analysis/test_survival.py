import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import (
    TOWN_LABELS,
    as_cells,
    call,
    close,
    failure,
    hmd,
    hmd_counts,
    stationary,
    town,
)

TOWN = lt.life_table(*town())


def ratio(*arguments, ages=TOWN_LABELS):
    return call("LT_SURVIVORSHIP", ages, TOWN.nLx, *arguments)


@pytest.mark.parametrize("ages", [TOWN_LABELS, town()[0]])
def test_into_the_open_group_it_is_t_over_t(ages):
    close([ratio(80, 85, 5, ages=ages), ratio(80, 85, ages=ages)], TOWN.Tx[-1] / TOWN.Tx[-2], 1e-12)
    close(ratio(70, 80, 10, ages=ages), TOWN.Tx[-2] / TOWN.Tx[-4], 1e-12)
    assert "reaches the open row" in failure("LT_SURVIVORSHIP", ages, TOWN.nLx, 70, 85)


def test_unequal_widths_and_birth():
    assert "differ in width" in failure("LT_SURVIVORSHIP", TOWN_LABELS, TOWN.nLx, 0, 5)
    close(ratio("birth", 0, 5), TOWN.nLx[:2].sum() / 5e5, 1e-12)
    close(ratio("Birth", 5), TOWN.nLx[2] / 5e5, 1e-12)
    close(TOWN.survivorship("birth", 0), TOWN.nLx[0] / 1e5, 1e-12)
    small = TOWN_LABELS, TOWN.nLx / 4, "birth", 0
    assert "radix" in failure("LT_SURVIVORSHIP", *small)
    close(call("LT_SURVIVORSHIP", *small, None, 25_000), TOWN.nLx[0] / 1e5, 1e-12)


def test_sx_can_be_asked_of_any_table():
    wanted = [ratio("birth", 0, 5), *(ratio(x, x + 5, 5) for x in range(0, 85, 5)), np.nan]
    close(TOWN.Sx, wanted, 1e-12)
    assert call("LT_FROM_MX", TOWN.age, TOWN.mx, "", "", "columns=Sx")[-1] == ""
    single = lt.life_table(*stationary(), "czso", columns="age sx")
    close(single.to_frame().Sx[:-2], single.nLx[1:-1] / single.nLx[:-2], 1e-12)
    frame = lt.life_tables(TOWN.to_frame(), columns="Sx")
    close(frame.Sx, wanted, 1e-12)


def test_the_sexes_default_tables_decompose_in_every_year(outside):
    for country in ("AUT", "CZE", "EST", "HUN", "IRL", "ISL", "LUX"):
        for year in hmd(f"{country}.Deaths_1x1").Year.unique():
            men, women = (
                lt.life_table(*hmd_counts(country, year, year, sex)) for sex in ("Male", "Female")
            )
            columns = (as_cells(t.columns[key]) for t in (men, women) for key in ("lx", "nLx"))
            shares = call("LT_DECOMPOSE", men.age, *columns, "columns=contribution; header=no")
            close(sum(filter(None, shares)), women.ex[0] - men.ex[0], 1e-9)


def test_printed_tables_whose_lx_rounds_to_zero(outside):
    for year in (1921, 1960, 2016):
        men, women = (hmd(f"AUS.{s}ltper_1x1").query(f"Year == {year}") for s in "mf")
        shares = call("LT_DECOMPOSE", men.Age, men.lx, men.Lx, women.lx, women.Lx)[1:]
        close(sum(row[1] or 0 for row in shares), (women.Lx.sum() - men.Lx.sum()) / 1e5, 1e-9)
