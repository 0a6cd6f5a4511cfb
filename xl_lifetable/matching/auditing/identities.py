"""The identities of a life table, row by row, within the rounding that the table shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.matching.locating.columns import SINGLE_PRECISION
from xl_lifetable.matching.locating.rounded import Rounded, following
from xl_lifetable.matching.published import Published

Term = tuple[str, int]  # A column, and 1 for its next row.
NEARLY_ALL = 0.9  # of the rows must meet an identity, for the office to have used it
FEW_ROWS = 2  # So many may be slips, even in a short table.
CUT_OFF_ROWS = 0.04  # A larger share of near misses is a habit, and no run of slips.
# Where more than this share of a row dies, the usual rules for ax part. Another rule can then pass
# for a convention in the rows around, and miss the row between them by so many times its rounding.
RULES_PART = 0.02
PARTED_MARGINS = 3
CHILDHOOD = 5  # years
MOST_DIE = 0.8  # Where more die in a row, methods turn to a constant force.


@dataclass(frozen=True)
class Identity:
    """`gap` takes n and then the terms, and gives 0 if it holds. The first term is the result.

    `play` is how far from 0 it may lie, besides the rounding. A convention binds a row only if
    the rows on both sides keep to it. `rows` says where it applies.
    """

    text: str
    terms: str
    gap: Callable[..., Floats]
    play: Callable[..., Floats] | None = None
    is_convention: bool = False
    is_optional: bool = False  # It binds only a table that keeps to it in nearly all rows.
    rows: tuple[int, int | None] = 0, None
    without: str = ""  # It is needed only in a table that lacks these columns.

    @property
    def cells(self) -> list[Term]:
        return [(term.rstrip("'"), term.count("'")) for term in self.terms.split()]


def _years(n: Floats, l: Floats, after: Floats) -> Floats:
    return n * (l + after) / 2


def _half_of_dying(n: Floats, _: Floats, l: Floats, after: Floats, *__: Floats) -> Floats:
    return n * np.abs(l - after) / 2


def _convention(text: str, terms: str, gap: Callable[..., Floats], without: str = "") -> Identity:
    text = f"{text}, as in the rows around it"
    return Identity(text, terms, gap, is_convention=True, without=without)


_rate = partial(Identity, rows=(1, -1), is_optional=True)
_CLOSED = (0, -1)
IDENTITIES = (
    Identity("d = l − l(x+n)", "dx lx lx'", lambda n, d, l, after: d - l + after),
    Identity("q = 1 − l(x+n) / l", "qx lx lx'", lambda n, q, l, after: q * l - l + after),
    Identity("d = l q", "dx qx lx", lambda n, d, q, l: d - q * l, rows=_CLOSED),
    Identity("p = 1 − q", "px qx", lambda n, p, q: p + q - 1, rows=_CLOSED),
    Identity("p = l(x+n) / l", "px lx lx'", lambda n, p, l, after: p * l - after),
    Identity(
        "L lies between n l(x+n) and n l",
        "nLx lx lx'",
        lambda n, L, l, after: L - _years(n, l, after),
        _half_of_dying,
    ),
    Identity(
        "L = n l(x+n) + a d",
        "nLx ax lx lx'",
        lambda n, L, a, l, after: L - n * after - a * (l - after),
    ),
    Identity("T = L + T(x+n)", "Tx nLx Tx'", lambda n, T, L, later: T - L - later),
    Identity("e = T / l", "ex Tx lx", lambda n, e, T, l: e * l - T),
    _rate("m = d / L", "mx nLx lx lx'", lambda n, m, L, l, after: m * L - l + after),
    _rate("m = d / L", "mx nLx dx", lambda n, m, L, d: m * L - d),
    _rate("m = q l / L", "mx nLx qx lx", lambda n, m, L, q, l: m * L - q * l),
    Identity(
        "T − T(x+n) lies between n l(x+n) and n l",
        "Tx lx lx' Tx'",
        lambda n, T, l, after, later: T - later - _years(n, l, after),
        _half_of_dying,
        without="nLx",
    ),
    Identity(
        "e l = L + e(x+n) l(x+n)",
        "ex nLx lx lx' ex'",
        lambda n, e, L, l, after, later: e * l - L - later * after,
        without="Tx",
    ),
    Identity(
        "e l − e(x+n) l(x+n) lies between n l(x+n) and n l",
        "ex lx lx' ex'",
        lambda n, e, l, after, later: e * l - later * after - _years(n, l, after),
        _half_of_dying,
        without="nLx Tx",
    ),
    _convention(
        "L = n (l + l(x+n)) / 2", "nLx lx lx'", lambda n, L, l, after: L - _years(n, l, after)
    ),
    _convention(
        "those who die live half of the row",
        "ex lx lx' ex'",
        lambda n, e, l, after, later: e * l - later * after - _years(n, l, after),
        without="nLx Tx",
    ),
    *(
        _convention(text, f"{rate} qx", gap, without="ax")
        for rate in ("mx", "mx_observed")
        for text, gap in (
            ("q = n m / (1 + n m / 2)", lambda n, m, q: n * m * (1 - q / 2) - q),
            ("q = 1 − exp(−n m)", lambda n, m, q: n * m + np.log1p(-q)),
        )
    ),
    _convention(
        "m = D / P",
        "mx_observed deaths population",
        lambda n, m, D, P: np.where(D < P, m * P - D, np.nan),
    ),
)


@dataclass(frozen=True)
class Tested:
    """One identity in one table. `slopes` has the change in the gap for a unit of each term."""

    identity: Identity
    gaps: Floats
    margins: Floats
    slopes: list[Floats]
    applies: Mask

    @property
    def fails(self) -> Mask:
        return np.asarray(self.applies & (np.abs(self.gaps) > self.margins))


def apply_identities(table: Published) -> list[Tested]:
    with np.errstate(all="ignore"):
        return [
            _tested(identity, table)
            for identity in IDENTITIES
            if all(key in table.columns for key, _ in identity.cells)
            and not table.columns.keys() & identity.without.split()
        ]


def _tested(identity: Identity, table: Published) -> Tested:
    n = table.ages.closed_widths
    terms = [_term(term, identity, table) for term in identity.cells]
    values = [term.values for term in terms]
    gaps = identity.gap(n, *values)
    # How far the gap moves, if one term moves to the end of its rounding.
    changes = [
        identity.gap(n, *values[:at], term.values + term.half, *values[at + 1 :]) - gaps
        for at, term in enumerate(terms)
    ]
    rounding = np.abs(changes).sum(axis=0) * 1.0001
    play = identity.play(n, *values) if identity.play else 0

    applies = np.zeros(len(n), dtype=bool)
    rows = slice(*identity.rows)
    applies[rows] = np.isfinite(gaps + rounding)[rows]
    if "lx" in table.columns:
        applies &= table.columns["lx"].values > 0
    if _is_cut_off((np.abs(gaps) - play)[applies], rounding[applies]):
        rounding = 2 * rounding
    margins = rounding + play

    holds = applies & (np.abs(gaps) <= margins)
    if identity.is_optional and (applies & ~holds).sum() > _few_of(applies.sum(), 1 - NEARLY_ALL):
        applies[:] = False
    if identity.is_convention:
        applies &= _kept_around(holds, applies, table)
        margins = np.where(_dying(table) > RULES_PART, PARTED_MARGINS * margins, margins)
    slopes = [change / term.half for change, term in zip(changes, terms, strict=True)]
    return Tested(identity, gaps, margins, slopes, applies)


def _term(term: Term, identity: Identity, table: Published) -> Rounded:
    key, is_next = term
    column = table.columns[key]
    half = column.half + SINGLE_PRECISION * np.abs(column.values)
    if key == "dx" and "lx'" not in identity.terms and _are_differences(table):
        half = np.maximum(half, 2 * table.columns["lx"].half)
    own = Rounded(column.middle, half)
    return own.following if is_next else own


def _is_cut_off(misses: Floats, rounding: Floats) -> bool:
    """A table that cuts its digits off, instead of rounding them, misses by up to twice as much."""
    is_near_miss = (rounding < misses) & (misses <= 2 * rounding)
    return bool(is_near_miss.sum() > _few_of(len(misses), CUT_OFF_ROWS))


def _few_of(rows: int, share: float) -> float:
    return max(share * rows, FEW_ROWS)


def _are_differences(table: Published) -> bool:
    """Whether dx was taken from lx after that was rounded, and so has the rounding of both ends."""
    if "lx" not in table.columns:
        return False
    lx = table.columns["lx"].values
    dx = table.columns["dx"]
    return bool((np.abs(np.diff(lx) + dx.values[:-1]) < dx.half[:-1] / 2).mean() > NEARLY_ALL)


def _dying(table: Published) -> Floats:
    """The share of each row."""
    if "lx" in table.columns:
        lx = table.columns["lx"].values
        return 1 - following(lx) / lx
    return table.columns["qx"].values if "qx" in table.columns else np.zeros(len(table.ages))


def _kept_around(holds: Mask, applies: Mask, table: Published) -> Mask:
    """Children and the very old often have a rule of their own."""
    is_ordinary = (table.ages.x >= CHILDHOOD) & ~(_dying(table) > MOST_DIE)
    is_ordinary[-1] = False
    is_tested = applies & is_ordinary
    if (holds & is_tested).sum() < NEARLY_ALL * is_tested.sum() - 1:
        return np.zeros_like(holds)
    padded = np.pad(holds, 2)
    holds_before = padded[:-4] | padded[1:-3]
    holds_after = padded[3:-1] | padded[4:]
    return np.asarray(holds_before & holds_after & is_ordinary)
