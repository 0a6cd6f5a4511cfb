"""Which column is which: each takes the role whose identity it keeps in nine rows of ten."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Floats, Mask, ratio, tail_sums
from xl_lifetable.matching.locating.age_runs import Frame
from xl_lifetable.matching.locating.rounded import Rounded, following
from xl_lifetable.reading.labels import take_table_column

SCALES = (1, 100, 1000, 10_000, 100_000)
OFF_CENTRE = 0.6  # of the way from the middle of its range to an end. nLx lies nearer the middle.
TELLING_QX = 0.03  # Below it, a rate and a probability differ too little to be told apart.
WIDEST_FACTOR = 6  # by which a wrong column may differ from the right one
WIDEST_FACTOR_OF_YEARS = 60  # A wrong formula for the years lived can lose far more.
NEAR_ITS_TABLE = 3  # columns
SINGLE_PRECISION = 2e-7  # Some offices calculate with seven digits.
# Given every column at once, one side of an identity less the other. The right column gives 0.
Test = Callable[[Rounded], Rounded]


class Rank(NamedTuple):
    """Of the columns that keep an identity, the least takes the role."""

    failures: int
    is_headed_otherwise: bool
    lacks_heading: bool
    order_of_misses: float
    distance: int
    column: int
    scale: float


class Merit(NamedTuple):
    """Of two columns of ages on the same rows, the one with the greater is the table's."""

    roles_explained: int
    rows: int
    is_on_the_left: bool
    nearness: int


@dataclass
class Candidate:
    """`roles` has the column and the scale of each key."""

    frame: Frame
    roles: dict[str, tuple[int, float]] = field(default_factory=dict)

    @property
    def merit(self) -> Merit:
        distance = self.roles["lx"][0] - self.frame.age_column
        return Merit(len(self.roles), len(self.frame.rows), distance > 0, -abs(distance))

    @property
    def columns(self) -> set[int]:
        return {column for column, _ in self.roles.values()}

    @property
    def taken(self) -> set[int]:
        return {self.frame.age_column, *self.columns}

    @property
    def n(self) -> Floats:
        return self.frame.ages.closed_widths[:, None]

    def of(self, key: str) -> tuple[Floats, Floats]:
        """A named column and its half units, per person, each as a matrix of one column."""
        column, scale = self.roles[key]
        values, half = (m[:, column, None] / scale for m in (self.frame.values, self.frame.half))
        return values, half + SINGLE_PRECISION * np.abs(values)

    def __getitem__(self, key: str) -> Rounded:
        return Rounded(*self.of(key))

    def take(
        self, key: str, test: Test, scales: Sequence[float] = (1,), allowed: Mask | bool = True
    ) -> bool:
        """The column that passes best. Its heading breaks a tie, and then its nearness."""
        values = self.frame.values
        ranked = []
        half = self.frame.half + SINGLE_PRECISION * np.abs(values)
        is_free = ~np.isin(np.arange(values.shape[1]), list(self.taken)) & allowed
        is_free &= (np.fmax.reduce(values[:-1]) > np.fmin.reduce(values[:-1])) | (key == "ax")
        for scale in scales:
            gap = test(Rounded(values / scale, half / scale))
            misses = gap.values[1:-1]
            margins = gap.half[1:-1]
            failures = (~(np.abs(misses) <= margins) & ~np.isnan(self.of("lx")[0][2:])).sum(axis=0)
            for column in np.flatnonzero(is_free & (failures <= _few_of(len(misses)))).tolist():
                heading = heading_of(self.frame, column)
                own_margins = margins[:, min(column, margins.shape[1] - 1)]
                mean_miss = np.nanmean(np.minimum(np.abs(misses[:, column]), own_margins))
                order_of_misses = np.log10(np.nan_to_num(mean_miss, nan=np.inf) + 1e-9)
                ranked.append(
                    Rank(
                        failures[column],
                        is_headed_otherwise=heading not in (key, None),
                        lacks_heading=heading != key,
                        order_of_misses=float(np.round(order_of_misses)),
                        distance=abs(column - self.roles["lx"][0]),
                        column=column,
                        scale=scale,
                    )
                )
        if ranked:
            best = min(ranked)
            self.roles[key] = best.column, best.scale
        return bool(ranked)


def _few_of(rows: int) -> float:
    """So many rows may fail an identity."""
    return max(rows / 10, 2)


