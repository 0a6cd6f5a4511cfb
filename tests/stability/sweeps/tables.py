"""Whole tables and analyses, with ages and options of many kinds."""

from functools import partial

import numpy as np

import xl_lifetable as lt
from tests.stability.sweeps.draws import any_ages, any_counts, factor, outcome, pick, with_slips
from tests.support import attempt, explained
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Options
from xl_lifetable.steps import mccutcheon, ungrouping
from xl_lifetable.steps.old_age.kannisto import fit_kannisto

CHAIN = (
    *("qx=rate", "qx=exponential", "ax=graduated", "ax=midpoint", "ax=constant-force"),
    *("ax=0.1 0.6", "a0=0.2", "a1=0.4", "a0=coale-demeny-q0", "a0=andreev-kingkade"),
    *("a0=constant-force", "q0=0.11", "infant_sex=female", "min_exposure=0.5", "closing=half"),
    *("closing=0", "closing=3", "closing=truncated", "closing=rate", "closing=kannisto"),
    *("open_age=80", "open_width=1", "confidence=0.9", "abridged=true", "fit_ages=70-90"),
)
GRADUATIONS = (
    *("smoothing=moving-7", "smoothing=king", "model=king-hardy", "model=kannisto"),
    *("model=kannisto; model_from=88", "smoothing=moving-7; model=king-hardy; model_from=85"),
    *("smoothing=freeknot; knots=3 12 22 50",),
)


