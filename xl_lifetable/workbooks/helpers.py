"""Values as the engine holds them, and the functions that translated formulas lean on."""

import math
from typing import Any

import formualizer as fz

from xl_lifetable.inputs.values import CellError
from xl_lifetable.workbooks.areas import Area
from xl_lifetable.workbooks.sheet import Value
from xl_lifetable.workbooks.syntax import SINGLE_VALUED

Matrix = list[list[Any]]
_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": "#CIRC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
NOT_IMPLEMENTED = "#N/IMPL!"


def new_engine(dates_from_1904: bool = False) -> fz.Workbook:
    settings = fz.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if dates_from_1904 else "1900"
    config = fz.WorkbookConfig(mode=fz.WorkbookMode.Ephemeral, eval_config=settings)
    engine = fz.Workbook(config=config)
    engine.set_temporal_egress("serial")
    return engine


def to_engine(value: object) -> object:
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    return value


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return CellError(_CODES.get(value.get("kind", ""), NOT_IMPLEMENTED))
    if isinstance(value, str | bool) or value is None:
        return value
    return float(value) if math.isfinite(value) else CellError("#NUM!")


def as_matrix(value: Any) -> Matrix:
    return value if isinstance(value, list) else [[value]]


def fit(value: Any, height: float, width: float) -> Matrix:
    """Crop, repeat or pad with #N/A, as a fixed-size array formula does."""
    matrix, missing = as_matrix(value), to_engine(CellError("#N/A"))

    def stretched(items: list[Any], size: float, filler: object) -> list[Any]:
        return (items * int(size) if len(items) == 1 else items + [filler] * int(size))[: int(size)]

    return [stretched(row, width, missing) for row in stretched(matrix, height, [missing])]


def fifteen_digits(value: Any) -> Any:
    if isinstance(value, list):
        return [[fifteen_digits(cell) for cell in row] for row in value]
    return float(f"{value:.15g}") if isinstance(value, float) else "" if value is None else value


def each(name: str, *arguments: Any) -> Any:
    """Apply a built-in function cell by cell, by laying its arguments out in a scratch workbook."""
    matrices = [as_matrix(argument) for argument in arguments]
    singles = [i for i in range(len(matrices)) if i in SINGLE_VALUED[name]]
    height, width = (
        max(len(matrices[i]) for i in singles),
        max(len(matrices[i][0]) for i in singles),
    )
    scratch, results = new_engine(), {}
    scratch.register_function("KEEP", lambda key, result: results.update({key: result}))
    scratch.add_sheet("out")
    for i, matrix in enumerate(matrices):
        scratch.add_sheet(f"in{i}_")
        scratch.set_values_batch(
            f"in{i}_", 1, 1, fit(matrix, height, width) if i in singles else matrix
        )
    wholes = [Area(1, 1, len(matrix), len(matrix[0])) for matrix in matrices]
    for key, (row, column) in enumerate(Area(1, 1, height, width)):
        areas = (
            Area(row, column, row, column) if i in singles else a for i, a in enumerate(wholes)
        )
        references = ",".join(f"in{i}_!{area}" for i, area in enumerate(areas))
        scratch.set_formula("out", row, column, f"=KEEP({key},{name}({references}))")
    scratch.evaluate_all()
    if height * width == 1:
        return results[0]
    return [[as_matrix(results[r * width + c])[0][0] for c in range(width)] for r in range(height)]
