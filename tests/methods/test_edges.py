"""Rules that have two sides: where a note becomes a warning, and where a table becomes an error."""

import re

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import attempt, close, counted, explained, said, stationary, town
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.per_table import one_value
from xl_lifetable.inputs.totals import Total, check_total, find_total

AGES, DEATHS, PEOPLE = town()
TOWN = lt.life_table(AGES, DEATHS, PEOPLE)
SINGLE, DYING, LIVING = stationary(200_000)
RATES = DYING / LIVING
QX = RATES / (1 + RATES / 2)
TABLE = AGES, TOWN.lx, TOWN.nLx
SHARE = np.linspace(0.95, 0.5, 19)


def with_value(values, row, value):
    return [value if at == row % len(values) else own for at, own in enumerate(values)]


def closed_at(last):
    return [*range(last), f"{last}-{last}"], DYING[: last + 1], LIVING[: last + 1]


def open_at(last):
    merged = (np.add.reduceat(values, range(last + 1)) for values in (DYING, LIVING))
    return [*range(last), f"{last}+"], *merged


def from_qx(last, options="", end=None, ax=0.5):
    return "LT_FROM_QX", range(last + 1), [*QX[:last], end or QX[last]], ax, "", options


def held_from(last):
    ages = [*range(last), f"{last}-{last}"]
    return "LT_FROM_MX", ages, RATES[: last + 1], "", "", "open_age=85"


def grouped_up_to(last):
    starts, dwindling = [0, 1, *range(5, last + 1, 5)], 0.5 ** np.arange(1, 12)
    longer = (np.append(values, values[-1] * dwindling) for values in (DYING, LIVING))
    return starts, *(np.add.reduceat(values, starts) for values in longer)


def table(counts, method="", options=""):
    return "LT_TABLE", *counts, method, "male", options


def topals(standard=RATES, deaths=DEATHS, people=PEOPLE, ages=AGES):
    return "TOPALS_TABLE", ages, deaths, people, standard


def causes(first, second=None):
    columns = [
        [list(row) for row in zip(*given, strict=True)] for given in (first, second or first)
    ]
    return "LT_DECOMPOSE_CAUSES", *TABLE, columns[0], TOWN.lx, TOWN.nLx, columns[1]


def cause(name, share=0.5):
    return [name, *(share * deaths for deaths in DEATHS)]


def none_dying(rows):
    return SINGLE, np.where(np.isin(SINGLE, rows), 0, DYING), LIVING


