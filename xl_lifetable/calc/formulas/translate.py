"""From a formula's tree to what the engine is given."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from xl_lifetable.calc.formulas.references import Edge, Reference
from xl_lifetable.calc.formulas.structured import table_area
from xl_lifetable.calc.formulas.syntax import SKIPPED, Call, Leaf, Node, Operation, parse
from xl_lifetable.calc.formulas.template import Context, Form, Piece, Template
from xl_lifetable.calc.overrides import OVERRIDES
from xl_lifetable.calc.overrides.arrays import PICKING
from xl_lifetable.calc.overrides.dates import DATE_FUNCTIONS
from xl_lifetable.calc.overrides.registry import AS_LIST, BLANKS_KEPT, SKIP, Kind
from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.calc.proved import BY_THE_ENGINE, NOT_WITH_SKIPS, VOLATILE
from xl_lifetable.xlsx.areas import ADDRESS, Position, is_address, split_reference
from xl_lifetable.xlsx.sheet import Formula
from xl_lifetable.xlsx.workbook import Workbook

MOST_NAME_USES = 2000
LONG_CHAIN = 16
_NEEDS_REFERENCES = re.compile(r"^(SUM|COUNT|AVERAGE|MAX|MIN)(IFS?|BLANK)$|^RANK")
_CONTEXTS: dict[Kind, Context] = {Kind.RANGE: "range", Kind.ARRAY: "forced"}
_LISTS = (Kind.NUMBERS, Kind.LOGICALS, Kind.COUNTED, Kind.RANGE)
_NOT_LIFTED = ("VLOOKUP", "HLOOKUP", "INDEX_OF_MANY", "IFERROR", "IFNA")
_OPERATORS = {
    "+": "PLUS", "-": "MINUS", "*": "TIMES", "/": "OVER", "^": "POWER", "&": "CONCATENATE",
    "=": "IS_EQUAL", "<>": "IS_UNEQUAL", "<": "IS_LESS", ">": "IS_MORE",
    "<=": "IS_AT_MOST", ">=": "IS_AT_LEAST",
}  # fmt: skip
_COERCIONS = {
    Kind.NUMBER: "NUMBER",
    Kind.NUMBERS: "NUMBER",
    Kind.TEXT: "TEXT_OF",
    Kind.LOGICAL: "LOGICAL",
    Kind.LOGICALS: "LOGICAL_ONLY",
    Kind.COUNTED: "COUNTED",
}


@dataclass(frozen=True)
class Scope:
    """`origin` is the cell for which references are written, and `variables` are LET's."""

    context: Context
    origin: Position
    variables: dict[str, tuple[Node, "Scope"]] = field(default_factory=dict)
    in_python: bool = False  # The engine turns a blank result into 0; an override need not.
    is_list: bool = False  # Whether a function takes all of the cells, as SUM and PERCENTILE do.

    @property
    def is_array(self) -> bool:
        return self.context in ("array", "forced")

    @property
    def intersects(self) -> bool:
        return self.context in ("value", "lifted")

    def wanting(
        self, context: Context, *, in_python: bool = False, is_list: bool = False
    ) -> "Scope":
        """Inside an array formula, nothing is intersected."""
        if self.is_array:
            context = self.context
        elif context == "value" and self.context != "value":
            context = "lifted"
        return replace(self, context=context, in_python=in_python, is_list=is_list)

    def suffix(self, name: str) -> str:
        """How an override is to hand over its blanks. In a list, one that was worked out is 0."""
        if self.is_list and name not in PICKING:
            return ""
        return BLANKS_KEPT if self.in_python else AS_LIST if self.is_list else ""


# The fewest arguments, the most, and the translation.
SpecialForm = tuple[int, int, Callable[["Translator", tuple[Node, ...], Scope], Piece]]


