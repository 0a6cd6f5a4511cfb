"""What each column is: counts, or something that tells one table from another."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.values import as_text
from xl_lifetable.inputs.words import plain, sex_in
from xl_lifetable.reading.body import Body
from xl_lifetable.reading.headings import Heading, read_heading, read_year, roles_in
from xl_lifetable.reading.hints import Hints
from xl_lifetable.reading.value_columns import COUNTS, joined_headings, value_columns


@dataclass(frozen=True)
class Roles:
    """`keys` has the columns of year, sex, cohort and measure; `others` may identify areas."""

    keys: dict[str, int]
    values: dict[int, Heading]
    others: list[int]
    filled: dict[int, float]  # each column's share of cells that are not blank


def find_roles(body: Body, hints: Hints, default: str | None) -> Roles:
    """`default` is what the file counts where its headings do not say."""
    data = [row for row in body.rows[body.first :] if len(row) > body.age]
    data = [row for row in data if read_age_label(row[body.age]) is not None]
    width = max(len(row) for row in (*data, *(body.rows[index] for index in body.header)))
    distinct = {
        column: Counter(as_text(row[column]) for row in data if column < len(row))
        for column in range(width)
        if column != body.age
    }
    for seen in distinct.values():
        del seen[""]

    named = _named_columns(body, hints, list(distinct))
    keys = {role: column for role, column in named.items() if role in ("year", "sex")}
    for role, fits in _KEY_TESTS.items():
        free = [c for c in distinct if c not in (*keys.values(), *named.values()) and distinct[c]]
        ranked = [
            (fits(role in roles_in(body.heading(c)), distinct[c], body.heading(c)), -c)
            for c in free
        ]
        if role not in keys and ranked and max(ranked)[0]:
            keys[role] = -max(ranked)[1]

    free = [column for column in distinct if column not in keys.values()]
    numeric = [c for c in free if _share(distinct[c], is_number) >= 0.5 or c in named.values()]
    headings = joined_headings(body, free, numeric, keys)
    headings |= {
        c: replace(headings[c], measure=role, rest="", is_symbol=False)
        for role, c in named.items()
        if c in free
    }
    # A named column displaces the guesses for its role.
    guessed = {c: h for c, h in headings.items() if h.measure not in named or c in named.values()}
    values = value_columns(
        body, guessed, numeric, default or ("any" if "measure" in keys else None)
    )
    others = [column for column in free if column not in values and distinct[column]]
    return Roles(
        keys, values, others, {c: seen.total() / len(data) for c, seen in distinct.items()}
    )


def _share(values: Counter[str], test: Callable[[str], object]) -> float:
    return sum(count for value, count in values.items() if test(value)) / max(values.total(), 1)


def _year_score(named: bool, values: Counter[str], heading: str) -> int:
    repeats = 3 * len(values) <= values.total() and read_heading(heading).measure is None
    return (named + repeats) * (_share(values, read_year) > 0.9)


def _sex_score(named: bool, values: Counter[str], _: str) -> int:
    worded = _share(values, sex_in) > 0.6
    if named:
        return 3 if worded else 1
    return 2 * (worded and {"male", "female"} <= set(map(sex_in, values)))


def _cohort_score(named: bool, values: Counter[str], _: str) -> int:
    return named and _share(values, read_year) > 0.9 and len(values) > 3


def _measure_score(_named: bool, values: Counter[str], _: str) -> int:
    return len(values) < 20 and set(COUNTS) <= {read_heading(value).measure for value in values}


_KEY_TESTS = {
    "cohort": _cohort_score,
    "year": _year_score,
    "sex": _sex_score,
    "measure": _measure_score,
}


def _named_columns(body: Body, hints: Hints, columns: Sequence[int]) -> dict[str, int]:
    named: dict[str, int] = {}
    for role, name in hints.columns.items():
        for matches in (
            [c for c in columns if body.heading(c) == name],
            [c for c in columns if plain(body.heading(c)) == plain(name)],
            [c for c in columns if str(c + 1) == name],
        ):
            if len(matches) == 1 and role != "age":
                named.setdefault(role, matches[0])
    return named