KNOTS = "knots=2.5 12 22 50; q0=0.003"
# A call, and a pattern that its status must match.
EDGES = [
    (("LT_FROM_MX", [0, "1+"], [1 / 104.05] * 2, "constant-force"), "at birth is 104.[01], above"),
    (("LT_FROM_MX", [0, "1+"], [1 / 105.1] * 2, "constant-force"), "at age 1 is 105.1, which"),
    (("LT_FROM_MX", [60, "90+"], [0.03, 1 / 17.1]), "at age 90 is 17.1"),
    (("LT_FROM_MX", [60, "90+"], [0.03, 1 / 16.9]), "^OK"),
    (table((SINGLE, with_value(DYING, -1, 0), with_value(LIVING, -1, 0)), "", "closing=2"), "^OK$"),
    (("LT_UNGROUP", *grouped_up_to(110)), "^OK$"),
    (("LT_UNGROUP", *grouped_up_to(115)), "^OK: Ages above 110 are merged"),
    (topals(with_value(RATES, 50, 1.01)), "^ERROR: The standard is above 1 at age 50"),
    (topals(with_value(RATES, 85, 1.01)), "^ERROR: The standard is above 1 at age 85"),
    (topals(with_value(RATES, 86, 1.01)), "^(OK|WARNING)"),
    (held_from(94), "^WARNING: The rate at age 94 holds"),
    (held_from(95), "^OK: The rate at age 95 holds"),
    (held_from(96), "^OK: The rate at age 96 holds"),
    (("LT_HEALTHY", *TABLE, with_value(100 * SHARE, 0, 0.95)), "^ERROR: healthy is above 1"),
    (("LT_HEALTHY", *TABLE, with_value(100 * SHARE, -1, 0)), "healthy is read as percentages"),
    (table(none_dying(range(1, 30)), "czso"), "rates fall almost to zero at ages [1-9]"),
    (from_qx(94, "closing=rate"), "^WARNING: The rate at age 94 holds"),
    (from_qx(93, "closing=rate"), "^WARNING: The rate at age 93 holds"),
    (from_qx(95, "closing=rate"), "^OK: The rate at age 95 holds"),
    (from_qx(99, "closing=rate", 1), "^WARNING: The open row takes the rate of age 98"),
    (from_qx(100, "closing=rate", 1), "^OK: The open row takes the rate of age 99"),
    (from_qx(101, "closing=rate", 1), "^OK: The open row takes the rate of age 100"),
    (from_qx(100, "", 1), "^ERROR: The last qx is 1, so the table needs ax at age 100"),
    (from_qx(100, "closing=truncated", 1), "^ERROR: The last qx is 1, so that row is open"),
    (from_qx(100, "", 1.01), "^ERROR: qx is 1 or more at age 100"),
    (from_qx(100), "^WARNING: The last qx is below 1"),
    (from_qx(100, "closing=truncated"), "^OK: The last qx is below 1"),
    (from_qx(100, "", 0.9999), "^OK: The last qx is below 1"),
    (from_qx(100, "closing=truncated", ax=1.01), "^ERROR: ax is outside 0..n"),
    (from_qx(100, "closing=truncated", ax=1), "^OK"),
    (("LT_FROM_QX", [0, 1, "2+"], [0.1, 0.1, 0.5]), "^ERROR: Age 2\\+ is open, but"),
    (("LT_FROM_QX", [0, 1, 2], [0.1, 1, 0.5]), "^ERROR: qx is 1 or more at age 1"),
    (("LT_FROM_QX", [0, 1, 2], [0.1, 0.1, 0], 0.5, "", "closing=rate"), "^ERROR: Nobody dies"),
    (("LT_FROM_MX", AGES, with_value(TOWN.mx, -1, 0)), "^ERROR: mx is 0 in the open row"),
    (("LT_FROM_MX", AGES, TOWN.mx, with_value(TOWN.ax, 3, "")), "^OK: ax is blank at age 10-14,"),
    (("LT_FROM_MX", AGES, TOWN.mx, with_value(TOWN.ax, -1, "")), "^OK$"),
    (("LT_FROM_MX", AGES[2:], TOWN.mx[2:], 2.5, "", "a0=0.1"), "^ERROR: a0 needs a row"),
    (("LT_FROM_MX", AGES, TOWN.mx, "", "", "open_age=80; closing=truncated"), "^ERROR: closing="),
    (("LT_FROM_MX", AGES, TOWN.mx, "", "", "closing=kannisto"), "every age the same population"),
    (("LT_FROM_MX", [0, "60+"], [0.21, 0.21], "constant-force"), "at age 0 is only 4.8"),
    (("LT_FROM_MX", [0, "60+"], [0.19, 0.19], "constant-force"), "^OK"),
    (("LT_FROM_MX", [0, "1+"], [0.0102, 0.0102]), "at birth is 98.0"),
    (("LT_FROM_MX", [0, "1+"], [0.0104, 0.0104]), "^OK"),
    (("LT_FROM_MX", [60, "85+"], [0.03, 1 / 25.1]), "at age 85 is 25.1"),
    (("LT_FROM_MX", [60, "85+"], [0.03, 1 / 24.9]), "^OK"),
    (table(closed_at(98)), "^ERROR: The last group, 98, is closed"),
    (table(closed_at(99)), "^WARNING: The last group, 99, is closed, so ex counts no"),
    (table(closed_at(100)), "^OK: The last group, 100, is closed, so ex counts no"),
    (table(closed_at(98), "", "closing=rate"), "^WARNING: The last group, 98, .* as asked"),
    (table(closed_at(99), "", "closing=rate"), "^OK: The last group, 99, .* as asked"),
    (table(closed_at(98), "", "closing=kannisto"), "^OK: The last group, 98, .* as asked"),
    (table(open_at(39)), "^OK"),
    (table(open_at(40)), "The open row, 40\\+, holds"),
    (table(open_at(70)), "The open row, 70\\+, holds"),
    (table(open_at(80)), "^OK"),
    (table(none_dying(range(86, 106))), "^(?!WARNING: No deaths).*interval starts at 85"),
    (table(none_dying(range(85, 106))), "^WARNING.*interval starts at 84; later rows are blank"),
    (table(none_dying([105]), "", "open_age=105"), "^ERROR: open_age=105 cannot work.*Use 104"),
    (table(none_dying(range(106))), "^ERROR.*no lower open age works"),
    (table(town(), "", "a1=4"), "^OK"),
    (table(town(), "", "a1=4.1"), "^ERROR: a1=4.1 does not fit"),
    (table(town(), "", "ax=0.1 4"), "^OK"),
    (table(town(), "", "ax=0.1 4.1"), "^ERROR: ax is 4.1 at age 1-4"),
    (table(town(), "", "ax=" + "0.9 " * 20), "^ERROR: ax has 20 numbers"),
    (table([v[2:] for v in town()], "", "a0=0.1"), "^OK: a0 is not used"),
    (table([v[2:] for v in town()], "", "q0=0.003"), "^ERROR: q0 needs a row"),
    (table(town(), "", "q0=births"), "^ERROR: q0=births needs the number of births"),
    (table(town(), "", "q0=births; births=29"), "^ERROR: There are more infant deaths"),
    (table(open_at(84), "hmd"), "^ERROR: hmd needs single ages up to at least 84"),
    (table(open_at(85), "hmd"), "^WARNING: The model is fitted up to age 84"),
    (table(open_at(95), "hmd"), "^WARNING: The model is fitted up to age 94"),
    (table(open_at(96), "hmd"), "^OK: .*The model is fitted up to age 95"),
    (table(none_dying(range(81, 106)), "hmd"), "^ERROR: The old-age model needs deaths at two"),
    (table((SINGLE, DYING, with_value(LIVING, 30, 0)), "hmd"), "^ERROR: .* zero at age 30"),
    (table(none_dying(range(4, 8)), "cso", KNOTS), "^(?!.*overstates).*No deaths or no population"),
    (table(none_dying(range(4, 9)), "cso", KNOTS), "overstates mortality"),
    (table(none_dying(range(4, 10)), "cso", KNOTS), "overstates mortality"),
    (table(open_at(100), "cso", KNOTS), "^OK: .*Above age 99 the log rates"),
    (table(open_at(90), "cso", KNOTS), "^WARNING: .*Above age 89 the log rates go on.* Notes"),
    (table(open_at(100), "", "model=king-hardy; fit_ages=60-82"), "^ERROR: .*three equal parts"),
    (table(open_at(80), "", "model=king-hardy"), "^ERROR"),
    (table(closed_at(98), "period-cohort", "births=200000; closing=rate"), "^ERROR"),
    (("PSPLINE_SMOOTH", SINGLE[:38], DYING[:38], LIVING[:38]), "^ERROR: .* but has 38 and 38"),
    (("PSPLINE_SMOOTH", SINGLE[:40], DYING[:40], LIVING[:40]), "^OK"),
    (("PSPLINE_SMOOTH", *none_dying(range(4, 106))), "^ERROR: .* but has 106 and 4"),
    (topals(RATES[:85]), "^ERROR: The standard has 85 rates"),
    (topals(RATES[:86]), "^OK"),
    (topals(RATES[:86], *open_at(100)[1:], open_at(100)[0]), "merged into 85\\+"),
    (topals(np.log(RATES)), "^ERROR: The standard is negative"),
    (topals(with_value(RATES, 7, 0)), "^ERROR: The standard is 0 or blank at age 7,"),
    (topals(with_value(RATES, 85, 1.01)), "^ERROR: The standard is above 1 at age 85"),
    (topals(with_value(RATES, 105, 1.01)), "^OK"),
    (topals(RATES[::-1]), "^ERROR: The standard falls with age"),
    (topals(deaths=[0] * 19), "^ERROR: There are no deaths"),
    (topals(people=with_value(PEOPLE, 3, 0)), "Deaths but no population at age 10-14"),
    (topals(RATES, DEATHS[2:], PEOPLE[2:], AGES[2:]), "^ERROR: topals needs ages from 0"),
    (topals(RATES / 8.1, DYING, LIVING, SINGLE), "The deaths are 8.1 times"),
    (topals(RATES / 7.9, DYING, LIVING, SINGLE), "^OK"),
    (topals(RATES, DYING / 8.1, LIVING, SINGLE), "The deaths are 0.12 times"),
    (topals(RATES, DYING / 7.9, LIVING, SINGLE), "^(?!.*what the standard implies)"),
    (("LT_HEALTHY", *TABLE, SHARE * 0.1), "healthy is at most 0.095"),
    (("LT_HEALTHY", *TABLE, SHARE * 0.11), "^OK"),
    (("LT_HEALTHY", *TABLE, with_value(SHARE, 4, 1.01)), "^ERROR: healthy is above 1 at age 15-19"),
    (("LT_HEALTHY", *TABLE, with_value(SHARE, 0, 0)), "healthy is 0 at age 0"),
    (("LT_HEALTHY", *TABLE, with_value(SHARE * 0.9, -1, 0)), "^OK"),
    (("LT_HEALTHY", *TABLE, with_value(SHARE, -1, 0)), "healthy is 0 at age 85"),
    (("LT_HEALTHY", *TABLE, [0.5] * 12 + [0.56] * 7), "^ERROR: .*from 0.50 to 0.56"),
    (("LT_HEALTHY", *TABLE, [0.5] * 12 + [0.54] * 7), "^OK"),
    (("LT_HEALTHY", *TABLE, SHARE, with_value([99] * 19, 2, 0.5)), "^ERROR: .*1 at age 5-9"),
    (("LT_HEALTHY", *TABLE, with_value(SHARE, 0, 1), with_value([1] * 19, 0, "")), "^OK"),
    (("LT_DELETE_CAUSE", *TABLE, DEATHS, with_value([1] * 19, 2, 5)), "^ERROR: .*deaths at age 5"),
    (("LT_DELETE_CAUSE", *TABLE, DEATHS, [3.5] * 19), "looks like percentages"),
    (("LT_DELETE_CAUSE", *TABLE, DEATHS, [3] * 19), "^OK"),
    (("LT_DELETE_CAUSE", *TABLE, *[with_value(v, 2, 0) for v in (DEATHS, [3] * 19)]), "none is"),
    (causes([cause("a"), cause("b")], [cause("a"), cause("c")]), "^ERROR: Only one of .* has b, c"),
    (causes([cause("a"), cause("A")]), "^ERROR: deaths1 has the cause 'A' twice"),
    (causes([cause("a", 0), cause("b", 0)]), "^ERROR: deaths1 has no deaths"),
    (causes([cause("a"), cause("Age")]), "^ERROR: 'Age' is among the causes"),
    (causes([["x", *AGES], cause("a")]), "^ERROR: The first column of deaths1 holds the ages"),
    (causes([DEATHS], [DEATHS, [1] * 19]), "^ERROR: deaths1 has 1 causes and deaths2 2"),
    (causes([cause("Total", 1), cause("a"), cause("b", 0.6)]), "^ERROR: .*more than 'Total'"),
    (causes([cause("Total", 1), cause("a"), cause("b", 0.504)]), "'Total' is the total"),
    (causes([with_value(cause(n), 3, 0) for n in "ab"]), "No deaths by cause at age 5-9:"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, 70, 85, 5), "from_age of 80, or a group_width of 15"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, 10, 5), "^ERROR: to_age, 5, is below"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, 5, 10, 0), "^ERROR: The groups' width is 0"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, "birth", 85), "^ERROR: .*needs a closed group"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, "birth", 80), "^OK: The radix is taken as 100,000"),
    (("LT_SURVIVORSHIP", AGES[2:], TOWN.nLx[2:], "birth", 10), "^ERROR: .*from age 0"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, "birth", 5, "", 99_000), "^ERROR: The table's radix"),
    (("LT_SURVIVORSHIP", AGES, TOWN.nLx, "birth", 5, "", 170_000), "^ERROR: The table's radix"),
    (("LT_PROB_DYING", AGES, with_value(TOWN.lx, -1, 0), 85, 85), "^ERROR: Nobody is alive"),
    (("LT_SPREAD", AGES, with_value(TOWN.lx, 3, 1e5), TOWN.nLx), "^ERROR: lx rises at age 10-14"),
    (("LT_SPREAD", AGES, TOWN.lx, TOWN.nLx * 1.01), "^ERROR: nLx is larger than n × lx"),
    (("LT_SPREAD", AGES, TOWN.lx, TOWN.nLx * 0.99), "^ERROR: nLx is smaller than"),
    (("LT_SPREAD", [*AGES[:-1], "85-89"], TOWN.lx, TOWN.nLx), "^ERROR: .*that of an open one"),
    (("LT_UNGROUP", AGES[:3], DEATHS[:3], PEOPLE[:3]), "^ERROR: Ungrouping needs"),
    (("LT_UNGROUP", AGES, DEATHS, with_value(PEOPLE, 3, 0)), "Deaths but no population"),
]  # fmt: skip


