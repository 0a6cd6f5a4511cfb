"""A release's sheet Method says what was done."""

import pandas as pd
import pytest

from tests.reports.areas import counts
from tests.reports.sheets import texts
from tests.support import synthetic, write_counts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def sentences(release, data=None, **flags):
    sheet = release(data or write_counts("c.csv", *synthetic()), **flags)["Method"]
    return " ".join(texts(sheet).values())


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        (
            {},
            ["Coale-Demeny rule", "(a = n/2)", "divided by the death rate", "Preston"],
            ["smoothed", "limits", "Arriaga", "measured"],
        ),
        ({"a0": 0.12, "radix": 1000}, ["live 0.12 years", "cohort of 1\xa0000 "], ["Coale"]),
        ({"a0": "andreev-kingkade"}, ["Andreev-Kingkade rule", "Andreev, E."], ["Coale"]),
        ({"a0": "constant-force", "ax": "constant-force"}, ["constant within"], [" rule."]),
        ({"q0": 0.004}, ["before age 1 is measured"], ["live births"]),
        ({"q0": "births", "births": 55_000}, ["by the live births"], ["measured"]),
        ({"q5": 0.005}, ["before age 5 is measured"], []),
        ({"completeness": 0.8, "min_exposure": 0.5}, ["completeness of 0.8.", "plus 0.5."], []),
        ({"smoothing": "whittaker", "model": "makeham"}, ["Henderson's", "Makeham, W."], []),
        ({"qx": "rate"}, ["q = min(m, 1)"], []),
        ({"qx": "exponential"}, ["exp("], ["min(m"]),
        ({"closing": 2.5}, ["last age group is set"], ["by the death rate"]),
        ({"closing": "kannisto"}, ["comes from the Kannisto", "Thatcher"], []),
        ({"closing": "truncated"}, ["No years are counted"], []),
        ({"abridged": True, "confidence": 0.9}, ["(a = n/2)", "The 90% confidence", "Chiang"], []),
        ({"method": "hmd"}, ["Human Mortality", "Wilmoth"], ["open age group"]),
    ],
)
def test_the_method_says_what_was_done_and_nothing_else(release, flags, said, unsaid):
    text = sentences(release, **flags)
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


def test_options_from_the_data_and_the_method_sheets_rows(release):
    frame = pd.read_csv(counts(["North"], [2022, 2023, 2024], ["male"]))
    frame.assign(a0=(frame.year - 2020) / 20).to_csv("c.csv", index=False)
    sheet = release("c.csv")["Method"]
    lines = texts(sheet)
    assert "is set for each table" in lines[6] and "neighbouring groups" in lines[7]
    assert [lines[row][:10] for row in (1, 12, 13, 14)] == [
        "Method",
        "References",
        "Arriaga, E",
        "Preston, S",
    ]
    assert set(range(1, 15)) - set(lines) == {2, 11}
    for row in (*range(3, 11), 13):
        assert sheet.row_dimensions[row].height == (19 if len(lines[row]) < 98 else 32)
