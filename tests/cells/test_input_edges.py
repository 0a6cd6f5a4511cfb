"""Labels, totals and options at the edge of what can be read."""

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import call
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.per_table import one_value
from xl_lifetable.inputs.totals import Total, check_total, find_total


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


def test_labels_that_end_where_the_next_begins():
    groups = read_age_column(["0-1", "1-5", "5-10", "10-15"]).groups
    assert (groups.starts, groups.end) == ((0, 1, 5, 10), 15)


def test_years_may_head_two_ranges_without_ages():
    assert call("LT_MX", [2020, 5, 6], [2020, 100, 200])[-2:] == [0.05, 0.03]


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
