"""Long work gives its name, its steps and their number to a tracker, which may show a bar."""

from collections.abc import Callable, Iterable
from typing import Any

Tracker = Callable[[str, Iterable[Any], int], Iterable[Any]]


def untracked(_name: str, steps: Iterable[Any], _total: int) -> Iterable[Any]:
    return steps
