"""What an audit found."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xl_lifetable.checks.data import check_counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import texts
from xl_lifetable.core.options import Options
from xl_lifetable.matching.auditing.faults import Fault, find_faults
from xl_lifetable.matching.auditing.rounding import with_their_rounding
from xl_lifetable.matching.published import Published

OLD_ENOUGH = 80


@dataclass(frozen=True)
class AuditedTable:
    """`columns` has the place of each column's first cell.

    `warnings` are no faults of arithmetic. `notes` name the office's own ways of rounding.
    """

    name: str
    columns: dict[str, str]
    rows: int
    faults: list[Fault]
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    year: str = ""
    sex: str = ""
    area: str = ""


@dataclass(frozen=True)
class Audit:
    """Every life table that was found, with its faults."""

    tables: list[AuditedTable] = field(repr=False)

    @classmethod
    def of(cls, tables: Sequence[Published]) -> "Audit":
        found = [audited(table) for table in tables]
        if any(table.faults for table in found):
            found = [audited(table) for table in with_their_rounding(tables)]
        return cls(found)

    @property
    def faults(self) -> list[Fault]:
        return [fault for table in self.tables for fault in table.faults]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for table in self.tables for note in table.notes))

    @property
    def sound(self) -> bool:
        return not self.faults

    @property
    def verdict(self) -> str:
        count = len(self.tables)
        faulty = sum(bool(table.faults) for table in self.tables)
        if faulty:
            return f"ERROR: {len(self.faults)} fault(s), in {faulty} of {count} life table(s)."
        verdict_text = f"{count} life table(s), and every row adds up."
        doubts = dict.fromkeys(text for table in self.tables for text in table.warnings)
        return f"WARNING: {verdict_text} {next(iter(doubts))}" if doubts else f"OK: {verdict_text}"

    def __repr__(self) -> str:
        return "\n".join([self.verdict, *(f"{fault.place}: {fault.text}" for fault in self.faults)])


def audited(table: Published) -> AuditedTable:
    columns = {key: table.place(key, 0) for key in table.columns}
    is_both = table.corner and table.name
    name = f"{table.corner} ({table.name})" if is_both else table.corner or table.name
    faults = find_faults(table)
    notes = tuple(f"{key} {c.rounding}." for key, c in table.columns.items() if c.rounding)
    labels = table.year, table.sex, ", ".join(table.area)
    return AuditedTable(name, columns, len(table.ages), faults, _warnings(table), notes, *labels)


def _warnings(table: Published) -> tuple[str, ...]:
    found = []
    is_closed_off = table.at("qx", -1) == 1 or table.at("dx", -1) == table.at("lx", -1)
    is_closed_off |= table.ages.end == float("inf") or table.at("Tx", -1) == table.at("nLx", -1)
    if table.ages.starts[-1] < OLD_ENOUGH and not is_closed_off:
        found.append(
            f"The table is incomplete: it stops at age {table.ages.labels[-1]}, and the rest was "
            "not found."
        )
    if len(table.results) < 2:
        found.append("It has only one column, so no identity can be tested.")
    if counts := table.counts():
        try:
            found += texts(check_counts(counts, Options())[0], "warning")
        except LifeTableError as error:
            found.append(str(error))
    return tuple(found)
