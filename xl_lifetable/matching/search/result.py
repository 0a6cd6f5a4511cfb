"""What a search found, in words and in cells."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Mask
from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.errors import listing
from xl_lifetable.core.options import NUMBER_OPTIONS, as_written
from xl_lifetable.matching.search.bases import counts_fit
from xl_lifetable.matching.search.read_off import implied_qx
from xl_lifetable.matching.search.trials import FEW_ROWS, Agreement, Trial

HEADER = ("column", "equal", "compared", "largest difference", "at age")
MOST_ROWS = 0.6  # Counts whose q fits this share of the rows are the table's own.
LONGEST_PIECE = 250  # A text in a formula may have 255 characters.
FEW_MISSES = 10
OLD_FROM = 70
NEARLY_ALL = 0.9
_OPTIONS_OF = {
    "Counts": ("open_age", "min_exposure"),
    "Probability": ("qx",),
    "Infants": ("q0", "births", "a0", "a1", "infant_sex"),
    "ax": ("ax",),
    "Smoothing": ("smoothing",),
    "Old ages": ("model", "model_from", "kannisto", "constant", "fit_ages"),
    "Closing": ("closing", "open_width"),
}
_DEFAULTS = {
    "Probability": "qx=linear",
    "Smoothing": "none",
    "Old ages": "no model",
    "Closing": "closing=rate",
}


class Step(NamedTuple):
    name: str
    state: Literal["found", "read off", "not explained"]
    detail: str

    def __str__(self) -> str:
        joint = " " if self.state == "not explained" else ", "
        return f"{self.name}: {self.state}{joint}{self.detail}."


@dataclass(frozen=True)
class Match:
    """The method that comes closest to a published table. `exact` says if every digit agrees."""

    method: str
    sex: str
    options: dict[str, object]
    taken: tuple[str, ...]  # the options that were read off the published table
    agreements: list[Agreement] = field(repr=False)
    flags: dict[str, str]  # how the counts were selected from their files
    name: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False)
    counts_fit: bool = True
    trial: Trial | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, trial: Trial, fixed: dict[str, object]) -> "Match":
        basis = trial.basis
        numbers = [key for key, value in trial.options.items() if not isinstance(value, str)]
        taken = tuple(key for key in numbers if key not in fixed and key in (*NUMBER_OPTIONS, "ax"))
        fit = trial.rows_agree.q.mean() > MOST_ROWS or counts_fit(trial.published, basis.counts)
        return cls(
            method=trial.method.name,
            sex=basis.sex,
            options=trial.options,
            taken=taken,
            agreements=trial.agreements,
            flags=dict(basis.flags),
            name=trial.published.name,
            steps=_steps(trial, taken) if fit else (),
            counts_fit=bool(fit),
            trial=trial,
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
        return {key: as_written(value) for key, value in self.options.items()}

    @property
    def options_text(self) -> str:
        return "; ".join(map("=".join, self.written_options.items()))

    @property
    def formula(self) -> str:
        """Empty if the counts do not fit the table."""
        if not self.counts_fit:
            return ""
        text = self.options_text
        pieces = [text[at : at + LONGEST_PIECE] for at in range(0, len(text), LONGEST_PIECE)]
        options = ', "' + '"&"'.join(pieces) + '"' if pieces else ""
        if self.method == "hmd" and "model_from" not in self.options:
            counts = "deaths_female, population_female, deaths_male, population_male"
            return f'=HMD_TABLE(ages, {counts}, "{self.sex}"{options})'
        return f'=LT_TABLE(ages, deaths, population, "{self.method}", "{self.sex}"{options})'

    @property
    def verdict(self) -> str:
        if self.exact:
            return f"Every printed digit agrees, in {self.compared:,} cells."
        if not self.counts_fit:
            return (
                "The counts do not fit the published table. Check that they are for its years, "
                "sex and area."
            )
        best = f"{self.equal:,} of {self.compared:,}"
        return f"No method gives every digit: at best {best} cells agree."

    def rows(self) -> list[list[float | str]]:
        """A row for each column, under `HEADER`."""
        rows = list[list[float | str]]()
        for one in self.agreements:
            size, age = one.largest
            gap = "no such cell" if np.isinf(size) else size
            rows.append([one.column, float(one.equal), float(one.compared), gap, as_cell(age)])
        return rows

    def findings(self) -> list[str]:
        """What was taken from the table; then the cells that differ, or where agreement ends."""
        if not self.counts_fit:
            return []
        taken = [f"Taken from the published table: {listing(self.taken)}."] if self.taken else []
        differing = [one for one in self.agreements if one.equal < one.compared]
        if self.compared - self.equal <= FEW_MISSES:
            return taken + [text for one in differing for text in _cells(one)]
        return taken + [_extent(one) for one in differing] + self._about_the_counts()

    def _about_the_counts(self) -> list[str]:
        if self.trial is None:
            return []
        ours = self.trial.basis.counts.ages
        theirs = self.trial.published.ages
        if _revised_rows(self.trial).any():
            return ["Some printed rates are not those of these counts. Were the counts revised?"]
        if ours.starts[-1] < theirs.starts[-1]:
            return [f"The counts end at {ours.labels[-1]}, and the table at {theirs.labels[-1]}."]
        return []


def _steps(trial: Trial, taken: tuple[str, ...]) -> tuple[Step, ...]:
    method = trial.method
    options = {**method.preset, **trial.options}
    ages = trial.published.ages
    if (revised := _revised_rows(trial)).any():  # No later step can be judged.
        return (Step("Counts", "not explained", f"from age {ages.starts[revised.argmax()]}"),)
    parting = _partings(trial) if trial.misses else {}
    steps = []
    for name, keys in _OPTIONS_OF.items():
        settings = [f"{key}={as_written(options[key])}" for key in keys if key in options]
        selection = trial.basis.flags.items() if name == "Counts" else ()
        settings += [f"{key}={value}" for key, value in selection if key != "printed_counts"]
        default = _DEFAULTS.get(name, "the default") if method.is_chain else f"as in {method.name}"
        if name in parting:
            steps.append(Step(name, "not explained", f"from age {ages.starts[parting[name]]}"))
        else:
            detail = "; ".join(settings) or default
            steps.append(Step(name, "read off" if set(keys) & set(taken) else "found", detail))
    return tuple(steps)


def _partings(trial: Trial) -> dict[str, int]:
    """The first row that each step fails to explain."""
    q_fits, a_fits = trial.rows_agree
    x = trial.published.ages.x
    is_inner = (x > 0) & (x < x[-1])
    is_smooth = q_fits[is_inner & (x < OLD_FROM)].mean() < NEARLY_ALL
    is_raw = not trial.published.ages.is_single or _is_rough(trial)
    young = "Probability" if is_raw or not is_smooth else "Smoothing"
    rows: dict[str, Mask] = {
        "Infants": (x == 0) & ~(q_fits & a_fits),
        young: is_inner & ~q_fits & (x < OLD_FROM),
        "Old ages": is_inner & ~q_fits & (x >= OLD_FROM),
        "ax": is_inner & q_fits & ~a_fits,
        "Closing": (x == x[-1]) & ~(q_fits & a_fits),
    }
    return {name: int(fails.argmax()) for name, fails in rows.items() if fails.any()}


def _revised_rows(trial: Trial) -> Mask:
    """Where a printed rate leaves the counts', though it is theirs at most younger ages.

    An office that revises its populations leaves such scattered rows. A model leaves only the old.
    """
    x = trial.published.ages.x
    rate = trial.published.columns.get("mx")
    if rate is None:
        return np.zeros(len(x), dtype=bool)
    differs = np.abs(trial.column("mx_observed") - rate.values) > 1.001 * rate.margin
    young = differs[(x > 1) & (x < OLD_FROM)]
    agrees_again = differs[:-1] & ~differs[1:]
    is_scattered = max(young.sum(), agrees_again.sum()) > FEW_ROWS and young.mean() < 0.5
    return np.asarray(differs & (x > 0) & is_scattered)


def _is_rough(trial: Trial) -> bool:
    """Whether the published q follows the ups and downs of the observed rates."""
    theirs = implied_qx(trial.published)[5:OLD_FROM]
    observed = trial.column("mx_observed")[5:OLD_FROM]
    bends = [np.abs(np.diff(np.log(values + 1e-5), 2)) for values in (theirs, observed)]
    return bool(np.nanmean(bends[0]) > 0.8 * np.nanmean(bends[1]))


def _cells(one: Agreement) -> list[str]:
    decimals = min(max(one.decimals, 0), 12)
    return [
        f"{one.column} at age {one.ages[row]:g} is {one.theirs[row]:.{decimals}f}, and ours "
        f"{one.ours[row]:.{decimals}f}."
        for row in np.flatnonzero(~one.is_equal)
    ]


def _extent(one: Agreement) -> str:
    if len(run := one.longest_run) < 3:
        return f"{one.column} does not agree."
    return f"{one.column} agrees from age {run[0]} to {run[-1]}."
