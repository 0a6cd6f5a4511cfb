"""What the methods for single years of age share."""

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note

LAST_AGE = 105
AGES = AgeGroups(tuple(range(LAST_AGE + 1)))


def without_open_group(counts: Counts, notes: list[Note], top: int = LAST_AGE) -> Counts:
    """Drop an open last group below `top`, which must not be fitted as if it were one year."""
    last = counts.ages.starts[-1]
    end = counts.ages.end
    if last >= top or len(counts.ages) == 1:
        return counts
    if counts.ages.is_open or (end or 0) > last + 1:
        judged = "" if end else ", judged by its size"
        notes.append(
            Note(f"The last row, {last}, is an open group{judged}, and takes no part in the fit.")
        )
        return counts.without_last()
    if end is None:
        notes.append(
            Note(f"The last row is taken as the single age {last}. If open, label it {last}+.")
        )
    return counts


def require_ages_to(counts: Counts, age: int, method: str) -> None:
    if counts.ages.starts[-1] < age:
        raise LifeTableError(
            f"{method} needs single ages up to at least {age}, but they end at "
            f"{counts.ages.starts[-1]}. Add older ages, estimate them with LT_UNGROUP, "
            "or use the standard method."
        )


def to_last_age(values: Floats) -> Floats:
    """Cut or padded with blanks to ages 0 to 105."""
    return padded(values, len(AGES))
