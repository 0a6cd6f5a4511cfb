import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import call, close, failure, frame_of, synthetic, town
from workbook_templates.samples import synthetic_rates

GROUPS = [0, 1, *range(5, 86, 5)]
STANDARD = synthetic_rates("female")


def test_against_the_authors_code(outside):
    for _, case in pd.read_csv(outside / "peers/topals_fits.csv").groupby("case"):
        data = case.dropna(subset="deaths")
        labels = [f"{x}-{x + n - 1:.0f}" for x, n in zip(data.age, data.group_width, strict=True)]
        counts = data.deaths, data.population, np.exp(case.log_standard)
        close(np.log(frame_of(call("TOPALS_TABLE", labels, *counts)).mx), case.log_mx, 1e-8)
        close(np.log(lt.topals_table(data.age, *counts, closing="truncated").mx), case.log_mx, 1e-8)


def draws(people, count):
    truth = lt.life_table_from_mx(range(106), synthetic_rates("male"), "constant-force", "male")
    deaths, population = (
        np.add.reduceat(v, GROUPS) * people / truth.Tx[0] for v in (truth.dx, truth.nLx)
    )
    rng = np.random.default_rng(people)
    tables = (
        lt.topals_table(GROUPS, rng.poisson(deaths), population, STANDARD, "male", confidence=0.95)
        for _ in range(count)
    )
    return truth.ex[0], tables


def test_the_limits_cover_the_truth():
    e0, tables = draws(20_000, 600)
    assert (
        0.93 <= np.mean([table.ex_lower[0] <= e0 <= table.ex_upper[0] for table in tables]) <= 0.98
    )


def test_it_never_fails_at_2000_people():
    assert all(
        np.isfinite(table.ex).all() and (table.mx > 0).all() for table in draws(2000, 600)[1]
    )


def test_the_standards_own_deaths_give_the_standard():
    ages, _, population = synthetic()
    close(
        lt.topals_table(ages, 1.3 * STANDARD * population, population, STANDARD).mx,
        1.3 * STANDARD,
        relative=1e-8,
    )


@pytest.mark.parametrize(
    ("standard", "cause"),
    [
        (np.where(np.arange(106) == 7, 0, STANDARD), "0 or blank at age 7"),
        (np.log(STANDARD), "not their logarithms"),
        (1000 * STANDARD, "per 1,000"),
        (STANDARD[GROUPS], "has 19 rates"),
        (STANDARD[::-1] / 2, "falls with age"),
    ],
)
def test_a_faulty_standard_is_named(standard, cause):
    assert cause in failure("TOPALS_TABLE", *town(), standard)


def test_a_batch_borrows_from_all_its_areas_and_counts_a_total_once():
    ages, deaths, people = map(np.array, town())
    sizes = {"a": 0.05, "b": 0.1, "c": 0.85}
    areas = {
        name: pd.DataFrame(
            {
                "area": name,
                "age": ages,
                "deaths": (deaths * size).round(),
                "population": people * size,
            }
        )
        for name, size in sizes.items()
    }
    frame = pd.concat(areas.values())
    total = frame.groupby("age", as_index=False).sum().assign(area="country")
    plain, with_total = (
        lt.life_tables(f, "area", "topals") for f in (frame, pd.concat([frame, total]))
    )
    close(with_total.ex[: len(plain)], plain.ex, 1e-10)
    close(plain[plain.age == 0].ex, lt.life_table(*town()).ex[0], 0.3)
    with pytest.raises(lt.LifeTableError, match="one area cannot be its own"):
        lt.life_tables(areas["a"], method="topals")
    given = lt.life_tables(areas["a"], method="topals", standard=STANDARD)
    close(given.ex, lt.topals_table(ages, areas["a"].deaths, areas["a"].population, STANDARD).ex)
