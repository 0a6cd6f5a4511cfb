"""Which of three ways each table is adopted in: matched, stated, or from its own rates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.analysis.confidence import USUAL_LEVEL
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.jobs.adopt.reading_off import ReadOff, read_off
from xl_lifetable.jobs.match import CountsAtHand, match_tables
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import AdoptRequest
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.auditing.rounding import with_their_rounding
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.bases import misfit
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.steps import Search
from xl_lifetable.matching.search.trials import Basis, Trial
from xl_lifetable.methods.catalogue import find_method

MOST_ROWS = 0.9  # So many of a column's cells must be ours, for it to be that column.


@dataclass(frozen=True)
class Adoption:
    """One table, with its method or else with what was read off it."""

    table: Published
    how: Match | ReadOff
    is_matched: bool = False
    has_slips: bool = False


def adoptions(
    tables: Sequence[Published], request: AdoptRequest, outcome: Outcome
) -> list[Adoption]:
    tables = with_their_rounding(tables)
    faults = [find_faults(table) for table in tables]
    for fault in (fault for found in faults for fault in found):
        outcome.say(warning(f"{fault.text} The template does not repeat this."), name=fault.place)
    counts = CountsAtHand(request, outcome)
    bases = _bases(tables, counts, request)
    if all(bases) and not any(faults) and (matched := _matched(tables, counts, request, outcome)):
        outcome.say("Way: matched. fill takes counts.")
        return matched
    is_stated = bool(request.method or request.options)
    if is_stated:
        method = find_method(request.method)
        method.read_options(request.options.items())
        outcome.say(f"Way: stated, with the method {method.name}. fill takes counts.")
    else:
        outcome.say("Way: own rates. fill takes a column qx or mx; with `method`, it takes counts.")
    found = []
    for table, own, slips in zip(tables, bases, faults, strict=True):
        how = (_stated(table, own, request) if is_stated else None) or read_off(table, slips)
        found.append(_with_other_columns(Adoption(table, how, has_slips=bool(slips))))
    if is_stated and (left := sum(isinstance(one.how, ReadOff) for one in found)):
        outcome.say(f"{left} table(s) keep their issued figures until fill is given their counts.")
    return found


def _bases(
    tables: Sequence[Published], counts: CountsAtHand, request: AdoptRequest
) -> list[list[Basis]]:
    """Counts that name no area belong to the area whose table they fit best."""
    found = []
    failures = []
    for table in tables:
        try:
            found.append(counts.bases_for(table))
        except LifeTableError as error:
            found.append([])
            failures.append(error)
    if request.data and not any(found):
        raise failures[0]
    claims: dict[bytes, list[tuple[float, tuple[str, ...]]]] = {}
    for table, own in zip(tables, found, strict=True):
        for basis in own[:1]:
            distance = misfit(table, basis.counts) if table.ages.is_single else np.inf
            claims.setdefault(basis.counts.deaths.tobytes(), []).append((distance, table.area))

    def owner(basis: Basis) -> tuple[str, ...]:
        _, area = min(claims[basis.counts.deaths.tobytes()])
        return area

    return [
        own if own and owner(own[0]) == table.area else []
        for table, own in zip(tables, found, strict=True)
    ]


def _matched(
    tables: Sequence[Published], counts: CountsAtHand, request: AdoptRequest, outcome: Outcome
) -> list[Adoption]:
    found = []
    with suppress(LifeTableError):
        matches = outcome.tracker("Methods", match_tables(tables, counts, request), len(tables))
        for table, match in zip(tables, matches, strict=True):
            if not match.exact:
                outcome.say(Note(f"{match.verdict} The command match says more."), name=match.name)
                return []
            found.append(_with_other_columns(Adoption(table, match, is_matched=True)))
        return found
    return []


def _stated(table: Published, bases: Sequence[Basis], request: AdoptRequest) -> Match | None:
    """None without counts, or if the method's rows are not the table's."""
    fixed = dict(request.options)
    method = find_method(request.method)
    for basis in bases[:1]:
        search = Search(table, basis, method, fixed)
        trials = list(
            filter(None, map(search.calculate, search.shapes(is_whole=method.is_textbook)))
        )
        if not trials:
            raise search.failure
        trial = min(trials, key=lambda one: np.isnan(one.table["lx"]).sum())
        widths = trial.table["n"][~np.isnan(trial.table["lx"])][:-1]
        if (widths == table.ages.widths[: len(widths)]).all():
            return Match.of(trial, fixed | trial.options)
    return None


def _with_other_columns(adoption: Adoption) -> Adoption:
    """Confidence limits and projection ratios are calculated too, where they prove to be ours."""
    table = adoption.table
    how = adoption.how
    if isinstance(how, ReadOff):
        return replace(adoption, table=_with_columns(table, {"Sx": how.table()["Sx"]}))
    assert how.trial is not None
    options = how.options | {"confidence": USUAL_LEVEL}
    with suppress(LifeTableError):
        trial = Trial.of(table, how.trial.basis, how.trial.method, options)
        wider = _with_columns(table, {key: trial.table[key] for key in ("ex_lower", "ex_upper")})
        if wider.columns.keys() != table.columns.keys():
            return replace(adoption, table=wider, how=replace(how, trial=trial, options=options))
    return adoption


def _with_columns(table: Published, ours: dict[str, Floats]) -> Published:
    found = {}
    for key, values in ours.items():
        for column in table.other_columns():
            doubt = np.minimum(3 * column.margin + 1e-5, np.nanstd(values) / 10)
            if (np.abs(column.values - values) <= doubt).mean() >= MOST_ROWS:
                found[key] = replace(column, values=column.values + values * 0)
    return replace(table, columns=table.columns | found)
