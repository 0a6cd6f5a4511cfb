"""The Python interface explains itself."""

import doctest
import inspect
import re
import sys
from typing import get_args, get_type_hints

import matplotlib
import pytest

import xl_lifetable as lt
from tests.support import close, synthetic
from xl_lifetable.api.from_rows import RATE_OPTIONS
from xl_lifetable.api.keywords import (
    CompletenessOptions,
    DecompositionOptions,
    RateOptions,
    TableOptions,
)
from xl_lifetable.core.options import CHOICES, MEANINGS

matplotlib.use("agg")
METHODS = ("abridge", "healthy", "plot", "prob_dying", "spread", "survivorship", "without_cause")
PUBLIC = {name: getattr(lt, name) for name in lt.__all__}
PUBLIC |= {name: getattr(lt.LifeTable, name) for name in METHODS}


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_each_parameter_is_documented(name):
    section = re.search(r"(?s)Parameters\n-+\n(.*?)\n\nReturns", inspect.getdoc(PUBLIC[name]))[1]
    named = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S[^:\n]*", section)))
    assert set(named) == set(inspect.signature(PUBLIC[name]).parameters) - {"self"}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_example_runs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    assert any(step.want for step in example.examples)
    assert not doctest.DocTestRunner().run(example).failed


def test_the_types_list_every_option_and_choice():
    hints = get_type_hints(TableOptions) | get_type_hints(DecompositionOptions)
    hints |= get_type_hints(CompletenessOptions)
    assert hints.keys() - {"standard"} == MEANINGS.keys()
    assert get_type_hints(RateOptions).keys() == set(RATE_OPTIONS) - {"ax"}

    def words(hint):
        return {hint} if isinstance(hint, str) else set().union(*map(words, get_args(hint)))

    assert {key: words(hints[key]) for key in CHOICES} == {k: set(v) for k, v in CHOICES.items()}


def test_a_column_is_indexed_by_age():
    table = lt.life_table(*synthetic(), abridged=True)
    assert table["ex"][65] == table.ex[14] == lt.life_table(*synthetic())["ex"][65]
    assert "ex" in table
    with pytest.raises(KeyError, match="no column 'e0'"):
        table["e0"]


def test_a_notebook_shows_the_table_under_its_warnings():
    ages, deaths, population = synthetic()
    table = lt.life_table(ages, deaths * 10, population * 1000).after(["<b>"])
    above, rows, below = re.split("</?table>", table._repr_html_())
    assert "Warning: " in above and "&lt;b&gt;" in below
    assert rows.count("<tr>") == len(table) + 1
    assert f"<td>{table.ex[0]:.2f}</td>" in rows and "<td>105+</td><td>open</td>" in rows


def test_plot(monkeypatch):
    table = lt.life_table(*synthetic())
    axes = table.plot("mx", label="one")
    assert table.plot("qx", axes) is axes and axes.get_yscale() == "log"
    close(axes.lines[0].get_ydata(), table.mx, 0)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"xl-lifetable\[plot\]"):
        table.plot("lx")