def heading_of(frame: Frame, column: int) -> str | None:
    keys = (take_table_column(text)[0] for text in frame.texts_above(column)[:3])
    return next(filter(None, keys), None)


def name_columns(frame: Frame, survivors: int) -> Candidate | None:
    """None if no other column bears the survivors out."""
    table = Candidate(frame, {"lx": (survivors, 1)})
    with np.errstate(all="ignore"):
        _deaths_and_probabilities(table)
        _person_years(table)
        _expectancy(table)
        _rates(table)
        _years_of_the_dying(table)
    return table if table.roles.keys() - {"lx", "ax"} else None


def _deaths_and_probabilities(table: Candidate) -> None:
    lx = table["lx"]
    table.take("dx", lambda dx: dx - lx.fall)
    table.take("qx", lambda qx: qx * lx - lx.fall, SCALES)
    table.take("px", lambda px: lx - px * lx - lx.fall, SCALES)


def _lived(table: Candidate) -> Rounded:
    """nLx lies between n times the survivors at the row's two ends."""
    lx = table["lx"]
    middle = (lx.values + lx.following.values) / 2
    return Rounded(table.n * middle, table.n * (lx.fall.values / 2 + lx.half))


def _is_central(table: Candidate, nLx: Floats) -> Mask:
    """The dying live about half of their row. A column that equals lx does not."""
    lived = _lived(table)
    excess = np.nansum((nLx - lived.values)[2:-1], axis=0)
    return np.asarray(np.abs(excess) < OFF_CENTRE * np.nansum(lived.half[2:-1]))


def _person_years(table: Candidate) -> None:
    lived = _lived(table)
    values = table.frame.values
    table.take("nLx", lambda nLx: nLx - lived, allowed=_is_central(table, values))
    differences = values - following(values)
    table.take("Tx", lambda Tx: _years_between(Tx) - lived, allowed=_is_central(table, differences))
    if "Tx" not in table.roles and len(table.roles) > 1:
        _wrong_totals(table)


def _wrong_totals(table: Candidate) -> None:
    """A Tx that was built on a slip still gives the ex beside it."""
    lx = table["lx"]
    values = table.frame.values
    is_life_span = (values[0] > 0.5) & (values[0] < 1000) & (np.ptp(values, axis=0) > 0)
    for column in np.flatnonzero(values[0] > lx.values[0] / 2).tolist():
        if column in table.taken:
            continue
        table.roles["Tx"] = column, 1
        if table.take("ex", partial(_is_ratio, table["Tx"], lx), allowed=is_life_span):
            return
        del table.roles["Tx"]


def _is_ratio(top: Rounded, bottom: Rounded, column: Rounded) -> Rounded:
    return column * bottom - top


def _years_between(Tx: Rounded) -> Rounded:
    """nLx. Both rows are taken to be rounded alike."""
    return Rounded(Tx.fall.values, 2 * Tx.half)


def _expectancy(table: Candidate) -> None:
    lx = table["lx"].values
    if "Tx" in table.roles:
        if "ex" not in table.roles:
            table.take("ex", partial(_is_ratio, table["Tx"], table["lx"]))
        if "nLx" not in table.roles:
            table.take("nLx", lambda nLx: _years_between(table["Tx"]) - nLx)
        return
    # Without Tx, ex is the years lived up to the last row, and then those that its own ex gives.
    in_each_row = _lived(table)
    lived = _from_each_age(in_each_row.values)
    doubt = _from_each_age(in_each_row.half)

    def test(ex: Rounded) -> Rounded:
        beyond = Rounded(np.nan_to_num(ex.values[-1] * lx[-1]), ex.half[-1] * lx[-1])
        # The rows' errors partly cancel, so a third of their sum is enough.
        up_to_the_last = Rounded(lived, doubt / 3 + ex.half * lx)
        return ex * table["lx"] - up_to_the_last - beyond

    table.take("ex", test)


def _from_each_age(values: Floats) -> Floats:
    return tail_sums(np.nan_to_num(values).T).T


def is_the_tables_own_rate(table: Candidate) -> bool:
    """Whether mx is d / L, as far as the table shows."""
    if "nLx" not in table.roles:
        return False
    lx, h = table.of("lx")
    gap = table["mx"] * table["nLx"] - Rounded(lx - following(lx), 2 * h)
    return bool((np.abs(gap.values) > gap.half)[1:-1].sum() <= _few_of(len(lx)))


