"""The Human Mortality Database's period table, by version 6 of its methods protocol."""

import math
from collections.abc import Sequence

import numpy as np

from xl_lifetable.checks.fit import check_model
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.option_values import whole
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.layout import SEXES, Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.steps.ax import workable_ax
from xl_lifetable.steps.infants import infant_ax
from xl_lifetable.steps.old_age.hmd_search import hmd_rates
from xl_lifetable.steps.single_years import require_ages_to, without_open_group

OPEN_AGE = 110
AGES = AgeGroups(tuple(range(OPEN_AGE + 1)), math.inf)
FIT_FROM = 80
LATEST_MODEL_AGE = 95
FEW_DEATHS = 100
DATA_MUST_REACH = 84
NOBODY = 1e-8  # An exposure below this is rounding's remainder.


def hmd(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Columns:
    """Observed rates up to an age that the two sexes share, and model rates from there."""
    counts.ages.require_single_years("hmd")
    if counts.sexes:
        women, men = (_to_110(one, notes) for one in counts.sexes)
        parts = {"female": [women], "male": [men], "total": [women, men]}[sex]
        start = _model_from([women, men], options)
    else:
        parts = [_to_110(counts, notes)]
        start = _model_from(parts, options)
        _note_one_sex_only(sex, start, options, notes)
    notes[:] = dict.fromkeys(notes)

    rates = [_rates(part, start, notes) for part in parts]
    if len(parts) == 1:
        mx = rates[0]
        a0 = _a0(rates[0], sex, options)
    else:
        share = _female_share(women, men, start)
        mx = share * rates[0] + (1 - share) * rates[1]
        own = _a0(rates[0], "female", options), _a0(rates[1], "male", options)
        a0 = float(np.average(own, weights=[part.deaths[0] + 1e-300 for part in parts]))
    n = AGES.widths
    ax = workable_ax(AGES, n, mx[None], np.append(a0, np.full(OPEN_AGE, 0.5)), [notes])[0]
    shown = counts.open_at(OPEN_AGE) if counts.ages.starts[-1] > OPEN_AGE else counts
    return {
        "age": AGES.x,
        "deaths": padded(shown.deaths, len(AGES)),
        "population": padded(shown.population, len(AGES)),
        "mx": mx,
        **survival_columns(mx_ax_to_qx(mx, ax, n), ax, n, options.radix),
        "mx_observed": padded(shown.rates, len(AGES)),
    }


def _to_110(counts: Counts, notes: list[Note]) -> Counts:
    """Ages 0 to 110+, with nobody at those that the data lacks."""
    if counts.ages.starts[-1] > OPEN_AGE:
        notes.append(Note(f"Ages above {OPEN_AGE} are merged into {OPEN_AGE}."))
        return counts.open_at(OPEN_AGE)
    if counts.ages.starts[-1] == OPEN_AGE:
        return counts
    counts = without_open_group(counts, notes, OPEN_AGE)
    require_ages_to(counts, DATA_MUST_REACH, "hmd")
    last = counts.ages.starts[-1]
    kind = warning if last < LATEST_MODEL_AGE else Note
    notes.append(kind(f"The model is fitted up to age {last}. The HMD fits it up to {OPEN_AGE}."))
    deaths, population = (np.concatenate([v, np.zeros(OPEN_AGE - last)]) for v in counts.both)
    return Counts(AGES, deaths, population)


def _model_from(sexes: Sequence[Counts], options: Options) -> int:
    """The first age from 80 at which either sex has few deaths, and 95 at the latest."""
    fewest = np.min([one.deaths[FIT_FROM:LATEST_MODEL_AGE] for one in sexes], axis=0)
    first_with_few = FIT_FROM + int(np.append(fewest <= FEW_DEATHS, True).argmax())
    return int(options.model_from or first_with_few)


def _note_one_sex_only(sex: Sex, start: int, options: Options, notes: list[Note]) -> None:
    if sex == "total":
        notes.append(
            warning(
                "These counts are not by sex, so the digits will not be the HMD's, which combines "
                "the sexes' own rates. Give both sexes' counts, in a cell with HMD_TABLE."
            )
        )
    elif options.model_from is None:
        notes.append(
            Note(
                f"With one sex only, its own deaths put the model's start at age {start}. The HMD "
                "looks at both sexes: give both, or model_from."
            )
        )


def _rates(counts: Counts, start: int, notes: list[Note]) -> Floats:
    if (empty := (counts.population == 0) & (AGES.x < start)).any():
        raise LifeTableError(
            f"The population is zero at {AGES.named(empty)}, so there is no death rate. Check the "
            "count, pool more years, or lower model_from."
        )
    if np.count_nonzero(counts.deaths[FIT_FROM:]) < 2:
        raise NoSolutionError(
            f"The old-age model needs deaths at two ages or more from {FIT_FROM}. Pool more years."
        )
    model = hmd_rates(counts.deaths[FIT_FROM:], counts.population[FIT_FROM:])
    mx = np.append(counts.rates[:start], model[start - FIT_FROM :])
    notes.extend(check_model(counts, mx, "Compare mx with mx_observed, and check the counts."))
    return mx


def _a0(mx: Floats, sex: Sex, options: Options) -> float:
    return float(infant_ax(mx[0], sex, options, "andreev-kingkade"))


def _female_share(women: Counts, men: Counts, start: int) -> Floats:
    """Of the exposure: as observed below `start`, and from there a quadratic in its logit."""
    female = women.population
    male = men.population
    used = (AGES.x >= FIT_FROM) & (female > NOBODY) & (male > NOBODY)
    if used.sum() < 3:
        raise NoSolutionError(
            f"Combining the sexes needs both at three ages or more from {FIT_FROM}. Pool more "
            "years."
        )
    logits = np.log(female[used] / male[used])
    weights = np.sqrt((female + male)[used])
    curve = np.polynomial.Polynomial.fit(AGES.x[used], logits, 2, w=weights)
    smoothed = (1 + np.tanh(curve(AGES.x[start:]) / 2)) / 2
    return np.append(female[:start] / (female + male)[:start], smoothed)


METHOD = Method(
    "hmd",
    one_by_one(hmd),
    "m is raw up to an age that both sexes share, and follows Kannisto's model from there to 110+",
    options=("model_from", "a0"),
    columns=("age", "mx", "qx", "ax", "lx", "dx", "nLx", "Tx", "ex"),
    layout=Layout(
        SEXES | {"total": "Total"},
        {
            "age": Column("Age", "0", 8),
            "mx": Column("m_x", "0.00000"),
            "qx": Column("q_x", "0.00000"),
            "ax": Column("a_x", "0.00", 8),
            "lx": Column("l_x", "0"),
            "dx": Column("d_x", "0", 9),
            "nLx": Column("L_x", "0"),
            "Tx": Column("T_x", "0"),
            "ex": Column("e_x", "0.00", 8),
        },
        marks_open_age=True,
    ),
    narrower={"model_from": whole(FIT_FROM, OPEN_AGE)},
    needs_both_sexes=True,
    parallel_from=900,
)
