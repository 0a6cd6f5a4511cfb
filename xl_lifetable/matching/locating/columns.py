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


@dataclass
class Candidate:
    """`roles` has the column and the scale of each key."""

    frame: Frame
    roles: dict[str, tuple[int, float]] = field(default_factory=dict)

    @property
    def merit(self) -> tuple[int, int, bool, int]:
        """Of two columns of ages on its rows, the better explains more, or stands nearer on the
        left."""
        distance = self.roles["lx"][0] - self.frame.age_column
        return len(self.roles), len(self.frame.rows), distance > 0, -abs(distance)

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
            for column in np.flatnonzero(is_free & (failures <= max(len(misses) / 10, 2))).tolist():
                heading = heading_of(self.frame, column)
                own_margins = margins[:, min(column, margins.shape[1] - 1)]
                mean_miss = np.nanmean(np.minimum(np.abs(misses[:, column]), own_margins))
                ranked.append(
                    Rank(
                        failures[column],
                        is_headed_otherwise=heading not in (key, None),
                        lacks_heading=heading != key,
                        order_of_misses=np.round(
                            np.log10(np.nan_to_num(mean_miss, nan=np.inf) + 1e-9)
                        ),
                        distance=abs(column - self.roles["lx"][0]),
                        column=column,
                        scale=scale,
                    )
                )
        if ranked:
            best = min(ranked)
            self.roles[key] = best.column, best.scale
        return bool(ranked)


def heading_of(frame: Frame, column: int) -> str | None:
    return next(
        filter(None, (take_table_column(text)[0] for text in frame.texts_above(column)[:3])), None
    )


def name_columns(frame: Frame, survivors: int) -> Candidate | None:
    """None if no other column bears the survivors out."""
    table = Candidate(frame, {"lx": (survivors, 1)})
    with np.errstate(all="ignore"):
        _deaths_and_probabilities(table)
        _person_years(table)
        _expectancy(table)
        _rates(table)
    return table if table.roles.keys() - {"lx", "ax"} else None


def _deaths_and_probabilities(table: Candidate) -> None:
    lx = table["lx"]
    table.take("dx", lambda dx: dx - lx.fall)
    table.take("qx", lambda qx: qx * lx - lx.fall, SCALES)
    table.take("px", lambda px: lx - px * lx - lx.fall, SCALES)


def _lived(table: Candidate) -> tuple[Floats, Floats]:
    """nLx lies within this much of this: between n times the survivors at the row's two ends."""
    (lx, h) = table.of("lx")
    n = table.n
    return n * (lx + following(lx)) / 2, n * ((lx - following(lx)) / 2 + h)


def _is_central(table: Candidate, nLx: Floats) -> Mask:
    """The dying live about half of their row. A column that equals lx does not."""
    middle, reach = _lived(table)
    return np.asarray(
        np.abs(np.nansum((nLx - middle)[2:-1], axis=0)) < 0.6 * np.nansum(reach[2:-1])
    )


def _person_years(table: Candidate) -> None:
    (middle, reach) = _lived(table)
    values = table.frame.values
    lived = Rounded(middle, reach)
    table.take("nLx", lambda nLx: nLx - lived, allowed=_is_central(table, values))
    differences = values - following(values)
    table.take(
        "Tx",
        lambda Tx: _years_between(Tx) - lived,
        allowed=_is_central(table, differences),
    )
    if "Tx" not in table.roles and len(table.roles) > 1:
        _wrong_totals(table)


def _wrong_totals(table: Candidate) -> None:
    """A Tx that was built on a slip still gives the ex beside it."""
    lx = table["lx"]
    frame = table.frame
    for column in np.flatnonzero(frame.values[0] > lx.values[0] / 2).tolist():
        if column in table.taken:
            continue
        table.roles["Tx"] = column, 1

        is_life_span = (
            (frame.values[0] > 0.5) & (frame.values[0] < 1000) & (np.ptp(frame.values, axis=0) > 0)
        )
        if table.take("ex", partial(_is_ratio, table["Tx"], lx), allowed=is_life_span):
            if "nLx" not in table.roles:
                table.take("nLx", lambda nLx: _years_between(table["Tx"]) - nLx)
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
    middle, reach = (np.nan_to_num(m) for m in _lived(table))
    lived, doubt = (tail_sums(m.T).T for m in (middle, reach))

    def test(ex: Rounded) -> Rounded:
        beyond = Rounded(np.nan_to_num(ex.values[-1] * lx[-1]), ex.half[-1] * lx[-1])
        # The rows' errors partly cancel, so a third of their sum is enough.
        up_to_the_last = Rounded(lived, doubt / 3 + ex.half * lx)
        return ex * table["lx"] - up_to_the_last - beyond

    table.take("ex", test)