def _deaths(table: Candidate) -> Rounded:
    """dx, from the survivors or from qx, whichever gives it more sharply."""
    lx = table["lx"]
    if "qx" not in table.roles:
        return lx.fall
    by_qx = Rounded(table["qx"].values * lx.values, table["qx"].half * lx.values)
    return by_qx if np.nanmedian(by_qx.half - lx.fall.half) < 0 else lx.fall


def _rates(table: Candidate) -> None:
    """A rate lies between q/n and q/(n p), whatever ax is."""
    dx = _deaths(table)
    lived = _lived(table)
    for scale in SCALES:
        is_no_qx = _is_above_qx(table, dx, table.frame.values / scale)
        if table.take("mx", lambda mx: mx * lived - dx, [scale], is_no_qx):
            break


def _is_above_qx(table: Candidate, dx: Rounded, rates: Floats) -> Mask | bool:
    """In old age, a rate exceeds q/n by about half of q. A second column of q does not."""
    lx = table["lx"].values
    qx = dx.values / lx
    is_telling = ((qx > TELLING_QX) & (dx.values > 5 * dx.half))[:, 0]
    is_telling[-1] = False
    if not is_telling.any():
        return True
    share_lived = ratio(qx, rates * table.n)[is_telling]
    return np.asarray(np.nansum(1 - share_lived, axis=0) > 0.15 * qx[is_telling].sum())


def _years_of_the_dying(table: Candidate) -> None:
    """ax. Without nLx, no identity shows it, so it needs its heading."""
    n = table.n
    values = table.frame.values
    if "nLx" in table.roles:
        lx = table["lx"]
        dx = _deaths(table)
        lived_by_dying = table["nLx"] - Rounded(n * lx.following.values, n * lx.half)
        is_years = (values[:-1] < n[:-1]).mean(axis=0) > 0.8
        table.take("ax", lambda ax: ax * dx - lived_by_dying, allowed=is_years)
    else:
        is_middle = np.abs(np.nanmedian(np.nan_to_num(values) / n, axis=0) - 0.5) < 0.08
        is_named = [
            is_near and heading_of(table.frame, column) == "ax"
            for column, is_near in enumerate(is_middle)
        ]
        table.take("ax", lambda ax: ax - Rounded(n / 2, n / 2), allowed=np.array(is_named))


def name_by_heading(tables: Sequence[Candidate]) -> None:
    """A column that is wrong from top to bottom keeps no identity, and must still be audited.

    It needs its heading, about the right size, and to stand among its table's other columns.
    """
    taken = set().union(*(table.taken for table in tables))
    for table in tables:
        frame = table.frame
        first, last = min(table.columns), max(table.columns)
        if (taken - table.taken) & set(range(first, last)):
            continue  # Among another table's columns, a heading does not say whose it is.
        usual = _usual_columns(table)
        end = min(last + NEAR_ITS_TABLE + 1, frame.values.shape[1])
        for column in range(max(first - NEAR_ITS_TABLE, 0), end):
            key = heading_of(frame, column)
            if column in taken or key not in usual or table.roles.keys() & {key, f"{key}_observed"}:
                continue
            if _is_about_its_size(key, frame.values[1:-1, column], usual[key][1:-1, 0]):
                table.roles[key] = column, 1
                taken.add(column)


def _usual_columns(table: Candidate) -> dict[str, Floats]:
    """As the survivors alone would give them."""
    lx = table["lx"].values
    dx = lx - following(lx)
    nLx = _lived(table).values
    Tx = _from_each_age(nLx)
    qx = ratio(dx, lx)
    usual = {"dx": dx, "qx": qx, "px": 1 - qx, "nLx": nLx, "Tx": Tx}
    usual |= {"mx": ratio(dx, nLx), "ex": ratio(Tx, lx)}
    if "nLx" in table.roles and not _is_central(table, table["nLx"].values):
        usual["ax"] = table.n / 2
    return usual


def _is_about_its_size(key: str, values: Floats, usual: Floats) -> bool:
    factors = ratio(values, usual)
    if (factors > 0).mean() <= 0.5:
        return False
    widest = WIDEST_FACTOR_OF_YEARS if key in ("nLx", "Tx", "ex") else WIDEST_FACTOR
    return bool(1 / widest < np.median(factors[factors > 0]) < WIDEST_FACTOR)
