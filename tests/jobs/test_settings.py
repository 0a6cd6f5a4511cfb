"""No setting is passed over in silence, and each door spells it in its own way."""

import ast
import re
from dataclasses import fields
from typing import get_args, get_type_hints

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import ROOT, run, town, write_counts
from xl_lifetable.cli import main
from xl_lifetable.core.errors import SETTING
from xl_lifetable.jobs import keywords, request
from xl_lifetable.reading.request import FLAGS, ROLES, Request

SOURCE = sorted((ROOT / "xl_lifetable").rglob("*.py"))
BELOW_THE_DOORS = [path for path in SOURCE if not {"cli", "hosts"} & set(path.parts)]


def messages(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    texts = (
        node for node in nodes if isinstance(node, ast.Constant) and id(node) not in docstrings
    )
    return [node.value for node in texts if isinstance(node.value, str)]


def test_messages_name_settings_that_exist_and_never_a_flag():
    known = {parameter.name for command in main.commands.values() for parameter in command.params}
    # One writes the manual, and the other has LibreOffice's own flags.
    paths = [path for path in BELOW_THE_DOORS if path.stem not in ("reference", "converting")]
    texts = [text for path in paths for text in messages(path)]
    assert not [text for text in texts if re.search(r"(^|[ (])(--[a-z]|-o )", text)]
    named = {setting[1] for text in texts for setting in SETTING.finditer(text)}
    assert len(named) > 25
    assert not named - known


def test_one_module_spells_the_names_of_inputs():
    spelling = [path.name for path in SOURCE if "lt_in_" in path.read_text(encoding="utf-8")]
    assert spelling == ["names.py"]


@pytest.mark.parametrize("job", ["Table", "Fill", "Adopt"])
def test_an_editor_knows_every_keyword(job):
    own = {one.name for one in fields(getattr(request, f"{job}Request"))}
    own -= {one.name for one in fields(request.JobRequest)} | {"template", "published"}
    assert own <= get_type_hints(getattr(keywords, f"{job}Flags")).keys()


def test_the_request_to_read_has_a_field_for_each_setting():
    internal = {"columns", "by_age_reached", "with_observed_a0", "is_life_table", "language"}
    own = {one.name for one in fields(Request)} - internal
    assert own | {f"{role}_column" for role in ROLES} == FLAGS.keys()


@pytest.mark.parametrize("function", [lt.read, lt.match, lt.publish, lt.fill, lt.adopt])
def test_an_editor_knows_the_reading_keywords(function):
    *_, last = (hint for name, hint in get_type_hints(function).items() if name != "return")
    assert FLAGS.keys() <= get_type_hints(*get_args(last)).keys()


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ({"year": np.int64(2025)}, {"year": 2025}),
        ({"year": np.float64(2025)}, {"year": 2025}),
        ({"year": np.array([2024, 2025])}, {"year": "2024-2025"}),
        ({"pool": np.int64(1)}, {"pool": 1}),
        ({"pool": 1.0}, {"pool": 1}),
        ({"pool": "1"}, {"pool": 1}),
        ({"age_column": np.int64(4)}, {"age_column": "age"}),
    ],
)
def test_a_setting_may_come_from_a_data_frame(given, plain):
    data = ROOT / "examples" / "synthetic.csv"
    assert lt.read(data, **given).equals(lt.read(data, **plain))
    assert lt.fill("standard", data, "out.xlsx", sex="male", **given).ok
    assert lt.rerun("out.xlsx", check=True, data=data.parent).ok


@pytest.mark.parametrize(
    "setting", [{"pool": -1}, {"pool": 2.5}, {"where": 5}, {"encoding": 5}, {"cells": 5}]
)
def test_a_setting_of_the_wrong_kind_is_refused_with_its_value(setting):
    with pytest.raises(lt.LifeTableError, match=f"'{next(iter(setting.values()))}'"):
        lt.read(ROOT / "examples" / "synthetic.csv", **setting)


def test_another_jobs_setting_draws_a_warning_or_is_refused():
    data = write_counts("data.csv", *town())
    with pytest.warns(UserWarning, match="`formulas` is for another job"):
        assert lt.fill("standard", data, "out.xlsx", formulas=True).ok
    with pytest.raises(lt.LifeTableError, match="no setting printed_counts"):
        lt.fill("standard", data, "out.xlsx", printed_counts="A1")


def test_an_error_that_a_choice_would_settle_carries_the_choices():
    data = ROOT / "examples" / "synthetic.csv"
    with pytest.raises(lt.LifeTableError, match="with `sex`") as raised:
        lt.fill("standard", data, "out.xlsx")
    assert (raised.value.setting, raised.value.choices) == ("sex", ("male", "female"))
    assert "with --sex," in run("fill", "standard", data, "-o", "out.xlsx", status=2).stderr
