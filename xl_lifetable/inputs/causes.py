"""Deaths by cause, as each cause's share at each age."""

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.checks.deaths import check_pairing
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.survivors import check_deaths, counts_for
from xl_lifetable.inputs.totals import find_total
from xl_lifetable.inputs.words import LABELS, plain
from xl_lifetable.xlsx.values import is_blank

Causes = dict[str, Floats]
REST = "all other causes"
_ROUNDING = 0.005  # The share by which a total may differ from the sum of its causes.
FEWEST_AGES = 10


def paired_shares(
    data: ByAge, first: Survivors, second: Survivors
) -> tuple[list[str], Floats, Floats]:
    """The causes' names, and their shares in each table, with a row for each cause."""
    ours, theirs = _read(data, "deaths1", first), _read(data, "deaths2", second)
    named = [any(data.rows.headings[name]) for name in ("deaths1", "deaths2")]
    if all(named):
        by_name = {plain(name): deaths for name, deaths in theirs.items()}
        if odd := set(map(plain, ours)) ^ by_name.keys():
            raise LifeTableError(
                f"Only one of deaths1 and deaths2 has {listing(sorted(odd))}. Give both the same "
                "causes, under the same names."
            )
        theirs = {name: by_name[plain(name)] for name in ours}
    elif len(ours) != len(theirs):
        raise LifeTableError(
            f"deaths1 has {len(ours)} causes and deaths2 {len(theirs)}. Give both the same."
        )
    names = list(ours if named[0] else theirs)
    if clash := [name for name in names if name.lower() == "age"]:
        raise LifeTableError(f"'{clash[0]}' is among the causes. Select only the deaths.")
    deaths1, deaths2 = (np.array(list(causes.values())) for causes in (ours, theirs))
    if len(first) == len(second):
        totals = deaths1.sum(axis=0), deaths2.sum(axis=0)
        data.rows.notes.extend(check_pairing(totals, (first.mx, second.mx)))
    return names, _shares(deaths1, deaths2, first, data), _shares(deaths2, deaths1, second, data)


def _read(data: ByAge, name: str, table: Survivors) -> Causes:
    causes: Causes = {}
    for column, heading in enumerate(data.rows.headings[name]):
        if all(map(is_blank, data.rows.ranges[name][column])):
            continue
        if heading and plain(heading) in map(plain, causes):
            raise LifeTableError(f"{name} has the cause '{heading}' twice. Give each once.")
        causes[heading or f"cause {column + 1}"] = counts_for(table, data, name, column)
    if not np.any(list(causes.values())):
        raise LifeTableError(f"{name} has no deaths. Give a column for each cause.")
    if np.array_equal(next(iter(causes.values()))[:-1], table.ages.x[:-1]) and len(table) > 2:
        raise LifeTableError(f"The first column of {name} holds the ages. Select only the deaths.")
    causes = _without_total(causes, name, data)
    everything = np.sum(list(causes.values()), axis=0)
    check_deaths(table, data, f"The sum of {name}", everything, f"counted{name[-1]}")
    return causes


def _without_total(causes: Causes, name: str, data: ByAge) -> Causes:
    """The causes without their total. Any remaining deaths become one more cause."""
    names = list(causes)
    deaths = np.array(list(causes.values()))
    if (total := find_total(names, deaths, _ROUNDING)) is None:
        _warn_of_a_hidden_total(names, deaths, name, data)
        return causes
    cause = names[total.row]
    own = deaths[total.row]
    others = {key: causes[key] for key in names if key != cause}
    rest = 2 * own - deaths.sum(axis=0)
    if (rest < -_ROUNDING * own - 1).any():
        raise LifeTableError(
            f"In {name}, the causes add up to more than '{cause}'. Remove subtotals, so that "
            "each death is counted once."
        )
    if total.is_exact:
        data.rows.notes.append(Note(f"In {name}, '{cause}' is the total, and is left out."))
        return others
    data.rows.notes.append(
        Note(f"In {name}, what the causes leave of '{cause}' is shown as {REST}.")
    )
    return others | {REST: np.maximum(rest, 0)}


def _warn_of_a_hidden_total(names: list[str], deaths: Floats, name: str, data: ByAge) -> None:
    """No one cause outweighs all the others at every age, as a total of some of them does."""
    has_deaths = deaths.sum(axis=0) > 0
    is_largest = (deaths[0] >= deaths[1:].sum(axis=0)).all() and has_deaths.sum() >= FEWEST_AGES
    if is_largest and len(names) > 2 and "other_sex" not in LABELS.take(names[0])[0]:
        data.rows.notes.append(
            warning(
                f"In {name}, '{names[0]}' is at least the sum of the other causes at every age. If "
                "it is their total, head it Total."
            )
        )


def _shares(deaths: Floats, other: Floats, table: Survivors, data: ByAge) -> Floats:
    """Each cause's share at each age, also where a smoothed table has uncounted deaths."""
    empty = ~deaths.any(axis=0)
    if (borrowed := empty & (table.dx > 0)).any():
        data.rows.notes.append(
            Note(
                f"No deaths by cause at {table.ages.named(borrowed)}: the other table's shares are "
                "used, or else the nearest age's."
            )
        )
    deaths = np.where(empty, other, deaths)
    rows = np.flatnonzero(deaths.any(axis=0))
    nearest = rows[np.abs(np.arange(len(table))[:, None] - rows).argmin(axis=1)]
    return np.asarray(deaths[:, nearest] / deaths[:, nearest].sum(axis=0))
