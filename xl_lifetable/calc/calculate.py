"""Calculating a workbook. Every cell is either right, or keeps its stored value and is named."""

from dataclasses import dataclass
from typing import NamedTuple

from xl_lifetable.calc.engine import Pass
from xl_lifetable.calc.program import AddIn, Program
from xl_lifetable.files.disk import FileError
from xl_lifetable.xlsx.areas import Area, Position
from xl_lifetable.xlsx.sheet import Formula, Value, is_same
from xl_lifetable.xlsx.values import CellError
from xl_lifetable.xlsx.workbook import Workbook

_DIFFERS = "we do not get the value that Excel stored for it"
_VOLATILE = "it changes at every calculation, so its stored value is kept."
_CAUSES = {
    "#SPILL!": "the result needs cells that are not empty. Clear them.",
    "#N/A": "a lookup found nothing, here or in a cell that it uses.",
}
# Each retry is a whole calculation, so beyond these we stop telling causes from their effects.
ROUNDS_OF_ROOTS = 4
MOST_RETRIED = 50


@dataclass(frozen=True)
class Result:
    """`values` is empty if the formula keeps its stored value.

    `statuses` are the texts of LT_CHECK and its like anywhere in the workbook.
    """

    formula: Formula
    values: dict[Position, Value]
    failure: str = ""
    note: str = ""
    statuses: frozenset[str] = frozenset()

    @property
    def area(self) -> Area:
        if self.formula.kind != "spill" or not self.values:
            return self.formula.area
        return Area(*min(self.values), *max(self.values))

    @property
    def vacated(self) -> list[Position]:
        """The cells that a spill has left."""
        if self.formula.kind != "spill":
            return []
        return [at for at in self.formula.area.cells() if not self.area.holds(at)]


class Calculation(NamedTuple):
    """`held` has the formulas that keep their stored values, each with its reason."""

    program: Program
    run: Pass
    held: dict[int, str]


def learn_from_excel(book: Workbook, add_in: AddIn) -> Calculation | None:
    """In a workbook as Excel saved it, find the formulas that we calculate differently.

    They go into `book.distrusted`, which outlives our own changes. Call it before making any.
    """
    if not book.is_as_excel_saved_it:
        return None
    program = Program(book, add_in, stored_spills=True)
    # These may rightly differ from what is stored, so the others are tested on their stored values.
    aside = {n: "" for n, t in program.templates.items() if t.calls_ours or t.is_volatile}
    held = aside | program.refused
    for round_number in range(len(book.formulas) + 1):
        run, held = _settled(program, held)
        differing = [n for n, values in run.results.items() if not _is_stored(book, n, values)]
        if not differing:
            break
        downstream = program.dependents(differing) if round_number < ROUNDS_OF_ROOTS else {}
        roots = [n for n in differing if n not in downstream] or differing
        held |= dict.fromkeys(roots, _DIFFERS)
        book.distrusted |= {book.formulas[n].place for n in roots}
    return Calculation(program, run, held)


def calculate(book: Workbook, add_in: AddIn) -> list[Result]:
    if book.rounds_as_displayed:
        raise FileError(
            f"{book.name} is set to 'precision as displayed', which is not supported. Turn that "
            "off in Excel's advanced options."
        )
    learnt = learn_from_excel(book, add_in)
    if learnt and not any(template.calls_ours for template in learnt.program.templates.values()):
        program, run, held = learnt
    else:
        program = Program(book, add_in)
        run, held = _settled(program, _held_from_the_start(program, keeps_volatile=bool(learnt)))

    failed = {number for number, reason in held.items() if reason}
    if learnt and failed:  # What is stored is then up to date, unless one of our results moved.
        moved = [n for n, values in run.results.items() if not _is_stored(book, n, values)]
        failed &= program.dependents(moved).keys() if moved else set()
    failed_source = program.dependents(failed) if failed else {}
    statuses = frozenset(run.statuses)
    results = []
    for number, formula in enumerate(book.formulas):
        if reason := held.get(number):
            result = Result(formula, {}, f"not calculated: {reason}. Its stored value is kept.")
        elif number in held:
            result = Result(formula, {}, note=_VOLATILE)
        elif number in failed_source:
            source = book.formulas[failed_source[number]]
            result = _dependent(book, formula, run.results[number], source)
        else:
            values = run.results[number]
            if learnt and _is_stored(book, number, values):
                values = {at: book.sheets[formula.sheet].values.get(at) for at in values}
            result = Result(formula, values, _failure(run, number, values), "", statuses)
        results.append(result)
    return results


def _held_from_the_start(program: Program, *, keeps_volatile: bool) -> dict[int, str]:
    """The reason for each. That of a formula such as =NOW() is empty, since it is no failure."""
    book = program.book
    held = dict[int, str]()
    if book.distrusted:
        held = {n: _DIFFERS for n, f in enumerate(book.formulas) if f.place in book.distrusted}
    if keeps_volatile:
        held |= {n: "" for n, t in program.templates.items() if t.is_volatile and not t.calls_ours}
    return held | program.refused


def _settled(program: Program, held: dict[int, str]) -> tuple[Pass, dict[int, str]]:
    """Calculate again until nothing more turns out to be beyond us."""
    while (run := Pass(program, held)).unproved:
        # What only depends on such a formula gets another chance, on its stored value.
        downstream = program.dependents(run.unproved)
        roots = {n: why for n, why in run.unproved.items() if n not in downstream}
        has_retries_left = len(held) < len(program.refused) + MOST_RETRIED
        held = held | (roots if roots and has_retries_left else run.unproved)
    return run, held


def _is_stored(book: Workbook, number: int, values: dict[Position, Value]) -> bool:
    formula = book.formulas[number]
    stored = book.sheets[formula.sheet].values
    is_whole = len(values) == formula.area.size
    return is_whole and all(is_same(stored.get(at), value) for at, value in values.items())


def _dependent(
    book: Workbook, formula: Formula, values: dict[Position, Value], source: Formula
) -> Result:
    """With no stored value of its own, a formula is worked out from the one that was kept."""
    own, theirs = (book.sheets[f.sheet].values.get(f.position) for f in (formula, source))
    reason = f"not calculated: it depends on {source.place}, which was not calculated."
    if own is None and theirs is not None and not isinstance(theirs, CellError):
        return Result(formula, values, f"{reason} Its value comes from the one stored there.")
    return Result(formula, {}, f"{reason} Its stored value is kept.")


def _failure(run: Pass, number: int, values: dict[Position, Value]) -> str:
    for at, value in values.items():
        if isinstance(value, CellError):
            cause = next(iter(run.causes.get(number, {}).values()), "")
            usual = _CAUSES.get(value.code, "in the formula, or in a cell that it uses.")
            if cause or value.code != "#N/A" or not _may_be_na(run, number, at):
                return f"{value.code} {cause or usual}"
    return ""


def _may_be_na(run: Pass, number: int, at: Position) -> bool:
    """#N/A is let pass where it is asked for, as for a chart; pads an array; or was there."""
    formula = run.book.formulas[number]
    top, left = formula.position
    rows, columns = run.padded.get(number, (formula.area.height, formula.area.width))
    is_padding = formula.kind == "array" and (at[0] >= top + rows or at[1] >= left + columns)
    was_there = run.book.sheets[formula.sheet].values.get(at) == CellError("#N/A")
    return is_padding or was_there or run.program.templates[number].asks_for_na
