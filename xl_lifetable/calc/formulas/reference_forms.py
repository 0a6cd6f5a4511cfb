"""The functions that make or measure references.

There is one rule: a reference stays a reference in the engine, or its cell is reported. The engine
is never left to fail on something that Excel can do, since IFERROR would hide that.
"""

from dataclasses import replace

from xl_lifetable.calc.formulas.references import Reference
from xl_lifetable.calc.formulas.syntax import SKIPPED, Call, Leaf, Node
from xl_lifetable.calc.formulas.template import Form, Piece
from xl_lifetable.calc.formulas.translate import Scope, Translator, worked_out
from xl_lifetable.calc.overrides.registry import Kind
from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.xlsx.sheet import Formula

Arguments = tuple[Node, ...]
_SUBTOTALS = {1: "AVERAGE", 2: "COUNT", 3: "COUNTA", 4: "MAX", 5: "MIN", 9: "SUM"}
_SIZES: tuple[Form, Form] = ("ROWS", "COLUMNS")
_ZERO, _ONE = Leaf("0", "Number"), Leaf("1", "Number")


def measure(name: Form, t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """ROW, COLUMN, ROWS and COLUMNS do not depend on their range's cells."""
    own = replace(scope, context="array" if scope.is_array else "range", in_python=False)
    if not arguments and scope.is_array and t.formula.is_block:
        raise UnprovedError(f"{name}() is not supported in an array formula of several cells")
    size = _SIZES[name.startswith("COLUMN")]
    if not arguments:
        piece = t.piece(Leaf("A1", "Range"), replace(own, origin=(1, 1)))
    elif isinstance(call := arguments[0], Call) and call.name.upper() == "INDIRECT":
        t.require_count("INDIRECT", call.arguments)
        piece = indirect(t, call.arguments, own, only=size)  # As in ROW(INDIRECT("1:10")).
    else:
        piece = t.piece(arguments[0], own)
    if piece.reference is None:
        t.template.measures.add(size)
        if piece.is_cut or (t.template.has_cut_range and not piece.must_refer):
            raise UnprovedError(
                f"{name} of a whole column or row that is worked out is not supported"
            )
        if name in _SIZES:
            return Piece(f"XL_{name}({{0}},{piece.text})", is_number=True)
        if not piece.must_refer:
            raise UnprovedError(f"{name} is supported only for a reference")
        first = f"{name}({piece.text})"
    else:
        t.template.reform(piece, name)
        first = piece.text
    if name in _SIZES or not (scope.is_array and piece.is_array):
        return Piece(first, is_number=True)
    if piece.reference and piece.reference.is_whole_line:
        raise UnprovedError(f"{name} of a whole column or row is not supported")
    shape = f"{_size(t, piece, size)},1" if name == "ROW" else f"1,{_size(t, piece, size)}"
    return Piece(f"XL_SEQUENCE({{0}},{shape},{first})", is_array=True, is_number=True)


def index(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """Into a reference, the engine's, which gives a reference. Into an array, ours."""
    source, *places = arguments
    is_slice = any(place in (SKIPPED, _ZERO) for place in places)
    count = len(t.template.gaps)
    block = t.piece(source, replace(scope, context="range", in_python=False))
    indices = [t.coerced(place, Kind.NUMBER, scope) for place in places]
    reference = block.reference
    has_many_places = any(one.is_array for one in indices)
    if has_many_places or not block.must_refer:
        del t.template.gaps[count:]
        return t.override("INDEX_OF_MANY" if has_many_places else "INDEX", arguments, scope)
    # A place that is worked out may be 0, which would mean a whole row or column.
    is_fixed = all(isinstance(place, Leaf) and place.kind == "Number" for place in places)
    one_value = scope.intersects and not is_slice
    texts = [f"XL_{'PLACE' if one_value else 'PLACE_OR_ALL'}({{0}},{one.text})" for one in indices]
    may_be_slice = is_slice or not (one_value or is_fixed)
    if reference is not None and may_be_slice:
        block = t.reformed(block, "cut") if reference.is_whole_line else block
    is_array = is_slice or (scope.is_array and not is_fixed)
    text = f"INDEX({block.text},{','.join(_row_and_column(block, reference, texts))})"
    return t.reduced(worked_out(text, is_array=is_array, is_cut=block.is_cut and is_slice), scope)


def _row_and_column(block: Piece, reference: Reference | None, places: list[str]) -> list[str]:
    """The engine's INDEX needs both. One place alone runs along a single row or column."""
    if reference is None or block.is_cut:
        sizes = [f"{size}({block.text})" for size in _SIZES]
        if len(places) == 1:
            along = ",".join([*places, *sizes])
            places = [f"XL_ALONG({{0}},{way},{along})" for way in ("TRUE", "FALSE")]
        return [f"XL_WITHIN({{0}},{text},{size})" for text, size in zip(places, sizes, strict=True)]
    if len(places) == 2:
        return places
    if not (reference.is_one_row or reference.is_one_column):
        raise UnprovedError("INDEX into a block needs both a row and a column")
    return ["1", *places] if reference.is_one_row else [*places, "1"]


def offset(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    start = t.piece(arguments[0], replace(scope, context="range", in_python=False))
    given = [*arguments[1:], SKIPPED, SKIPPED][:4]
    numbers = [t.coerced(node, Kind.NUMBER, scope.wanting("range")) for node in given]
    if not start.must_refer:
        raise UnprovedError("OFFSET needs a reference to start from")
    if any(number.is_array for number in numbers):
        raise UnprovedError("OFFSET is not supported with several steps or sizes")
    down, across, height, width = (f"XL_WHOLE({{0}},{number.text})" for number in numbers)
    is_whole = start.is_cut or bool(start.reference and start.reference.is_whole_line)
    keeps_size = SKIPPED in given[2:]
    if is_whole and keeps_size and (start.reference is None or given[0] not in (SKIPPED, _ZERO)):
        raise UnprovedError("OFFSET of a whole column or row is supported only sideways")
    height = _size(t, start, "ROWS", is_cut=is_whole) if given[2] is SKIPPED else height
    width = _size(t, start, "COLUMNS", is_cut=is_whole) if given[3] is SKIPPED else width
    t.template.has_cut_range |= is_whole and keeps_size
    if start.reference:
        t.template.dynamic_sheets.add(start.reference.sheet)
        t.template.reform(start, "corner")  # Only where it starts matters, not what is there.
    else:
        t.template.dynamic_sheets.update(t.book.sheets)
        t.template.measures |= set(_SIZES) if keeps_size else set()
    # A negative size counts back from the corner.
    moves = f"{down}+MIN({height}+1,0),{across}+MIN({width}+1,0)"
    text = f"OFFSET({start.text},{moves},XL_HEIGHT({{0}},{height},{width}),ABS({width}))"
    is_array = start.is_array or any(size not in (SKIPPED, _ONE) for size in given[2:])
    return t.reduced(worked_out(text, is_array=is_array, is_cut=is_whole and keeps_size), scope)


def indirect(t: Translator, arguments: Arguments, scope: Scope, only: str = "") -> Piece:
    """`only` is ROWS or COLUMNS where nothing else of the range matters."""
    style = arguments[1] if len(arguments) > 1 else Leaf("TRUE", "Logical")
    text = t.coerced(arguments[0], Kind.TEXT, scope.wanting("range"))
    is_a1 = t.coerced(style, Kind.LOGICAL, scope)
    if text.is_array or is_a1.is_array or style is SKIPPED:
        raise UnprovedError("INDIRECT is supported for one address")
    t.template.dynamic_sheets.update(t.book.sheets)
    address = f'XL_ADDRESS_IN({{0}},{text.text},{is_a1.text},"{only}")'
    return t.reduced(worked_out(f"INDIRECT({address})"), scope)


def subtotal(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """It passes over other subtotals and hidden rows, so it must be sure to meet none."""
    code = arguments[0].text if isinstance(arguments[0], Leaf) else ""
    name = _SUBTOTALS.get(int(code) % 100) if code.isdecimal() else None
    ranges = [t.peek(node, scope.wanting("range")) for node in arguments[1:]]
    if name is None or not all(piece.must_refer for piece in ranges):
        raise UnprovedError("SUBTOTAL is supported only for the common codes, and for references")
    count = len(t.template.gaps)
    piece = t.piece(Call(name, arguments[1:]), scope)
    own = t.template.gaps[count:]
    sheets = t.template.dynamic_sheets | {reference.sheet for reference, _ in own}
    if any(t.book.sheets[sheet].has_hidden_rows for sheet in sheets):
        raise UnprovedError("SUBTOTAL is not supported on a sheet with hidden rows")
    others = (f for f in t.book.formulas if f.sheet in sheets and f is not t.formula)
    if all(one.reference for one in ranges):
        t.template.gaps[count:] = [(reference, "subtotal") for reference, _ in own]
    elif any(map(has_subtotal, others)):
        raise UnprovedError("SUBTOTAL over a range that is worked out may meet other subtotals")
    return piece


def has_subtotal(formula: Formula) -> bool:
    return "SUBTOTAL" in formula.text.upper()


def _size(t: Translator, start: Piece, form: Form, *, is_cut: bool = False) -> str:
    if start.reference is None:
        return f"{form}({start.text})"
    gap = t.template.gap(start.reference, "cut" if is_cut else form)
    return f"{form}({gap})" if is_cut else gap
