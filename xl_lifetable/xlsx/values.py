"""What one cell can hold. Blank, zero and error are three different things."""

import math
from dataclasses import dataclass

ERROR_CODES = frozenset(
    "#NULL! #DIV/0! #VALUE! #REF! #NAME? #NUM! #N/A #SPILL! #CALC! #GETTING_DATA".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class CellError:
    """An error value such as `#VALUE!`, with its cause where that is known."""

    code: str
    cause: str = ""

    def __str__(self) -> str:
        return self.code


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def as_text(value: object) -> str:
    """As a spreadsheet would show it: 2018.0 is 2018."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if is_blank(value) else str(value).strip()
