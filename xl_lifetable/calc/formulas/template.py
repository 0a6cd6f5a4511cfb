"""A translated formula, with gaps for what depends on its cell."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xl_lifetable.calc.formulas.references import Reference

# What a range means at a place in a formula: its one cell in line with the formula ("value");
# itself, unless arithmetic is done on it ("range"); or all of its cells ("array"). "forced" is
# "array" inside a function such as SUMPRODUCT, in a formula that is not an array formula.
# "lifted" is "value" under a function that takes arrays: {0,1} stays whole there, A1:A2 does not.
Context = Literal["value", "lifted", "range", "array", "forced"]
# How a reference is written out.
Form = Literal[
    "whole",
    "in line",  # its cell in line with the formula
    "cut",  # to the rows and columns in use
    "table",  # cut, or as a handle if it holds only constants
    "number",  # one cell, made a number unless it is sure to be one
    "corner",
    "spill",  # the range that its spill was saved with
    "subtotal",  # whole, provided that it holds no other subtotal
    "ROW",  # These four are numbers.
    "COLUMN",
    "ROWS",
    "COLUMNS",
]


class Piece(NamedTuple):
    """Part of a translation. `reference` is set if it is just that.

    `must_refer` says that the engine is sure to have a reference here, or an error. Only such a
    piece goes where a reference is needed, so the engine always gets one. `is_cut` says that it
    stands for a whole column or row, of which the engine has only the part in use.
    """

    text: str
    is_array: bool = False
    is_number: bool = False
    may_refer: bool = False
    reference: Reference | None = None
    must_refer: bool = False
    is_cut: bool = False


@dataclass
class Template:
    """`text` is a format string: {0} is the formula's number, and the gaps follow."""

    text: str = ""
    gaps: list[tuple[Reference, Form]] = field(default_factory=list)
    gives_number: bool = False  # or an error
    calls_ours: bool = False
    is_volatile: bool = False  # Its result changes at every calculation.
    asks_for_na: bool = False
    has_cut_range: bool = False
    # "ROWS" or "COLUMNS", if the result may depend on how many of them INDIRECT's range has.
    measures: set[str] = field(default_factory=set)
    # The sheets on which OFFSET may read any cell; for INDIRECT, all.
    dynamic_sheets: set[str] = field(default_factory=set)

    def gap(self, reference: Reference, form: Form) -> str:
        self.gaps.append((reference, form))
        return f"{{{len(self.gaps)}}}"

    def reform(self, piece: Piece, form: Form) -> None:
        """Change the form of the gap that a piece is."""
        index = int(piece.text.strip("{}")) - 1
        self.gaps[index] = self.gaps[index][0], form
