"""Gompertz's law, m = a exp(b x), which is Makeham's without its constant."""

from dataclasses import replace

from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.law import Law
from xl_lifetable.steps.old_age.makeham import Makeham, fit_makeham

YEARS_FITTED = 20  # Further down, deaths that do not depend on age flatten the line.


def fit_gompertz(counts: Counts, options: Options) -> Makeham:
    return fit_makeham(counts, replace(options, constant=False), YEARS_FITTED)


LAW = Law("Gompertz's law", fit_gompertz)
