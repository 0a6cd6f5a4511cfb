"""Check this workbook, Find its method, and Compare with. Each adds a sheet."""

from pathlib import Path
from typing import Any

from xl_lifetable.hosts.menu.context import Context, in_words, report
from xl_lifetable.hosts.menu.replies import Reply, new_sheet, tell
from xl_lifetable.jobs.audit import AuditRequest, run_audit
from xl_lifetable.jobs.compare import CompareRequest, run_compare
from xl_lifetable.jobs.match import run_match
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import MatchRequest
from xl_lifetable.matching.revisions import Revision
from xl_lifetable.matching.search.result import Match
from xl_lifetable.reports.revisions import rows_of
from xl_lifetable.xlsx.areas import split_reference


def audit(context: Context) -> list[Reply]:
    context.require_room_for_a_sheet()
    found = run_audit(AuditRequest(context.book), Outcome())
    rows = [[found.verdict], *([f"Note: {note}"] for note in found.notes), []]
    links = []
    for table in sorted(found.tables, key=lambda table: not table.faults):
        rows.append([table.name, f"{len(table.faults)} fault(s)" if table.faults else "sound"])
        for fault in table.faults:
            rows.append([fault.place, fault.text])
            sheet, _, address = fault.place.rpartition("!")
            if sheet:
                links.append(Reply("link", fault.place, "", f"A{len(rows)}", (sheet, address)))
        rows += [["", f"Warning: {in_words(text)}"] for text in table.warnings]
    return [*new_sheet("Check", rows, (42, 110)), *links]


def compare(context: Context) -> list[Reply]:
    context.require_room_for_a_sheet()
    old = Path(context.ask("old", "file", "Choose the earlier edition"))
    outcome = Outcome()
    found = run_compare(CompareRequest(old, context.book), outcome)
    replies = new_sheet("Revisions", [Revision.KEYS, *rows_of(found)], [11, 8, 24, *[12] * 7, 22])
    figures = Reply("format", "0.00", address=f"D2:I{len(found) + 1}")
    return [*replies, figures, tell(report(outcome))]


def match(context: Context) -> list[Reply]:
    context.require_room_for_a_sheet()
    sheet = split_reference(context.selection)[0]

    def search(settings: dict[str, Any], outcome: Outcome) -> list[Match]:
        request = MatchRequest.of(published=context.book, published_sheet=sheet, **settings)
        return list(run_match(request, outcome))

    rows = []
    for found in context.settled(search)[0]:
        rows += [[found.name or "The table", found.verdict]]
        rows += [[step.name, f"{step.state}: {step.detail}"] for step in found.steps]
        if found.counts_fit:
            rows += [["Method", found.method], ["Options", found.options_text or "the defaults"]]
            rows += [["Formula" if found.exact else "Partial formula", found.formula]]
        rows += [*(["", text] for text in found.findings()), []]
    return new_sheet("Method", rows, (28, 110))
