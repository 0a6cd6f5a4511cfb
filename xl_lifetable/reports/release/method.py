"""The sheet Method: the steps in sentences, and their references."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.core.options import Options
from xl_lifetable.reports.drawing import WRAPPED, put
from xl_lifetable.reports.release import parts
from xl_lifetable.reports.release.figures import Release
from xl_lifetable.reports.words import Words
from xl_lifetable.steps.closing import given_expectancy
from xl_lifetable.steps.conflicts import uses
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import conversion

WIDTH = 88
LETTERS_IN_A_LINE = 98
REFERENCES = {
    "textbook": "Preston, S. H., Heuveline, P., Guillot, M. (2001). Demography. Blackwell.",
    "coale-demeny": "Coale, A. J., Demeny, P. (1983). Regional Model Life Tables and Stable "
    "Populations. Academic Press.",
    "andreev-kingkade": "Andreev, E. M., Kingkade, W. W. (2015). Demographic Research 33(13).",
    "pspline": "Eilers, P. H. C., Marx, B. D. (1996). Statistical Science 11(2).",
    "whittaker": "Whittaker, E. T. (1923). Proceedings of the Edinburgh Mathematical Society 41.",
    "kannisto": "Thatcher, A. R., Kannisto, V., Vaupel, J. W. (1998). Odense Monographs on "
    "Population Aging 5.",
    "makeham": "Makeham, W. M. (1860). Journal of the Institute of Actuaries 8.",
    "gompertz": "Gompertz, B. (1825). Philosophical Transactions 115.",
    "hmd": "Wilmoth, J. R. et al. (2021). Methods Protocol, 6. www.mortality.org",
    "topals": "de Beer, J. (2012). Demographic Research 27(20).",
    "limits": "Chiang, C. L. (1984). The Life Table and Its Applications. Krieger.",
    "parts": "Arriaga, E. E. (1984). Demography 21(1).",
}


class Step(NamedTuple):
    sentence: str
    reference: str = ""


def draw_method(sheet: Worksheet, release: Release) -> None:
    steps = list(_steps(release))
    parts.set_widths(sheet, [WIDTH])
    parts.heading(sheet, 1, release.words("method"))
    for row, step in enumerate(steps, 3):
        _paragraph(sheet, row, step.sentence)
    parts.heading(sheet, row + 2, release.words("references"))
    cited = {REFERENCES[step.reference] for step in steps if step.reference in REFERENCES}
    for line, text in enumerate(sorted(cited, key=str.lower), row + 3):
        _paragraph(sheet, line, text)


def _paragraph(sheet: Worksheet, row: int, text: str) -> None:
    put(sheet, row, 1, text).alignment = WRAPPED
    sheet.row_dimensions[row].height = 13 * (len(text) // LETTERS_IN_A_LINE + 1) + 6


def _steps(release: Release) -> Iterator[Step]:
    words = release.words
    method = release.method
    options = release.options[0]
    yield Step(words("step_period"), "textbook")
    if not method.by_age_reached:
        yield Step(words("step_rates"))
    if method.is_chain:
        yield from _rates(release.options, words)
    else:
        yield Step(words(f"step_{method.name}"), method.name)
    if next(iter(release.tables.values())).ages.starts[:2] == (0, 1):
        yield from _children(release, words)
    if method.is_chain:
        yield from _later_ages(release, options, words)
    yield Step(words("step_cohort", value=options.radix))
    if release.level:
        yield Step(words("step_limits", level=release.level), "limits")
    if release.changed:
        yield Step(words("step_parts"), "parts")


def _values(options: Sequence[Options], key: str) -> str | float:
    """One number, or the range of those that the tables have."""
    values = sorted({getattr(one, key) for one in options} - {None})
    return values[0] if len(values) == 1 else f"{values[0]:g}–{values[-1]:g}"


def _rates(each: Sequence[Options], words: Words) -> Iterator[Step]:
    options = each[0]
    for key in ("completeness", "min_exposure"):
        if getattr(options, key) is not None:
            yield Step(words(f"step_{key}", value=_values(each, key)))
    if uses(options, "smoothing") and (name := options.smoothing):
        yield Step(words("step_smoothing", name=words(name)), name)
    if uses(options, "model") and (name := options.model):
        yield Step(words("step_model", name=name.title()), name)
    formula = "q = min(m, 1)" if options.qx == "rate" else conversion(options).formula
    yield Step(words("step_qx", formula=formula))


def _children(release: Release, words: Words) -> Iterator[Step]:
    options = release.options[0]
    if isinstance(options.q0, float):
        yield Step(words("step_measured", age=1))
    elif options.births is not None and not release.method.by_age_reached:
        yield Step(words("step_q0_births"))
    if options.q5 is not None:
        yield Step(words("step_measured", age=5))
    rules = {one.a0 for one in release.options}
    if len(rules) > 1:
        yield Step(words("step_a0_own"))
    elif isinstance(options.a0, float):
        yield Step(words("step_a0_value", value=options.a0))
    elif options.a0 != "constant-force" and (
        options.a0 or (release.method.is_chain and not isinstance(options.ax, tuple))
    ):
        name = (options.a0 or "coale-demeny").removesuffix("-q0")
        yield Step(words("step_a0_rule", name=name.title()), name)


def _later_ages(release: Release, options: Options, words: Words) -> Iterator[Step]:
    ages = next(iter(release.tables.values())).ages
    rule = options.ax or ("midpoint" if release.has_single_ages else "graduated")
    yield Step(
        words("step_ax_" + ("given" if isinstance(rule, tuple) else rule.removeprefix("constant-")))
    )
    if ages.is_closed:
        yield Step(words("step_truncated"))
    elif given_expectancy(options) is not None:
        yield Step(words("step_open_value"))
    elif options.closing in LAWS:
        yield Step(words("step_open_law", name=str(options.closing).title()), str(options.closing))
    else:
        yield Step(words("step_open_rate"))
