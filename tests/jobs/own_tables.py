"""Tables made by hand, by an office's own rules."""

import numpy as np

from tests.matching.made_up import grouped

DECIMALS = {"mx": 8, "ax": 4, "qx": 8, "px": 8, "lx": 3, "dx": 3, "nLx": 3, "Tx": 3, "ex": 6}
USUAL = "qx lx dx nLx Tx ex"


def by_hand(
    rule="midpoint", a0=0.13, last_qx=1, closing=6.25, later=("nLx",), whole=False, qx=None
):
    """In five-year groups, by the textbook's formulas. `later` count all later ages in the end."""
    qx = np.append(grouped().qx[:-1], last_qx) if qx is None else qx
    n = np.array([1, 4, *[5] * 17])
    lx = 100_000 * np.cumprod(np.append(1, 1 - qx))
    lx = lx.round() if whole else lx
    dx = -np.diff(lx)
    ax = n / 2
    if rule == "graduated":  # Keyfitz
        ax[1:-1] += n[1:-1] / 24 * (dx[2:] - dx[:-2]) / dx[1:-1]
    if rule == "constant-force":
        force = -np.log(1 - qx[1:-1]) / n[1:-1]
        ax[1:-1] = 1 / force - n[1:-1] * (1 - qx[1:-1]) / qx[1:-1]
    ax[0] = a0
    nLx = n * lx[1:] + ax * dx
    last = nLx[-1] if closing is None else closing * lx[-2]
    Tx = np.append(nLx[:-1], last)[::-1].cumsum()[::-1]
    mx = dx / nLx
    if "nLx" in later:
        nLx[-1], ax[-1] = last, last / lx[-2]
    if last_qx == 1:
        mx[-1] = lx[-2] / last
    if "dx" in later:
        dx[-1] = lx[-2]
    lx = lx[:-1]
    return dict(mx=mx, ax=ax, qx=qx, px=1 - qx, lx=lx, dx=dx, nLx=nLx, Tx=Tx, ex=Tx / lx)  # noqa: C408


RATES = {
    "d / L": lambda c, n: c["mx"],
    "midpoint": lambda c, n: c["dx"] / (n * (c["lx"] - c["dx"] / 2)),
    "constant force": lambda c, n: -np.log(c["px"]) / n,
}


def with_rates(rule):
    columns = by_hand("graduated", last_qx=0.6, later=())
    return columns | {"mx": RATES[rule](columns, np.array([1, 4, *[5] * 17]))}