@pytest.mark.parametrize(("arguments", "pattern"), EDGES, ids=range(len(EDGES)))
def test_the_status(arguments, pattern):
    status = explained(*arguments).partition(" Steps: ")[0].removesuffix(":")
    assert re.search(pattern, status), status
    assert isinstance(attempt(*arguments), list) != status.startswith("ERROR")


def test_an_open_row_without_its_ax_takes_the_rate_before_it():
    ours = lt.life_table_from_qx(range(101), [*QX[:100], 1], 0.5, closing="rate")
    close(ours.ex[100], 1 / RATES[99], relative=1e-12)


def test_rows_of_children_without_deaths_take_the_midpoint():
    assert lt.life_table(AGES, with_value(DEATHS, 1, 0), PEOPLE).ax[1] == 2
    assert lt.life_table([0, 5, 10], [0, 5, 9], [900] * 3).ax[0] == 2.5


def test_a_first_group_of_0_to_4_follows_its_formula():
    m0 = 4 * 0.002
    expected = 0.8 * (0.045 + 2.684 * m0) + 0.2 * (1 + 1.651 - 2.816 * m0)
    close(lt.life_table([0, 5, 10], [2, 1, 9], [1000] * 3, sex="male").ax[0], expected, 1e-12)


@pytest.mark.parametrize(
    ("label", "span"),
    [
        ("[5,10)", Span(5, 10)),
        ("[5,9]", Span(5, 10)),
        ("(4,9]", Span(5, 10)),
        ("(0,4]", Span(1, 5)),
        ("(-1,0]", Span(0, 1)),
        ("(5,6]", Span(6, 7)),
        ("[6,11)", Span(6, 11)),
        ("[150,Inf)", Span(150, np.inf)),
        *((label, None) for label in ("(5,10]", "(10,12]", "[5,5)", "[-1,4)", "[151,Inf)")),
    ],
)
def test_intervals_as_r_writes_them(label, span):
    assert read_age_label(label) == span


