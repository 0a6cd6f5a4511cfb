"""The steps that a method takes, in words."""

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.options import Options, as_written
from xl_lifetable.steps.closing import given_expectancy
from xl_lifetable.steps.conflicts import uses
from xl_lifetable.steps.graduated_rates import models_groups
from xl_lifetable.steps.old_age.blend import EARLIEST_JUNCTION
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import conversion
from xl_lifetable.steps.smoothing.choices import SMOOTHERS

_AX = {
    None: "ax is the midpoint, and is graduated in wide groups",
    "midpoint": "ax is the midpoint",
    "graduated": "ax is graduated",
    "constant-force": "ax follows from a constant force",
}


def describe_chain(ages: AgeGroups, options: Options) -> list[str]:
    """The steps that were taken, in words. `ages` are those of the finished table."""
    steps = ["m = D / P"]
    if options.min_exposure is not None:
        steps[0] += f", with P = D + {options.min_exposure:g} where D reaches P"
    if options.completeness is not None:
        steps.append(f"D is the registered deaths divided by {options.completeness:g}")
    if options.q5 is not None:
        steps.append(f"q below age 5 is scaled to a q5 of {options.q5:g}")
    steps.append(conversion(options).formula)
    if ages.starts[:2] == (0, 1):
        steps += _infants(options)
    if options.a1 is not None:
        steps.append(f"a1 is {options.a1:g}")
    steps.append("ax is as given" if isinstance(options.ax, tuple) else _AX[options.ax])
    if uses(options, "smoothing"):
        steps.append(SMOOTHERS[options.smoothing or ""].description)
    if model := LAWS.get(options.model):
        start = options.model_from
        if models_groups(ages, options) and not isinstance(start, int):
            start = min(EARLIEST_JUNCTION, ages.starts[-1])
        joined = f"from age {start}" if isinstance(start, int) else "blended in over nine ages"
        fitted = as_written(options.fit_ages or model.fit_ages or "the last closed ages")
        steps.append(f"{model.acts_on} follows {model.title}, fitted at {fitted} and {joined}")
    return [*steps, _closing(ages, options)]


def _infants(options: Options) -> list[str]:
    steps = []
    if isinstance(options.q0, float):
        steps.append(f"q0 is {options.q0:g}")
    elif options.births is not None:
        steps.append("q0 = infant deaths / births")
    if isinstance(options.ax, tuple) and not options.is_given("a0"):
        return steps
    if isinstance(options.a0, float):
        return [*steps, f"a0 is {options.a0:g}"]
    sex = f" for the sex {options.infant_sex}" if options.infant_sex else ""
    return [*steps, f"a0 follows the rule {options.a0 or 'coale-demeny'}{sex}"]


def _closing(ages: AgeGroups, options: Options) -> str:
    if ages.is_closed:
        return f"the table ends with age {ages.labels[-1]}"
    how = "L = l / m"
    if (expectancy := given_expectancy(options)) is not None:
        how = f"ex is {expectancy:g}"
    elif options.closing in LAWS:
        how = f"ex comes from {LAWS[options.closing].title}"
    shown = f", and q is shown for {options.open_width} year(s)" if options.open_width else ""
    return f"in the open row, {how}{shown}"
