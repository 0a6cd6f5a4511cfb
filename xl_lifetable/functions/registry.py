"""Declaring a worksheet function once, and calling it the same way from every host."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar, get_args

import numpy as np

from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.functions.cells import Cells, Grid
from xl_lifetable.xlsx.values import CellError

CATEGORY = "Life tables"
Result = Grid | float | str
_F = TypeVar("_F", bound=Callable[..., Result])


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    summary: str
    details: str
    parameters: tuple[Parameter, ...]
    body: Callable[..., Result]

    @property
    def gives_text(self) -> bool:
        """Whether its result is always one text, such as a status."""
        return self.body.__annotations__["return"] is str

    @property
    def signature(self) -> str:
        names = (f"[{p.name}]" if p.optional else p.name for p in self.parameters)
        return f"{self.name}({', '.join(names)})"

    def __call__(self, *arguments: object) -> Grid | CellError:
        """Rows of numbers and text, or an error value that carries its cause. Never raises."""
        try:
            result = self.run(arguments, [])
        except LifeTableError as error:
            code = "#NUM!" if isinstance(error, NoSolutionError) else "#VALUE!"
            return CellError(code, f"{self.name}: {error}")
        except Exception as error:  # A host would show a traceback as text, or nothing at all.
            return CellError("#VALUE!", f"{self.name}: unexpected {error!r}. Please report this.")
        return result if isinstance(result, list) else [[result]]

    def run(self, arguments: Sequence[object], notes: list[Note]) -> Result:
        required = sum(not parameter.optional for parameter in self.parameters)
        if not required <= len(arguments) <= len(self.parameters):
            raise LifeTableError(f"Wrong number of arguments. Write {self.signature}.")
        given = zip(self.parameters, arguments, strict=False)
        cells = [Cells.of(parameter.name, value, notes) for parameter, value in given]
        try:
            with np.errstate(all="ignore"):
                return self.body(*cells)
        except LifeTableError as error:
            if not re.search(r"\brow \d", str(error)):
                raise
            raise type(error)(f"{error} Rows count from the top of the range.") from None


FUNCTIONS: dict[str, WorksheetFunction] = {}


def worksheet_function(body: _F) -> _F:
    """Register `body` under its name in capitals.

    The docstring's first paragraph is the wizard's text. Each parameter is
    `Annotated[Cells, help]`, with the default `OMITTED` if it is optional.
    """
    summary, _, details = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
    parameters = tuple(
        Parameter(p.name, get_args(p.annotation)[1], p.default is not p.empty)
        for p in inspect.signature(body).parameters.values()
    )
    name = body.__name__.upper()
    FUNCTIONS[name] = WorksheetFunction(name, " ".join(summary.split()), details, parameters, body)
    return body