def is_the_tables_own_rate(table: Candidate) -> bool:
    """Whether mx is d / L, as far as the table shows."""
    if "nLx" not in table.roles:
        return False
    lx, h = table.of("lx")
    gap = table["mx"] * table["nLx"] - Rounded(lx - following(lx), 2 * h)
    return bool((np.abs(gap.values) > gap.half)[1:-1].sum() <= max(len(lx) / 10, 2))


def _rates(table: Candidate) -> None:
    """A rate lies between q/n and q/(n p), whatever ax is."""
    (lx, h) = table.of("lx")
    n = table.n
    dx, hd = lx - following(lx), h + following(h)
    if "qx" in table.roles and np.nanmedian(table.of("qx")[1] * lx - hd) < 0:
        dx, hd = table.of("qx")[0] * lx, table.of("qx")[1] * lx
    middle, reach = _lived(table)
    is_old = (dx > 0.03 * lx)[:, 0] & (dx > 5 * hd)[:, 0]
    is_old[-1] = False
    for scale in SCALES:
        share_lived = ratio(dx, table.frame.values / scale * n * lx)[is_old]
        is_no_qx = (
            np.nansum(1 - share_lived, axis=0) > 0.15 * (dx / lx)[is_old].sum()
            if is_old.any()
            else True
        )
        if table.take(
            "mx", lambda mx: mx * Rounded(middle, reach) - Rounded(dx, hd), [scale], is_no_qx
        ):
            break
    if "nLx" in table.roles:
        nLx, half_nLx = table.of("nLx")
        lived_by_dying = Rounded(nLx - n * following(lx), half_nLx + n * h)
        is_years = (table.frame.values[:-1] < n[:-1]).mean(axis=0) > 0.8
        table.take("ax", lambda ax: ax * Rounded(dx, hd) - lived_by_dying, allowed=is_years)
    else:
        is_middle = np.abs(np.nanmedian(np.nan_to_num(table.frame.values) / n, axis=0) - 0.5) < 0.08
        named = [
            heading_of(table.frame, column) == "ax" if ok else False
            for column, ok in enumerate(is_middle)
        ]
        table.take("ax", lambda ax: ax - Rounded(n / 2, n / 2), allowed=np.array(named))


def name_by_heading(tables: Sequence[Candidate]) -> None:
    """A column that is wrong from top to bottom keeps no identity, and must still be audited.

    It needs its heading, about the right size, and to stand among its table's other columns.
    """
    taken = set().union(*(table.taken for table in tables))
    for table in tables:
        frame = table.frame
        (lx, _) = table.of("lx")
        n = table.n
        dx = lx - following(lx)
        nLx = _lived(table)[0]
        Tx = tail_sums(np.nan_to_num(nLx).T).T
        usual = {
            "dx": dx,
            "qx": ratio(dx, lx),
            "px": 1 - ratio(dx, lx),
            "mx": ratio(dx, nLx),
            "nLx": nLx,
            "Tx": Tx,
            "ex": ratio(Tx, lx),
        }
        if "nLx" in table.roles and not _is_central(table, table.of("nLx")[0]):
            usual["ax"] = n / 2
        columns = [column for column, _ in table.roles.values()]
        if (taken - table.taken) & set(range(min(columns), max(columns))):
            continue  # Among another table's columns, a heading does not say whose it is.
        for column in range(max(min(columns) - 3, 0), min(max(columns) + 4, frame.values.shape[1])):
            key = heading_of(frame, column)
            if column in taken or key not in usual or table.roles.keys() & {key, f"{key}_observed"}:
                continue
            factors = ratio(frame.values[1:-1, column], usual[key][1:-1, 0])
            factor = np.median(factors[factors > 0]) if (factors > 0).mean() > 0.5 else np.nan
            if 1 / (60 if key in ("nLx", "Tx", "ex") else 6) < factor < 6:
                table.roles[key] = column, 1
                taken.add(column)
