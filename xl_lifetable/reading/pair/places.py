"""Putting the sexes and areas of deaths and population on the same footing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS
from xl_lifetable.inputs.totals import find_total
from xl_lifetable.inputs.words import SEXES, is_total, plain
from xl_lifetable.reading.dataset import Dataset, Key, Series
from xl_lifetable.reading.labels import roles_in

Area = tuple[str, ...]
ByTime = dict[tuple[str, str], Series]  # by year and day
Part = dict[str, ByTime]  # one sex and area's series, by measure
_ByPlace = dict[tuple[str, Area], ByTime]


@dataclass(frozen=True)
class Place:
    """One sex and area. It has two parts where the sexes are added."""

    identity: dict[str, str]
    parts: list[Part]


def find_places(
    deaths: Dataset, population: Dataset, sex: str | None, notes: list[Note]
) -> list[Place]:
    """Each sex and area that has both. The two may be the same dataset."""
    if deaths is not population:
        deaths = _for_each_edition(deaths, population)
    series = _by_place(deaths, population, notes)
    own, theirs = (
        [*dict.fromkeys(s for s, _ in series[name])] for name in ("deaths", "population")
    )
    sexes = [sex] if sex else _sexes_to_make(own, theirs)
    _warn_missing_sex(own, theirs, sexes, notes)
    found = []
    missing = []
    for area in dict.fromkeys(area for _, area in series["deaths"]):
        for one in sexes:
            identity = ({"sex": one} if one else {}) | dict(
                zip(deaths.area_names, area, strict=True)
            )
            if parts := _parts(series, one, area, notes):
                found.append(Place(identity, parts))
            elif sex or (one, area) in series["deaths"] or (one, area) in series["population"]:
                missing.append(" ".join(identity.values()))
    if not found:
        raise FileError(
            f"Nothing matches. The deaths are for: {_described(series['deaths'])}. The population "
            f"is for: {_described(series['population'])}. Check `sex`, and that both files name "
            'the areas alike; `label="OLD=NEW"` renames one.'
        )
    areas = [{area for _, area in series[name]} for name in ("population", "deaths")]
    if missing := [*missing, *map(" ".join, areas[0] - areas[1])]:
        notes.append(
            warning(
                f"No table was made for {listing(sorted(missing))}, because its deaths or "
                "population are missing."
            )
        )
    return found


def _sexes_to_make(own: list[str], theirs: list[str]) -> list[str]:
    """Counts without a sex are for both, unless the others are for one sex only."""
    sexed = theirs if own == [""] else own
    return ["total"] if [""] in (own, theirs) and len(sexed) > 1 else sexed


def _warn_missing_sex(
    own: list[str], theirs: list[str], sexes: list[str], notes: list[Note]
) -> None:
    if own == theirs or [""] not in (own, theirs):
        return
    lacking = "deaths have" if own == [""] else "population has"
    if sexes == ["total"]:
        notes.append(Note(f"The {lacking} no sex, so only both sexes together make a table."))
    else:
        notes.append(
            warning(
                f"The {lacking} no sex, and is taken to be of {listing(sexes)}s alone. If it is of "
                "both sexes, the table is wrong: use `sex='total'`, or counts by sex."
            )
        )


def _parts(series: dict[str, _ByPlace], sex: str, area: Area, notes: list[Note]) -> list[Part]:
    """A total that is not given is the sum of the sexes, for deaths and population each."""

    def of(measure: str, *sexes: str) -> list[ByTime]:
        found = [series[measure].get((one, area), {}) for one in sexes]
        return found if all(found) else []

    part: dict[str, list[ByTime]] = {}
    for measure in series:
        part[measure] = of(measure, sex) or of(measure, "")
        if not part[measure] and sex == "total":
            part[measure] = of(measure, "male", "female")
    if not part["deaths"] or not part["population"]:
        return []
    count = max(len(part["deaths"]), len(part["population"]))
    if (
        count > 1
        and (note := Note("The data has no total, so males and females are added.")) not in notes
    ):
        notes.append(note)
    return [
        {measure: found[i] for measure, found in part.items() if i < len(found)}
        for i in range(count)
    ]


def _by_place(deaths: Dataset, population: Dataset, notes: list[Note]) -> dict[str, _ByPlace]:
    """With every area in the words of the deaths' file."""
    two_files = deaths is not population
    own = {}
    links = {}
    if two_files:
        links = _links(deaths, population)
        deaths = _without_loose(deaths, "deaths", list(links), notes)
        population = _without_loose(population, "population", list(links.values()), notes)
        own = {
            tuple(plain(key.area[i]) for i in links): key.area for key in deaths.series["deaths"]
        }
    series: dict[str, _ByPlace] = {}
    for measure in ("deaths", "population", *PER_TABLE_OPTIONS):
        home = deaths if measure != "population" and measure in deaths.series else population
        for key, one in home.series.get(measure, {}).items():
            area = key.area
            if two_files and home is population:
                area = own.get(tuple(plain(area[j]) for j in links.values()), area)
            series.setdefault(measure, {}).setdefault((key.sex, area), {})[key.year, key.day] = one
    return series


