"""Writing one period's data into a template's named inputs."""

import re
from collections.abc import Sequence

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates.filling import Filling
from xl_lifetable.templates.inputs import Input
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.xlsx.areas import Position, cell_name
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.values import as_text

# These belong to the old data, so they must not outlive it. Other options are settings.
DATA_KEYS = ("ages", "year", "area", "sex", "births", "q0", "q1")
DATA_BY_AGE = (*COUNTS, "healthy", "survey_size", "causes")
_ARITHMETIC = re.compile(r"[\d\s.+\-*/()^%]*")  # A formula such as =120+2 is only a typed number.
Pairs = Sequence[tuple[Slot, Filling]]
Written = dict[tuple[str, Position], Value]


def write_inputs(template: Template, pairs: Pairs, notes: list[Note]) -> Written:
    """Gives what each cell should now hold. `notes` says what was cleared or kept."""
    ages = pairs[0][0].inputs["ages"].area
    written = Written()
    cleared = []
    kept = []
    for target in template.inputs:
        users = [(slot, one) for slot, one in pairs if slot.inputs.get(target.key) is target]
        if target.key == "ages" and any(slot.fixed_ages for slot, _ in users):
            continue
        content = _content(target, [filling for _, filling in users])
        if not content and not _is_data(target.key, template):
            if users and target.key in MEANINGS and not users[0][0].takes_rates:
                kept += [f"{target.key}={as_text(value)}" for value in target.values]
            continue
        formulas = template.book.formulas_in(target.sheet.name, target.area)
        if formulas and not content:
            continue
        if not content and target.values:
            cleared.append(target.name)
        cells = target.laid_out(content, across=ages.height == 1 < ages.width)
        _write(template, target, cells, formulas, notes)
        written |= {(target.sheet.name, at): value for at, value in cells.items()}
    notes += _left_alone(cleared, kept)
    return written


def _is_data(key: str, template: Template) -> bool:
    """As opposed to a setting, which stays. An office's own titles stay too."""
    if template.is_adopted and key in ("area", "year"):
        return False
    return key in DATA_KEYS or key.startswith(DATA_BY_AGE)


def _left_alone(cleared: list[str], kept: list[str]) -> list[Note]:
    notes = []
    if cleared:
        notes.append(Note(f"Cleared, since the new data has nothing for them: {listing(cleared)}."))
    if kept:
        notes.append(Note(f"The workbook's own settings apply: {listing(dict.fromkeys(kept))}."))
    return notes


def _content(target: Input, fillings: Sequence[Filling]) -> list[list[Value]]:
    first, *others = [filling.content(target.key) for filling in fillings] or [[]]
    if any(content != first for content in others):
        raise LifeTableError(
            f"{target.name} is used for both sexes, but their {target.key} differ. Fill one sex "
            f"with `sex`, or give the workbook {target.name}_male and {target.name}_female.",
            "sex",
            [filling.sex for filling in fillings],
        )
    return first


def _write(
    template: Template,
    target: Input,
    cells: dict[Position, Value],
    formulas: dict[Position, str],
    notes: list[Note],
) -> None:
    """An adopted table keeps a formula such as men plus women. The proof then tests its result."""
    for position, value in cells.items():
        if (formula := formulas.get(position)) is not None:
            place = f"{target.sheet.name}!{cell_name(position)}"
            if not template.is_adopted:
                raise LifeTableError(
                    f"{target.name} has a formula at {place}. Point it at input cells."
                )
            if not _ARITHMETIC.fullmatch(formula):
                continue
            notes.append(Note(f"The new figure replaces ={formula} at {place}."))
            template.book.forget_calculation_chain()
        target.sheet.write(position, value)
