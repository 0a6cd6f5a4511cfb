"""Rewriting a stored formula so that the engine calculates it as Excel would."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Literal, NamedTuple

from xl_lifetable.core.limits import MAX_CELLS, MAX_ROWS
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.workbooks import syntax
from xl_lifetable.workbooks.areas import (
    ADDRESS,
    LAST_ROW,
    Area,
    Position,
    qualified,
    shifted,
    split_reference,
)
from xl_lifetable.workbooks.sheet import Formula
from xl_lifetable.workbooks.structured import table_area
from xl_lifetable.workbooks.syntax import Call, Expression, Token, UnsupportedError, parse
from xl_lifetable.workbooks.workbook import Workbook

# What a range means at a place in a formula: its one cell in line with the formula ("value"),
# itself unless arithmetic is done on it ("range"), or always all of its cells ("array").
Context = Literal["value", "range", "array"]
MOST_NAME_USES = 2000
_WEAKEST_OPERATORS = ("&", "=", "<>", "<", ">", "<=", ">=")


class Piece(NamedTuple):
    text: str
    is_array: bool = False


@dataclass
class Translator:
    """Translates one formula. Our functions get `number` as a first argument, to report by."""

    book: Workbook
    formula: Formula
    number: int
    engine_knows: Callable[[str], bool]
    _name_uses: int = field(default=0, init=False)

    def translate(self) -> str:
        kind, area = self.formula.kind, self.formula.area
        if kind == "data table" or area.size > MAX_CELLS:
            raise UnsupportedError("what-if data tables and huge arrays are not supported")
        try:
            tree = parse(self.formula.text)
            piece = self._expression(
                tree, "value" if kind == "plain" else "array", self.formula.offset
            )
        except RecursionError:
            raise UnsupportedError("a name refers to itself") from None
        if kind == "array":
            return f"=XL_FIT({piece.text},{area.height},{area.width})"
        return f"=@({piece.text})" if kind == "plain" and piece.is_array else f"={piece.text}"

    def _expression(self, nodes: Expression, context: Context, offset: Position) -> Piece:
        if Token(":") in nodes:
            context = "array"
        elif context == "range" and len(nodes) > 1:
            context = "value"
        pieces = [self._node(node, context, offset) for node in nodes]
        runs = [
            "".join(piece.text for piece in run)
            for _, run in groupby(pieces, lambda piece: piece.text in _WEAKEST_OPERATORS)
        ]
        # Excel joins numbers to text with 15 digits, and the engine with 17.
        text = "".join(
            f"XL_DIGITS({run})"
            if "&" in runs[max(i - 1, 0) : i + 2] and run[0] not in '&"'
            else run
            for i, run in enumerate(runs)
        )
        return Piece(text, any(piece.is_array for piece in pieces))

    def _node(self, node: Token | Call, context: Context, offset: Position) -> Piece:
        if isinstance(node, Call):
            return self._call(node, context, offset)
        if node.is_reference:
            return self._reference(node.text, context, offset)
        return Piece(node.text, node.is_array or node.text == "#")

    def _reference(self, text: str, context: Context, offset: Position) -> Piece:
        sheet, rest = split_reference(text.removeprefix("[0]!"))
        if sheet is not None and re.search(r"[\[\\/]", sheet):
            raise UnsupportedError("links to other workbooks are never followed")
        if sheet is not None and ":" in sheet:
            return self._across_sheets(sheet, shifted(rest, offset))
        owner = self.book.sheet_named(sheet or self.formula.sheet)
        if owner is None:
            return Piece("#REF!")
        if (definition := self.book.definition(rest, owner)) is not None:
            return self._name(definition, context)
        if ADDRESS.fullmatch(rest):
            address = shifted(rest, offset)
        elif table := self.book.tables.get(rest.partition("[")[0].lower()):
            specifier = "".join(rest.partition("[")[1:])
            owner, address = (
                table.sheet,
                str(table_area(table, specifier, self.formula.position[0])),
            )
        elif re.search(r"[\[:]", rest):
            raise UnsupportedError(f"the reference {text} is not supported")
        else:
            return Piece(text, True)  # A variable of LET, or a name that does not exist.
        reference, many = qualified(owner, address), ":" in address
        return Piece(f"@{reference}") if many and context == "value" else Piece(reference, many)

    def _name(self, definition: str, context: Context) -> Piece:
        self._name_uses += 1
        if self._name_uses > MOST_NAME_USES:
            raise UnsupportedError("its names nest too deeply")
        row, column = self.formula.position
        tree = parse(definition)
        if len(tree) == 1 and isinstance(tree[0], Token):
            return self._node(tree[0], context, (row - 1, column - 1))
        inner = self._expression(tree, "array", (row - 1, column - 1))
        if context == "value" and inner.is_array:
            return Piece(f"@({inner.text})")
        return Piece(inner.text if len(tree) == 1 else f"({inner.text})", inner.is_array)

    def _across_sheets(self, span: str, address: str) -> Piece:
        """`First:Last!A1` as one argument for each sheet."""
        order = list(self.book.sheets)
        ends = [self.book.sheet_named(name) for name in span.split(":")]
        indices = [order.index(name) for name in ends if name]
        if len(indices) != 2:
            return Piece("#REF!")
        sheets = order[min(indices) : max(indices) + 1]
        return Piece(",".join(qualified(name, address) for name in sheets), True)

    def _call(self, call: Call, context: Context, offset: Position) -> Piece:
        written = call.name.rpartition("!")[2].upper()
        name = re.sub(r"^(_XL\w+\.)+", "", written)
        if (ours := written.rpartition(".")[2]) in FUNCTIONS:
            arguments = [self._own_argument(argument, offset) for argument in call.arguments]
            return Piece(f"{ours}({','.join([str(self.number), *arguments])})", True)
        if name in ("", "SINGLE"):
            if len(call.arguments) != 1:
                raise UnsupportedError("unions of ranges are not supported")
            inner = self._expression(call.arguments[0], "array" if name else context, offset)
            return Piece(f"@({inner.text})") if name else Piece(f"({inner.text})", inner.is_array)
        if not written.startswith("_XLPM.") and ("!" in call.name or not self.engine_knows(name)):
            raise UnsupportedError(f"the function {name} is not known here")
        if (
            name in ("SUBTOTAL", "AGGREGATE")
            and self.book.sheets[self.formula.sheet].has_hidden_rows
        ):
            raise UnsupportedError(f"{name} is not supported on a sheet with hidden rows")
        return self._builtin(
            replace(call, name=call.name if "_XLPM." in written else name), context, offset
        )

    def _builtin(self, call: Call, context: Context, offset: Position) -> Piece:
        name = call.name
        singles = syntax.SINGLE_VALUED.get(name) or syntax.BRANCHING.get(name, range(0))
        takes_ranges = name in syntax.AGGREGATES or name in syntax.BRANCHING

        def context_of(index: int) -> Context:
            if context == "array" or not (index in singles or takes_ranges):
                return "array"
            return "value" if index in singles else "range"

        pieces = [self._expression(a, context_of(i), offset) for i, a in enumerate(call.arguments)]
        texts = [piece.text for piece in pieces]
        if name in syntax.SINGLE_VALUED and any(
            p.is_array for i, p in enumerate(pieces) if i in singles
        ):
            return Piece(
                f'XL_EACH("{name}",{",".join(text or "XL_BLANK()" for text in texts)})', True
            )
        if name in ("ROW", "COLUMN") and context == "array" and pieces and pieces[0].is_array:
            shape = f"ROWS({texts[0]}),1" if name == "ROW" else f"1,COLUMNS({texts[0]})"
            return Piece(f"SEQUENCE({shape},{name}({texts[0]}))", True)
        if name == "INDIRECT" and texts:
            texts[0] = f"XL_ADDRESS({texts[0]})"
        if name in syntax.BRANCHING or name in syntax.SELECTING:
            is_array = any(piece.is_array for piece in pieces)
        else:
            is_array = not (singles or takes_ranges or name in ("ROW", "COLUMN", "SUMPRODUCT"))
        return Piece(f"{name}({','.join(texts)})", is_array)

    def _own_argument(self, argument: Expression, offset: Position) -> str:
        """The engine would make a skipped argument 0, and cut a whole column at its last value."""
        text = self._expression(argument, "array", offset).text
        sheet, address = split_reference(text)
        if sheet in self.book.sheets and ADDRESS.fullmatch(address):
            area = Area.parse(address)
            if area.bottom == LAST_ROW:
                bottom = max(area.top + MAX_ROWS - 1, self.book.sheets[sheet].last_row)
                return qualified(sheet, replace(area, bottom=bottom))
        return text or '""'