@dataclass
class Translator:
    """Makes one template. With `stored_spills`, a spill is the range that it was saved with."""

    book: Workbook
    formula: Formula
    add_in_names: Collection[str]
    special_forms: Mapping[str, SpecialForm]
    stored_spills: bool
    template: Template = field(default_factory=Template)
    _name_uses: int = 0

    def translated(self) -> Template:
        formula = self.formula
        scope = Scope("value" if formula.kind == "plain" else "array", formula.origin)
        try:
            tree = parse(formula.text)
            if isinstance(tree, Operation) and tree.sign in "+-" and len(tree.operands) == 2:
                name = "LAST_SUM" if tree.sign == "+" else "LAST_DIFFERENCE"
                piece = self.override(name, tree.operands, scope)
            else:
                piece = self.piece(tree, scope)
        except RecursionError:
            raise UnprovedError("it nests too deeply, or a name refers to itself") from None
        fitted = f"=XL_FIT({{0}},{piece.text},{formula.area.height},{formula.area.width})"
        text = fitted if formula.kind == "array" else f"={piece.text}"
        return replace(self.template, text=text, gives_number=piece.is_number)

    def piece(self, node: Node, scope: Scope) -> Piece:
        if isinstance(node, Operation):
            return self._operation(node, scope)
        if isinstance(node, Call):
            return self._call(node, scope)
        if node.kind == "Range":
            return self._named(node.text, scope)
        self.template.asks_for_na |= "#N/A" in node.text and node.kind != "Text"
        text = node.text.replace("{", "{{").replace("}", "}}") or "0"
        if node.kind == "Error":
            text = "#" + text.rpartition("#")[2]
        is_number = node.kind in ("Number", "Skipped")
        return self.reduced(Piece(text, is_array=node.kind == "Array", is_number=is_number), scope)

    def reduced(self, piece: Piece, scope: Scope) -> Piece:
        """Where one value is wanted, an array gives its first."""
        reduces = scope.intersects if piece.may_refer else scope.context == "value"
        if not piece.is_array or not reduces:
            return piece
        name = "XL_ONLY" if piece.may_refer else "XL_FIRST"
        return Piece(f"{name}{BLANKS_KEPT * scope.in_python}({{0}},{piece.text})")

    def refer(self, reference: Reference, scope: Scope) -> Piece:
        many = not reference.is_cell
        form: Form = "in line" if many and scope.intersects else "whole"
        gap = self.template.gap(reference, form)
        is_array = many and form == "whole"
        return Piece(gap, is_array, may_refer=True, reference=reference, must_refer=True)

    def peek(self, node: Node, scope: Scope) -> Piece:
        """What a piece would be, without making it part of the formula."""
        count = len(self.template.gaps)
        piece = self.piece(node, scope)
        del self.template.gaps[count:]
        return piece

    def reformed(self, piece: Piece, form: Form) -> Piece:
        """A reference, written in another form."""
        if piece.reference is None or not piece.is_array:
            return piece
        self.template.reform(piece, form)
        is_cut = piece.reference.is_whole_line and form != "whole"
        self.template.has_cut_range |= is_cut
        return piece._replace(is_cut=is_cut)

    def coerced(self, node: Node, kind: Kind, scope: Scope) -> Piece:
        """An argument for the engine, as the kind of value that Excel would make of it."""
        is_list = kind in _LISTS
        wraps = kind in _COERCIONS
        context: Context = "range" if is_list else "value"
        own = scope.wanting(context, in_python=wraps and not is_list, is_list=is_list)
        piece = self.piece(node, own)
        is_ready = piece.is_number and kind in (Kind.NUMBER, Kind.NUMBERS, Kind.COUNTED)
        is_range = is_list and (piece.may_refer or piece.is_array)
        if not wraps or is_ready or is_range:
            return piece
        if kind is Kind.NUMBER and piece.reference and piece.reference.is_cell:
            self.template.reform(piece, "number")
            return Piece(piece.text, is_number=True)
        text = f"XL_{_COERCIONS[kind]}({{0}},{self.reformed(piece, 'cut').text})"
        return Piece(text, is_array=piece.is_array, is_number=kind in (Kind.NUMBER, Kind.NUMBERS))

    def _argument(self, name: str, node: Node, kind: Kind, scope: Scope) -> Piece:
        """It is an array only if several values stand where the function takes one."""
        wanted = _CONTEXTS.get(kind, "value")
        is_one_value = wanted == "value"
        takes_lists = OVERRIDES[name].signature.gives == "n" or (scope.is_list and name in PICKING)
        own = scope.wanting(wanted, in_python=True, is_list=takes_lists and not is_one_value)
        piece = self.piece(node, own)
        if kind is Kind.RANGE and _NEEDS_REFERENCES.search(name) and not piece.must_refer:
            raise UnprovedError(f"{name} is supported only for references")
        text = self.reformed(piece, "cut" if is_one_value else "table").text
        return Piece(text, is_array=piece.is_array and is_one_value)

    def override(self, name: str, arguments: tuple[Node, ...], scope: Scope) -> Piece:
        signature = OVERRIDES[name].signature
        texts = ["{0}"]
        is_array = False
        parameters = signature.parameters(name, len(arguments))
        for node, (kind, _) in zip(arguments, parameters, strict=True):
            if node is SKIPPED and name in NOT_WITH_SKIPS:
                raise UnprovedError(f"{name} is not supported with a skipped argument")
            if kind in (Kind.NUMBERS, Kind.LOGICALS):
                texts.append(self.reformed(self.coerced(node, kind, scope), "cut").text)
            elif node is SKIPPED:
                texts.append(f'"{SKIP}"')
            else:
                piece = self._argument(name, node, kind, scope)
                texts.append(piece.text)
                is_array |= piece.is_array
        if is_array and not scope.is_array and name in _NOT_LIFTED:
            raise UnprovedError("it works on several values at once, so needs an array formula")
        if is_array or name in PICKING or name == "SUMPRODUCT":
            self.template.measures |= {"ROWS", "COLUMNS"}
        is_array |= signature.gives == "a"
        own_scope = scope if is_array or not scope.is_list else replace(scope, is_list=False)
        suffix = own_scope.suffix(name) if signature.gives in "va" else ""
        text = f"XL_{name}{suffix}({','.join(texts)})"
        return self.reduced(Piece(text, is_array, is_number=signature.gives == "n"), scope)

    def _operation(self, node: Operation, scope: Scope) -> Piece:
        sign = node.sign
        operands = node.operands
        if sign in ("#", "@"):
            return self._call(Call("ANCHORARRAY" if sign == "#" else "SINGLE", operands), scope)
        if sign == ":":
            ends = [self.piece(end, replace(scope, context="range")) for end in operands]
            if not all(end.must_refer and not end.is_cut for end in ends):
                raise UnprovedError("a range is made from something that may be no reference")
            if any(re.match(r"((INDEX|OFFSET)\()*INDIRECT\(", end.text) for end in ends):
                # The engine gives an error there, which IFERROR would hide.
                raise UnprovedError("a range cannot end in a reference that INDIRECT makes")
            self.template.measures |= {"ROWS", "COLUMNS"}
            sheets = (end.reference.sheet for end in ends if end.reference)
            self.template.dynamic_sheets.add(next(sheets, self.formula.sheet))
            return self.reduced(worked_out(":".join(end.text for end in ends)), scope)
        if chain := _long_chain(node):
            return self.override(*chain, scope)
        if sign == "%":
            sign = "/"
            operands = (*operands, Leaf("100", "Number"))
        elif len(operands) == 1:
            operands = Leaf("0", "Number"), *operands
        if sign not in "+-*/":
            return self.override(_OPERATORS[sign], operands, scope)
        left, right = (self.coerced(operand, Kind.NUMBER, scope) for operand in operands)
        if left.is_array or right.is_array:  # The engine cannot pad arrays of unequal size.
            self.template.measures |= {"ROWS", "COLUMNS"}
            text = f"XL_{_OPERATORS[sign]}({{0}},{left.text},{right.text})"
            return Piece(text, is_array=True, is_number=True)
        return Piece(f"({left.text}{sign}{right.text})", is_number=True)

    def _call(self, call: Call, scope: Scope) -> Piece:
        written = call.name.rpartition("!")[2].upper()
        name = re.sub(r"^(_XL\w+\.)+", "", written)
        if (ours := written.rpartition(".")[2]) in self.add_in_names:
            self.template.calls_ours = True
            texts = ["{0}", *(self._own_argument(argument, scope) for argument in call.arguments)]
            return self.reduced(Piece(f"{ours}({','.join(texts)})", is_array=True), scope)
        if name in DATE_FUNCTIONS and self.book.dates_from_1904:
            raise UnprovedError("dates that count from 1904 are not supported")
        self.template.is_volatile |= name in VOLATILE
        self.template.asks_for_na |= name == "NA"
        if "!" not in call.name and name in self.special_forms:
            self.require_count(name, call.arguments)
            *_, translate = self.special_forms[name]
            return translate(self, call.arguments, scope)
        if "!" not in call.name and name in OVERRIDES and OVERRIDES[name].is_excels:
            return self.override(name, call.arguments, scope)
        if "!" not in call.name and name in BY_THE_ENGINE:
            return self._by_engine(name, call.arguments, scope)
        raise UnprovedError(f"the function {name} is not known to give Excel's results here")

    def require_count(self, name: str, arguments: tuple[Node, ...]) -> None:
        fewest, most, _ = self.special_forms[name]
        if not fewest <= len(arguments) <= most:
            raise UnprovedError("a function has a number of arguments that is not supported")

    def _by_engine(self, name: str, arguments: tuple[Node, ...], scope: Scope) -> Piece:
        signature = BY_THE_ENGINE[name]
        kinds = [kind for kind, _ in signature.parameters(name, len(arguments))]
        pieces = [self.coerced(*one, scope) for one in zip(arguments, kinds, strict=True)]
        singles = [p for p, kind in zip(pieces, kinds, strict=True) if kind not in _LISTS]
        takes_ranges = len(singles) < len(pieces)
        has_worked_out_array = any(piece.is_array and not piece.may_refer for piece in pieces)
        if self.template.has_cut_range and takes_ranges and has_worked_out_array:
            raise UnprovedError("it does arithmetic on a whole column or row")
        texts = ",".join(piece.text for piece in pieces)
        is_each = any(piece.is_array for piece in singles)
        if is_each and takes_ranges:
            raise UnprovedError(f"{name} is not supported with an array for a single value")
        text = f'XL_EACH({{0}},"{name}",{texts})' if is_each else f"{name}({texts})"
        return Piece(text, is_array=is_each, is_number=signature.gives == "n")

    def _own_argument(self, node: Node, scope: Scope) -> str:
        """The engine would make a skipped argument 0, and cut a whole column at its last value."""
        if node is SKIPPED:
            return '""'
        piece = self.piece(node, replace(scope, context="array", in_python=True, is_list=False))
        if piece.reference and piece.is_array:
            self.template.reform(piece, "cut")
        return piece.text

    def _named(self, text: str, scope: Scope) -> Piece:
        """A cell, a range, a name, a table's column, or a variable."""
        if variable := scope.variables.get(text.lower()):
            return self._inlined(variable[0], variable[1], scope)
        sheet, rest = split_reference(text.removeprefix("[0]!"))
        if sheet is not None and re.search(r"[\[\\/]", sheet):
            raise UnprovedError("links to other workbooks are never followed")
        if sheet is not None and ":" in sheet:
            return self._across_sheets(sheet, rest, scope)
        owner = self.book.sheet_named(sheet or self.formula.sheet)
        if owner is None or "#REF!" in rest:
            return Piece("#REF!", must_refer=True)
        scope_of_name = None if text.startswith("[0]!") else owner
        if (definition := self.book.definition(rest, scope_of_name)) is not None:
            return self._inlined(parse(definition), Scope("array", (1, 1)), scope)
        if is_address(rest):
            return self.refer(Reference.parse(owner, rest, scope.origin), scope)
        name, bracket, specifier = rest.partition("[")
        if table := self.book.tables.get(name.lower()):
            area, is_this_row = table_area(table, bracket + specifier)
            reference = Reference.fixed(table.sheet, area)
            if is_this_row:
                _, left, _, right = reference.edges
                reference = Reference(table.sheet, (Edge(0, True), left, Edge(0, True), right))
            return self.refer(reference, scope)
        raise UnprovedError(f"the name {text} is not known here")

    def _inlined(self, tree: Node, own: Scope, scope: Scope) -> Piece:
        """A name's formula is an array formula, but a name for a range is just that range."""
        self._name_uses += 1
        if self._name_uses > MOST_NAME_USES:
            raise UnprovedError("its names nest too deeply")
        own = replace(own, in_python=scope.in_python, is_list=scope.is_list)
        if isinstance(tree, Leaf):
            return self.piece(tree, replace(own, context=scope.context))
        piece = self.piece(tree, replace(own, context="array"))
        return self.reduced(piece, scope)

    def _across_sheets(self, span: str, address: str, scope: Scope) -> Piece:
        """`First:Last!A1` as one argument for each sheet."""
        order = list(self.book.sheets)
        ends = [order.index(name) for name in map(self.book.sheet_named, span.split(":")) if name]
        if len(ends) != 2 or scope.intersects or scope.in_python or not ADDRESS.fullmatch(address):
            raise UnprovedError("a reference across sheets is supported only in SUM and its like")
        sheets = order[min(ends) : max(ends) + 1]
        references = (Reference.parse(sheet, address, scope.origin) for sheet in sheets)
        gaps = (self.template.gap(reference, "whole") for reference in references)
        return Piece(",".join(gaps), is_array=True, may_refer=True)


def worked_out(text: str, *, is_array: bool = True, is_cut: bool = False) -> Piece:
    """A reference that only the calculation will tell."""
    return Piece(text, is_array=is_array, may_refer=True, must_refer=True, is_cut=is_cut)


def _long_chain(node: Operation) -> tuple[str, tuple[Node, ...]] | None:
    """A + B - C ... as one call, if it is too long to nest. It still runs from the left."""
    kin = "&" if node.sign == "&" else "+-*/"
    first: Node = node
    signs = ""
    operands = list[Node]()
    while isinstance(first, Operation) and first.sign in kin and len(first.operands) == 2:
        signs = first.sign + signs
        operands = [first.operands[1], *operands]
        first = first.operands[0]
    if len(signs) < LONG_CHAIN:
        return None
    if kin == "&":
        return "CONCATENATE", (first, *operands)
    return "CHAIN", (Leaf(f'"{signs}"', "Text"), first, *operands)
