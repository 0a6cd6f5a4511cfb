"""Each published rule for a0 and 4a1, for each sex, on every straight piece and at its ends."""

import pytest

import xl_lifetable as lt
from tests.support import close, town

AGES, DEATHS, PEOPLE = town()
RATES = [0.002, 0.0172, 0.0173, 0.0229, 0.0231, 0.0689, 0.069, 0.083, 0.0831, 0.1069, 0.1071, 0.2]


def coale_demeny(sex, m0):
    """Preston, Heuveline and Guillot (2001), table 3.3."""
    if sex == "male":
        return (0.045 + 2.684 * m0, 1.651 - 2.816 * m0) if m0 < 0.107 else (0.33, 1.352)
    return (0.053 + 2.8 * m0, 1.522 - 1.518 * m0) if m0 < 0.107 else (0.35, 1.361)


def coale_demeny_by_q0(sex, q0):
    if sex == "male":
        return (0.0425 + 2.875 * q0, 1.653 - 3.013 * q0) if q0 < 0.1 else (0.33, 1.352)
    return (0.05 + 3 * q0, 1.524 - 1.627 * q0) if q0 < 0.1 else (0.35, 1.361)


def andreev_kingkade(sex, m0):
    if sex == "male":
        if m0 < 0.023:
            return 0.14929 - 1.99545 * m0
        return 0.02832 + 3.26021 * m0 if m0 < 0.08307 else 0.29915
    if m0 < 0.01724:
        return 0.14903 - 2.05527 * m0
    return 0.04667 + 3.88089 * m0 if m0 < 0.06891 else 0.31411


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("sex", ["male", "female"])
def test_the_published_coefficients(sex):
    for m0 in RATES:
        by_m0, by_q0, newer = (
            lt.life_table(AGES, [m0 * PEOPLE[0], *DEATHS[1:]], PEOPLE, sex=sex, a0=rule)
            for rule in ("coale-demeny", "coale-demeny-q0", "andreev-kingkade")
        )
        close(by_m0.ax[:2], coale_demeny(sex, m0), 1e-12)
        close(by_q0.ax[:2], coale_demeny_by_q0(sex, by_q0.qx[0]), 1e-12)
        close(newer.ax[0], andreev_kingkade(sex, m0), 1e-12)
