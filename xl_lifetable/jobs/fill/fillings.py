"""The data for each workbook, and the slot that each of its tables goes to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from xl_lifetable.api.neighbours import compare_tables
from xl_lifetable.api.stacks import Stack
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, Options, read_options
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan, area_of
from xl_lifetable.reading.source import Source
from xl_lifetable.templates.filling import Filling, as_cell
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.templates.names import input_name
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.templates.workings import MEASURED, METHOD
from xl_lifetable.templates.writing import Pairs
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.workbook import Workbook


@dataclass
class Period:
    """What goes into one workbook. `keys` can stand in braces in its name."""

    identity: dict[str, str]
    keys: dict[str, str]
    fillings: list[Filling] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    failure: LifeTableError | None = None

    @property
    def labels(self) -> list[str]:
        return list(self.identity.values())

    @property
    def name(self) -> str:
        return f"{self.identity.get('year', '')} {area_of(self.identity)}".strip()

    @property
    def where(self) -> str:
        return "=".join(list(self.identity.items())[-1])


def periods_of(book: Workbook, request: FillRequest, outcome: Outcome) -> list[Period]:
    options = read_options(request.options.items(), MEANINGS, "fill")
    plans = _plans(Template(book, named_inputs(book)), request, outcome)
    periods: dict[tuple[str, ...], Period] = {}
    stacks, owners = [], []
    by_sex = "{sex}" in str(request.output).lower()
    for number, plan in enumerate(plans):
        place = tuple(value for key, value in plan.identity.items() if key != "sex" or by_sex)
        area = request.area or area_of(plan.identity)
        keys = ({"area": area} if area else {}) | plan.identity | {"sex": plan.sex}
        owners.append(period := periods.setdefault(place, Period(plan.identity, keys)))
        try:
            period.fillings.append(_filling(plan, area, options, period.notes))
            stacks.append(Stack.of_one(number, period.fillings[-1].pooled, plan.sex, options))
        except LifeTableError as error:
            period.failure = error
    identities = pd.DataFrame([plan.identity for plan in plans], index=range(len(plans)))
    for number, note in compare_tables(identities.fillna(""), stacks) if len(periods) > 1 else ():
        owners[number].notes.append(note.about(plans[number].identity.get("sex", "")))
    return list(periods.values())


def _plans(template: Template, request: FillRequest, outcome: Outcome) -> list[Plan]:
    declared = template.declared_method
    method = find_method(request.method or declared)
    if declared and method is not find_method(declared):
        raise LifeTableError(f"{template.book.name} is a {declared} template. Leave out `method`.")
    pool = request.settings.get("pool") or (None if request.reading.year else 1)
    reading = replace(request.reading, pool=pool, by_age_reached=method.by_age_reached)
    source = Source(request.counts_file, request.population, reading)
    plans = source.plans(reading, source.notes)
    wants_total = template.is_adopted and any(one.sex == "total" for one in template.inputs)
    if wants_total and {plan.sex for plan in plans} == {"male", "female"}:
        plans += source.plans(replace(reading, sex="total"), source.notes)
    outcome.say(*source.notes)
    request.refuse_shared_births(len(plans))
    for key in request.options.keys() & MEASURED if len(plans) > 1 else ():
        if isinstance(
            getattr(read_options([(key, request.options[key])], [key], "fill"), key), float
        ):
            shared = f"One figure for {key} is used in all {len(plans)} tables."
            outcome.say(warning(f"{shared} Give {key} as a column of the data, for each table."))
    return plans


def _filling(plan: Plan, area: str, options: Options, notes: list[Note]) -> Filling:
    data = gather(plan, options)
    notes += [note.about(plan.name) for note in data.notes]
    year, span = plan.identity.get("year", ""), data.counts.years // len(data.by_year)
    values = {key: as_cell(value) for key, value in data.options.items()}
    values |= {"year": float(year) if year.isdecimal() else year or None, "area": area or None}
    years = [Counts(data.counts.ages, deaths, people, span) for deaths, people in data.by_year]
    return Filling(plan.sex, years, values)


def joined(template: Template, period: Period, request: FillRequest, notes: list[Note]) -> Pairs:
    """Each slot with its data, made to fit it. The given options replace the data's."""
    if period.failure:
        raise period.failure
    notes += period.notes
    pairs = []
    for slot, filling in _partners(template, period.fillings, notes):
        for key in sorted(filling.values.keys() - slot.inputs.keys() - {"year", "area"}):
            notes.append(
                Note(f"The workbook has no {input_name(key)}, so the data's {key} is not used.")
            )
        given = _option_cells(slot, bool(template.declared_method), request, notes)
        pairs.append(
            (slot, replace(filling, values={**filling.values, **given}).fitted_to(slot, notes))
        )
    _demand_the_periods_figures(pairs)
    return pairs


def _partners(template: Template, fillings: Sequence[Filling], notes: list[Note]) -> Pairs:
    by_sex = {slot.sex: slot for slot in template.slots}
    pairs = [(slot, one) for one in fillings if (slot := by_sex.get(one.sex) or by_sex.get(None))]
    sexes = [slot.sex or "" for slot in template.slots]
    if not pairs:
        raise LifeTableError(
            f"The workbook has inputs for {' and '.join(sexes)}, but the data is for "
            f"{' and '.join(one.sex for one in fillings)}. State the sex with `sex`.",
            "sex",
            sexes,
        )
    if unplaced := [one.sex for one in fillings if not by_sex.keys() & {one.sex, None}]:
        notes.append(Note(f"The workbook has no inputs for {listing(sorted(unplaced))}: left out."))
    if template.is_adopted and (empty := set(sexes) - {slot.sex or "" for slot, _ in pairs}):
        raise LifeTableError(
            f"The workbook also has a table for {min(empty)}. Give its counts too."
        )
    return pairs


def _option_cells(
    slot: Slot, is_built_in: bool, request: FillRequest, notes: list[Note]
) -> dict[str, Value]:
    """No setting is passed over in silence."""
    checked = read_options(request.options.items(), MEANINGS, "fill")
    given = [key for key in request.options if key != "unknown"]  # That is applied in reading.
    if missing := [input_name(key) for key in given if key not in slot.inputs]:
        raise LifeTableError(
            f"The workbook has no cell named {listing(missing)}. Define that name, or leave the "
            "option out."
        )
    cells = {key: as_cell(getattr(checked, key)) for key in given}
    if request.area and "area" not in slot.inputs:
        notes.append(warning("The workbook has no cell for the area. Write `area` in by hand."))
    if request.method:
        cells["method"] = find_method(request.method).name
        if slot.workings and (own := slot.workings[METHOD]) != cells["method"]:
            raise LifeTableError(
                f"The workbook was adopted with the method {own}. Leave out `method`, or adopt "
                "the publication again with it."
            )
        if not (slot.workings or "method" in slot.inputs or is_built_in):
            notes.append(warning("The workbook's own formulas apply, and `method` is not used."))
    return cells


def _demand_the_periods_figures(pairs: Pairs) -> None:
    """A number that was read off last year's table is never carried into another year."""
    lacking = {}
    for slot, filling in pairs:
        for key in slot.demanded:
            either = ("q0", "births") if key in ("q0", "births") else (key,)
            if all(filling.values.get(one) is None for one in either):
                lacking[" or ".join(either) + (f" ({slot.sex})" if slot.sex else "")] = either[0]
    if lacking:
        raise LifeTableError(
            f"The workbook needs this period's own {listing(lacking)}. Give each as a column of "
            "the data, or for one table as a setting, such as `a0=0.12`.",
            next(iter(lacking.values())),
        )
