"""What can go wrong.

A message names a setting in backticks, as Python writes it: `year`, or `sex="male"`. The other
doors spell that in their own ways.
"""

import re
from collections.abc import Iterable
from copy import copy
from typing import Self

SETTING = re.compile(r"`([a-z][a-z0-9_]*)(?:=([^`]*))?`")


class LifeTableError(ValueError):
    """Bad input. The message names the place and the remedy.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> try:
    ...     lt.life_table([0, 1], [5, -1], [100, 100])
    ... except lt.LifeTableError as error:
    ...     print(error)
    The death count at age 1 is negative (-1). Correct it.
    """

    def __init__(self, message: str = "", setting: str = "", choices: Iterable[str] = ()) -> None:
        """With `setting`, giving it would settle the error, so a dialog can ask for it."""
        super().__init__(message)
        self.setting = setting
        self.choices = tuple(choices)

    def reworded(self, message: str) -> Self:
        error = copy(self)
        error.args = (message,)
        return error


class NoSolutionError(LifeTableError):
    """The input is well formed, but the calculation has no usable answer."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """A short list for a message: `a, b, c and 4 more`."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def about(name: str, text: object) -> str:
    """A message under the name of its table, if that has one."""
    return f"{name}: {text}" if name else str(text)