def test_up_to_an_age_includes_it():
    assert read_age_label("≤4") == read_age_label("<5") == Span(0, 5)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_official_rates_below_zero_give_way_to_the_converged_fit():
    counts, options = counted(350, last=100), {"model": "kannisto", "model_from": 20}
    official, converged = (
        lt.life_table(*counts, kannisto=search, **options) for search in ("official", "converged")
    )
    assert "gives rates below zero" in said(official) and "below zero" not in said(converged)
    close(official.ex, converged.ex)


def test_cso_with_an_open_row_ends_in_certain_death():
    ours = lt.life_table(SINGLE, DYING, LIVING, "cso", knots="2.5 12 22 50", closing="rate")
    close([ours.qx[-1], ours.dx[-1], ours.ex[-1]], [1, ours.lx[-1], 1 / ours.mx[-1]], 1e-9)


def test_a_total_may_be_half_a_per_cent_and_one_off():
    assert [bool(check_total("deaths", known, 0, 1000)) for known in (993, 994, 1006, 1007)] == [
        *(True, False, False, True)
    ]
    assert not check_total("deaths", 900, 100, 1000) + check_total("deaths", 1000, 100, 1000)
    assert "add up to 950," in check_total("deaths", 900, 50, 1000)[0].text


@pytest.mark.parametrize(
    ("labels", "sizes", "total"),
    [
        ("a b c", [40, 100, 60], Total(1, True)),
        ("a b c", [40, 100, 62], None),
        ("a b", [100, 100], None),
        ("a Total", [100, 100], Total(1, True)),
        ("a Total b", [40, 100, 30], Total(1, False)),
        ("a Total b", [40, 30, 30], None),
        ("Total", [100], None),
    ],
)
def test_a_total_is_known_by_its_sum(labels, sizes, total):
    assert find_total(labels.split(), np.outer(sizes, [1.0, 2.0])) == total


def test_an_option_in_a_column_has_one_value():
    assert [one_value("a0", cells) for cells in (["", 0.1, 0.1], [0.1, 0, 0], [0, 0], [""])] == [
        *(0.1, 0.1, 0, None)
    ]
    with pytest.raises(lt.LifeTableError, match="several values"):
        one_value("a0", [0.1, 0.2, 0])
