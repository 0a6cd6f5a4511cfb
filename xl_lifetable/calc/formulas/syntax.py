"""A formula as a tree, from the engine's tokens."""

from dataclasses import dataclass

import formualizer as fz

from xl_lifetable.calc.overrides.values import UnprovedError

_LEVELS = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}


@dataclass(frozen=True)
class Leaf:
    """`kind` is Number, Text, Logical, Error, Array, Range (which covers names), or Skipped."""

    text: str
    kind: str


@dataclass(frozen=True)
class Call:
    """Plain parentheses are a call without a name."""

    name: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Operation:
    sign: str
    operands: tuple["Node", ...]


Node = Leaf | Call | Operation
SKIPPED = Leaf("", "Skipped")


def parse(formula: str) -> Node:
    try:
        parser = _Parser(formula)
        tree = parser.expression()
    except (IndexError, fz.TokenizerError, ValueError):
        raise UnprovedError("the formula cannot be read") from None
    if parser.tokens:
        raise UnprovedError("unions and intersections of ranges are not supported")
    return tree


class _Parser:
    def __init__(self, formula: str) -> None:
        tokens = fz.tokenize(f"={formula}").tokens()
        parts = ((t.value, str(t.token_type), str(t.subtype)) for t in reversed(tokens))
        self.tokens = [token for token in parts if token[1] != "Whitespace"]

    def expression(self, lowest: int = 0) -> Node:
        left = self._signed()
        while (level := _PRECEDENCE.get(self._next("OpInfix"), -1)) >= lowest:
            left = Operation(self.tokens.pop()[0], (left, self.expression(level + 1)))
        return left

    def _next(self, kind: str) -> str:
        return self.tokens[-1][0] if self.tokens and self.tokens[-1][1] == kind else ""

    def _signed(self) -> Node:
        """A sign binds more tightly than ^, so -2^2 is 4."""
        if sign := self._next("OpPrefix"):
            self.tokens.pop()
            operand = self._signed()
            return operand if sign == "+" else Operation(sign, (operand,))
        node = self._operand()
        while (sign := self._next("OpPostfix")) or self._next("OpInfix") == ":":
            self.tokens.pop()
            node = Operation(sign, (node,)) if sign else Operation(":", (node, self._operand()))
        return node

    def _operand(self) -> Node:
        text, kind, subtype = self.tokens.pop()
        if kind == "Array":
            while not text.endswith("}") or text.count('"') % 2:  # A brace in a text ends nothing.
                text += self.tokens.pop()[0]
            return Leaf(text, "Array")
        if kind == "Operand":
            return Leaf(text, subtype)
        if subtype != "Open":
            raise ValueError(text)
        first, _, name = text[:-1].rpartition(":")
        if not first or "!" in name:
            return Call(text[:-1].removeprefix(":"), self._arguments())
        return Operation(":", (Leaf(first, "Range"), Call(name, self._arguments())))

    def _arguments(self) -> tuple[Node, ...]:
        arguments: list[Node] = []
        while True:
            is_skipped = self.tokens[-1][1] == "Sep" or self.tokens[-1][2] == "Close"
            arguments.append(SKIPPED if is_skipped else self.expression())
            _, kind, subtype = self.tokens.pop()
            if subtype == "Close":
                return () if arguments == [SKIPPED] else tuple(arguments)
            if kind != "Sep":
                raise UnprovedError("unions and intersections of ranges are not supported")
