"""The commands of the Life tables menu and ribbon tab."""

from typing import NamedTuple

TITLE = "Life tables"


class Command(NamedTuple):
    """`icon` is one of Office's. `home` names the function, which is imported only when needed."""

    key: str
    label: str
    tip: str
    icon: str
    home: str
    group: str
    needs_workbook: bool = True


COMMANDS = {
    command.key: command
    for command in (
        Command(
            "new",
            "New from template…",
            "Opens a built-in template as a new workbook.",
            "FileNew",
            "starting.new",
            "Make",
            needs_workbook=False,
        ),
        Command(
            "import",
            "Import counts…",
            "Reads deaths and population from files, into a template or a new sheet.",
            "GetExternalDataFromText",
            "importing.import_counts",
            "Make",
        ),
        Command(
            "table",
            "Life table from selection…",
            "Adds a live table for the selected ages, deaths and population.",
            "TableInsert",
            "selection.table",
            "Make",
        ),
        Command(
            "audit",
            "Check this workbook",
            "Tests every life table, and links to each faulty cell.",
            "ErrorChecking",
            "checking.audit",
            "Check",
        ),
        Command(
            "match",
            "Find its method",
            "Finds the method and options that give the table on this sheet.",
            "FindDialog",
            "checking.match",
            "Check",
        ),
        Command(
            "compare",
            "Compare with…",
            "Adds a sheet of what differs from the life tables in an earlier file.",
            "ReviewCompareTwoVersions",
            "checking.compare",
            "Check",
        ),
        Command(
            "release",
            "Make a release…",
            "Makes the headline figures, charts and tables from files of counts.",
            "ChartTypeLineInsertGallery",
            "publishing.release",
            "Publish",
            needs_workbook=False,
        ),
        Command(
            "edition",
            "Next edition…",
            "Makes the next edition of this publication, as a new workbook.",
            "DataRefreshAll",
            "publishing.edition",
            "Publish",
        ),
        Command(
            "values",
            "Save a copy for readers…",
            "Saves a copy that needs no add-in.",
            "FileSaveAs",
            "publishing.values",
            "Publish",
        ),
        Command(
            "doctor",
            "Check installation",
            "Tests each link between a cell and the calculation.",
            "AddInManager",
            "starting.doctor",
            "About",
            needs_workbook=False,
        ),
        Command(
            "help",
            "Help",
            "Opens the manual.",
            "Help",
            "starting.show_manual",
            "About",
            needs_workbook=False,
        ),
    )
}


def by_group() -> dict[str, list[Command]]:
    groups: dict[str, list[Command]] = {}
    for command in COMMANDS.values():
        groups.setdefault(command.group, []).append(command)
    return groups
