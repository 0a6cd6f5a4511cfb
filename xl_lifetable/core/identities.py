"""Relations that hold in every life table. Age is the last axis; an open row has n = infinity."""

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio, tail_sums


def mx_ax_to_qx(mx: Floats, ax: Floats, n: Floats) -> Floats:
    width = lived_by_survivors(n)
    return np.where(np.isinf(n), 1.0, ratio(width * mx, 1 + (width - ax) * mx))


def qx_ax_to_mx(qx: Floats, ax: Floats, n: Floats) -> Floats:
    return ratio(qx, lived_by_survivors(n) * (1 - qx) + ax * qx)


def mx_qx_to_ax(mx: Floats, qx: Floats, n: Floats) -> Floats:
    """The ax that links mx and qx; n/2 where nobody dies, since any value fits there."""
    width = lived_by_survivors(n)
    return np.where(mx == 0, n / 2, width + ratio(qx - width * mx, mx * qx))


def qx_to_lx(qx: Floats, radix: float) -> Floats:
    lx = np.ones_like(qx)
    np.cumprod(1 - qx[..., :-1], axis=-1, out=lx[..., 1:])
    return radix * lx


def lx_qx_to_dx(lx: Floats, qx: Floats) -> Floats:
    return lx * qx


def lx_dx_ax_to_nLx(lx: Floats, dx: Floats, ax: Floats, n: Floats) -> Floats:
    return lived_by_survivors(n) * (lx - dx) + ax * dx


def nLx_to_Tx(nLx: Floats) -> Floats:
    return tail_sums(nLx)


def Tx_lx_to_ex(Tx: Floats, lx: Floats) -> Floats:
    return ratio(Tx, lx)


def survival_columns(qx: Floats, ax: Floats, n: Floats, radix: float) -> dict[str, Floats]:
    """Everything that follows from the probabilities of dying and the years lived by the dying."""
    qx = np.minimum(qx, 1)  # Rounding can pass 1 under a huge constant force.
    lx = qx_to_lx(qx, radix)
    dx = lx_qx_to_dx(lx, qx)
    nLx = lx_dx_ax_to_nLx(lx, dx, ax, n)
    Tx = nLx_to_Tx(nLx)
    ex = Tx_lx_to_ex(Tx, lx)
    return dict(n=n, ax=ax, qx=qx, px=1 - qx, lx=lx, dx=dx, nLx=nLx, Tx=Tx, ex=ex)  # noqa: C408


def lived_by_survivors(n: Floats) -> Floats:
    """The years lived in a row by those who survive it: n, and none in an open row."""
    return np.where(np.isinf(n), 0.0, n)
