"""One workbook, from its template to its proof."""

from dataclasses import dataclass

from xl_lifetable.calc.calculate import Result, learn_from_excel
from xl_lifetable.calc.store import store
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.jobs.fill import earlier, headings, sheets
from xl_lifetable.jobs.fill.before import compare_with_before, held_tables
from xl_lifetable.jobs.fill.data import Edition
from xl_lifetable.jobs.fill.joining import joined
from xl_lifetable.jobs.fill.leftovers import clear_leftovers, typed_summaries
from xl_lifetable.jobs.fill.sheets import Change
from xl_lifetable.jobs.fill.unfilled import check_unfilled
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import calculate_and_report
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates import names
from xl_lifetable.templates.calculating import check_calculation_mode, recalculate
from xl_lifetable.templates.printed import PrintedTables, printed_tables
from xl_lifetable.templates.proof import prove
from xl_lifetable.templates.template import Template
from xl_lifetable.templates.workings import AREA, HEADING
from xl_lifetable.templates.writing import Pairs, write_inputs
from xl_lifetable.xlsx.copying import pass_selection
from xl_lifetable.xlsx.workbook import Workbook


@dataclass(frozen=True)
class Filled:
    """Calculated and proved. `comparison` is with what the workbook held."""

    book: Workbook
    results: list[Result]
    comparison: list[Note]


def fill_edition(
    book: Workbook, edition: Edition, request: FillRequest, outcome: Outcome
) -> Filled:
    learn_from_excel(book, FUNCTIONS)
    choice = request.template_sheet, list(edition.identity.values())
    template = Template.load(book, *choice)
    outcome.say(*_check_formulas(template))
    if any(f.position not in book.sheets[f.sheet].values for f in book.formulas):
        recalculate(book := book.reloaded())
        template = Template.load(book, *choice)
    printed = printed_tables(template)
    change = Change.of(template, printed, edition.year)
    if template.edition:
        outcome.say(*check_unfilled(template.book, printed, change))
    if request.revise and template.edition != names.NEW_SHEET:
        outcome.say(warning("`revise` is for a workbook with a sheet for each period."))
    work = _Work(edition, change, request, outcome)
    if template.edition == names.NEW_SHEET:
        return work.add_to_series(template, printed)
    if template.edition:
        notes = list[Note]()
        if renamed := sheets.rename_sheets(template, printed, change, notes):
            template = Template.load(template.book.reloaded())
            printed = sheets.on_sheets(printed, renamed)
        outcome.say(*notes)
    return work.refill(template, printed)


