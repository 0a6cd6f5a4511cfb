"""The cells of a table and of its workings, a row for each age."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.xlsx.areas import column_letters

Content = Term | float | str
PARTS = "parts of long formulas"


class Grid:
    """Rows and columns count from 1. The headings are above row `top`.

    `printed` are the columns of the table that is shown, from the first. The workings follow.
    """

    def __init__(self, top: int, printed: Sequence[str] = ()) -> None:
        self.top = top
        self.cells = dict[tuple[int, int], Content]()
        self.places = {name: number for number, name in enumerate(printed, 1)}
        self._next = len(printed) + 1 + bool(printed)
        self._parts: dict[str, Term] = {}

    def term(self, text: str) -> Term:
        return Term(text, self._set_aside)

    def at(self, name: str, row: int) -> Any:
        """A reference, even to a cell that is yet to be filled."""
        if name not in self.places:
            self.places[name], self._next = self._next, self._next + 1
            self.cells[self.top - 1, self.places[name]] = name
        return self.term(f"{column_letters(self.places[name])}{self.top + row}")

    def put(self, name: str, row: int, content: Any) -> Any:
        """None and NaN leave the cell empty, and give None."""
        cell = self.at(name, row)
        if not isinstance(content, Term | str):
            if content is None or np.isnan(content):
                return None
            content = "open" if np.isinf(content) else float(content)
        self.cells[self.top + row, self.places[name]] = content
        return cell

    def column(self, name: str, contents: Iterable[Any]) -> list[Any]:
        return [self.put(name, row, content) for row, content in enumerate(contents)]

    def span(self, cells: Sequence[Term]) -> Term:
        """The range of these cells, which lie below each other."""
        return self.term(f"{cells[0].text}:{cells[-1].text.rpartition('!')[2]}")

    def total(self, cells: Sequence[Term]) -> Term:
        return cells[0] if len(cells) == 1 else cells[0].call("SUM", self.span(cells))

    def totals_from_each_row(self, name: str, cells: Sequence[Any], last: Any) -> list[Any]:
        sums = [cell + self.at(name, row) for row, cell in enumerate(cells[:-1], 1)]
        return self.column(name, [*sums, last])

    def _set_aside(self, term: Term) -> Term:
        if term.text not in self._parts:
            self._parts[term.text] = self.put(PARTS, len(self._parts), term)
        return self._parts[term.text]
