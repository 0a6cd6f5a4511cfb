"""The options that a table takes from its data's columns, pooled over its years and sexes."""

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS, one_value
from xl_lifetable.reading.dataset import Series
from xl_lifetable.reading.pair.periods import Plan

# A mean among those who die is weighted by the deaths at its age, and a probability by the people
# who were at risk of them.
_ROW_OF = {"a0": 0, "a1": 1, "q0": 0, "q1": 1}
_TINY = 1e-12  # So that years without a death still have a mean.


def options_in_data(plan: Plan, ages: AgeGroups, notes: list[Note]) -> dict[str, object]:
    options: dict[str, object] = {}
    for name in PER_TABLE_OPTIONS if any(len(part) > 2 for part in plan.parts) else ():
        pairs = _beside_deaths(name, plan)
        for one, _ in pairs:
            if one and not _is_filled(one):
                notes.append(warning(f"{one.fault} The data's {name} is not used."))
        given = [(one, deaths) for one, deaths in pairs if one and _is_filled(one)]
        if given and len(given) < len(pairs):
            raise LifeTableError(f"{name} is blank for some of the years pooled. Fill it in.")
        if given:
            options[name] = _ax(given, ages) if name == "ax" else _pooled(name, given, plan)
    return options


def _beside_deaths(name: str, plan: Plan) -> list[tuple[Series | None, Series]]:
    """The option's values and the deaths, for each part and year that must have it."""
    pairs = [
        (part[name].get(time), part["deaths"][time])
        for part in plan.parts
        if name in part and "deaths" in part
        for time in plan.years
    ]
    # A year without infant deaths has no a0.
    return [(one, deaths) for one, deaths in pairs if name != "a0" or one or deaths.values[0] > 0]


def _is_filled(series: Series) -> bool:
    if series.is_doubtful:
        raise LifeTableError(series.fault)
    return bool(np.isfinite(series.values).any())


def _pooled(name: str, given: list[tuple[Series, Series]], plan: Plan) -> float:
    values = np.array([one_value(name, one.values.tolist()) for one, _ in given], dtype=float)
    if name == "births":
        return float(values.sum() / sum(exposure.years for exposure in plan.years.values()))
    if np.ptp(values) == 0:
        return float(values[0])
    if name not in _ROW_OF:
        raise LifeTableError(f"{name} differs between the years or sexes pooled. Give one value.")
    weights = np.array([deaths.values[_ROW_OF[name]] for _, deaths in given]) + _TINY
    at_risk = weights / (values + _TINY)
    return float(np.average(values, weights=at_risk if name.startswith("q") else weights))


def _ax(given: list[tuple[Series, Series]], ages: AgeGroups) -> list[float]:
    if any(series.ages.starts != ages.starts for pair in given for series in pair):
        raise LifeTableError(
            "The column ax is not for the same age groups as the counts. Remove it, or give every "
            "column the same ages."
        )
    values, deaths = (np.array([pair[side].values for pair in given]) for side in (0, 1))
    return list(
        values[0] if len(given) == 1 else np.average(values, axis=0, weights=deaths + _TINY)
    )
