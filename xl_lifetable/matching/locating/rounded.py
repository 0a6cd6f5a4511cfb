"""Arithmetic on rounded figures, which carries their doubt along."""

from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats


@dataclass(frozen=True)
class Rounded:
    """The truth lies within `half` of each value."""

    values: Floats
    half: Floats

    def __sub__(self, other: "Rounded") -> "Rounded":
        return Rounded(self.values - other.values, self.half + other.half)

    def __mul__(self, other: "Rounded") -> "Rounded":
        doubt = self.half * other.values + self.values * other.half
        return Rounded(self.values * other.values, doubt)

    @property
    def following(self) -> "Rounded":
        return Rounded(following(self.values), following(self.half))

    @property
    def fall(self) -> "Rounded":
        """From each row to the next, as dx is of lx."""
        return self - self.following


def following(values: Floats) -> Floats:
    """Each row's next."""
    return np.append(values[1:], values[:1] * np.nan, axis=0)
