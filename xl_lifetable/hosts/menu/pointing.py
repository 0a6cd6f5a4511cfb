"""Where a file is not understood, it is opened, and the user selects its cells."""

from pathlib import Path

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import SEXES
from xl_lifetable.files.disk import FileError
from xl_lifetable.hosts.menu.context import Context
from xl_lifetable.hosts.menu.replies import Reply
from xl_lifetable.jobs.adopt.opening import as_plain_workbook
from xl_lifetable.reading.request import Request

_ELSEWHERE = {"in the same file": False, "in another file": True}


def point_at_cells(context: Context, failure: str) -> None:
    """It sets the settings `cells` and `population_cells`."""
    settings = context.settings
    deaths = _as_shown(context, Path(settings["data"]), "deaths", failure)
    context.ask("point", "yes", f"{failure}\n\nOpen it, so that you can select its cells?")
    ages = context.ask("ages", "select", "Select the ages", first=[Reply("open", str(deaths))])
    counts = context.ask("deaths", "select", "Select the deaths")
    sex = context.ask("whose", "choice", "Whose deaths are these?", SEXES)
    people = deaths
    people_ages = ages
    if _ELSEWHERE[context.ask("elsewhere", "choice", "Where is the population?", list(_ELSEWHERE))]:
        path = Path(context.ask("population", "file", "Choose the file with the population"))
        people = _as_shown(context, path, "population", failure)
        opening = [Reply("open", str(people))]
        people_ages = context.ask("their ages", "select", "Select the ages", first=opening)
    population = context.ask("people", "select", "Select the population")
    unit = context.ask("unit", "choice", "What is the population counted in?", ("1", "1000"))
    settings |= {"data": deaths, "cells": f"ages={ages}; {sex}={counts}", "population": people}
    settings["population_cells"] = f"ages={people_ages}; {sex}={population}; unit={unit}"


def _as_shown(context: Context, path: Path, name: str, failure: str) -> Path:
    """The user and the reader must see the same cells, whatever the file's format."""
    copy = context.folder / f"{name}.xlsx"
    try:
        copy.write_bytes(as_plain_workbook(path, Request()))
    except (FileError, IndexError):  # It has no cells to select.
        raise LifeTableError(failure) from None
    return copy
