"""The functions that choose what to calculate, or that work on references instead of values."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from xl_lifetable.workbooks.formulas.syntax import SKIPPED, Call, Leaf, Node
from xl_lifetable.workbooks.formulas.template import Form, Piece
from xl_lifetable.workbooks.formulas.translate import Scope, Translator
from xl_lifetable.workbooks.overrides.registry import BLANKS_KEPT
from xl_lifetable.workbooks.overrides.values import UnprovedError

Arguments = tuple[Node, ...]
_SUBTOTALS = {1: "AVERAGE", 2: "COUNT", 3: "COUNTA", 4: "MAX", 5: "MIN", 9: "SUM"}


def _parentheses(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    if len(arguments) != 1:
        raise UnprovedError("unions and intersections of ranges are not supported")
    return t.piece(arguments[0], scope)


def _single(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 1, 1)
    if isinstance(arguments[0], Leaf):
        return t.piece(arguments[0], replace(scope, context="value"))
    return t.reduced(
        t.piece(arguments[0], replace(scope, context="array")), replace(scope, context="value")
    )


def _choice(name: str, kind: str, t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """IF and CHOOSE. The engine calculates only the branch taken; over an array, we take all."""
    _count(arguments, 2, 3 if name == "IF" else 255)
    test = t.coerced(arguments[0], kind, scope)
    if test.is_array and scope.context != "array" and name == "IF":
        raise UnprovedError("IF over a range needs an array formula")
    inner = scope.wanting("value", in_python=True) if test.is_array else scope
    branches = [t.piece(branch, inner) for branch in arguments[1:]]
    texts = [test.text, *(t.reformed(b, "cut").text if test.is_array else b.text for b in branches)]
    if test.is_array:
        return Piece(
            f"XL_{name}{BLANKS_KEPT * scope.in_python}({{0}},{','.join(texts)})", is_array=True
        )
    is_array, may_refer = any(b.is_array for b in branches), any(b.may_refer for b in branches)
    is_number = all(b.is_number for b in branches) and len(branches) > 1
    return Piece(f"{name}({','.join(texts)})", is_array, is_number, may_refer)


def _let(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    if len(arguments) % 2 == 0:
        raise UnprovedError("LET has the wrong number of arguments")
    for name, value in zip(arguments[:-1:2], arguments[1::2], strict=True):
        if not isinstance(name, Leaf):
            raise UnprovedError("the formula cannot be read")
        scope = replace(scope, variables=scope.variables | {name.text.lower(): (value, scope)})
    return t.piece(arguments[-1], scope)


def _spill(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 1, 1)
    anchor = t.piece(arguments[0], replace(scope, context="range"))
    if anchor.reference is None or anchor.is_array:
        raise UnprovedError("a spill must be named by its first cell")
    if t.stored_spills:
        t.template.reform(anchor, "spill")
        return t.reduced(Piece(anchor.text, is_array=True, may_refer=True), scope)
    return t.reduced(Piece(f"{anchor.text}#", is_array=True, may_refer=True), scope)


def _measure(name: Form, t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """ROW, COLUMN, ROWS and COLUMNS do not depend on their range's cells."""
    _count(arguments, int(name.endswith("S")), 1)
    here = Leaf("A1", "Range")
    piece = t.piece(
        arguments[0] if arguments else here,
        replace(
            scope,
            context="array" if scope.is_array else "range",
            origin=scope.origin if arguments else (1, 1),
            in_python=False,
        ),
    )
    if piece.reference is None:
        if not name.endswith("S"):
            raise UnprovedError(f"{name} is supported only for a plain reference")
        return Piece(f"XL_{name}({{0}},{t.reformed(piece, 'cut').text})", is_number=True)
    if not arguments and scope.is_array and t.is_block:
        raise UnprovedError(f"{name}() is not supported in an array formula of several cells")
    t.template.reform(piece, name)
    if name.endswith("S") or not (scope.is_array and piece.is_array):
        return Piece(piece.text, is_number=True)
    if piece.reference.is_whole_line:
        raise UnprovedError(f"{name} of a whole column or row is not supported")
    size = t.template.gap(piece.reference, "ROWS" if name == "ROW" else "COLUMNS")
    shape = f"{size},1" if name == "ROW" else f"1,{size}"
    return Piece(f"XL_SEQUENCE({{0}},{shape},{piece.text})", is_array=True, is_number=True)


