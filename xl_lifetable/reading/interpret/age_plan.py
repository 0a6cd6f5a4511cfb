"""From one series' age labels to its age groups. Many series share a plan."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xl_lifetable.core.ages import age_label
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.age_column import MissingAgeError, read_age_column
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.totals import TOTALS_LEFT_OUT
from xl_lifetable.inputs.words import LABELS, WORDS, Vocabulary, words_of
from xl_lifetable.reading.dataset import Rows
from xl_lifetable.reading.request import ABSENT_HINT, RECORDS_HINT

_INFANCY = Vocabulary(WORDS["infancy"])
CODES_FOR_ALL = ("", "999", "9999", "-1")
DAYS_OF_INFANCY = 330, 366
DAYS_OF_SLACK = 3  # Days, weeks and months do not meet exactly.


@dataclass
class AgePlan:
    """Each list holds positions among the labels. The first group adds up those in `infants`."""

    rows: Rows
    used: list[int] = field(default_factory=list)
    infants: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    unlabelled: list[int] = field(default_factory=list)  # Totals, if they add up.
    unknown: list[int] = field(default_factory=list)
    subtotals: dict[int, slice] = field(default_factory=dict)  # with the groups that each covers
    notes: list[Note] = field(default_factory=list)


def plan_ages(
    labels: Sequence[str], withheld: Sequence[bool], line_of: Callable[[str], int]
) -> AgePlan | None:
    """None if there are no ages, only totals. `line_of` finds a label in the file."""
    plan = AgePlan(_faulty(""))
    spans = dict[int, Span]()
    unreadable = []
    if len(labels) > MAX_ROWS:
        plan.rows = _faulty(
            f"One table has {len(labels):,} rows; the limit is {MAX_ROWS:,}. Add a column that "
            f"tells the tables apart. {RECORDS_HINT}"
        )
        return plan
    for at, label in enumerate(labels):
        read = read_age_label(label)
        if isinstance(read, Span):
            spans[at] = read
        elif read or label in CODES_FOR_ALL:
            {"total": plan.totals, "unknown": plan.unknown, None: plan.unlabelled}[read].append(at)
        elif days_of_infancy(label):
            plan.infants.append(at)
        elif "summary" in LABELS.take(label)[0] or "%" in label:
            plan.notes.append(Note(f"'{label}' is not an age, and is left out."))
        else:
            unreadable.append(at)
    if len(unreadable) == 1 and spans:  # It may be the total, which its numbers will show.
        plan.unlabelled.append(unreadable.pop())
    if unreadable:
        names = [labels[at] for at in unreadable]
        plan.rows = _faulty(unreadable_ages(names, line_of(names[0])))
        return plan
    if not spans:
        return None
    if plan.totals:
        plan.notes.append(TOTALS_LEFT_OUT)
    _settle_infants(plan, spans, labels)
    _settle_groups(plan, spans, labels, withheld)
    return plan


def unreadable_ages(labels: Sequence[str], line: int) -> str:
    first, *others = dict.fromkeys(labels)
    more = f", nor {listing(map(repr, others), 30)}" if others else ""
    return (
        f"Cannot read the age '{first}' in row {line}{more}. Say what it means with "
        f'`label="{first}=AGES"`, where AGES is like 5-9 or 85+, or skip to leave it out.'
    )


def _settle_infants(plan: AgePlan, spans: dict[int, Span], labels: Sequence[str]) -> None:
    """Days and months make up age 0, if they follow on from one another and it has no own row."""
    parts = sorted((days_of_infancy(labels[at]) or (0, 0), at) for at in plan.infants)
    has_own = any(span.start == 0 for span in spans.values())
    plan.infants = []
    reached = 0
    for (first, last), at in parts if not has_own else ():
        if first >= reached - DAYS_OF_SLACK:
            plan.infants.append(at)
            reached = last if first <= reached + DAYS_OF_SLACK else reached
    if plan.infants and parts[0][0][0] == 0 and reached >= DAYS_OF_INFANCY[0]:
        spans[plan.infants[0]] = Span(0, 1)
        plan.notes.append(Note("The rows for days and months are added up as age 0."))
    elif parts:
        plan.infants = []
        plan.notes.append(Note("The rows for days and months within age 0 are left out."))


def _settle_groups(
    plan: AgePlan, spans: dict[int, Span], labels: Sequence[str], withheld: Sequence[bool]
) -> None:
    spans = _without_withheld_top(spans, withheld, plan.notes)
    chosen = list(spans)
    for attempt in ("as they stand", "without subtotals"):
        texts = [_text(spans[at]) if not spans[at].from_date else labels[at] for at in chosen]
        try:
            column = read_age_column(texts)
        except LifeTableError as error:
            finest = _finest(spans, withheld) if attempt == "as they stand" else None
            if finest is None or len(finest) == len(chosen):
                plan.used = sorted(chosen, key=lambda at: spans[at].order)
                plan.rows = _with_gaps([spans[at] for at in plan.used], error)
                return
            chosen = finest
        else:
            break
    ages = column.groups
    plan.used = [chosen[row] for row in column.rows]
    plan.notes = [*plan.notes, *(note for note in column.notes if note.code != "sorted")]
    plan.rows = Rows(ages.x, ages.stated_widths, ages)
    edges = [*ages.starts, ages.end]
    for at in spans.keys() - chosen:
        start, end = _extent(spans[at], 0)
        if start in edges and end in edges:
            plan.subtotals[at] = slice(edges.index(start), edges.index(end))
    if left_out := [labels[at] for at in spans if at not in chosen]:
        plan.notes.append(
            Note(f"Age groups that overlap finer ones are left out: {listing(left_out, 4)}.")
        )


def _without_withheld_top(
    spans: dict[int, Span], withheld: Sequence[bool], notes: list[Note]
) -> dict[int, Span]:
    """Eurostat's open class starts wherever a country's single ages stop."""
    opened = [at for at, span in spans.items() if span.start is None and not withheld[at]]
    last = max(
        (s.start for at, s in spans.items() if s.start is not None and not withheld[at]),
        default=None,
    )
    if not opened or last is None:
        return spans
    kept = {at: span for at, span in spans.items() if (span.start or 0) <= last}
    if len(kept) < len(spans):
        notes.append(
            Note(f"The ages above {last} are withheld, and are counted in the open group.")
        )
    return kept


def _finest(spans: dict[int, Span], withheld: Sequence[bool]) -> list[int] | None:
    """The most groups that cover all the ages once, with as few withheld as can be."""
    top = max((_extent(span, 0)[1] for span in spans.values() if span.end != math.inf), default=0)
    extents = {at: _extent(span, top) for at, span in spans.items()}
    if len(set(extents.values())) < len(extents):
        return None
    first = min(s for s, _ in extents.values())
    last = max(e for _, e in extents.values())
    chains: dict[float, list[int]] = {first: []}

    def merit(chain: list[int]) -> tuple[int, int]:
        return -sum(withheld[at] for at in chain), len(chain)

    for at, (start, end) in sorted(extents.items(), key=lambda item: item[1]):
        if start not in chains:
            continue
        longer = [*chains[start], at]
        if end not in chains or merit(longer) > merit(chains[end]):
            chains[end] = longer
    if last in chains:
        return chains[last]

    def holds_another(own: tuple[float, float]) -> bool:
        others = set(extents.values()) - {own}
        return any(own[0] <= start and end <= own[1] for start, end in others)

    # Without a whole chain, the groups that hold no other show where the gap is.
    return [at for at, own in extents.items() if not holds_another(own)]


def _extent(span: Span, top: float) -> tuple[float, float]:
    start = top if span.start is None else span.start
    return start, span.end or start + 1


def _text(span: Span) -> str:
    if span.start is None:
        return "open"
    if span.end == span.start + 1:
        return f"{span.start}-{span.start}"
    return age_label(span.start, span.end or span.start + 1)


def _with_gaps(spans: Sequence[Span], error: LifeTableError) -> Rows:
    """Groups with ages missing between them can still be shown, and filled in."""
    if not isinstance(error, MissingAgeError) or any(span.start is None for span in spans):
        return _faulty(
            f"{error} {RECORDS_HINT}" if len(spans) > 3 * len(set(spans)) else str(error)
        )
    starts = np.array([span.start for span in spans], dtype=float)
    ends = np.array([span.end for span in spans], dtype=float)
    return Rows(starts, ends - starts, MissingAgeError(f"{error} {ABSENT_HINT}"))


def _faulty(message: str) -> Rows:
    return Rows(np.zeros(0), np.zeros(0), LifeTableError(message))


def days_of_infancy(label: str) -> tuple[int, int] | None:
    """The days of the first year that a label such as `7 to 27 days` covers."""
    found = re.findall(r"(\d+)([^\d]*)", label)
    units = [next(iter(_INFANCY.extract(words_of(after))[0]), None) for _, after in found]
    if not found or len(found) > 2 or units[-1] is None:
        return None
    days = [
        int(number) * int(unit or units[-1]) for (number, _), unit in zip(found, units, strict=True)
    ]
    span = read_age_label(re.sub(r"\d+.*", "9", label)) if len(days) == 1 else None
    is_under = isinstance(span, Span) and span.start == 0
    first, last = (0, days[0]) if is_under else (days[0], days[-1] + int(units[-1]))
    return (first, last) if last <= DAYS_OF_INFANCY[1] else None
