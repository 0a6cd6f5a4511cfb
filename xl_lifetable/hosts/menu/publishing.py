"""Make a release, Next edition, and Save a copy for readers."""

from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.files.disk import is_same_file
from xl_lifetable.hosts.menu.context import Context, report
from xl_lifetable.hosts.menu.replies import Reply, tell
from xl_lifetable.jobs.adopt import run_adopt
from xl_lifetable.jobs.fill import run_fill
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import RecalcRequest, run_recalc
from xl_lifetable.jobs.request import AdoptRequest, FillRequest, ReleaseRequest
from xl_lifetable.jobs.table import run_table
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports.languages import LANGUAGES
from xl_lifetable.templates.inputs import named_inputs


def release(context: Context) -> list[Reply]:
    data = context.deaths()
    output = context.folder / "Release.xlsx"
    methods = [name for name, method in METHODS.items() if not method.needs_standard]
    chosen = {
        "method": context.ask("method", "choice", "Which method?", methods),
        "language": context.ask("language", "choice", "Which language?", LANGUAGES),
    }
    if METHODS[chosen["method"]].is_textbook:
        limits = context.ask("limits", "choice", "With 95% confidence limits?", ("yes", "no"))
        chosen |= {"confidence": "0.95"} if limits == "yes" else {}

    def make(settings: dict[str, Any], outcome: Outcome) -> None:
        run_table(ReleaseRequest.of(data=data, output=output, **chosen, **settings), outcome)

    _, outcome = context.settled(make)
    if not outcome.files:
        return [tell("No table could be made.", report(outcome))]
    return [Reply("open", str(output)), tell("This is the release. Save it.", report(outcome))]


def edition(context: Context) -> list[Reply]:
    template = _template(context)
    data = context.deaths("Choose the file with the new counts or rates")
    output = context.folder / f"Next edition{template.suffix}"

    def fill(settings: dict[str, Any], outcome: Outcome) -> None:
        outcome.say(*(note for note in context.adoption.records if note.is_warning))
        run_fill(FillRequest.of(template=template, data=data, output=output, **settings), outcome)

    _, outcome = context.settled(fill)
    return [Reply("open", str(output)), tell("This is the new edition. Save it.", report(outcome))]


def _template(context: Context) -> Path:
    """The open workbook, adopted if it is not a template yet."""
    if context.workbook and named_inputs(context.workbook):
        return context.book
    adopted = context.folder / f"adopted{'.xlsm' if context.book.suffix == '.xlsm' else '.xlsx'}"
    if not adopted.exists():
        run_adopt(AdoptRequest.of(published=context.book, output=adopted), context.adoption)
    return adopted


def values(context: Context) -> list[Reply]:
    name = f"{context.book.stem} for readers{context.book.suffix}"
    output = saved_as(context, "Save a copy for readers", name)
    outcome = Outcome()
    run_recalc(RecalcRequest(context.book, output, values=True), outcome)
    return [tell(f"Saved {output.name}. It holds values, and needs no add-in.", report(outcome))]


def saved_as(context: Context, prompt: str, name: str) -> Path:
    output = Path(context.ask("output", "save", prompt, [name]))
    output = output if output.suffix else output.with_suffix(Path(name).suffix)
    if context.origin and is_same_file(output, Path(context.origin)):
        raise LifeTableError("That is the open workbook's own file, so choose another name.")
    return output
