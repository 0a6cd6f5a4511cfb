"""The functions that choose what to calculate. A reference that they choose stays a reference."""

from dataclasses import replace
from functools import partial

from xl_lifetable.calc.formulas import reference_forms
from xl_lifetable.calc.formulas.reference_forms import Arguments, measure
from xl_lifetable.calc.formulas.syntax import SKIPPED, Leaf
from xl_lifetable.calc.formulas.template import Piece
from xl_lifetable.calc.formulas.translate import Scope, SpecialForm, Translator, worked_out
from xl_lifetable.calc.overrides.registry import Kind
from xl_lifetable.calc.overrides.values import UnprovedError


def _parentheses(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    if len(arguments) != 1:
        raise UnprovedError("unions and intersections of ranges are not supported")
    return t.piece(arguments[0], scope)


def _single(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    as_value = replace(scope, context="value")
    if isinstance(arguments[0], Leaf):
        return t.piece(arguments[0], as_value)
    return t.reduced(t.piece(arguments[0], replace(scope, context="array")), as_value)


def _choice(name: str, kind: Kind, t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """IF and CHOOSE. The engine calculates only the branch taken; over an array, we take all."""
    test = t.coerced(arguments[0], kind, scope)
    if test.is_array and scope.context != "array" and name == "IF":
        raise UnprovedError("IF over a range needs an array formula")
    inner = scope.wanting("value", in_python=True) if test.is_array else scope
    branches = [t.reformed(t.piece(branch, inner), "cut") for branch in arguments[1:]]
    texts = ",".join(piece.text for piece in (test, *branches))
    if test.is_array:
        t.template.measures |= {"ROWS", "COLUMNS"}
        return Piece(f"XL_{name}{scope.suffix(name)}({{0}},{texts})", is_array=True)
    return _one_of(f"{name}({texts})", branches, is_whole=name != "IF" or len(branches) > 1)


def _one_of(text: str, branches: list[Piece], *, is_whole: bool = True) -> Piece:
    """IF without its third argument is not whole: it may give FALSE."""
    return Piece(
        text,
        is_array=any(branch.is_array for branch in branches),
        is_number=all(branch.is_number for branch in branches) and len(branches) > 1,
        may_refer=any(branch.may_refer for branch in branches),
        must_refer=is_whole and all(branch.must_refer for branch in branches),
        is_cut=any(branch.is_cut for branch in branches),
    )


def _first_that_fits(name: str, t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """IFS and SWITCH find the number of their result, and CHOOSE gives it."""
    places = [*range(1 + (name == "SWITCH"), len(arguments), 2)]
    if name == "SWITCH" and len(arguments) % 2 == 0:
        places.append(len(arguments) - 1)
    numbers = {at: Leaf(str(number), "Number") for number, at in enumerate(places, 1)}
    numbered = tuple(numbers.get(at, node) for at, node in enumerate(arguments))
    count = len(t.template.gaps)
    number = t.override(name, numbered, scope.wanting("value"))
    if number.is_array or SKIPPED in arguments:
        del t.template.gaps[count:]
        return t.override(name, arguments, scope)
    branches = [t.reformed(t.piece(arguments[at], scope), "cut") for at in places]
    return _one_of(f"CHOOSE({','.join(piece.text for piece in (number, *branches))})", branches)


def _xlookup(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    """In a range of results it gives a reference, as INDEX does."""
    key, keys, results, *rest = arguments
    as_range = replace(scope, context="range", in_python=False)
    plain = scope.wanting("value")
    has_many = any(t.peek(node, plain).is_array for node in (key, *rest[1:]))
    if has_many or not t.peek(results, as_range).must_refer:
        return t.override("XLOOKUP", arguments, scope)
    block = t.reformed(t.piece(results, as_range), "cut")
    row, column = (
        t.override("FOUND_AT", (Leaf(is_row, "Logical"), key, keys, results, *rest[1:]), plain).text
        for is_row in ("TRUE", "FALSE")
    )
    searched = t.peek(keys, as_range).reference
    shape = block.reference
    is_one = bool(searched and shape and searched.runs_along(shape))
    text = f"INDEX({block.text},{row},{column})"
    found = worked_out(text, is_array=not is_one, is_cut=block.is_cut and not is_one)
    found = t.reduced(found, scope)
    if not rest or rest[0] is SKIPPED:
        return found
    is_missing = t.override("IS_MISSING", (key, keys, *rest[1:]), plain)
    other = t.piece(rest[0], scope)
    return _one_of(f"IF({is_missing.text},{other.text},{found.text})", [other, found])


def _let(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    if len(arguments) % 2 == 0:
        raise UnprovedError("LET has the wrong number of arguments")
    for name, value in zip(arguments[:-1:2], arguments[1::2], strict=True):
        if not isinstance(name, Leaf):
            raise UnprovedError("the formula cannot be read")
        scope = replace(scope, variables=scope.variables | {name.text.lower(): (value, scope)})
    return t.piece(arguments[-1], scope)


def _spill(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    anchor = t.piece(arguments[0], replace(scope, context="range"))
    if anchor.reference is None or anchor.is_array:
        raise UnprovedError("a spill must be named by its first cell")
    if t.stored_spills:
        t.template.reform(anchor, "spill")
        return t.reduced(worked_out(anchor.text), scope)
    return t.reduced(worked_out(f"{anchor.text}#"), scope)


def _sheet(t: Translator, arguments: Arguments, scope: Scope) -> Piece:
    return Piece(str(t.book.tabs.index(t.formula.sheet) + 1), is_number=True)


SPECIAL_FORMS: dict[str, SpecialForm] = {
    "": (1, 255, _parentheses),
    "SINGLE": (1, 1, _single),
    "ANCHORARRAY": (1, 1, _spill),
    "IF": (2, 3, partial(_choice, "IF", Kind.LOGICAL)),
    "CHOOSE": (2, 255, partial(_choice, "CHOOSE", Kind.NUMBER)),
    "LET": (1, 255, _let),
    "ROW": (0, 1, partial(measure, "ROW")),
    "COLUMN": (0, 1, partial(measure, "COLUMN")),
    "ROWS": (1, 1, partial(measure, "ROWS")),
    "COLUMNS": (1, 1, partial(measure, "COLUMNS")),
    "INDEX": (2, 3, reference_forms.index),
    "OFFSET": (3, 5, reference_forms.offset),
    "INDIRECT": (1, 2, reference_forms.indirect),
    "SUBTOTAL": (2, 255, reference_forms.subtotal),
    "XLOOKUP": (3, 6, _xlookup),
    "IFS": (2, 254, partial(_first_that_fits, "IFS")),
    "SWITCH": (2, 254, partial(_first_that_fits, "SWITCH")),
    "SHEET": (0, 0, _sheet),
}
