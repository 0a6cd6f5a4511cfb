"""Shares by age beside a table: of people who are healthy, and of deaths from one cause."""

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.counts import OLD_AGE
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.survivors import check_deaths, counts_for

LARGEST_RISE = 0.05
LOWEST_PEAK = 0.1  # of the healthy share, at the age at which it is highest


def read_healthy_share(table: Survivors, data: ByAge) -> Floats:
    share = data.numbers("healthy", blanks_from=len(table))[: len(table)]
    if 1 < share.max() <= 100 and np.median(share) > 1 and not ((share > 0) & (share <= 1)).any():
        data.rows.notes.append(Note("healthy is read as percentages."))
        share = share / 100
    if (above := share > 1).any():
        raise LifeTableError(
            f"healthy is above 1 at {table.ages.named(above)}. Give shares from 0 to 1 in every "
            "row, or percentages in every row."
        )
    if 0 < share.max() < LOWEST_PEAK:
        data.rows.notes.append(
            warning(
                f"healthy is at most {share.max():.2g} at any age. Check that it was not divided "
                "by 100 twice."
            )
        )
    # Nobody goes from mostly healthy to none at all in one step.
    beside = np.maximum(np.append(share[1:], 0), np.append(0, share[:-1]))
    if ((share == 0) & (beside > np.where(table.ages.x < OLD_AGE, 0.3, 0.5))).any():
        data.rows.notes.append(
            warning(
                f"healthy is 0 at {table.ages.named(share == 0)}. If the survey left those ages "
                "out, give a share for them, or start the table at the survey's first age."
            )
        )
    if (dips := _dips(share)).any():
        data.rows.notes.append(
            warning(
                f"healthy at {table.ages.named(dips)} is far below both sides. Check its digits."
            )
        )
    is_older = table.ages.x > table.ages.x[0] + table.ex[0] * 2 / 3
    if is_older.any() and table.nLx[is_older].any():
        younger, older = (
            np.average(share[r], weights=table.nLx[r] * (share[r] > 0) + 1e-12)
            for r in (~is_older, is_older)
        )
        if older > younger + LARGEST_RISE:
            raise LifeTableError(
                f"healthy rises with age, from {younger:.2f} to {older:.2f}, so it looks like the "
                "unhealthy share. Give 1 minus that share. The years lived in poor health are "
                "then in the column ule."
            )
    return share


def _dips(share: Floats) -> Mask:
    """The rows of a band that has under a third of the share of the bands around it."""
    starts = np.flatnonzero(np.diff(share, prepend=np.nan) != 0)
    bands = (
        np.pad(share[starts], 1, mode="reflect") if len(starts) > 2 else np.zeros(len(starts) + 2)
    )
    is_low = (bands[1:-1] > 0) & (3 * bands[1:-1] < np.minimum(bands[:-2], bands[2:]))
    is_low[-1] &= 6 * bands[-2] < bands[-3]  # Health does fall fast among the oldest.
    return np.repeat(is_low, np.diff(starts, append=len(share)))


def read_survey_size(table: Survivors, data: ByAge, healthy: Floats) -> Floats:
    """The number surveyed in each row. A certain share, such as 1 for infants, needs none."""
    size = np.nan_to_num(data.numbers("survey_size", blanks_from=0)[: len(table)])
    if (lacking := (size < 1) & (healthy > 0) & (healthy < 1)).any():
        raise LifeTableError(
            f"survey_size is blank or below 1 at {table.ages.named(lacking)}. Give the number "
            "surveyed in each age band, on every row of that band."
        )
    return size


def read_deaths(table: Survivors, data: ByAge) -> Floats:
    deaths = counts_for(table, data, "deaths")
    check_deaths(table, data, "deaths", deaths, "counted")
    return deaths


def read_cause_share(table: Survivors, data: ByAge) -> Floats:
    deaths = read_deaths(table, data)
    cause = counts_for(table, data, "cause_deaths")
    if (above := cause > deaths * (1 + 1e-9)).any():
        raise LifeTableError(
            f"cause_deaths is above deaths at {table.ages.named(above)}. Give the deaths from all "
            "causes first, then those from the one cause, in the same rows."
        )
    if 0 < cause.max() < 1 and deaths.max() > 1:
        raise LifeTableError("cause_deaths looks like shares. Give numbers of deaths.")
    is_whole = (deaths == deaths.round()).all()
    if is_whole and cause.max() <= 100 < deaths.max() / 2 and (cause != cause.round()).any():
        data.rows.notes.append(
            warning("cause_deaths looks like percentages. Give numbers of deaths.")
        )
    elif is_whole and (cause != cause.round()).any() and _fit_better_as_rates(table, deaths, cause):
        data.rows.notes.append(
            warning("cause_deaths looks like rates per 100,000. Give numbers of deaths.")
        )
    if (none := (deaths == 0) & (table.dx > 0)).any():
        data.rows.notes.append(
            Note(f"No deaths at {table.ages.named(none)}, so none is deleted there.")
        )
    return np.minimum(np.nan_to_num(ratio(cause, deaths)), 1)


def _fit_better_as_rates(table: Survivors, deaths: Floats, cause: Floats) -> bool:
    """Whether the cause's deaths look like rates, whose share would change too much with age."""
    telling = (cause > 0) & (table.mx > 0) & (table.ages.x >= 30)
    if telling.sum() < 4:
        return False
    as_rates = cause[telling] / (1e5 * table.mx[telling])
    as_counts = cause[telling] / deaths[telling]
    is_far = np.median(as_rates / as_counts) > 10  # In so large a population, nobody counts tenths.
    is_steadier = np.log(as_rates).std() < np.log(as_counts).std()
    return bool(as_rates.max() <= 1.05 and (is_steadier or is_far))
