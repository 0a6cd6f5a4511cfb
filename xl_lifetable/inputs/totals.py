"""The rows that are not an age: totals, and counts of unknown age."""

from xl_lifetable.core.notes import Note, warning

TOTAL_TOLERANCE = 0.005
MOST_UNKNOWN = 0.01
TOTALS_LEFT_OUT = Note("Total rows are left out.", code="totals")


def check_total(
    name: str, known: float, unknown: float, total: float, slack: float = 1
) -> list[Note]:
    """A total may or may not include the unknown ages. `slack` allows for rounding."""
    if min(abs(known - total), abs(known + unknown - total)) <= TOTAL_TOLERANCE * total + slack:
        return []
    return [
        warning(
            f"The ages of the {name} add up to {known + unknown:,.10g}, but the total row says "
            f"{total:,.10g}. Check for missing or mistyped rows."
        )
    ]


def settle_unknown(
    name: str, known: float, unknown: float, policy: str, notes: list[Note]
) -> float:
    """The factor by which the counts of known age are multiplied."""
    if not unknown:
        return 1
    if policy == "spread" and known:
        notes.append(Note(f"Spread over the {name} in proportion: {unknown:,.10g} of unknown age."))
        return 1 + unknown / known
    text = f"Left out of the {name}: {unknown:,.10g} of unknown age."
    if (share := unknown / (known + unknown)) > MOST_UNKNOWN:
        notes.append(
            warning(f"{text} That is {share:.1%}, which biases every rate. See unknown=spread.")
        )
    else:
        notes.append(Note(text))
    return 1
