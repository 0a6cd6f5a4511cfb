"""What a call has to say besides its result."""

from collections.abc import Sequence
from typing import Annotated

from xl_lifetable import __version__
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, status, texts
from xl_lifetable.functions.cells import OMITTED, Cells
from xl_lifetable.functions.parameters import Ages, Deaths, Method, OptionCells, Population, SexCell
from xl_lifetable.functions.registry import FUNCTIONS, WorksheetFunction, worksheet_function

Argument = Annotated[Cells, "That function's next argument."]


@worksheet_function
def lt_check(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    method: Method = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> str:
    """OK, WARNING or ERROR for the same call of LT_TABLE, then each adjustment, warning, or
    cause and remedy.

    OK can be followed by routine adjustments, such as merged ages. Read them before publishing.
    """
    return _status(FUNCTIONS["LT_TABLE"], [ages, deaths, population, method, sex, options])


@worksheet_function
def lt_explain(
    name: Annotated[Cells, 'The name of one of these functions, as text: "LT_FROM_QX".'],
    arg1: Annotated[Cells, "That function's first argument."] = OMITTED,
    arg2: Argument = OMITTED,
    arg3: Argument = OMITTED,
    arg4: Argument = OMITTED,
    arg5: Argument = OMITTED,
    arg6: Argument = OMITTED,
    arg7: Argument = OMITTED,
    arg8: Argument = OMITTED,
) -> str:
    """OK, WARNING or ERROR for a call of any function, then each adjustment, warning, or cause
    and remedy.

    For example, LT_EXPLAIN("LT_FROM_QX", A2:A102, B2:B102). For LT_TABLE, it ends with the
    steps that were taken.
    """
    function = FUNCTIONS.get(name.text.upper().strip("=() "))
    if function is None:
        return f"ERROR: There is no function '{name.text}'. Choose from: {listing(FUNCTIONS, 99)}."
    arguments = [arg1, arg2, arg3, arg4, arg5, arg6, arg7, arg8]
    required = sum(not parameter.optional for parameter in function.parameters)
    while len(arguments) > required and arguments[-1].is_blank:
        arguments.pop()
    return _status(function, arguments, with_steps=True)


@worksheet_function
def lt_version() -> str:
    """The version of xl-lifetable."""
    return __version__


def _status(
    function: WorksheetFunction, arguments: Sequence[Cells], with_steps: bool = False
) -> str:
    notes: list[Note] = []
    try:
        result = function.run([cells.grid for cells in arguments], notes)
    except LifeTableError as error:
        return f"ERROR: {error}"
    if function.name in ("LT_CHECK", "LT_EXPLAIN"):
        return str(result)
    steps = texts(notes, "step") if with_steps else ()
    verdict_text = status(notes)
    if not steps:
        return verdict_text
    opening = "OK:" if verdict_text == "OK" else verdict_text
    return f"{opening} Steps: {'; '.join(steps)}."
