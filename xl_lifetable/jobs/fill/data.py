"""The data for each workbook: counts, or the office's own rates."""

from dataclasses import dataclass, field, replace

import numpy as np

from xl_lifetable.api.neighbours import compare_tables
from xl_lifetable.api.stacks import Stack
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, about
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, NUMBER_OPTIONS, Options, read_options
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.per_table import one_value
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.offices import METHOD_NAMES
from xl_lifetable.reading.dataset import Dataset, Key
from xl_lifetable.reading.files import read_dataset
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan, area_of
from xl_lifetable.reading.source import Source
from xl_lifetable.reading.tidy import keys_of
from xl_lifetable.reading.unused_flags import reject_unused_flags
from xl_lifetable.templates.filling import Filling, as_cell
from xl_lifetable.templates.own_rates import OwnRates
from xl_lifetable.templates.template import Template
from xl_lifetable.templates.workings import MEASURED, STATED_METHOD
from xl_lifetable.xlsx.sheet import Value

Identity = dict[str, str]


@dataclass
class Table:
    """One table's data, or why it could not be read."""

    identity: Identity
    filling: Filling | LifeTableError
    notes: list[Note] = field(default_factory=list)


@dataclass
class Edition:
    """What goes into one workbook. `keys` can stand in braces in its name."""

    identity: Identity
    keys: dict[str, str]
    tables: list[Table] = field(default_factory=list)

    @property
    def year(self) -> str:
        return self.identity.get("year", "")

    @property
    def name(self) -> str:
        return f"{self.year} {area_of(self.identity)}".strip()

    @property
    def where(self) -> str:
        return "=".join(list(self.identity.items())[-1])


def editions_of(template: Template, request: FillRequest, outcome: Outcome) -> list[Edition]:
    options = read_options(request.options.items(), MEANINGS, "fill")
    tables = _read(template, request, options, outcome)
    request.refuse_shared_births(len(tables))
    for key in MEASURED if len(tables) > 1 else ():
        if isinstance(getattr(options, key), float):
            shared = f"One figure for {key} is used in all {len(tables)} tables."
            outcome.say(warning(f"{shared} Give {key} as a column of the data, for each table."))
    by_sex = "{sex}" in str(request.output).lower()
    editions: dict[tuple[str, ...], Edition] = {}
    for table in tables:
        identity = table.identity
        if template.has_several_areas:
            identity = {key: identity[key] for key in ("year",) if key in identity}
        place = tuple(value for key, value in identity.items() if key != "sex" or by_sex)
        area = request.area or area_of(identity)
        keys = ({"area": area} if area else {}) | identity | {"sex": identity.get("sex", "total")}
        editions.setdefault(place, Edition(identity, keys)).tables.append(table)
    if len(editions) > 1:
        _compare(tables, options)
    return list(editions.values())


def _read(
    template: Template, request: FillRequest, options: Options, outcome: Outcome
) -> list[Table]:
    """A template of own rates takes counts too, if a method is stated."""
    slots = template.slots if template.edition else []
    if not slots or not all(slot.takes_rates for slot in slots) or request.method:
        return _of_counts(template, request, options, outcome)
    try:
        data = read_dataset(request.counts_file, replace(request.reading, is_life_table=True))
    except FileError as error:
        data = None
        failure = f"{error} "
    if data and data.series.keys() & {"qx", "mx"} and not request.population:
        reject_unused_flags(request.reading, [data])
        outcome.say(*data.notes)
        return _of_rates(data, request)
    if slots[0].workings and slots[0].workings[STATED_METHOD]:
        return _of_counts(template, request, options, outcome)
    raise LifeTableError(
        f"{'' if data else failure}The workbook follows from your own rates. Give a column qx or "
        "mx; or give deaths and population, with `method`.",
        "method",
        METHOD_NAMES,
    )


