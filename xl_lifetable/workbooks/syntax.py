"""A formula as a tree of calls, and what Excel's functions expect of their arguments."""

from collections.abc import Iterator
from dataclasses import dataclass

import formualizer as fz


class UnsupportedError(Exception):
    """The formula cannot be calculated here, so its stored value must be kept."""


@dataclass(frozen=True)
class Token:
    text: str
    is_reference: bool = False
    is_array: bool = False


@dataclass(frozen=True)
class Call:
    """Plain parentheses are a call without a name."""

    name: str
    arguments: list["Expression"]


Expression = list[Token | Call]


def parse(formula: str) -> Expression:
    try:
        tokens = iter(fz.tokenize(f"={formula}").tokens())
    except Exception:
        raise UnsupportedError("the formula cannot be read") from None
    return _arguments(tokens)[0]


def _arguments(tokens: Iterator[fz.Token]) -> list[Expression]:
    """Everything up to the next closing parenthesis, split at its commas."""
    arguments: list[Expression] = [[]]
    for token in tokens:
        kind, subtype, current = str(token.token_type), str(token.subtype), arguments[-1]
        if subtype == "Close":
            break
        if kind == "Array":
            parts = [token.value]
            while not parts[-1].startswith("}"):
                parts.append(next(tokens).value)
            current.append(Token("".join(parts), is_array=True))
        elif subtype == "Open":
            inner = _arguments(tokens)
            current.append(Call(token.value[:-1], [] if inner == [[]] else inner))
        elif kind == "Sep":
            arguments.append([])
        elif kind == "OpInfix" and token.value.strip() in ("", ","):
            raise UnsupportedError("unions and intersections of ranges are not supported")
        elif kind != "Whitespace":
            current.append(Token(token.value, is_reference=subtype == "Range"))
    return arguments


def _names(text: str) -> list[str]:
    return text.split()


_EVERY = range(255)
# The arguments that take one value. Given a range there, Excel intersects it in a plain formula
# and works cell by cell in an array formula; the engine does neither.
SINGLE_VALUED: dict[str, range] = {
    **dict.fromkeys(
        _names(
            """ABS ACOS ASIN ATAN ATAN2 CEILING CEILING.MATH CHAR CLEAN CODE COMBIN CONCATENATE COS
            DATE DATEVALUE DAY DAYS EDATE EOMONTH EVEN EXACT EXP FACT FIND FIXED FLOOR FLOOR.MATH
            GAMMALN INT ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT
            LEFT LEN LN LOG LOG10 LOWER MID MOD MONTH MROUND NOT NUMBERVALUE ODD POWER PROPER
            QUOTIENT REPLACE REPT RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SIGN SIN SQRT SUBSTITUTE TAN
            TEXT TRIM TRUNC UPPER VALUE WEEKDAY YEAR YEARFRAC BINOM.DIST CHISQ.DIST CHISQ.DIST.RT
            CHISQ.INV CHISQ.INV.RT CHIINV GAMMA.DIST GAMMA.INV NORM.DIST NORM.INV NORM.S.DIST
            NORM.S.INV NORMDIST NORMINV NORMSDIST NORMSINV POISSON POISSON.DIST T.INV T.INV.2T"""
        ),
        _EVERY,
    ),
    **dict.fromkeys(_names("MATCH XMATCH XLOOKUP LOOKUP RANK RANK.EQ RANK.AVG"), range(1)),
    **dict.fromkeys(_names("VLOOKUP HLOOKUP"), range(0, 3, 2)),
    **dict.fromkeys(_names("COUNTIF SUMIF AVERAGEIF LARGE SMALL PERCENTILE QUARTILE"), range(1, 2)),
    **dict.fromkeys(_names("SUMIFS AVERAGEIFS MAXIFS MINIFS"), range(2, 255, 2)),
    "COUNTIFS": range(1, 255, 2),
    "INDEX": range(1, 3),
    "CHOOSE": range(1),
}
# The engine takes these cell by cell by itself, and they must stay lazy.
BRANCHING: dict[str, range] = {"IF": range(1), "IFERROR": range(2), "IFNA": range(2)}
# These give one value. In a plain formula they take a range whole, but not arithmetic on it.
AGGREGATES = frozenset(
    _names(
        """AND AVERAGE COLUMNS COUNT COUNTA COUNTBLANK MAX MEDIAN MIN NA OR PI PRODUCT ROWS STDEV
        STDEV.P STDEV.S SUBTOTAL SUM SUMSQ VAR VAR.P VAR.S"""
    )
)
# These may hand on a whole range or array, whatever their single-valued arguments are.
SELECTING = frozenset(_names("INDEX CHOOSE XLOOKUP"))
