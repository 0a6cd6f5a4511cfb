"""Options that cannot go together. Each message names both, and says what to change."""

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.kannisto import FIT_AGES
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.smoothing.choices import SMOOTHERS


def uses(options: Options, step: str) -> bool:
    """Whether `smoothing` or `model` is switched on."""
    return getattr(options, step) not in (None, "none")


def refuse_conflicts(options: Options) -> None:
    fits = [step for step in ("smoothing", "model") if uses(options, step)]
    if options.closing in LAWS:
        fits.append("closing")
    if fits and options.confidence is not None:
        reason = "confidence intervals do not cover the error of a fitted model"
        _refuse(options, "confidence", fits[0], reason)
    for key in ("open_age", "open_width"):
        if options.closing == "truncated" and options.is_given(key):
            _refuse(options, key, "closing", "a truncated table has no open row")
    if options.abridged and options.is_given("open_width"):
        _refuse(options, "open_width", "abridged", "an abridged table's last row is always open")
    refuse_unused_model_options(options)
    _require(options, ("model_from",), uses(options, "model"), "a model, such as model=kannisto")
    for name, smoother in SMOOTHERS.items():
        _require(options, smoother.options, options.smoothing == name, f"smoothing={name}")
    _require(options, ("births",), options.q0 == "births", "q0=births")


def refuse_unused_model_options(options: Options) -> None:
    chosen = LAWS.keys() & {options.model, options.closing}
    for name, law in LAWS.items():
        _require(options, law.options, name in chosen, f"model={name} or closing={name}")
    has_fit = bool(chosen) or options.fit_ages == FIT_AGES
    _require(options, ("fit_ages",), has_fit, "closing=kannisto, or with a model")


def _require(options: Options, keys: tuple[str, ...], is_met: bool, partner: str) -> None:
    if not is_met and (unused := next(filter(options.is_given, keys), None)):
        raise LifeTableError(
            f"The option {unused} is used only with {partner}. Add that, or remove {unused}."
        )


def _refuse(options: Options, first: str, second: str, reason: str) -> None:
    raise LifeTableError(
        f"{options.written(first)} cannot go with {options.written(second)}, because {reason}. "
        "Remove one of them."
    )
