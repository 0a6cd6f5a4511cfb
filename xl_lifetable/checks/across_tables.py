"""A year against the others that are pooled with it, and a table against the rest of its batch."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from xl_lifetable.checks.pattern import Z_LIMIT, poisson_z
from xl_lifetable.core.ages import AgeGroups, age_label
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.counts import CENTENARIAN
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning

POPULATION_FACTOR = 1.5  # by which a total may differ from that of the tables beside it
DEATHS_FACTOR = 1.4
ONE_AGE_FACTOR = 3
MISSING_DEATHS = 24  # So many expected, and none seen, is no chance.
FEW_LACKING = 3
USUAL_OPEN_AGE = 85


def check_years(
    ages: AgeGroups | None, deaths: Floats, population: Floats, names: Sequence[str]
) -> list[list[Note]]:
    """The warnings for each pool of a stack. The axes are pools, years and ages."""
    notes: list[list[Note]] = [[] for _ in deaths]
    for year, name in enumerate(names if len(names) > 1 else ()):
        others = np.arange(len(names)) != year
        own = deaths[:, year]
        people = population[:, year]
        # Medians, so that one bad year does not cast doubt on the rest.
        usual_people = np.median(population if len(names) > 2 else population[:, others], axis=1)
        peers = deaths if len(names) > 2 else deaths[:, others]
        usual = np.median(peers, axis=1)
        usual_total = np.median(peers.sum(axis=2), axis=1)
        odd_people = _apart(people.sum(axis=1), usual_people.sum(axis=1), POPULATION_FACTOR)
        odd_deaths = _apart(own.sum(axis=1), usual_total, DEATHS_FACTOR)
        odd = _apart(own, usual, ONE_AGE_FACTOR)
        odd |= _in_empty_run(own, deaths[:, others].mean(axis=1))
        odd |= _apart(people, usual_people, ONE_AGE_FACTOR) & (usual_people > 100)
        for pool in np.flatnonzero(odd_people | odd_deaths | odd.any(axis=1)).tolist():
            if odd_people[pool]:
                fault = (
                    f"has {people[pool].sum():,.0f} people, against {usual_people[pool].sum():,.0f}"
                )
            elif odd_deaths[pool]:
                fault = f"has {own[pool].sum():,.0f} deaths, against {usual_total[pool]:,.0f}"
            else:
                where = ages.named(odd[pool]) if ages else f"row {odd[pool].argmax() + 1}"
                fault = f"differs widely at {where}"
            notes[pool].append(
                warning(
                    f"Among the years pooled, {name} is unlike the others: it {fault}. Check that "
                    "it is complete, and in the same units."
                )
            )
    return notes


def check_ages(tables: Counter[AgeGroups]) -> dict[AgeGroups, Note]:
    """For the tables with each set of ages: a warning if at least as many others have more."""
    warnings = {}
    commonest = tables.most_common(5)
    for ages, count in tables.items():
        for other, times in commonest:
            if times >= count and len(other) > len(ages) and (lacking := _lacking(ages, other)):
                last = ages.starts[-1]
                only_ends_sooner = ages.starts == other.starts[: len(ages)] and not ages.is_closed
                warnings[ages] = (
                    Note(f"This table ends at age {last}, but the other tables have older ages.")
                    if only_ends_sooner and last >= USUAL_OPEN_AGE
                    else warning(
                        f"This table lacks age {listing(lacking)}, which the other tables have. "
                        "Check for a missing row, or one whose name is mistyped."
                    )
                )
                break
    return warnings


def check_sexes(places: Sequence[int], sexes: Sequence[str]) -> dict[int, Note]:
    """For each table whose period and area lack a sex that most of the others have."""
    present: dict[int, set[str]] = defaultdict(set)
    for place, sex in zip(places, sexes, strict=True):
        present[place].add(sex)
    usual = {sex for sex, count in Counter(sexes).items() if 2 * count >= len(present)}
    return {
        table: warning(
            f"This period and area has no table for the sex {listing(sorted(map(str, lacking)))}, "
            "which the others have. Check for missing rows."
        )
        for table, place in enumerate(places)
        if (lacking := usual - present[place])
    }


def _lacking(ages: AgeGroups, other: AgeGroups) -> list[str]:
    """The other's groups that seem to be lost, as opposed to merged on purpose."""
    if not set(ages.starts) <= set(other.starts):
        return []
    first = ages.starts[0]
    last = ages.starts[-1]
    absent = [row for row, age in enumerate(other.starts) if age not in ages.starts]
    inner = [row for row in absent if first < other.starts[row] < last]
    if len(inner) > FEW_LACKING:
        return []
    # A label says that the top is merged, and exports leave out the ages that nobody reaches.
    top_is_whole = ages.end == math.inf or last >= CENTENARIAN - (10 if ages.is_single else 5)
    ends = (*other.starts[1:], math.inf)
    return [
        age_label(other.starts[row], ends[row])
        for row in absent
        if other.starts[row] < last or not top_is_whole
    ]


def _apart(count: Floats, usual: Floats, factor: float) -> Mask:
    noise = Z_LIMIT * math.sqrt(2)  # Both are counts.
    return (poisson_z(count, usual * factor) > noise) | (poisson_z(usual, count * factor) > noise)


def _in_empty_run(deaths: Floats, expected: Floats) -> Mask:
    """Ages without deaths, one after another, where the other years have many."""
    total = np.cumsum(expected * (deaths == 0), axis=1)
    since_last_death = total - np.maximum.accumulate(total * (deaths > 0), axis=1)
    return np.asarray(since_last_death > MISSING_DEATHS)
