import datetime as dt
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xl_lifetable import LifeTableError
from xl_lifetable.core.options import MEANINGS, read_options, split_options
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.numbers import Unreadable, decimal_mark, read_number
from xl_lifetable.inputs.words import read_sex


@pytest.mark.parametrize(
    ("start", "end", "labels"),
    [
        (0, None, [0, 0.0, "0", "00", " 0 "]),
        (
            0,
            1,
            [
                "<1",
                "< 1 year",
                "Under 1",
                "Less than 1 year",
                "Y_LT1",
                "unter 1 Jahr",
                "On 1st year",
                "Menores de 1 año",
                "Moins d'un an",
            ],
        ),
        (1, 5, ["1-4", "01–04", "1 to 4", "1 - 4 years", "Y1-4", "1 bis unter 5 Jahre", "1 až 4"]),
        (5, None, ["5 years", "Y5", "5-Jährige", "5-J\ufffdhrige", "5 let", "Age 5", "Y5:5 years"]),
        (
            85,
            math.inf,
            ["85+", "85 +", "85 and over", "Y_GE85", "85 a více", ">=85", "85 Jahre und mehr"],
        ),
        (None, math.inf, ["Y_OPEN", "Open-ended age class"]),
        (5, None, ["005 5 years", "5: 5", "A05: 5 years", "Y5: 5 vuotta"]),
        (85, math.inf, ["85+ 85 years or older", "8599: 85 and over", "85: 85 and over"]),
    ],
)
def test_age_labels(start, end, labels):
    assert [read_age_label(label) for label in labels] == [Span(start, end)] * len(labels)


@pytest.mark.parametrize(
    "label", [-1, 2.5, "2,5", 151, "9-5", "6 months", "x", True, "1-4-7-9", "5 or 6"]
)
def test_what_is_no_age(label):
    assert read_age_label(label) is None


@pytest.mark.parametrize(
    "text", ["1: provisional", "Version: 3", "Table 1: 5 years", "01:04", "1 001", "1 5 years"]
)
def test_a_note_is_no_coded_age(text):
    assert read_age_label(text) is None


def test_a_total_may_name_its_column():
    totals = ["All ages", "Age - TOTAL", "Totaal leeftijd", "TOT: All ages", "Tous âges"]
    assert {read_age_label(label) for label in totals} == {"total"}
    assert {read_age_label(label) for label in ("Age unknown", "Neznámý věk")} == {"unknown"}
    assert {read_age_label(label) for label in ("Age", "Total deaths")} == {None}


@pytest.mark.parametrize(
    "mangled",
    [
        ["4-Jan", "05-Sep", "Oct-14"],
        ["1-Apr", "9-May", "14-Oct"],
        [dt.datetime(2024, 1, 4), dt.date(2024, 9, 5), dt.datetime(2014, 10, 1)],
        [45295.0, 45421.0, 45579.0],
        ["2024-04-01", "09.05.2024", "10/14/2024"],
    ],
)
def test_labels_that_became_dates(mangled):
    column = read_age_column([0, *mangled, "15-19", "20+"])
    assert column.groups.starts == (0, 1, 5, 10, 15, 20)
    assert "dates" in column.notes[0].text
    with pytest.raises(LifeTableError, match="missing"):
        read_age_column([0, mangled[1], "15-19", "20+"])


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([0, 1, 2, 3, 5, 6], "Age 4 is missing"),
        ([0, 2, 3, 4, 5], "Age 1 is missing"),
        ([0, 1, 2, 3, 5], "Age 4 is missing"),
        ([0, 1, 5, 10, 15, 25, 30], "Age 20-24 is missing"),
        ([0, 1, 10, 15, 20, 25], "Age 5-9 is missing"),
        (["0", "1-4", "10-14", "15+"], "Age 5-9 is missing"),
        ([0, 1, 2, 2, 3], "Age 2 is repeated"),
        (["0", "1-5", "5-9", "10-14", "15+"], "1-5 overlaps age 5"),
        (["0-79", "80+", "85+"], r"80\+ overlaps age 85"),
        ([0, 1, None, 3], "blank in row 3"),
        (["Total"], "no ages"),
    ],
)
def test_faulty_ages_are_named(labels, message):
    with pytest.raises(LifeTableError, match=message):
        read_age_column(labels)


