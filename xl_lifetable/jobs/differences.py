"""Comparing calculated results with those that a workbook holds, for recalc's check."""

import math
import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from xl_lifetable import __version__
from xl_lifetable.calc.calculate import Result
from xl_lifetable.core.notes import NOTES_FOLLOW
from xl_lifetable.templates.names import INPUT_PREFIX
from xl_lifetable.xlsx.areas import cell_name
from xl_lifetable.xlsx.sheet import Value, is_same
from xl_lifetable.xlsx.workbook import Workbook

# The fits' last digits depend on the processor, and the smallest rates' most. A death more or less
# moves a table by more than this.
FIT_TOLERANCE = 2e-8
SMALLEST_RATE_GAP = 1e-10
SAME_WARNING = 0.5  # So much of its wording stays when a release only rewords a warning.
FLAT_KNOT = 0.01  # years. Where the RSS is flat, a knot can lie anywhere so near.
_FITTED = re.compile(
    f"czso|cso|hmd|kannisto|_smooth|freeknot|topals|ungroup|{INPUT_PREFIX}", re.IGNORECASE
)
_STATUS = re.compile(r"(.*?)\b(OK|WARNING|ERROR)\b:? ?(.*)", re.DOTALL)


def differences(book: Workbook, results: Iterable[Result]) -> Iterator[tuple[str, Value, Value]]:
    """The place, stored value and calculated value of each cell in which they differ."""
    is_fitted = any(_FITTED.search(formula.text) for formula in book.formulas)
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        for position, value in (dict.fromkeys(result.vacated) | result.values).items():
            stored = sheet.values.get(position)
            if not is_same(stored, value) and not _is_as_good(stored, value, result, is_fitted):
                yield f"{sheet.name}!{cell_name(position)}", stored, value


def _is_as_good(stored: Value, value: Value, result: Result, is_fitted: bool) -> bool:
    """Another processor, a later version, or a note in other words is no difference."""
    if type(stored) is float and type(value) is float:
        is_near = math.isclose(stored, value, rel_tol=FIT_TOLERANCE, abs_tol=SMALLEST_RATE_GAP)
        return is_fitted and is_near
    if isinstance(value, bool) and type(stored) is float:
        return stored == value  # LibreOffice saves a logical as a number.
    if not isinstance(stored, str) or not isinstance(value, str):
        return False
    if "FREEKNOT_KNOTS" in result.formula.text.upper() and _are_same_knots(stored, value):
        return True
    if __version__ in result.statuses and __version__ in value:
        return re.sub(r"\d+\.\d+\.\d+", __version__, stored) == value
    return _is_same_status(stored, value, result.statuses)


def _is_same_status(stored: str, value: str, statuses: Iterable[str]) -> bool:
    """The same verdict after the same label, and no warning added."""
    old, new = _STATUS.fullmatch(stored), _STATUS.fullmatch(value)
    if not old or not new:
        return False
    opening = value[new.start(2) : new.end(2) + 20]
    if not any(status.startswith(opening) for status in statuses):
        return False  # It is the user's own text.
    before, now = (set(match[3].rstrip(".").split(". ")) for match in (old, new))
    has_new_warning = new[2] == "WARNING" and before < now
    if new[2] == "WARNING":
        was, says = (match[3].partition(NOTES_FOLLOW)[0].split() for match in (old, new))
        has_new_warning |= SequenceMatcher(a=was, b=says, autojunk=False).ratio() < SAME_WARNING
    return old.group(1, 2) == new.group(1, 2) and not has_new_warning


def _are_same_knots(stored: str, value: str) -> bool:
    try:
        pairs = zip(stored.split(), value.split(), strict=True)
        return all(abs(float(old) - float(new)) < FLAT_KNOT for old, new in pairs)
    except ValueError:
        return False
