"""The rows that are not an age: totals, and counts of unknown age."""

from xl_lifetable.core.errors import Caution

TOTAL_TOLERANCE = 0.005
MOST_UNKNOWN = 0.01
TOTALS_LEFT_OUT = "Total rows are left out."


def check_total(
    name: str, known: float, unknown: float, total: float, slack: float = 1
) -> list[str]:
    """A total may or may not include the unknown ages. `slack` allows for rounding."""
    if min(abs(known - total), abs(known + unknown - total)) <= TOTAL_TOLERANCE * total + slack:
        return []
    return [
        Caution(
            f"The ages of the {name} add up to {known + unknown:,.10g}, but the total row says "
            f"{total:,.10g}. Check for missing or mistyped rows."
        )
    ]


def settle_unknown(name: str, known: float, unknown: float, policy: str, notes: list[str]) -> float:
    """The factor by which the counts of known age are multiplied."""
    if not unknown:
        return 1
    if policy == "spread" and known:
        notes.append(f"Spread over the {name} in proportion: {unknown:,.10g} of unknown age.")
        return 1 + unknown / known
    note = f"Left out of the {name}: {unknown:,.10g} of unknown age."
    if (share := unknown / (known + unknown)) > MOST_UNKNOWN:
        note = Caution(f"{note} That is {share:.1%}, which biases every rate. See unknown=spread.")
    notes.append(note)
    return 1
