"""The code that builds the templates beside it. Run `python -m workbook_templates`."""

from collections.abc import Callable

from openpyxl import Workbook as Draft

from workbook_templates import (
    causes,
    cso,
    czso,
    health,
    hmd,
    ons,
    period_cohort,
    registration,
    selftest,
    series,
    standard,
)
from xl_lifetable.reports.drawing import to_bytes
from xl_lifetable.templates.calculating import recalculate
from xl_lifetable.xlsx.workbook import Workbook

BUILDERS: dict[str, Callable[[], Draft]] = {
    "czso": czso.build,
    "cso": cso.build,
    "period_cohort": period_cohort.build,
    "standard": standard.build,
    "hmd": hmd.build,
    "ons": ons.build,
    "health": health.build,
    "causes": causes.build,
    "registration": registration.build,
    "series": series.build,
    "selftest": selftest.build,
}


def build(name: str) -> bytes:
    """The template, with its results stored."""
    book = Workbook(to_bytes(BUILDERS[name]()), name)
    results = recalculate(book)
    if failures := [f"{r.formula.place}: {r.failure}" for r in results if r.failure]:
        raise RuntimeError("\n".join([name, *failures]))
    return book.to_bytes()