def _for_each_edition(deaths: Dataset, population: Dataset) -> Dataset:
    """Each edition of a population makes a table of its own with the same deaths."""
    links = _links(deaths, population)
    names = enumerate(population.area_names)
    at = next(
        (j for j, name in names if "remark" in roles_in(name) and j not in links.values()), None
    )
    if at is None:
        return deaths
    editions: dict[Area, dict[str, None]] = defaultdict(dict)
    for key in population.series["population"]:
        editions[tuple(plain(key.area[j]) for j in links.values())][key.area[at]] = None

    def in_each_edition(key: Key) -> list[Key]:
        own = editions[tuple(plain(key.area[i]) for i in links)] or [""]
        return [key._replace(area=(*key.area, edition)) for edition in own]

    series = {
        measure: {new: one for key, one in found.items() for new in in_each_edition(key)}
        for measure, found in deaths.series.items()
    }
    return replace(
        deaths, series=series, area_names=(*deaths.area_names, population.area_names[at])
    )


def _links(deaths: Dataset, population: Dataset) -> dict[int, int]:
    """For the deaths' dimensions, the population's that share their labels or their name."""
    ours, theirs = _labels(deaths, "deaths"), _labels(population, "population")
    links = {}
    for i, labels in enumerate(ours):
        scores = []
        for j, other in enumerate(theirs):
            shared = sum(not is_total(label) for label in labels & other)
            has_same_name = plain(deaths.area_names[i]) == plain(population.area_names[j])
            is_named = has_same_name and not deaths.area_names[i].startswith("column ")
            scores.append((shared > 0, is_named, shared, -j))
        if scores and any(max(scores)[:2]):
            links[i] = -max(scores)[3]
    return links


def _without_loose(
    data: Dataset, measure: str, linked: Sequence[int], notes: list[Note]
) -> Dataset:
    """A dimension that the other file lacks gives way to its own total, never to a guess."""
    areas = {key.area for key in data.series[measure]}

    def is_split() -> bool:
        return len({tuple(area[i] for i in linked) for area in areas}) < len(areas)

    loose = [i for i in range(len(data.area_names)) if i not in linked]
    for i in loose:
        if is_split() and (total := _total_label(data.series[measure], areas, i)) is not None:
            _refuse_unread_sexes(data.name, {area[i] for area in areas})
            areas = {area for area in areas if area[i] == total}
            notes.append(
                Note(f"Only {data.name} is split by {data.area_names[i]}, so its total is used.")
            )
    if is_split():
        names = [data.area_names[i] for i in loose if len({area[i] for area in areas}) > 1]
        raise FileError(
            f"{data.name} is split by {listing(names)}, but the other file is not. Choose one "
            f'value with `where="{names[-1]}=VALUE"`, or add them up with `add="{names[-1]}"`.'
        )
    kept = {
        name: {k: s for k, s in found.items() if k.area in areas}
        for name, found in data.series.items()
    }
    return replace(data, series=kept)


def _refuse_unread_sexes(file: str, labels: set[str]) -> None:
    """Their total would stand under one sex's counts."""
    named = {
        sex: label for label in sorted(labels) for sex in SEXES.take(label.replace("_", " "))[0]
    }
    if named.keys() >= {"male", "female"}:
        raise FileError(
            f"In {file}, '{named['male']}' and '{named['female']}' look like sexes, but say more. "
            f'Say what each means, as in `label="{named["male"]}=male"`.'
        )


def _total_label(series: dict[Key, Series], areas: set[Area], dimension: int) -> str | None:
    sizes: dict[str, float] = defaultdict(float)
    for key, one in series.items():
        if key.area in areas:
            sizes[key.area[dimension]] += float(np.nansum(one.values))
    total = find_total(list(sizes), np.array(list(sizes.values()))[:, None])
    return None if total is None else list(sizes)[total.row]


def _labels(data: Dataset, measure: str) -> list[set[str]]:
    areas = {key.area for key in data.series[measure]}
    return [set(map(plain, column)) for column in zip(*areas, strict=True)]


def _described(places: Iterable[tuple[str, Area]]) -> str:
    return listing(" ".join(filter(None, (sex, *area))) or "one table" for sex, area in places)