def _in_a_cell(*call):
    rows = attempt(*call)
    kept = [*rows[:4], rows[len(rows) // 2], *rows[-3:]] if isinstance(rows, list) else None
    return explained(*call), kept


def _labels(ages):
    return [*ages.starts] if ages.end is None else [*ages.labels[:-1], _last_label(ages)]


def _last_label(ages):
    return f"{ages.starts[-1]}-{ages.end - 1}" if ages.is_closed else ages.labels[-1]


def _counts(rng, ages, births=(2.5, 6)):
    deaths, people = any_counts(rng, ages, 1, births).table(0).both
    for values in pick(rng, *[[]] * 5, [deaths], [deaths, people], [people]):
        values[pick(rng, 0, 1, -1, -1, -2, -3, slice(-4, None))] = 0
    return _labels(ages), deaths, people


def _single_ages(rng):
    last = pick(rng, 83, 84, 85, 89, 93, 94, 95, 99, 100, 101, 104, 105, 106, 109, 110, 111)
    return AgeGroups(tuple(range(last + 1)), pick(rng, None, np.inf, np.inf, last + 1))


def _options(rng, choices, most):
    chosen = (pick(rng, *choices) for _ in range(rng.randint(most + 1)))
    return "; ".join({one.partition("=")[0]: one for one in chosen}.values())


def sweep_the_chain(rng):
    for _ in range(300):
        counts, sex = _counts(rng, any_ages(rng)), pick(rng, "male", "female", "")
        yield _in_a_cell("LT_TABLE", *counts, "", sex, _options(rng, CHAIN, 3))


def sweep_graduated_tables(rng):
    ends = (
        *("closing=truncated", "closing=half", "open_age=84", "open_age=85", "open_age=100"),
        *("qx=exponential", "ax=constant-force"),
    )
    for _ in range(120):
        options = f"{pick(rng, *GRADUATIONS)}; {_options(rng, ends, 1)}"
        yield _in_a_cell("LT_TABLE", *_counts(rng, _single_ages(rng), (4, 6)), "", "male", options)


def _of_an_office(method, choices, rng):
    for _ in range(60):
        counts = _counts(rng, _single_ages(rng), (3.5, 5))
        births = f"; births={counts[2][0] + 9}" * (method == "period-cohort")
        knots = "; knots=3 12 22 50" * (method == "cso")
        options = _options(rng, choices, 2) + births + knots
        yield _in_a_cell("LT_TABLE", *counts, method, "female", options)


sweep_cso = partial(
    _of_an_office, "cso", ("q0=0.01", "q1=0.001", "a0=0.2", "closing=rate", "abridged=true")
)
sweep_ons = partial(_of_an_office, "ons", ("q0=0.01", "births=9000", "a0=0.2", "abridged=true"))
sweep_period_cohort = partial(_of_an_office, "period-cohort", ("open_age=90", "a0=0.1"))
sweep_statbel = partial(_of_an_office, "statbel", ("q0=0.01", "open_age=90", "closing=truncated"))
sweep_king_hardy = partial(_of_an_office, "czso-king-hardy", ("q0=0.01", "births=9000", "a0=0.2"))


def sweep_hmd_below_its_model(rng):
    """The model's own search hangs on the last bit of a sum, so only what precedes it is kept."""
    for _ in range(40):
        ages = _single_ages(rng)
        women, men = (_counts(rng, ages, (4, 5))[1:] for _ in range(2))
        sex, start = pick(rng, "male", "total"), pick(rng, None, 90)
        table = outcome(lt.hmd_table, _labels(ages), *women, *men, sex, model_from=start)
        if isinstance(table, str):
            yield table
        else:
            yield table.deaths, table.mx[:80], table.ax[0]
            yield [note for note in table.notes if "the model gives" not in note]


def sweep_topals(rng):
    for _ in range(60):
        standard = 0.0003 + 0.7 / (1 + np.exp(10 - np.arange(pick(rng, 86, 90, 101, 111)) / 10))
        options = _options(rng, ("closing=truncated", "confidence=0.9", "a0=0.2"), 2)
        yield _in_a_cell("TOPALS_TABLE", *_counts(rng, any_ages(rng)), standard, "male", options)


def sweep_from_rates(rng):
    choices = (
        *("closing=rate", "closing=truncated", "closing=kannisto", "open_age=80", "a0=0.2"),
        *("a0=coale-demeny", "a0=coale-demeny-q0", "ax=midpoint"),
    )
    for _ in range(150):
        counts = any_counts(rng, ages := any_ages(rng), 1, (5, 6))
        mx, n = counts.rates[0], ages.closed_widths
        qx = np.append(-np.expm1(-n * mx)[:-1], pick(rng, 1, 1, 0.4, 0.9999))
        ax = [pick(rng, *[width * 0.45] * 9, "") for width in n.tolist()]
        name, values = pick(rng, ("LT_FROM_MX", mx), ("LT_FROM_QX", qx))
        given = pick(rng, "", ax)
        yield _in_a_cell(name, _labels(ages), values, given, "male", _options(rng, choices, 2))


def _finished(rng, ages):
    """lx, nLx and the deaths, by a constant force in each row."""
    counts = any_counts(rng, ages, 1, (4.5, 6)).table(0)
    mx = (counts.deaths + 0.5) / counts.population
    lx = 1e5 * np.exp(-np.append(0, np.cumsum(mx[:-1] * ages.widths[:-1])))
    return (
        lx,
        lx * -np.expm1(-mx * pick(rng, ages.n, ages.n, ages.closed_widths)) / mx,
        counts.deaths,
    )


def sweep_survival(rng):
    for _ in range(150):
        lx, nLx, _ = _finished(rng, ages := any_ages(rng))
        nLx = with_slips(rng, nLx[None], 0.3, 0.003)[0]
        low, high = sorted(pick(rng, *ages.starts[:4], *ages.starts[-4:]) for _ in range(2))
        width = pick(rng, "", "", 1, 5, 10)
        yield _in_a_cell(
            "LT_SURVIVORSHIP", _labels(ages), nLx, pick(rng, low, low, "birth"), high, width
        )
        yield _in_a_cell(pick(rng, "LT_ABRIDGE", "LT_SPREAD"), _labels(ages), lx, nLx)


def sweep_health(rng):
    for _ in range(200):
        lx, nLx, deaths = _finished(rng, ages := any_ages(rng))
        healthy = rng.uniform(0.1, 1) + pick(rng, -0.4, 0, 0.1) * (ages.x // 20) / 5
        healthy = healthy.clip(0.02, 1) * pick(rng, 1, 1, 1, 1, 100, 0.2)
        healthy[rng.randint(-3, 1)] *= pick(rng, 1, 1, 0)
        more = pick(rng, [], [200 + ages.x // 40], [200 + ages.x // 40, deaths])
        yield _in_a_cell("LT_HEALTHY", _labels(ages), lx, nLx, healthy, *more)


def sweep_deleted_causes(rng):
    for _ in range(200):
        lx, nLx, deaths = _finished(rng, ages := any_ages(rng))
        share = rng.uniform(0.05, 0.6) * factor(rng, 0.2, len(ages)).clip(max=1.6)
        per_100_000 = 1e5 * share * -np.diff(lx, append=0) / nLx
        cause = pick(rng, share * deaths, (share * deaths).round(), share, 100 * share, per_100_000)
        deaths = deaths * pick(rng, 1, 1, 1, 300, 0.5)
        yield _in_a_cell("LT_DELETE_CAUSE", _labels(ages), lx, nLx, deaths, cause.round(2))


def sweep_gaps_by_cause(rng):
    def side(ages, table):
        lx, nLx, deaths = table
        named = {"a": 0.3 * deaths, "b": 0.7 * deaths * pick(rng, 1, 1, 0.5, 1.005, 1.02)}
        named |= pick(rng, {}, {"Total": deaths}, {"c": [""] * len(ages)})
        rows = [list(row) for row in zip(*named.values(), strict=True)]
        return lx, nLx, [list(named)] * pick(rng, 0, 1, 1) + rows

    for _ in range(100):
        first = _finished(rng, ages := any_ages(rng))
        second = pick(rng, first, *[_finished(rng, ages)] * 3)
        yield _in_a_cell(
            "LT_DECOMPOSE_CAUSES", _labels(ages), *side(ages, first), *side(ages, second)
        )


def sweep_ungrouping(rng):
    for rate in np.geomspace(0.001, 0.3, 15):
        yield [ungrouping._infant_shares(rate, width) for width in (2, 5, 10)]
    for _ in range(16):
        starts = tuple(
            sorted({*pick(rng, [1], []), *range(pick(rng, 0, 0, 40), 86, pick(rng, 5, 10))})
        )
        ages = AgeGroups(starts, pick(rng, np.inf, np.inf, starts[-1] + 5))
        said, rows = _in_a_cell("LT_UNGROUP", *_counts(rng, ages, (4, 5)))
        yield said, rows and [[f"{cell:.3g}" for cell in row if cell != ""] for row in rows[1:]]


def sweep_mccutcheon(rng):
    for _ in range(200):
        mx = factor(rng, 1.5, rng.randint(1, 6)) / 3
        yield (
            mccutcheon.mccutcheon_qx(mx),
            mccutcheon.within_range(rng.uniform(-0.1, 1.1, len(mx)), mx),
        )


def sweep_kannisto(rng):
    for _ in range(150):
        ages = AgeGroups(tuple(range(70, pick(rng, 72, 73, 74, 91), pick(rng, 1, 1, 5))), 200)
        ages = AgeGroups(ages.starts, ages.starts[-1] + 1)
        slope, level = pick(rng, 0.004, 0.007, 0.1, 0.1, 0.45, 0.55), rng.uniform(-5, -2)
        mx = 1 / (1 + np.exp(-level - slope * (ages.x - 75))) + pick(rng, 0, 0.003, -0.0002)
        people = np.full(len(ages), 10 ** rng.uniform(4, 7))
        counts = Counts(ages, rng.poisson(mx.clip(0) * people) * 1.0, people)
        fit = outcome(fit_kannisto, counts, Options(constant=rng.rand() < 0.8))
        yield fit if isinstance(fit, str) else (fit.notes, fit.rates(ages.x))
