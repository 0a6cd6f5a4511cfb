"""One method and its options, calculated forwards and compared with a published table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table
from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Sex
from xl_lifetable.matching.locating.rounded import following
from xl_lifetable.matching.published import Published
from xl_lifetable.methods.method import Method

Settings = dict[str, object]
INNER = slice(2, -1)  # Neither the infants' rules nor the closing reach these rows.
FEW_ROWS = 2  # So many may be slips of the publisher's.
Q_NOISE = 2e-9  # Two programs' q may differ by this much, which shows in an unrounded dx.


@dataclass(frozen=True)
class Basis:
    """Counts that the table may rest on. `flags` says how they were selected from the files."""

    counts: Counts
    sex: Sex
    options: Mapping[str, object] = field(default_factory=dict)  # from the data's own columns
    flags: Mapping[str, str] = field(default_factory=dict)


class Gap(NamedTuple):
    size: float
    age: float


class RowFits(NamedTuple):
    """For each row by itself: whether our q fits it, and whether our ax does."""

    q: Mask
    ax: Mask


@dataclass(frozen=True)
class Agreement:
    """How one column compares. A cell that we do not have at all differs by infinity."""

    column: str
    ages: Floats
    ours: Floats
    theirs: Floats
    decimals: int
    is_equal: Mask

    @property
    def equal(self) -> int:
        return int(self.is_equal.sum())

    @property
    def compared(self) -> int:
        return len(self.ages)

    @property
    def largest(self) -> Gap:
        """The largest difference beyond rounding."""
        differences = np.nan_to_num(np.abs(self.ours - self.theirs), nan=np.inf)
        gaps = np.where(self.is_equal, 0, differences)
        if not gaps.any():
            return Gap(0.0, np.nan)
        return Gap(float(gaps.max()), float(self.ages[gaps.argmax()]))

    @property
    def longest_run(self) -> list[int]:
        """The ages of the longest stretch of equal cells."""
        runs = groupby(zip(self.ages.tolist(), self.is_equal, strict=True), lambda cell: cell[1])
        stretches = ([int(age) for age, _ in run] for is_equal, run in runs if is_equal)
        return max(stretches, key=len, default=[])


@dataclass(frozen=True)
class Trial:
    """`table` is ours, on the published rows."""

    published: Published
    basis: Basis
    method: Method
    options: Settings
    table: Columns

    @classmethod
    def of(cls, published: Published, basis: Basis, method: Method, options: Settings) -> "Trial":
        chosen = method.with_data(options.items(), basis.options, [])
        counts = basis.counts if method.needs_both_sexes else replace(basis.counts, sexes=())
        with np.errstate(all="ignore"):
            table = one_table(method.calculate(counts.stacked(), basis.sex, chosen, [[]]))
            table = abridged_table(table) if chosen.abridged else table
        rows = np.searchsorted(table["age"], published.ages.x).clip(max=len(table["age"]) - 1)
        is_there = table["age"][rows] == published.ages.x
        aligned = {key: np.where(is_there, column[rows], np.nan) for key, column in table.items()}
        return cls(published, basis, method, options, aligned)

    def column(self, key: str) -> Floats:
        """Without counts beside it, a published rate may be the table's own or the observed one."""
        if key == "mx" and self.prints_observed_rates:
            key = "mx_observed"
        elif key == "mx_observed" and key not in self.table:
            key = "mx"
        return self.table.get(key, self.table["age"] * np.nan)

    @cached_property
    def prints_observed_rates(self) -> bool:
        if "mx" not in self.published.columns or not {"mx", "mx_observed"} <= self.table.keys():
            return False
        theirs = self.published.columns["mx"]
        own, observed = (np.abs(self.table[key] - theirs.values) for key in ("mx", "mx_observed"))
        return bool((observed <= theirs.margin).sum() > (own <= theirs.margin).sum())

    @cached_property
    def agreements(self) -> list[Agreement]:
        """Halves round up, so the margin includes its lower end and not its upper."""
        found = []
        for key, theirs in self.published.results.items():
            shown = ~np.isnan(theirs.values)
            margin = theirs.margin
            shown[self.published.unread_rows(key)] = True  # It cannot agree.
            ours = np.where(theirs.values == 0, np.nan_to_num(self.column(key)), self.column(key))
            excess = ours - theirs.middle + 1e-6 * margin
            is_equal = (-margin <= excess) & (excess < margin)
            decimals = round(float(-np.log10(2 * np.median(theirs.half))))
            cells = self.published.ages.x[shown], ours[shown], theirs.values[shown]
            found.append(Agreement(key, *cells, decimals, is_equal[shown]))
        return found

    @cached_property
    def misses(self) -> int:
        return sum(one.compared - one.equal for one in self.agreements)

    @cached_property
    def rows_agree(self) -> RowFits:
        """Each cell is worked out from their other cells, so a misfit spoils no other row."""
        size = len(self.published.ages)
        theirs = self.published.columns
        blank = np.full(size, np.nan)

        def cell(key: str) -> tuple[Floats, Floats]:
            return (theirs[key].values, theirs[key].margin) if key in theirs else (blank, blank)

        def fits(key: str, ours: Floats, doubt: Floats | float = 0) -> Mask:
            values, margin = cell(key)
            is_untested = np.isnan(values + doubt) | (cell("lx")[0] == 0)
            return np.asarray(is_untested | (np.abs(ours - values) <= 1.001 * (margin + doubt)))

        lx, half_lx = cell("lx")
        ex, half_ex = cell("ex")
        Tx, half_Tx = cell("Tx")
        qx = self.table["qx"]
        lived = ratio(self.table["nLx"], self.table["lx"])
        survivors = np.append(np.nan, (lx * (1 - qx))[:-1])
        lx_fits = fits("lx", survivors, np.append(np.nan, half_lx[:-1]))
        q_fits = fits("qx", qx) & fits("px", 1 - qx)
        q_fits &= fits("dx", lx * qx, half_lx * qx + Q_NOISE * lx)
        q_fits &= np.append(lx_fits[1:], True)  # A row's q shows in the next row's lx.
        q_fits &= fits("mx_observed", self.column("mx_observed"))
        a_fits = fits("ax", self.table["ax"]) & fits("mx", self.column("mx"))
        a_fits &= fits("nLx", lx * lived, half_lx * lived)
        a_fits &= fits("Tx", following(Tx) + lx * lived, following(half_Tx) + half_lx * lived)
        a_fits &= fits("ex", lived + (1 - qx) * following(ex), following(half_ex))
        our_ex = self.table["ex"]
        a_fits[-1] &= (fits("ex", our_ex) & fits("Tx", lx * our_ex, half_lx * our_ex))[-1]
        if not theirs.keys() & {"qx", "px", "lx"}:
            q_fits &= a_fits
        return RowFits(q_fits, a_fits)

    def score(self, rows: slice = slice(None)) -> int:
        return int(sum(fits[rows].sum() for fits in self.rows_agree))

    def is_explained(self, allowed: int = FEW_ROWS) -> bool:
        q_fits, a_fits = self.rows_agree
        return bool((~(q_fits & a_fits))[INNER].sum() <= allowed)
