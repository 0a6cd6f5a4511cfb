"""An office's own way of rounding a column. It moves the range of each cell, and widens none."""

from collections.abc import Sequence
from dataclasses import replace

from xl_lifetable.matching.auditing.identities import Tested, apply_identities
from xl_lifetable.matching.precision import CUT_OFF, TWICE
from xl_lifetable.matching.published import Published

CLEARLY_CLOSER = 0.5
FAILURES_OF_ONE_SLIP = 2


def with_their_rounding(tables: Sequence[Published]) -> list[Published]:
    """One cell can look rounded twice by chance, so no table of the file may speak against it."""
    found = [_with_its_rounding(table) for table in tables]
    for key in {key for t in found for key in t.columns if t.columns[key].rounding == TWICE}:
        ways = [[rounded_as(table, key, way) for table in found] for way in ("", TWICE)]
        found = min(ways, key=lambda own: sum(_failures(_tests_of(table, key)) for table in own))
    return found


def _with_its_rounding(table: Published) -> Published:
    for key in table.results if _failures(apply_identities(table)) else ():
        before = _tests_of(table, key)
        if not _failures(before):
            continue
        cut_off, twice = (_tests_of(rounded_as(table, key, way), key) for way in (CUT_OFF, TWICE))
        is_result = any(one.identity.cells[0][0] == key for one in before if one.fails.any())
        # Cutting off leaves a bias in every row. Rounding twice shows only in a few.
        if _failures(cut_off) < _failures(before) and _gap(cut_off) < CLEARLY_CLOSER * _gap(before):
            table = rounded_as(table, key, CUT_OFF)
        elif is_result and _failures(twice) <= min(_failures(before) // 2, FAILURES_OF_ONE_SLIP):
            table = rounded_as(table, key, TWICE)
    return table


def rounded_as(table: Published, key: str, rounding: str) -> Published:
    if key not in table.columns:
        return table
    column = replace(table.columns[key], rounding=rounding)
    return replace(table, columns=table.columns | {key: column})


def _tests_of(table: Published, key: str) -> list[Tested]:
    tested = apply_identities(table)
    return [one for one in tested if key in dict(one.identity.cells) and not one.identity.play]


def _failures(tested: list[Tested]) -> int:
    return sum(int(one.fails.sum()) for one in tested)


def _gap(tested: list[Tested]) -> float:
    """The largest bias of an identity, in its usual margins."""
    shares = (t.gaps[t.applies] / t.margins[t.applies] for t in tested if t.applies.any())
    return max((abs(float(own.clip(-1, 1).mean())) for own in shares), default=0)