def _index(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """Into a range, the engine's, which gives a reference. Into an array, ours."""
    _count(arguments, 2, 3)
    source, *places = arguments
    is_slice = any(p is SKIPPED or p == Leaf("0", "Number") for p in places)
    gaps = len(t.template.gaps)
    block = t.piece(source, replace(scope, context="range", in_python=False))
    indices = [t.coerced(place, "n", scope) for place in places]
    reference = block.reference
    is_line = reference is not None and (reference.is_one_row or reference.is_one_column)
    if reference is not None and len(places) == 1 and not is_line:
        raise UnprovedError("INDEX into a block needs both a row and a column")
    has_many_places = any(index.is_array for index in indices)
    if reference is None or has_many_places:
        del t.template.gaps[gaps:]
        return t.override("INDEX_OF_MANY" if has_many_places else "INDEX", arguments, scope)
    # A place that is worked out may be 0, which would mean a whole row or column.
    one_value = scope.intersects and not is_slice
    texts = [
        f"XL_{'PLACE' if one_value else 'PLACE_OR_ALL'}({{0}},{index.text})" for index in indices
    ]
    if len(texts) == 1:
        texts = ["1", *texts] if reference.is_one_row else [*texts, "1"]
    is_fixed = all(isinstance(p, Leaf) and p.kind == "Number" for p in places)
    is_array = is_slice or (scope.is_array and not is_fixed)
    return t.reduced(
        Piece(f"INDEX({block.text},{','.join(texts)})", is_array=is_array, may_refer=True), scope
    )


def _offset(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 3, 5)
    start = t.piece(arguments[0], replace(scope, context="range", in_python=False))
    given = [*arguments[1:], SKIPPED, SKIPPED][:4]
    numbers = [t.coerced(node, "n", scope) for node in given]
    if not start.may_refer:
        raise UnprovedError("OFFSET needs a reference to start from")
    down, across, height, width = (f"XL_WHOLE({{0}},{number.text})" for number in numbers)
    if given[2] is SKIPPED:
        height = _size(t, start, "ROWS")
    if given[3] is SKIPPED:
        width = _size(t, start, "COLUMNS")
    if start.reference:
        t.template.roams.add(start.reference.sheet)
        # Only where it starts matters, not what the cells there hold.
        t.template.reform(start, "corner")
    else:
        t.template.roams.update(t.book.sheets)
    # A negative size counts back from the corner.
    moves = f"{down}+MIN({height}+1,0),{across}+MIN({width}+1,0)"
    is_array = start.is_array or any(
        size not in (SKIPPED, Leaf("1", "Number")) for size in given[2:]
    )
    return t.reduced(
        Piece(
            f"OFFSET({start.text},{moves},ABS({height}),ABS({width}))",
            is_array=is_array,
            may_refer=True,
        ),
        scope,
    )


def _size(t: Translator, start: Piece, form: Form) -> str:
    return t.template.gap(start.reference, form) if start.reference else f"{form}({start.text})"


def _indirect(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 1, 2)
    if arguments[1:] not in ((), (Leaf("TRUE", "Logical"),), (Leaf("1", "Number"),)):
        raise UnprovedError("INDIRECT is supported only with A1 addresses")
    text = t.coerced(arguments[0], "t", scope)
    t.template.roams.update(t.book.sheets)
    return t.reduced(
        Piece(f"INDIRECT(XL_ADDRESS_IN({{0}},{text.text}))", is_array=True, may_refer=True), scope
    )


def _subtotal(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 2, 255)
    code = arguments[0].text if isinstance(arguments[0], Leaf) else ""
    name = _SUBTOTALS.get(int(code) % 100) if code.isdigit() else None
    gaps = len(t.template.gaps)
    piece = t.piece(Call(name or "", arguments[1:]), scope) if name else None
    if piece is None or any(
        t.book.sheets[ref.sheet].has_hidden_rows for ref, _ in t.template.gaps[gaps:]
    ):
        raise UnprovedError("SUBTOTAL is supported only for the common codes, without hidden rows")
    t.template.gaps[gaps:] = [(ref, "subtotal") for ref, _ in t.template.gaps[gaps:]]
    return piece


def _sheet(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    _count(arguments, 0, 0)
    return Piece(str(t.book.tabs.index(t.sheet) + 1), is_number=True)


def _count(arguments: Arguments, fewest: int, most: int) -> None:
    if not fewest <= len(arguments) <= most:
        raise UnprovedError("a function has a number of arguments that is not supported")


SPECIAL_FORMS: dict[str, Callable[[Translator, Arguments, Scope], Piece]] = {
    "": _parentheses,
    "SINGLE": _single,
    "ANCHORARRAY": _spill,
    "IF": partial(_choice, "IF", "b"),
    "CHOOSE": partial(_choice, "CHOOSE", "n"),
    "LET": _let,
    "ROW": partial(_measure, "ROW"),
    "COLUMN": partial(_measure, "COLUMN"),
    "ROWS": partial(_measure, "ROWS"),
    "COLUMNS": partial(_measure, "COLUMNS"),
    "INDEX": _index,
    "OFFSET": _offset,
    "INDIRECT": _indirect,
    "SUBTOTAL": _subtotal,
    "SHEET": _sheet,
}
