"""Whatever a release offered is still offered. Each `interface.json` lists it."""

import inspect
import json
from pathlib import Path

import pytest

import xl_lifetable as lt
from tests.support import close, synthetic
from workbook_templates.samples import synthetic_rates
from xl_lifetable.cli import main
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.methods.catalogue import METHODS

RELEASES = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*/*.json"))]
NEEDED = {
    "cso": {"knots": "2.5 12 22 50"},
    "period-cohort": {"births": 55000},
    "standard": {"confidence": 0.95},
    "topals": {"standard": synthetic_rates("female")},
}


def released(part):
    return [item for release in RELEASES for item in release[part].items()]


@pytest.mark.parametrize(("name", "signature"), released("functions"))
def test_a_function_only_gains_optional_arguments_at_its_end(name, signature):
    assert FUNCTIONS[name].signature.startswith(signature.removesuffix(")"))
    added = FUNCTIONS[name].parameters[signature.count(",") + 1 :]
    assert all(parameter.optional for parameter in added)


@pytest.mark.parametrize(("name", "method"), released("methods"))
def test_a_method_keeps_its_options_and_columns(name, method):
    assert set(method["options"].split()) <= set(METHODS[name].all_options)
    assert " ".join(METHODS[name].columns) == method["default columns"]
    table = lt.life_table(*synthetic(), name, columns=method["columns"], **NEEDED.get(name, {}))
    assert " ".join(table.to_frame()) == method["columns"]
    if "ex" in method:
        close(table.ex[[0, 1, 65, 90]], method["ex"], relative=2e-8)


@pytest.mark.parametrize("release", RELEASES)
def test_options_and_flags_remain(release):
    assert set(release["options"].split()) <= set(MEANINGS)
    for name, flags in release["commands"].items():
        offered = {flag for parameter in main.commands[name].params for flag in parameter.opts}
        assert set(flags.split()) <= offered


@pytest.mark.parametrize("release", RELEASES)
def test_python_names_remain(release):
    assert set(release["python"]) <= set(lt.__all__)
    assert set(release["table attributes"].split()) <= set(dir(lt.life_table(*synthetic())))
    for name, parameters in release["python"].items():
        if parameters:
            now = " ".join(inspect.signature(getattr(lt, name)).parameters)
            assert now.startswith(parameters.removesuffix(" options"))
    for name, parameters in release.get("table methods", {}).items():
        now = " ".join(inspect.signature(getattr(lt.LifeTable, name)).parameters)
        assert now.startswith(f"self {parameters}".removesuffix(" options"))
