"""What each sex's inputs are to hold."""

from collections.abc import Sequence

from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.options import MEANINGS, Sex, as_written, read_options
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.production.job import Job
from xl_lifetable.production.outcome import Outcome
from xl_lifetable.publishing.identity import area_of
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.workbooks.filling import Filling
from xl_lifetable.workbooks.inputs import Input
from xl_lifetable.workbooks.sheet import Value


def option_cells(job: Job, keys: set[str]) -> dict[str, Value]:
    """The given options as their cells should hold them."""
    checked = read_options(job.options.items(), MEANINGS, "fill")
    given = [key for key in job.options if key != "unknown"]  # That is applied as counts are read.
    if missing_names := [f"lt_in_{key}" for key in given if key not in keys]:
        raise LifeTableError(
            f"The workbook has no cell named {listing(missing_names)}. Define that name, or remove "
            "the flag."
        )
    cells = {key: _as_cell(getattr(checked, key)) for key in given}
    named = job.flags.get("method")
    return cells | ({"method": find_method(named).name} if named else {})


def fillings_of(
    plans: Sequence[Plan], job: Job, inputs: Sequence[Input], outcome: Outcome
) -> dict[Sex, Filling]:
    keys, fillings = {target.key for target in inputs}, {}
    options = option_cells(job, keys)
    for plan in plans:
        data = gather(plan, read_options(job.options.items(), MEANINGS, "fill"))
        outcome.say(*data.notes, name=plan.name)
        for key in data.options.keys() - keys:
            outcome.say(f"The workbook has no lt_in_{key}, so the data's {key} is not used.")
        year, span = plan.identity.get("year", ""), data.counts.years // len(data.by_year)
        labels: dict[str, Value] = {
            "year": float(year) if year.isdecimal() else year or None,
            "area": job.flags.get("area") or area_of(plan.identity) or None,
        }
        fillings[plan.sex] = Filling(
            [Counts(data.counts.ages, deaths, people, span) for deaths, people in data.by_year],
            labels | {key: _as_cell(value) for key, value in data.options.items()} | options,
        )
    return fillings


def _as_cell(value: object) -> Value:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_number else as_written(value)  # type: ignore[arg-type]