def _of_counts(
    template: Template, request: FillRequest, options: Options, outcome: Outcome
) -> list[Table]:
    declared = template.declared_method
    method = find_method(request.method or declared)
    if declared and method is not find_method(declared):
        raise LifeTableError(f"{template.book.name} is a {declared} template. Leave out `method`.")
    pool = request.stated_pool or (None if request.reading.year else 1)
    reading = replace(request.reading, pool=pool, by_age_reached=method.by_age_reached)
    source = Source(request.counts_file, request.population, reading)
    plans = source.plans(reading, source.notes)
    wants_total = template.is_adopted and any(one.sex == "total" for one in template.inputs)
    if wants_total and {plan.sex for plan in plans} == {"male", "female"}:
        plans += source.plans(replace(reading, sex="total"), source.notes)
    outcome.say(*source.notes)
    return [_counted(plan, request.area, options) for plan in plans]


def _counted(plan: Plan, area: str, options: Options) -> Table:
    try:
        data = gather(plan, options)
    except LifeTableError as error:
        return Table(plan.identity, error.reworded(about(plan.name, error)))
    span = data.counts.years // len(data.by_year)
    years = [Counts(data.counts.ages, deaths, people, span) for deaths, people in data.by_year]
    values = {key: as_cell(value) for key, value in data.options.items()}
    filling = Filling(plan.sex, years, values | _labels(plan.identity, area))
    return Table(plan.identity, filling, [note.about(plan.name) for note in data.notes])


def _of_rates(data: Dataset, request: FillRequest) -> list[Table]:
    reading = request.reading
    tables = []
    stated = "-".join(map(str, dict.fromkeys(reading.year or ())))
    found = data.series.get("qx") or data.series["mx"]
    keys = [key for key in found if reading.wants(key.year, key.sex)]
    for key in [key for key in keys if key.year == stated] or keys:
        named = {"year": key.year or stated, "sex": key.sex or reading.sex or ""}
        identity = {name: value for name, value in named.items() if value}
        identity |= zip(data.area_names, key.area, strict=True)
        try:
            tables.append(Table(identity, _rated(data, key, identity, request.area)))
        except LifeTableError as error:
            name = " ".join(identity.values())
            tables.append(Table(identity, error.reworded(about(name, error))))
    if not tables:
        raise LifeTableError(f"Nothing in {data.name} is for that period. Check `year` and `sex`.")
    return tables


def _rated(data: Dataset, key: Key, identity: Identity, area: str) -> Filling:
    series = {name: found[key] for name, found in data.series.items() if key in found}
    first = series.get("qx") or series["mx"]
    ages = first.ages
    blank = np.full(len(first.values), np.nan)
    qx, mx, ax = (
        series[name].values if name in series and len(series[name].values) == len(ages) else blank
        for name in ("qx", "mx", "ax")
    )
    if doubtful := next((one.fault for one in series.values() if one.is_doubtful), None):
        raise LifeTableError(doubtful)
    if (outside := (qx < 0) | (qx > 1) | (mx < 0)).any():
        raise LifeTableError(
            f"qx is outside 0 to 1, or mx is negative, at {ages.named(outside)}. Give them per "
            "person, not per 100 or per 1,000."
        )
    pairs = [(n, one_value(n, series[n].values.tolist())) for n in NUMBER_OPTIONS if n in series]
    checked = read_options(pairs, NUMBER_OPTIONS, "fill")
    values = {name: as_cell(getattr(checked, name)) for name, value in pairs if value is not None}
    rates = OwnRates(ages, qx, mx, ax)
    return Filling(read_sex(identity.get("sex")), [], values | _labels(identity, area), rates)


def _labels(identity: Identity, area: str) -> dict[str, Value]:
    year = identity.get("year", "")
    return {
        "year": float(year) if year.isdecimal() else year or None,
        "area": area or area_of(identity) or None,
    }


def _compare(tables: list[Table], options: Options) -> None:
    """The checks between the tables of a batch."""
    stacks = [
        Stack.of_one(number, filling.pooled, filling.sex, options)
        for number, table in enumerate(tables)
        if isinstance(filling := table.filling, Filling) and filling.years
    ]
    keys = keys_of([table.identity for table in tables])
    for number, note in compare_tables(keys, stacks):
        tables[number].notes.append(note.about(tables[number].identity.get("sex", "")))
