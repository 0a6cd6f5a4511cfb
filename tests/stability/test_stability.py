"""No result or message moves unnoticed: users' `recalc --check` would show it."""

import json

import pytest

from tests.stability.record import FAMILIES, RECORD, SWEPT, outcome
from tests.stability.sweeps import SWEEPS, fingerprint

RECORDED = {
    (name, words): rest for name, words, *rest in map(json.loads, RECORD.read_text().splitlines())
}
FINGERPRINTS = {name: rest for name, *rest in map(json.loads, SWEPT.read_text().splitlines())}


@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_gives_what_was_recorded(name):
    words, figures = FINGERPRINTS[name]
    assert fingerprint(name) == (words, pytest.approx(figures, abs=1e-4))


@pytest.mark.parametrize("name", FAMILIES)
def test_slips_give_what_was_recorded(name):
    for words, slip in FAMILIES[name]().items():
        values, said, total = RECORDED[name, words]
        assert outcome(slip, values) == (said, pytest.approx(total, abs=1e-4)), (
            words,
            {value: slip.said(value) for value in values},
        )
