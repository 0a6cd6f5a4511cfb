"""Putting the keys of deaths and population on the same footing, and narrowing them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from xl_lifetable.core.errors import Caution, listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.dataset import Dataset, Key
from xl_lifetable.reading.series import Series

Place = tuple[str | None, tuple[str, ...]]  # sex and area
ByYear = dict[str | None, Series]
Part = dict[str, ByYear]  # one place's series, by measure


@dataclass(frozen=True)
class Matched:
    """`series[measure][place][year]`, with every area in the words of the deaths' file."""

    area_names: tuple[str, ...]
    series: dict[str, dict[Place, ByYear]]

    def populations(
        self, sex: str | None, notes: list[str]
    ) -> list[tuple[dict[str, str], list[Part]]]:
        """Each sex and area that has deaths and population, with the parts that make it up."""
        deaths, people = self.series["deaths"], self.series["population"]
        own, theirs = ([*dict.fromkeys(s for s, _ in places)] for places in (deaths, people))
        if sex is None and (
            (theirs == [None] and len(own) > 1) or (own == [None] and len(theirs) > 1)
        ):
            raise FileError("Only one of the files is by sex. State the other's sex with --sex.")
        sexes = [sex] if sex else theirs if own == [None] else own
        found, missing = [], []
        for area in dict.fromkeys(area for _, area in deaths):
            for one in sexes:
                identity = ({"sex": one} if one else {}) | dict(
                    zip(self.area_names, area, strict=True)
                )
                parts = self._parts([one], area)
                if not parts and sex == "total" and None not in (*own, *theirs):
                    parts = self._parts(["male", "female"], area)
                if parts:
                    found.append((identity, parts))
                else:
                    missing.append(" ".join(identity.values()))
        if not found:
            raise FileError(
                f"Nothing matches. The deaths are for: {_described(deaths)}. The population is "
                f"for: {_described(people)}. Check --sex, and that both files name the areas alike."
            )
        if any(len(parts) > 1 for _, parts in found):
            notes.append("The data has no total, so males and females are added.")
        missing += [
            " ".join(area) for area in {a: 0 for _, a in people}.keys() - {a for _, a in deaths}
        ]
        if missing:
            notes.append(
                Caution(f"Left out, for want of deaths or population: {listing(sorted(missing))}.")
            )
        return found

    def _parts(self, sexes: Sequence[str | None], area: tuple[str, ...]) -> list[Part]:
        """Series without a sex are taken to be for the sex that is asked of them."""
        parts = [
            {
                measure: places.get((sex, area)) or places.get((None, area), {})
                for measure, places in self.series.items()
            }
            for sex in sexes
        ]
        return parts if all(part["deaths"] and part["population"] for part in parts) else []


def _described(places: Iterable[Place]) -> str:
    return listing(" ".join(filter(None, (sex, *area))) or "one table" for sex, area in places)


def match(deaths: Dataset, population: Dataset, where: Sequence[tuple[str, str]]) -> Matched:
    """The two may be the same dataset."""
    for column, _ in where:
        names = dict.fromkeys((*deaths.area_names, *population.area_names))
        if plain(column) not in map(plain, names):
            raise FileError(
                f"--where: no column '{column}' tells the tables apart. Choose from: "
                f"{listing(names) or 'none'}. For years and sexes, use --year and --sex."
            )
    two_files = deaths is not population
    deaths, population = _narrowed(deaths, where), _narrowed(population, where)
    links = _links(deaths, population) if two_files else {}
    own = {tuple(plain(key.area[i]) for i in links): key.area for key in deaths.series["deaths"]}
    series: dict[str, dict[Place, ByYear]] = {}
    for measure in ("deaths", "population", *PER_TABLE_OPTIONS):
        home = deaths if measure != "population" and measure in deaths.series else population
        for key, one in home.series.get(measure, {}).items():
            area = key.area
            if two_files and home is population:
                area = own.get(tuple(plain(area[j]) for j in links.values()), area)
            series.setdefault(measure, {}).setdefault((key.sex, area), {})[key.year] = one
    return Matched(deaths.area_names, series)


def _narrowed(data: Dataset, where: Sequence[tuple[str, str]]) -> Dataset:
    """Several values for one column are alternatives."""
    series = data.series
    for index, name in enumerate(data.area_names):
        wanted = {value for column, value in where if plain(column) == plain(name)}
        if not wanted:
            continue
        present = dict.fromkeys(key.area[index] for tables in series.values() for key in tables)
        kept = set()
        for value in wanted:
            found = {value} & present.keys() or {p for p in present if plain(p) == plain(value)}
            if not found:
                raise FileError(f"{data.name} has no {name} '{value}'. It has: {listing(present)}.")
            kept |= found
        series = {
            measure: {key: one for key, one in tables.items() if key.area[index] in kept}
            for measure, tables in series.items()
        }
    return replace(data, series=series)


def _links(deaths: Dataset, population: Dataset) -> dict[int, int]:
    """For the deaths' area columns, the population's that share their values or their name."""
    ours, theirs = _values(deaths.series["deaths"]), _values(population.series["population"])
    links = {}
    for i, values in enumerate(ours):
        name = plain(deaths.area_names[i])
        scores = [
            (bool(values & other), name == plain(population.area_names[j]), len(values & other), -j)
            for j, other in enumerate(theirs)
        ]
        if scores and any(max(scores)[:2]):
            links[i] = -max(scores)[3]
    for data, measure, used in (
        (deaths, "deaths", links),
        (population, "population", links.values()),
    ):
        areas = {key.area for key in data.series[measure]}
        if len({tuple(area[i] for i in used) for area in areas}) < len(areas):
            loose = (name for i, name in enumerate(data.area_names) if i not in used)
            raise FileError(
                f"{data.name} is split by {listing(loose)}, but the other file is not. "
                "Choose one value with --where COLUMN=VALUE."
            )
    return links


def _values(tables: Mapping[Key, Series]) -> list[set[str]]:
    return [set(map(plain, column)) for column in zip(*(key.area for key in tables), strict=True)]
