"""A reading is tested against what deaths and people by age look like, before it is accepted."""

import re
from itertools import permutations

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube, Place, combinations, first_of_each
from xl_lifetable.reading.dataset import Key, Series
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.labels import is_worded_age, roles_in, take_measure
from xl_lifetable.reading.request import COUNTS

MANY = 10  # columns or tables
OLDEST_WEEK = 53  # Bare numbers that stop here or sooner count something other than age.
MOST_SERIES = 40  # Shares and ratios stand beside their counts only in tables made for people.
MOST_CELLS = 100_000
ROUNDING = 0.051  # of a figure with one decimal
FAR_SMALLER = 20


def without_copies(meaning: LabelledData, notes: list[Note]) -> LabelledData:
    """A table that is printed again in thousands is read once."""
    lines = meaning.cube.lines
    if meaning.age.place != Place.LEFT or len(meaning) > MOST_CELLS:
        return meaning
    groups = combinations([*meaning.roles, *meaning.others], len(meaning))
    first = first_of_each(groups)[groups]
    again = np.flatnonzero(first != np.arange(len(meaning)))
    if len(again) < MANY:
        return meaning
    pairs = np.sort([meaning.numbers[first[again]], meaning.numbers[again]], axis=0)
    is_in_thousands = np.allclose(pairs[0], pairs[1] / 1000, rtol=0, atol=10 * ROUNDING)
    if not is_in_thousands or np.median(pairs[1]) < 1000:
        return meaning
    copies = (
        again
        if meaning.numbers[again].sum() < meaning.numbers[first[again]].sum()
        else first[again]
    )
    notes.append(
        Note(f"From line {lines[copies.min()]}, the counts are repeated in thousands: not used.")
    )
    return meaning.kept(~np.isin(np.arange(len(meaning)), copies))


def refuse_unlikely(cube: Cube, meaning: LabelledData) -> None:
    labels = meaning.age.labels
    numbers = {int(label) for label in labels if label.isdecimal()}
    is_bare = "age" not in roles_in(meaning.age.name) and not any(map(is_worded_age, labels))
    if is_bare and len(numbers) > MANY and max(numbers) <= OLDEST_WEEK and min(numbers) > 0:
        raise FileError(
            f"what looks like its ages runs only from {min(numbers)} to {max(numbers)}. If those "
            'are codes, say what each means, as in `label="2=0"`.'
        )
    headings = [
        cube.headings.get(c, "") for c in np.flatnonzero(np.bincount(meaning.cube.columns)).tolist()
    ]
    if headings and all("%" in heading for heading in headings):
        raise FileError(f"only {listing(headings)} could be its counts, but that is in per cent.")
    across = [d for d in meaning.others if d.place == Place.ABOVE and len(d.labels) > MANY]
    if across and len(labels) <= 2:
        raise FileError(
            f"with those ages, each of {listing(across[0].labels, 3)} would be an area of its own. "
            f'If they are age groups, say what each means, as in `label="{across[0].labels[1]}=0"`.'
        )
    if meaning.age.place == Place.ABOVE:
        _refuse_a_second_run(cube, numbers)


def _refuse_a_second_run(cube: Cube, ages: set[int]) -> None:
    """As in m0 to m99 beside n0 to n99, where half of the people would be lost."""
    spare = set(cube.numeric_columns) - set(np.flatnonzero(np.bincount(cube.columns)).tolist())
    headings = [cube.headings.get(column, "") for column in sorted(spare)]
    found = [
        h
        for h in headings
        if (n := re.search(r"\d+", h)) and int(n[0]) in ages and not take_measure(h)[0]
    ]
    if len(found) >= max(MANY, len(ages) / 2):
        raise FileError(
            f"the columns {listing(found, 3)} have the same ages again, and we cannot tell what "
            "they hold."
        )


def only_counts(series: dict[str, dict[Key, Series]], notes: list[Note]) -> None:
    """Tables of shares or ratios beside the counts are left out. Shares alone are refused."""
    for measure in series.keys() & COUNTS:
        own = series[measure]
        if len(own) > MOST_SERIES:
            continue
        derived = [
            key for key in own if _is_derived(own[key].values, [s.values for s in own.values()])
        ]
        for key in derived:
            del own[key]
        if derived:
            names = listing(dict.fromkeys(" ".join(key.area) or key.sex for key in derived))
            notes.append(Note(f"Not used, since they are shares or ratios of the counts: {names}."))
        if measure == "population" and _are_shares(own):
            raise FileError(
                "its population adds up to 100 or to 1, so it holds shares. Give counts."
            )
        if measure == "population" and all(_is_flat(one.values) for one in own.values()):
            notes.append(warning("The population is near 100 at every age. Is it a ratio?"))


def _has_fractions(values: Floats) -> bool:
    return len(values) >= MANY // 2 and bool((values % 1 > 0).mean() > 0.3)


def _is_derived(values: Floats, every: list[Floats]) -> bool:
    if not _has_fractions(values):
        return False
    larger = [
        one for one in every if len(one) == len(values) and one.sum() > FAR_SMALLER * values.sum()
    ]
    is_a_share = values.sum() < 100 + len(values) * ROUNDING
    guesses = [one * values.sum() / one.sum() for one in larger if is_a_share]
    guesses += [
        scale * ratio(*pair) for pair in permutations(larger, 2) for scale in (1, 100, 1000)
    ]
    guesses += [100 * ratio(a, a + b) for a, b in permutations(larger, 2)]
    doubt = min(ROUNDING, values.max() / 100) + values / 1000
    return any((np.abs(guess - values) <= doubt).all() for guess in guesses)


def _are_shares(own: dict[Key, Series]) -> bool:
    """Each by itself, or the two sexes together."""

    def is_whole(key: Key) -> bool:
        both = [
            own[one].values.sum() for s in ("male", "female") if (one := key._replace(sex=s)) in own
        ]
        sums = (own[key].values.sum(), sum(both))
        return any(abs(total / whole - 1) < 0.01 for total in sums for whole in (1, 100))

    return all(_has_fractions(one.values) and is_whole(key) for key, one in own.items())


def _is_flat(values: Floats) -> bool:
    """As a sex ratio is."""
    return _has_fractions(values) and bool((np.abs(values[: len(values) // 2] - 100) < 15).all())
