"""What a search found, in words and in cells."""

from dataclasses import dataclass, field

import numpy as np

from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.errors import listing
from xl_lifetable.inputs.values import as_text
from xl_lifetable.matching.published import Agreement
from xl_lifetable.matching.search import FEW_MISSES, Trial

HEADER = ("column", "equal", "compared", "largest difference", "at age")


@dataclass(frozen=True)
class Match:
    """The recipe that comes closest to a published table. `exact` says if every digit agrees."""

    method: str
    sex: str
    options: dict[str, object]
    taken: tuple[str, ...]  # the options that were read off the published table
    agreements: list[Agreement] = field(repr=False)
    flags: dict[str, str]  # how the counts were selected from their files
    name: str = ""

    @classmethod
    def of(cls, trial: Trial, name: str = "") -> "Match":
        basis, taken = trial.basis, trial.taken
        return cls(
            trial.method.name,
            basis.sex,
            trial.options,
            taken,
            trial.agreements,
            dict(basis.flags),
            name,
        )

    @property
    def equal(self) -> int:
        return sum(one.equal for one in self.agreements)

    @property
    def compared(self) -> int:
        return sum(one.compared for one in self.agreements)

    @property
    def exact(self) -> bool:
        return self.equal == self.compared

    @property
    def written_options(self) -> dict[str, str]:
        return {key: as_text(value).replace("True", "true") for key, value in self.options.items()}

    @property
    def options_text(self) -> str:
        return "; ".join(map("=".join, self.written_options.items()))

    @property
    def formula(self) -> str:
        options = f', "{self.options_text}"' if self.options else ""
        if self.method == "hmd" and "model_from" not in self.options:
            counts = "deaths_female, population_female, deaths_male, population_male"
            return f'=HMD_TABLE(ages, {counts}, "{self.sex}"{options})'
        return f'=LT_TABLE(ages, deaths, population, "{self.method}", "{self.sex}"{options})'

    @property
    def verdict(self) -> str:
        if self.exact:
            return f"Every printed digit agrees, in {self.compared:,} cells."
        return (
            f"No recipe gives every digit: at best {self.equal:,} of {self.compared:,} cells agree."
        )

    def rows(self) -> list[list[float | str]]:
        """A row for each column, under `HEADER`."""
        return [
            [
                one.column,
                float(one.equal),
                float(one.compared),
                "no such cell" if np.isinf(one.largest[0]) else one.largest[0],
                as_cell(one.largest[1]),
            ]
            for one in self.agreements
        ]

    def findings(self) -> list[str]:
        """What was taken from the table; then the cells that differ, or where agreement ends."""
        taken = [f"Taken from the published table: {listing(self.taken)}."] if self.taken else []
        differing = [one for one in self.agreements if one.equal < one.compared]
        if self.compared - self.equal <= FEW_MISSES:
            return taken + [text for one in differing for text in _cells(one)]
        return taken + [_extent(one) for one in differing]


def _cells(one: Agreement) -> list[str]:
    decimals = min(one.decimals, 12)
    return [
        f"{one.column} at age {one.ages[row]:g} is {one.theirs[row]:.{decimals}f}, and ours "
        f"{one.ours[row]:.{decimals}f}."
        for row in np.flatnonzero(~one.is_equal)
    ]


def _extent(one: Agreement) -> str:
    if len(run := one.longest_run) < 3:
        return f"{one.column} does not agree."
    return f"{one.column} agrees from age {run[0]} to {run[-1]}."
