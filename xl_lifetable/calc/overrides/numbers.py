"""Arithmetic and rounding. Excel rounds a number as it shows it, to 15 digits."""

import math
import operator
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial

from xl_lifetable.calc.overrides.registry import helper, override
from xl_lifetable.calc.overrides.values import ExcelError, UnprovedError, to_15_digits

_EXACT = Context(prec=700)
CANCELLED_ULPS = 8


def rounded(number: float, digits: float = 0, how: str = ROUND_HALF_UP) -> Decimal:
    step = Decimal(10) ** -max(-320, min(int(digits), 320))
    return (Decimal(f"{number:.15g}") / step).quantize(Decimal(1), how, _EXACT) * step


helper("PLUS", "nn -> n")(operator.add)
helper("MINUS", "nn -> n")(operator.sub)
helper("TIMES", "nn -> n")(operator.mul)
helper("OVER", "nn -> n")(operator.truediv)
helper("WHOLE", "n -> n")(math.trunc)
override("ROUND", "nn -> n")(rounded)
override("ROUNDUP", "nn -> n")(partial(rounded, how=ROUND_UP))
override("ROUNDDOWN", "nn -> n")(partial(rounded, how=ROUND_DOWN))
override("TRUNC", "n[n] -> n")(partial(rounded, how=ROUND_DOWN))
override("INT", "n -> n")(
    lambda number: math.floor(to_15_digits(number) if abs(number) < 1e15 else number)
)
override("EVEN", "n -> n")(lambda number: 2 * rounded(number / 2, 0, ROUND_UP))
override("ISEVEN", "n -> b")(lambda number: math.trunc(number) % 2 == 0)
override("ISODD", "n -> b")(lambda number: math.trunc(number) % 2 == 1)
override("QUOTIENT", "nn -> n")(lambda number, divisor: math.trunc(to_15_digits(number / divisor)))
override("COMBIN", "nn -> n")(
    lambda n, k: math.comb(int(n), int(k)) if 0 <= k <= n < 1e4 else math.nan
)


@helper("LAST_SUM", "nn -> n")
def _last_sum(left: float, right: float) -> float:
    """A formula's last step gives 0 where the two all but cancel."""
    total = left + right
    return 0 if abs(total) < CANCELLED_ULPS * math.ulp(left) else total


@helper("LAST_DIFFERENCE", "nn -> n")
def _last_difference(left: float, right: float) -> float:
    return _last_sum(left, -right)


@override("POWER", "nn -> n")
def _power(base: float, exponent: float) -> float:
    if base == 0 and exponent <= 0:
        raise ExcelError("Num" if exponent == 0 else "Div")
    if base < 0 and not exponent.is_integer() and round(1 / exponent, 9) % 2 == 1:
        raise UnprovedError("odd roots of negative numbers are not supported")
    return math.pow(base, exponent)


@override("LOG", "n[n] -> n")
def _log(number: float, base: float = 10) -> float:
    return math.log10(number) / math.log10(base)


@override("MOD", "nn -> n")
def _mod(number: float, divisor: float) -> float:
    if abs(number / divisor) > 1e12:
        raise UnprovedError("MOD of so large a number is not supported")
    return number % divisor


def _multiple(way: int, number: float, step: float) -> float:
    if number > 0 > step:
        raise ExcelError("Num")
    if not number or (not step and way > 0):
        return 0
    count = to_15_digits(number / step)
    return to_15_digits((math.ceil(count) if way > 0 else math.floor(count)) * step)


override("FLOOR", "nn -> n")(partial(_multiple, -1))
override("CEILING", "nn -> n")(partial(_multiple, 1))
override("FLOOR.MATH", "n[n] -> n")(
    lambda number, step=1: step and _multiple(-1, number, abs(step))
)
override("CEILING.MATH", "n[n] -> n")(lambda number, step=1: _multiple(1, number, abs(step)))


@override("MROUND", "nn -> n")
def _mround(number: float, step: float) -> float:
    if number * step < 0:
        raise ExcelError("Num")
    return step and to_15_digits(float(rounded(number / step)) * step)
