"""Whatever a release offered is still offered. `version_1/interface.json` lists it."""

import inspect
import json
from pathlib import Path

import pytest

import xl_lifetable as lt
from tests.support import synthetic
from xl_lifetable.cli import main
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.methods.catalogue import METHODS

RELEASED = json.loads((Path(__file__).parent / "version_1" / "interface.json").read_text())
NEEDED = {
    "cso": {"knots": "2.5 12 22 50"},
    "period-cohort": {"births": 55000},
    "standard": {"confidence": 0.95},
}


@pytest.mark.parametrize(("name", "signature"), RELEASED["functions"].items())
def test_a_function_only_gains_optional_arguments_at_its_end(name, signature):
    assert FUNCTIONS[name].signature.startswith(signature.removesuffix(")"))
    added = FUNCTIONS[name].parameters[signature.count(",") + 1 :]
    assert all(parameter.optional for parameter in added)


@pytest.mark.parametrize(("name", "method"), RELEASED["methods"].items())
def test_a_method_keeps_its_options_and_columns(name, method):
    assert set(method["options"].split()) <= set(METHODS[name].options)
    assert " ".join(METHODS[name].columns) == method["default columns"]
    table = lt.life_table(*synthetic(), name, columns=method["columns"], **NEEDED.get(name, {}))
    assert " ".join(table.to_frame()) == method["columns"]


def test_options_and_flags_remain():
    assert set(RELEASED["options"].split()) <= set(MEANINGS)
    for name, flags in RELEASED["commands"].items():
        offered = {flag for parameter in main.commands[name].params for flag in parameter.opts}
        assert set(flags.split()) <= offered


def test_python_names_remain():
    assert set(RELEASED["python"]) <= set(lt.__all__)
    assert set(RELEASED["table attributes"].split()) <= set(dir(lt.life_table(*synthetic())))
    for name, parameters in RELEASED["python"].items():
        if parameters:
            now = " ".join(inspect.signature(getattr(lt, name)).parameters)
            assert now.startswith(parameters.removesuffix(" options"))