@given(
    st.lists(st.integers(1, 10), min_size=2, max_size=14),
    st.sampled_from(["{}-{}", "{:02}–{:02}", "{} to {} years", "Y{}-{}"]),
    st.randoms(),
)
def test_any_ranges_in_any_order(widths, style, rng):
    starts = [sum(widths[:i]) for i in range(len(widths) + 1)]
    labels = [style.format(s, s + w - 1) for s, w in zip(starts, widths, strict=False)] + [
        f"{starts[-1]}+"
    ]
    shuffled = rng.sample([*labels, "Total"], len(labels) + 1)
    column = read_age_column(shuffled)
    assert list(column.groups.starts) == starts
    assert [shuffled[row] for row in column.rows] == labels
    with pytest.raises(LifeTableError, match="missing"):
        read_age_column(labels[:1] + labels[2:])


@given(st.one_of(st.text(), st.text("0123456789-+<>., yY_:/²"), st.floats(), st.dates()))
def test_no_text_crashes_a_parser(value):
    span = read_age_label(value)
    if isinstance(span, Span) and span.start is not None:
        assert 0 <= span.start < (span.end or math.inf)
    number = read_number(value, decimal_mark([value]))
    assert isinstance(number, Unreadable) or math.isfinite(number)


def column_of(texts):
    return [read_number(text, decimal_mark(texts)) for text in texts]


@given(
    st.lists(st.integers(0, 10**10), min_size=1),
    st.sampled_from(
        [(",", "."), (".", ","), (" ", ","), ("\xa0", ","), ("\u202f", "."), ("'", "."), ("", ",")]
    ),
    st.sampled_from([0, 1, 2, 3]),
)
def test_a_number_is_read_rightly_or_refused(wholes, marks, decimals):
    numbers = [whole / 10**decimals for whole in wholes]
    texts = [
        f"{n:,.{decimals}f}".translate(str.maketrans(dict(zip(",.", marks, strict=True))))
        for n in numbers
    ]
    for read, number in zip(column_of(texts), numbers, strict=True):
        assert read == number or (decimals in (0, 3) and "ambiguous" in read.reason)


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["1,234", "567"], [1234, 567]),
        (["1,234", "5,5"], [1.234, 5.5]),
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["123 p", "45 bep", "6*", "1e3", "\u22125"], [123, 45, 6, 1000, -5]),
    ],
)
def test_the_column_decides(texts, numbers):
    assert column_of(texts) == numbers


@pytest.mark.parametrize("texts", [["1,234", "2,345"], ["1.234", "12"], ["1,234", "1.5", "2,5"]])
def test_ambiguous_columns(texts):
    assert "ambiguous" in column_of(texts)[0].reason


@pytest.mark.parametrize(
    "text", ["12 34", "1,23,4", "5 k", "5%", "nan", "inf", "1_0", "1e999", True]
)
def test_what_is_no_number(text):
    assert isinstance(read_number(text, None), Unreadable)


def test_sexes():
    assert {read_sex(word) for word in ("M", "men", "Males", "muži", "MUŽI")} == {"male"}
    assert {read_sex(word) for word in ("F", "women", "ženy")} == {"female"}
    assert {read_sex(word) for word in ("T", "both", None)} == {"total"}


def test_sexes_with_codes_and_qualifiers():
    assert {read_sex(label) for label in ("1 Males", "1: Males", "Total males")} == {"male"}
    both = ("Sex - TOTAL", "Males and females", "Totaal mannen en vrouwen")
    assert {read_sex(label) for label in both} == {"total"}


@pytest.mark.parametrize("label", ["other", "not male", "Males 65+", "married women", "sex", "1"])
def test_what_is_no_sex(label):
    with pytest.raises(LifeTableError, match="male, female or total"):
        read_sex(label)


def options(text):
    return read_options(split_options(text), MEANINGS, "A test")


@given(
    st.floats(0, 1),
    st.integers(1, 150),
    st.sampled_from(".,"),
    st.sampled_from([str.upper, str.lower]),
)
def test_options_come_back_as_written(a0, open_age, mark, case):
    read = options(
        case(f" a0 = {str(a0).replace('.', mark)};open_age={open_age}; ax=Midpoint; radix=;")
    )
    assert (read.a0, read.open_age, read.ax, read.radix) == (a0, open_age, "midpoint", 1e5)


@given(st.sampled_from(list(MEANINGS)), st.text())
def test_a_bad_option_is_always_explained(key, value):
    try:
        options(f"{key}={value}")
    except LifeTableError as error:
        assert "option" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "a0=2",
        "a0=nan",
        "radix=0",
        "radix=100,000",
        "confidence=95",
        "a0",
        "a0=0.1 radix=1",
        "a0=0.1; a0=0.2",
    ],
)
def test_bad_options(text):
    with pytest.raises(LifeTableError):
        options(text)
