"""Making a workbook again from its own record.

The record is data. It gives one of four jobs, that job's settings, and bare names of files.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, NoReturn, get_type_hints

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import warning
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.files.disk import read_bytes, refuse_replacing, require_workbook_name, write_bytes
from xl_lifetable.jobs import record
from xl_lifetable.jobs.adopt import run_adopt
from xl_lifetable.jobs.fill import run_fill
from xl_lifetable.jobs.keywords import AdoptFlags, FillFlags, TableFlags
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import (
    AdoptRequest,
    FillRequest,
    JobRequest,
    ReleaseRequest,
    TableRequest,
)
from xl_lifetable.jobs.table import run_table
from xl_lifetable.xlsx.areas import cell_name
from xl_lifetable.xlsx.values import as_text
from xl_lifetable.xlsx.workbook import Workbook

TOLERANCE = 1e-9  # Another processor can move a figure by less than this share.
MOST_LISTED = 20


class Job(NamedTuple):
    request: type[JobRequest]
    flags: type
    run: Callable[[Any, Outcome], object]
    needs: tuple[str, ...] = ("data",)


JOBS = {
    "table": Job(TableRequest, TableFlags, run_table),
    "release": Job(ReleaseRequest, TableFlags, run_table),
    "adopt": Job(AdoptRequest, AdoptFlags, run_adopt, ("published",)),
    "fill": Job(FillRequest, FillFlags, run_fill, ("template", "data")),
}


@dataclass(frozen=True)
class RerunRequest:
    book: Path
    check: bool = False
    output: Path | None = None
    data: Path | None = None


def rerun(
    book: str | Path,
    check: bool = False,
    output: str | Path | None = None,
    data: str | Path | None = None,
) -> Outcome:
    """Make a workbook of `publish`, `release`, `adopt` or `fill` again, from the record in it.

    Parameters
    ----------
    book : path
        The workbook.
    check : bool
        Compare the figures with those in `book`.
    output : path, optional
        Where to write the new one. Default, without `check`: beside it, with "rerun" in its name.
    data : path, optional
        The folder with the inputs. Default: the workbook's own.

    Returns
    -------
    Outcome
        `differences` names each changed input and figure, and `ok` is True if there is none.

    Examples
    --------
    >>> import pathlib, xl_lifetable as lt
    >>> rows = ["0,40,10000", "1-14,25,150000", "15-64,1500,640000", "65+,7500,180000"]
    >>> _ = pathlib.Path("synthetic.csv").write_text("\\n".join(["age,deaths,population", *rows]))
    >>> _ = lt.publish("synthetic.csv", "tables.xlsx")
    >>> lt.rerun("tables.xlsx", check=True).ok
    True
    """
    paths = (Path(path) if path else None for path in (output, data))
    return Outcome.of(run_rerun, RerunRequest(Path(book), check, *paths))


def run_rerun(request: RerunRequest, outcome: Outcome) -> None:
    path = request.book
    book = Workbook.open(path)
    rows = _record(book, path.name)
    job, settings = _settings(rows, path.name)
    inputs = _inputs(rows, request, outcome)
    if missing := [key for key in job.needs if key not in settings | inputs]:
        _refuse(path.name, f"names no {missing[0]}")
    output = request.output or (None if request.check else path.with_stem(f"{path.stem} rerun"))
    if output:
        require_workbook_name(output, path)
        refuse_replacing(output, inputs.values(), "an input")
    with TemporaryDirectory() as folder:
        made = Path(folder) / f"rerun{path.suffix}"
        own = Outcome(tracker=outcome.tracker)
        job.run(job.request.of(**settings, **inputs, output=made), own)
        if not made.exists():
            raise LifeTableError(f"The job makes no workbook now. {' '.join(own.failures[:1])}")
        content = read_bytes(made)
    if request.check:
        _report(list(_differences(book, Workbook(content, path.name))), outcome)
    else:
        outcome.say(*(note for note in own.records if note.is_warning))
        for failure in own.failures:
            outcome.fail(failure)
    if output:
        write_bytes(output, content)
        outcome.wrote(output)


def _refuse(name: str, fault: str) -> NoReturn:
    raise LifeTableError(f"The record in {name} {fault}. Use a copy whose record was not edited.")


def _record(book: Workbook, name: str) -> record.Record:
    rows = record.read_record(book)
    if not any(label for label, _ in rows):
        raise LifeTableError(
            f"{name} has no record of how it was made. Give a workbook that table, release, adopt "
            "or fill wrote, from version 1.3, with its sheet About or Provenance."
        )
    return rows


def _entries(rows: record.Record, kind: str) -> Iterator[tuple[str, str]]:
    for label, text in rows:
        if label.startswith(f"{kind}: "):
            yield label.removeprefix(f"{kind}: "), text


def _settings(rows: record.Record, name: str) -> tuple[Job, dict[str, Any]]:
    if (job := JOBS.get(dict(rows).get(record.JOB, ""))) is None:
        _refuse(name, f"names none of the jobs {', '.join(JOBS)}")
    types = get_type_hints(job.flags) | dict.fromkeys((*job.needs, "data", *MEANINGS), str)
    settings: dict[str, Any] = {}
    for key, _ in _entries(rows, record.FILE):
        if key not in record.FILES or key not in types:
            _refuse(name, f"names a file as '{key}', which this job does not read")
    for key, text in _entries(rows, record.SETTING):
        if key not in types or record.is_file(key, text):
            _refuse(name, f"has the setting '{key}', which it cannot give")
        if key == "figures":
            figure, _, value = text.rpartition("=")
            settings.setdefault(key, {})[figure] = value
        elif key in record.REPEATED:
            settings[key] = (*settings.get(key, ()), text)
        elif types[key] is bool:
            settings[key] = text == "true"
        elif types[key] is int:
            if not text.isdecimal():
                _refuse(name, f"has '{text}' as {key}")
            settings[key] = int(text)
        else:
            settings[key] = text
    return job, settings


def _inputs(rows: record.Record, request: RerunRequest, outcome: Outcome) -> dict[str, Path]:
    folder = request.data or request.book.parent
    inputs = {}
    checksums = dict(_entries(rows, record.CHECKSUM))
    for key, name in _entries(rows, record.FILE):
        if PureWindowsPath(name).name != name or name in ("", "..") or "\0" in name:
            _refuse(
                request.book.name, f"names the path '{name}', where only a file's name can stand"
            )
        inputs[key] = (folder / name).absolute()
        if not inputs[key].is_file():
            raise LifeTableError(
                f"The input {name} is not in {folder.absolute()}. Put it there, or name its "
                "folder with `data`."
            )
        if record.checksum(inputs[key]) != checksums.get(key):
            changed = f"The input {name} has changed since the workbook was made."
            outcome.say(warning(changed))
            if request.check:
                outcome.differences.append(changed)
    return inputs


def _differences(old: Workbook, new: Workbook) -> Iterator[str]:
    """Of the figures. Words may be the office's own corrections."""
    for name, sheet in new.sheets.items():
        if name not in old.sheets:
            yield f"The workbook lacks the sheet {name}."
            continue
        held = old.sheets[name].values
        for position in sorted(held.keys() | sheet.values.keys()):
            was = held.get(position)
            now = sheet.values.get(position)
            if isinstance(was, float) and isinstance(now, float):
                is_same = math.isclose(was, now, rel_tol=TOLERANCE, abs_tol=1e-12)
            else:
                is_same = not isinstance(was, float) and not isinstance(now, float)
            if not is_same:
                holds = as_text(was) or "nothing"
                should = as_text(now) or "nothing"
                yield f"{name}!{cell_name(position)} holds {holds}, but comes out as {should}."


def _report(differences: list[str], outcome: Outcome) -> None:
    outcome.differences += differences
    outcome.say(*differences[:MOST_LISTED])
    outcome.say(
        f"{len(differences)} figure(s) differ."
        if differences
        else "Every figure comes out as it stands."
    )
