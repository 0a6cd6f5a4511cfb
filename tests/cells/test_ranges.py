"""Ranges as users select them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import attempt, austria, call, close, failure, frame_of
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.xlsx.values import CellError

AGES, DEATHS, PEOPLE = austria()
CLEAN = call("LT_TABLE", AGES, DEATHS, PEOPLE)


def swapped_in(values, row, value):
    return [*values[:row], value, *values[row + 1 :]]


@pytest.mark.parametrize(
    "ranges",
    [
        ([AGES], [DEATHS], [PEOPLE]),
        ([AGES], DEATHS, [PEOPLE]),
        (AGES[::-1], DEATHS[::-1], PEOPLE[::-1]),
        (["Age", *AGES], ["Deaths", *DEATHS], ["Population", *PEOPLE]),
        (["Age", *AGES], [1992, *DEATHS], [1992, *PEOPLE]),
        (AGES, ["Deaths", *DEATHS], PEOPLE),
        (["Total", *AGES], [sum(DEATHS), *DEATHS], [sum(PEOPLE), *PEOPLE]),
        (AGES, [f"{d:,}" for d in DEATHS], [f"{p:,}" for p in PEOPLE]),
        (AGES, [f"{d} p" for d in DEATHS], [f"{p:,}".replace(",", "\xa0") for p in PEOPLE]),
        (AGES, [[d, None] for d in DEATHS], [[p, ""] for p in PEOPLE]),
        tuple([*column[:4], None, *column[4:]] for column in (AGES, DEATHS, PEOPLE)),
    ],
)
def test_ordinary_input_gives_the_same_table(ranges):
    assert call("LT_TABLE", *ranges) == CLEAN


def test_blank_rows_at_the_end_give_blank_rows():
    padded = call("LT_TABLE", *([*column, None, ""] for column in (AGES, DEATHS, PEOPLE)))
    assert padded == [*CLEAN, [""] * 13, [""] * 13]
    whole = call(
        "LT_TABLE", *(["Head", *column, *[None] * 50_000] for column in (AGES, DEATHS, PEOPLE))
    )
    assert (whole[:20], len(whole)) == (CLEAN, 1000)


def test_a_single_column_keeps_the_rows_of_its_input():
    assert call("LT_WIDTHS", ["Age", 5, "Total", 0, 1, None]) == ["", "open", "", 1, 4, ""]
    mx = call("LT_MX", ["Deaths", 1, 0, 6, None], ["People", 10, 5, 0, None])
    assert mx == ["", 0.1, 0, "", ""]
    close(call("LT_LX", call("LT_QX", mx), 21)[1:3], [21, 19], 1e-12)


@pytest.mark.parametrize(
    "value", [":", "..", ".", None, "", CellError("#N/A"), "#DIV/0!", "x", True]
)
@pytest.mark.parametrize(("row", "age"), [(0, "0"), (3, "10-14"), (18, "85")])
def test_a_missing_count_is_never_zero(value, row, age):
    deaths = swapped_in(DEATHS, row, value)
    assert f"#VALUE! LT_TABLE: The death count at age {age} is" in failure(
        "LT_TABLE", AGES, deaths, PEOPLE
    )
    assert call("LT_CHECK", AGES, deaths, PEOPLE).startswith(
        f"ERROR: The death count at age {age} is"
    )
    assert f"row {row + 1}" in failure("LT_MX", deaths, PEOPLE)


def test_adjustments_are_reported():
    status = call("LT_CHECK", [*AGES, "Unknown"], [*swapped_in(DEATHS, 2, "–"), 7], [*PEOPLE, 0])
    assert "dash in the deaths is read as 0 at age 5-9" in status
    assert "7 of unknown age" in status
    wrong_total = call(
        "LT_CHECK", [*AGES, "Total"], [*DEATHS, 2 * sum(DEATHS)], [*PEOPLE, sum(PEOPLE)]
    )
    assert wrong_total.startswith("WARNING: The ages of the deaths add up to")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((AGES, swapped_in(DEATHS, 2, -1), PEOPLE), "age 5-9 is negative"),
        ((AGES, DEATHS[:-1], PEOPLE), "deaths has 18 rows"),
        ((AGES, PEOPLE, DEATHS), "swapped"),
        ((AGES, DEATHS, [[p, p] for p in PEOPLE]), "1 column(s) and population 2"),
        ((AGES, DEATHS, PEOPLE, "chzo"), "standard, czso, czso-king-hardy"),
        ((AGES, DEATHS, PEOPLE, "", "", "a2=3"), "Its options are: open_age, min_exposure"),
        ((AGES, DEATHS, PEOPLE, "", "", "q1=0.1"), "does not use the option 'q1'"),
        ((AGES, DEATHS, PEOPLE, "", "", "fit_ages=60-80"), "only with closing=kannisto"),
        ((AGES, DEATHS, PEOPLE, "", "", "columns=age Lx"), "lx or nLx"),
        ((AGES, DEATHS, PEOPLE, "", CellError("#REF!")), "sex is the error"),
        ((AGES, DEATHS, PEOPLE, "", "", [["a0", CellError("#N/A")]]), "a0 is '#N/A'"),
        (([1] * 1001, [1] * 1001, [9] * 1001), "a table may have 1,000"),
    ],
)
def test_bad_input_says_which(arguments, cause):
    assert cause in failure("LT_TABLE", *arguments)


def test_options_as_a_range_keep_blank_apart_from_zero():
    def a0(value):
        options = [["A0", value], [None, None], ["columns", "ax"], ["header", False]]
        return call("LT_TABLE", AGES, DEATHS, PEOPLE, None, None, options)[0]

    assert (a0(None), a0(0.0), a0("0,17")) == (frame_of(CLEAN).ax[0], 0, 0.17)


def test_small_functions():
    assert call("LT_A0", ["days", 0, 73, None]) == 0.1
    assert call("LT_A0", [36.5] * 5000) == 0.1
    assert "366" in failure("LT_A0", [400])
    assert failure("LT_QX", 0.6, None, 5).startswith("#NUM!")
    assert "ax is above n" in failure("LT_QX", [0.1, 0.1], 2.5)
    assert "no age group starts there" in failure("LT_PROB_DYING", [0, 1, 5], [9, 8, 7], 1, 3)
    assert call("LT_SURVIVORSHIP", [0, 1, 2], [10, 8, 4], 1, 2) == 0.5


CELLS = st.one_of(
    st.none(), st.sampled_from([0, 1, 0.5, 5, -1, 1e15, 1e-300, "open", "Age", "85+", "#N/A", True])
)
ARGUMENTS = st.one_of(
    CELLS,
    st.lists(CELLS, min_size=1, max_size=3),
    st.sampled_from([[0, 1, 2], [0.3, 0.2, 0.1], [[1, 2]] * 3]),
)


@pytest.mark.parametrize("name", FUNCTIONS)
@settings(max_examples=120)
@given(st.data())
def test_any_arguments_give_plain_values_or_an_explained_error(name, data):
    arguments = [
        data.draw(st.none() | ARGUMENTS if p.optional else ARGUMENTS)
        for p in FUNCTIONS[name].parameters
    ]
    result = attempt(name, *arguments)
    if isinstance(result, CellError):
        assert "unexpected" not in result.cause
    else:
        assert all(
            type(v) is str or (type(v) is float and np.isfinite(v)) for row in result for v in row
        )