@dataclass(frozen=True)
class _Work:
    """What stays the same while the workbook changes."""

    edition: Edition
    change: Change
    request: FillRequest
    outcome: Outcome

    def refill(self, template: Template, printed: PrintedTables) -> Filled:
        notes = list[Note]()
        held = held_tables(template)
        pairs = joined(template, printed, self.edition, self.request, notes)
        if template.edition:
            refilled = _refilled(template, printed)
            notes += self._update_the_rest(template, printed, refilled, pairs)
            notes += headings.still_dated(template, refilled, self.change)
        else:
            notes += _to_check_by_hand(template, pairs)
        filled, results = self._written_and_proved(template, printed, pairs, notes)
        return Filled(filled.book, results, list(compare_with_before(filled, held, pairs)))

    def _update_the_rest(
        self, template: Template, printed: PrintedTables, refilled: list[str], pairs: Pairs
    ) -> list[Note]:
        """All that an edition has besides its tables."""
        book = template.book
        change = self.change
        area = self.request.area
        notes = clear_leftovers(template, printed, pairs)
        if template.edition == names.REFILL:
            notes += typed_summaries(template, printed, refilled)
        notes += headings.rename_tables(book, printed, pairs, area)
        notes += headings.redate(book, refilled, printed, change)
        if change.old and not change.new:
            notes.append(
                warning(
                    f"The data has no period, so the tables still say {change.old}. State `year`."
                )
            )
        sheets.forget_issued(book)
        for slot, _ in pairs:
            assert slot.workings is not None
            heading = f"{HEADING} {printed.live[slot.suffix].corner}"
            slot.workings.sheet.write((slot.workings.rows.start, 1), heading)
            if area:
                slot.workings.sheet.write((slot.workings.lines[AREA], 2), area)
        return notes

    def _written_and_proved(
        self, template: Template, printed: PrintedTables, pairs: Pairs, notes: list[Note]
    ) -> tuple[Template, list[Result]]:
        written = write_inputs(template, pairs, notes)
        self.outcome.say(*dict.fromkeys(notes))
        book = template.book.reloaded()
        results = calculate_and_report(book, self.outcome)
        store(book, results)
        labels = list(self.edition.identity.values())
        filled = Template.load(book, self.request.template_sheet, labels)
        prove(filled, printed, written)
        return filled, results

    def add_to_series(self, template: Template, printed: PrintedTables) -> Filled:
        change = self.change
        if change.new is None:
            raise LifeTableError("The workbook has a sheet for each period. State `year`.", "year")
        existing = sheets.sheets_of_period(template, printed, change)
        if existing and not self.request.revise:
            raise LifeTableError(
                f"The workbook has {change.new} already, on the sheet {min(existing.values())}. "
                "To replace it, give `revise=True`.",
                "revise",
                ["true"],
            )
        if change.is_earlier:
            return self._earlier_period(template, printed, existing)
        if not existing:
            copies = sheets.add_sheets(template, printed, change)
            sheets.make_live(template, copies)
            template = Template.load(template.book.reloaded())
            printed = sheets.on_sheets(printed, copies)
            book = template.book
            for old, new in copies.items():
                sheets.freeze(book, old, book.sheets[old], template.workings_sheet)
                pass_selection(book, old, new)
                self.outcome.say(f"The new sheet {new} is a copy of {old}, which now holds values.")
            self.outcome.say(*sheets.check_references(book, copies.values()))
        return self.refill(template, printed)

    def _earlier_period(
        self, template: Template, printed: PrintedTables, existing: dict[str, str]
    ) -> Filled:
        copy = Template.load(template.book.reloaded())
        notes = list[Note]()
        pairs = joined(copy, printed, self.edition, self.request, notes)
        on_live_sheets = self._update_the_rest(copy, printed, _refilled(copy, printed), pairs)
        filled, _ = self._written_and_proved(copy, printed, pairs, notes)
        targets = existing or sheets.add_sheets(template, printed, self.change)
        book = template.book.reloaded()
        if existing:
            self._revise(Template.load(book), filled.book, printed, pairs, existing)
        else:
            for live, target in targets.items():
                earlier.copy_typed_cells(filled.book.sheets[live], book, target)
                sheets.freeze(book, target, filled.book.sheets[live], template.workings_sheet)
            self.outcome.say(*(earlier.about_copies(note, targets) for note in on_live_sheets))
            self.outcome.say(*sheets.check_references(book, targets.values()))
        for target in targets.values():
            self.outcome.say(f"The sheet {target} holds the values of {self.change.new}.")
        book = book.reloaded()
        return Filled(book, recalculate(book), [])

    def _revise(
        self,
        template: Template,
        filled: Workbook,
        printed: PrintedTables,
        pairs: Pairs,
        records: dict[str, str],
    ) -> None:
        book = template.book
        revised, written = earlier.revise_records(filled, printed, book, records)
        same_period = Change(self.change.new, self.change.new)
        self.outcome.say(*clear_leftovers(template, revised, pairs, written))
        self.outcome.say(*headings.rename_tables(book, revised, pairs, self.request.area))
        self.outcome.say(*headings.redate(book, list(records.values()), revised, same_period))


def _refilled(template: Template, printed: PrintedTables) -> list[str]:
    """The live sheets. Where all are refilled, a summary that refers to them follows them."""
    live = sheets.live_sheets(template, printed)
    if template.edition != names.REFILL:
        return live
    skipped = {*live, template.workings_sheet}
    elsewhere = (formula for formula in template.book.formulas if formula.sheet not in skipped)
    return live + sorted({f.sheet for f in elsewhere if any(name in f.text for name in live)})


def _check_formulas(template: Template) -> list[Note]:
    """That they will follow new counts."""
    book = template.book
    if not book.formulas:
        raise LifeTableError(
            f"{book.name} has no formulas, so new counts would change no result. Fill a workbook "
            "that has them. To make a published table into one, use adopt."
        )
    if any(book.definition(names.FITTED_NAME, one.sheet.name) for one in template.inputs):
        raise LifeTableError(
            f"The fitted rates in {book.name} are values, so they would not follow new counts. "
            "Make the workbook without `formulas`, and fill that. `values` then gives one that "
            "needs no add-in."
        )
    return check_calculation_mode(book)


def _to_check_by_hand(template: Template, pairs: Pairs) -> list[Note]:
    if not template.is_adopted and not template.declared_method:
        counts = (slot.inputs[key] for slot, _ in pairs for key in COUNTS)
        return [note for target in counts for note in template.readers.check(target)]
    texts = template.book.texts_at(names.STALE_NAME)
    if all(slot.held("sex") == filling.sex for slot, filling in pairs):
        texts = [text for text in texts if not text.startswith(names.STALE_SEX)]
    return [warning(f"Update these by hand: {' '.join(texts)}")] if texts else []
