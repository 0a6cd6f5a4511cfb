"""Slots and data, joined on sex and area. No setting is passed over in silence."""

from collections.abc import Sequence
from dataclasses import replace

from xl_lifetable.core.errors import LifeTableError, about, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, read_options
from xl_lifetable.inputs.words import words_of
from xl_lifetable.jobs.fill.data import Edition
from xl_lifetable.jobs.fill.rates import as_own_rates
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.matching.locating.areas import short_name
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.templates.filling import Filling, as_cell
from xl_lifetable.templates.names import input_name
from xl_lifetable.templates.printed import PrintedTables
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.templates.workings import METHOD
from xl_lifetable.templates.writing import Pairs
from xl_lifetable.xlsx.sheet import Value


def joined(
    template: Template,
    printed: PrintedTables,
    edition: Edition,
    request: FillRequest,
    notes: list[Note],
) -> Pairs:
    """Each slot with its data, made to fit it. The given options replace the data's."""
    fillings = []
    for table in edition.tables:
        if isinstance(table.filling, LifeTableError):
            raise table.filling
        notes += table.notes
        fillings.append(table.filling)
    if template.has_several_areas:
        partners = _by_area(template, printed, fillings, request, notes)
    else:
        partners = _by_sex(template, fillings, notes)
    pairs = []
    for slot, filling in partners:
        try:
            pairs.append((slot, _fitted(template, slot, filling, fillings, request, notes)))
        except LifeTableError as error:
            whose = filling.name if len(partners) > 1 else ""
            raise error.reworded(about(whose, error)) from None
    _demand_the_periods_figures(pairs, template.has_several_areas)
    return pairs


def _by_sex(template: Template, fillings: Sequence[Filling], notes: list[Note]) -> Pairs:
    sexes = list(dict.fromkeys(slot.sex or "" for slot in template.slots))
    pairs = [
        (slot, one)
        for one in fillings
        for slot in template.slots
        if slot.sex == one.sex or (slot.sex is None and one.sex not in sexes)
    ]
    if not pairs:
        raise LifeTableError(
            f"The workbook has inputs for {' and '.join(sexes)}, but the data is for "
            f"{' and '.join(one.sex for one in fillings)}. State the sex with `sex`.",
            "sex",
            sexes,
        )
    if unplaced := {one.sex for one in fillings} - {one.sex for _, one in pairs}:
        notes.append(Note(f"The workbook has no inputs for {listing(sorted(unplaced))}: left out."))
    if template.is_adopted and (empty := set(sexes) - {slot.sex or "" for slot, _ in pairs}):
        raise LifeTableError(f"The workbook also has a table for {min(empty)}. Give its data too.")
    return pairs


def _by_area(
    template: Template,
    printed: PrintedTables,
    fillings: Sequence[Filling],
    request: FillRequest,
    notes: list[Note],
) -> Pairs:
    if request.area:
        raise LifeTableError("The workbook has several areas, so `area` cannot name them all.")
    pairs = []
    lacking = []
    for slot in template.slots:
        sheet = printed.live[slot.suffix].sheet_name
        known = [words_of(name) for name in (slot.area, short_name(sheet), sheet) if name]
        own = [
            one
            for one in fillings
            if one.sex == slot.sex
            and any(words_of(p) in known for p in (one.area, *one.area.split(", ")))
        ]
        if len(own) > 1:
            raise LifeTableError(
                f"The data has several tables for {slot.sex} {slot.area}: "
                f"{listing(one.area for one in own)}. Choose with `where`."
            )
        pairs += [(slot, one) for one in own]
        if not own:
            lacking.append(f"{slot.area or sheet} ({slot.sex})")
    used = {id(filling) for _, filling in pairs}
    spare = listing(one.name for one in fillings if id(one) not in used)
    if lacking:
        rename = f' It has {spare}, with no sheet; `label="OLD=NEW"` renames one.' if spare else ""
        raise LifeTableError(f"The data lacks {listing(dict.fromkeys(lacking))}. Add it.{rename}")
    if spare:
        notes.append(warning(f"The workbook has no table for {spare}: left out."))
    return pairs


def _fitted(
    template: Template,
    slot: Slot,
    filling: Filling,
    others: Sequence[Filling],
    request: FillRequest,
    notes: list[Note],
) -> Filling:
    if slot.takes_rates and filling.years:
        return as_own_rates(slot, filling, others, request, notes)
    for key in sorted(filling.values.keys() - slot.inputs.keys() - {"year", "area"}):
        notes.append(
            Note(f"The workbook has no {input_name(key)}, so the data's {key} is not used.")
        )
    given = _option_cells(slot, filling, request) | _method_cell(template, slot, request, notes)
    filling = replace(filling, values={**filling.values, **given})
    if request.area and "area" not in slot.inputs and not template.edition:
        notes.append(warning("The workbook has no cell for the area. Write `area` in by hand."))
    if slot.takes_rates:
        return as_own_rates(slot, filling, others, request, notes)
    return filling.fitted_to(slot, notes)


def _option_cells(slot: Slot, filling: Filling, request: FillRequest) -> dict[str, Value]:
    figures = ((*name.split(" ", 1), value) for name, value in request.figures.items())
    options = {
        **request.options,
        **{key: value for key, whose, value in figures if whose == filling.name},
    }
    checked = read_options(options.items(), MEANINGS, "fill")
    given = [key for key in options if key != "unknown"]  # That is applied in reading.
    if missing := [input_name(key) for key in given if key not in slot.inputs]:
        raise LifeTableError(
            f"The workbook has no cell named {listing(missing)}. Define that name, or leave the "
            "option out."
        )
    return {key: as_cell(getattr(checked, key)) for key in given}


def _method_cell(
    template: Template, slot: Slot, request: FillRequest, notes: list[Note]
) -> dict[str, Value]:
    if not request.method:
        return {}
    name = find_method(request.method).name
    if slot.workings and (own := slot.workings[METHOD]) != name:
        raise LifeTableError(
            f"The workbook was adopted with the method {own}. Leave out `method`, or adopt the "
            "publication again with it."
        )
    if not (slot.workings or "method" in slot.inputs or template.declared_method):
        notes.append(warning("The workbook's own formulas apply, and `method` is not used."))
    return {"method": name}


def _demand_the_periods_figures(pairs: Pairs, by_area: bool) -> None:
    """A number that was read off last year's table is never carried into another year."""
    lacking = {}
    for slot, filling in pairs:
        for key in slot.demanded:
            either = (
                [k for k in ("q0", "births") if k in slot.inputs]
                if key in ("q0", "births")
                else [key]
            )
            is_in_ax = key == "a0" and filling.rates and filling.rates.ax[0] >= 0
            if not is_in_ax and all(filling.values.get(one) is None for one in either):
                whose = f" ({filling.name if by_area else slot.sex})" if slot.sex else ""
                lacking[" or ".join(either) + whose] = f"{either[0]} {filling.name}"
    if lacking:
        closing = " closing is the last row's ex." if "closing" in str(lacking) else ""
        raise LifeTableError(
            f"The workbook needs this period's own {listing(lacking)}. Give each as a column of "
            f"the data, or for one table as a setting, such as `a0=0.12`.{closing}",
            next(iter(lacking.values())),
        )
