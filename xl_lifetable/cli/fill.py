"""`xl-lifetable fill`: pour data into a template and recalculate it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xl_lifetable.cli.flags import (
    FILE,
    given_options,
    refuse_shared_births,
    request_of,
    table_flags,
)
from xl_lifetable.cli.report import say
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.options import MEANINGS, Sex, read_options
from xl_lifetable.files.disk import read_bytes
from xl_lifetable.publishing.identity import area_of
from xl_lifetable.workbooks.templates import FILLABLE, template_path

if TYPE_CHECKING:
    from xl_lifetable.reading.pair.periods import Plan
    from xl_lifetable.workbooks.fill import Filling


@click.command()
@click.argument("template")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="The workbook to write.")
@click.option("--values", is_flag=True, help="Replace the formulas by their results.")
@click.option("--area", metavar="NAME", help="The area's name, for the titles.")
@table_flags("columns", "header", "abridged")
def fill(template: str, data: Path, **flags: Any) -> None:
    """Write DATA into TEMPLATE and calculate it.

    TEMPLATE is czso, cso, period-cohort, standard, hmd, ons, or any workbook with the lt_in_ names.
    One workbook takes one area and period; the years of --year Y1-Y2 are pooled.
    """
    from xl_lifetable.cli.workbooks import calculate_and_save
    from xl_lifetable.methods.catalogue import find_method
    from xl_lifetable.reading.source import Source
    from xl_lifetable.workbooks import fill as filler
    from xl_lifetable.workbooks.calculate import learn_from_excel
    from xl_lifetable.workbooks.workbook import Workbook

    path = template_path(template) or Path(template)
    if not path.is_file():
        raise click.BadParameter(
            f"give a workbook, or one of {', '.join(FILLABLE)}.", param_hint="TEMPLATE"
        )
    book = Workbook(read_bytes(path), path.name)
    learn_from_excel(book)
    keys, declared = filler.input_keys(book), book.template_method
    method = find_method(flags["method"] or declared).name
    if declared and method != find_method(declared).name:
        raise LifeTableError(f"{path.name} is a {declared} template. Leave out --method.")
    options = _options(flags, keys) | ({"method": method} if flags["method"] else {})

    request = replace(
        request_of(flags, data),
        pool=flags["pool"] or (None if flags["year"] else 1),
        by_age_reached=find_method(method).by_age_reached,
    )
    source = Source(data, flags["population"], request)
    plans = source.plans(request, source.notes)
    say(*source.notes)
    refuse_shared_births(flags, len(plans))
    say(*filler.fill(book, _fillings(plans, flags, options, keys)))
    filled = Workbook(book.to_bytes(), book.name)
    calculate_and_save(filled, path, flags["output"], flags["values"], is_refilled=True)


def _options(flags: dict[str, Any], keys: set[str]) -> dict[str, float | str]:
    """The options as their cells should hold them."""
    given = given_options(flags)
    checked = read_options(given.items(), MEANINGS, "fill")
    given.pop("unknown", None)  # It is applied as the counts are read.
    if homeless := [f"lt_in_{key}" for key in given if key not in keys]:
        raise LifeTableError(
            f"The workbook has no cell named {listing(homeless)}. Define it, or drop the flag."
        )
    numbers = {key: float(v) for key in given if type(v := getattr(checked, key)) in (int, float)}
    return {**given, **numbers}


def _fillings(
    plans: list["Plan"], flags: dict[str, Any], options: dict[str, float | str], keys: set[str]
) -> dict[Sex, "Filling"]:
    from xl_lifetable.core.counts import Counts
    from xl_lifetable.reading.pair.gathering import gather
    from xl_lifetable.workbooks.fill import Filling

    checked = read_options(given_options(flags).items(), MEANINGS, "fill")
    periods = {
        f"{plan.identity.get('year', '')} {area_of(plan.identity)}".strip() for plan in plans
    }
    if len(periods) > 1:
        raise LifeTableError(
            f"A workbook takes one area and period, but the data has {len(periods)}: "
            f"{listing(sorted(periods), 4)}. Choose with --year and --where."
        )
    fillings = {}
    for plan in plans:
        data = gather(plan, checked)
        say(*data.notes, about=plan.name)
        say(
            *(
                f"The workbook has no lt_in_{k}, so the data's {k} is not used."
                for k in data.options.keys() - keys
            )
        )
        year = plan.identity.get("year", "")
        labels = {
            "year": float(year) if year.isdigit() else year or None,
            "area": flags["area"] or area_of(plan.identity) or None,
        }
        fillings[plan.sex] = Filling(
            [
                Counts(data.counts.ages, d, p, data.counts.years // len(data.by_year))
                for d, p in data.by_year
            ],
            labels | data.options | options,  # type: ignore[arg-type]
        )
    return fillings
