"""Options that cannot go together. Each message names both, and says what to change."""

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import KANNISTO_OPTIONS, KNOT_OPTIONS, Options
from xl_lifetable.steps.old_age.kannisto import FIT_AGES


def uses(options: Options, step: str) -> bool:
    """Whether `smoothing` or `model` is switched on."""
    return getattr(options, step) not in (None, "none")


def refuse_conflicts(options: Options) -> None:
    fits = [step for step in ("smoothing", "model") if uses(options, step)]
    fits += ["closing"] * (options.closing == "kannisto")
    if fits and options.confidence is not None:
        _refuse(
            options,
            "confidence",
            fits[0],
            "confidence intervals do not cover the error of a fitted model",
        )
    for key in ("open_age", "open_width"):
        if options.closing == "truncated" and options.is_given(key):
            _refuse(options, key, "closing", "a truncated table has no open row")
    if options.abridged and options.is_given("open_width"):
        _refuse(options, "open_width", "abridged", "an abridged table's last row is always open")
    refuse_unused_model_options(options)
    _require(options, ("model_from",), uses(options, "model"), "model=kannisto or model=king-hardy")
    _require(options, KNOT_OPTIONS, options.smoothing == "freeknot", "smoothing=freeknot")
    _require(options, ("births",), options.q0 == "births", "q0=births")


def refuse_unused_model_options(options: Options) -> None:
    has_kannisto = "kannisto" in (options.model, options.closing)
    _require(options, ("kannisto", "constant"), has_kannisto, "model=kannisto or closing=kannisto")
    has_fit = has_kannisto or uses(options, "model") or options.fit_ages == FIT_AGES
    _require(options, KANNISTO_OPTIONS, has_fit, "closing=kannisto, or with a model")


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
