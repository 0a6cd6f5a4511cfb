"""The flags that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from xl_lifetable.core.options import MEANINGS
from xl_lifetable.methods.offices import METHOD_NAMES
from xl_lifetable.reading.request import POPULATION_DATES, ROLES

_F = TypeVar("_F", bound=Callable[..., Any])
FILE = click.Path(dir_okay=False, path_type=Path)
_SWITCHES = ("constant", "symmetric", "header", "abridged")

FORMULAS = click.option(
    "--formulas",
    is_flag=True,
    help="Write the tables as ordinary Excel formulas, which need no add-in.",
)
PUBLISHED_SHEET = click.option(
    "--published-sheet", metavar="NAME", help="The one sheet of PUBLISHED to read."
)
_SELECTION = [
    click.option("--population", type=FILE, help="The population, if DATA holds only deaths."),
    click.option(
        "--sex", metavar="S", help="Select male, female or total; or state the data's sex."
    ),
    click.option("--year", metavar="Y|Y1-Y2", help="Select these years."),
    click.option(
        "--where", metavar="COLUMN=VALUE", multiple=True, help="Select an area. Repeatable."
    ),
    click.option(
        "--pool", metavar="YEARS", type=click.IntRange(1, 200), help="Pool rolling periods."
    ),
    click.option(
        "--population-on",
        type=click.Choice(POPULATION_DATES, case_sensitive=False),
        help="When the population was counted. Default: by its dates, or else mid-year.",
    ),
]
_READING = [
    click.option(
        "--add",
        metavar="COLUMN",
        multiple=True,
        help="Add up over a dimension, such as month. Repeatable.",
    ),
    click.option(
        "--absent",
        type=click.Choice(["zero"]),
        help="An age that only this table lacks has no deaths.",
    ),
    click.option(
        "--label",
        metavar="TEXT=MEANING",
        multiple=True,
        help='What a label means, as in "First year=0"; skip leaves it out. Repeatable.',
    ),
    click.option(
        "--records", is_flag=True, help="DATA has a row for each death, with an age or two dates."
    ),
    click.option(
        "--by",
        metavar="COLUMN",
        multiple=True,
        help="With --records: make a table for each value of this column. Repeatable.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["day-month", "month-day"]),
        help="With --records, if the dates do not show it.",
    ),
    click.option(
        "--cells",
        metavar="RANGES",
        help='Read exactly these: "ages=A5:A105; male=C5:C105; year=2019; unit=1000".',
    ),
    click.option("--population-cells", metavar="RANGES", help="The same, for the population."),
    click.option("--sheet", metavar="NAME", help="The sheet of DATA, or its file in a .zip."),
    click.option("--population-sheet", metavar="NAME", help="The sheet with the population."),
    *(
        click.option(
            f"--{role}-column", metavar="NAME", help=f"The heading or number of the {role} column."
        )
        for role in ROLES
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
]


def reading_flags(command: _F) -> _F:
    return _applied([*_SELECTION, *_READING], command)


def table_flags(*unused: str) -> Callable[[_F], _F]:
    """The options that the command cannot use stay accepted, but out of its help."""
    may_stand_alone: dict[str, Any] = {"is_flag": False, "flag_value": "true"}
    options = [
        click.option(
            f"--{key.replace('_', '-')}",
            metavar="VALUE",
            help=meaning,
            hidden=key in (*unused, "symmetric"),
            **(may_stand_alone if key in _SWITCHES else {}),
        )
        for key, meaning in MEANINGS.items()
    ]
    method = click.option(
        "--method", metavar="M", help=f"One of: {', '.join(METHOD_NAMES)}. Default: standard."
    )
    return lambda command: _applied([method, *_SELECTION, *options, *_READING], command)


def _applied(flags: list[Callable[[_F], _F]], command: _F) -> _F:
    for flag in reversed(flags):
        command = flag(command)
    return command
