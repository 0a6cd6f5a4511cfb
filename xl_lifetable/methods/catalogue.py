"""The methods by name."""

import re

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.methods.cso import CSO
from xl_lifetable.methods.czso import CZSO
from xl_lifetable.methods.eurostat import EUROSTAT
from xl_lifetable.methods.hmd import HMD
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.ons import ONS
from xl_lifetable.methods.period_cohort import PERIOD_COHORT
from xl_lifetable.methods.standard import STANDARD
from xl_lifetable.methods.topals import TOPALS

METHODS = {m.name: m for m in (STANDARD, CZSO, CSO, PERIOD_COHORT, HMD, ONS, EUROSTAT, TOPALS)}


def find_method(name: object) -> Method:
    key = re.sub(r"[ _]", "-", str(name or "").strip().lower()) or "standard"
    if key not in METHODS:
        raise LifeTableError(f"There is no method '{name}'. Choose from: {', '.join(METHODS)}.")
    return METHODS[key]
