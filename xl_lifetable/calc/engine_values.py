"""A new engine, and values in its form and in ours."""

import math
from typing import Any

import formualizer as fz

from xl_lifetable.calc.overrides.registry import BLANK
from xl_lifetable.calc.overrides.values import error
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.values import CellError

CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in CODES.items()}


def new_engine(dates_from_1904: bool = False) -> fz.Workbook:
    settings = fz.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if dates_from_1904 else "1900"
    config = fz.WorkbookConfig(mode=fz.WorkbookMode.Ephemeral, eval_config=settings)
    engine = fz.Workbook(config=config)
    engine.set_temporal_egress("serial")
    return engine


def to_engine(value: object) -> object:
    return error(_KINDS.get(value.code, "Value")) if isinstance(value, CellError) else value


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return CellError(CODES.get(value.get("kind", ""), "#N/A"))
    if isinstance(value, str | bool) or value is None:
        return None if value == BLANK else value
    return float(value) if math.isfinite(value) else CellError("#NUM!")
