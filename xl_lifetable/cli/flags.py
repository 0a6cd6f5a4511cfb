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
_SWITCHES = ("constant", "symmetric", "header", "abridged", "by_age")
_FOR_FUNCTIONS = ("symmetric", "e_open", "by_age")
COMMON = "Options"
GROUPS = {
    "The method's steps": [
        key for key in MEANINGS if key not in ("open_age", "abridged", "confidence")
    ],
    "If a file is not read as you meant": [
        *("add", "absent", "label", "cells", "population_cells", "sheet", "population_sheet"),
        *("encoding", "decimal", *(f"{role}_column" for role in ROLES)),
    ],
    "A row for each death": ["records", "by", "date_order"],
}
_VALUE_NAMES = {
    "AGE": "open_age model_from",
    "PROBABILITY": "q0 q1 q5",
    "YEARS": "a0 a1 open_width",
    "RULE": "qx ax closing unknown kannisto",
    "NAME": "smoothing model",
    "SEX": "infant_sex",
    "SHARE": "completeness confidence",
    "FROM-TO": "fit_ages",
    "AGES": "knots",
    "KEYS": "columns",
    "[true|false]": " ".join(_SWITCHES),
}


class Command(click.Command):
    """Its help has the flags in groups, the common ones first, and then the examples as typed."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {title: [] for title in (COMMON, *GROUPS)}
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                title = next((title for title, keys in GROUPS.items() if flag.name in keys), COMMON)
                groups[title].append(record)
        for title in filter(groups.get, groups):
            with formatter.section(title):
                formatter.write_dl(groups[title])

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write(f"  xl-lifetable {self.name} {self.epilog}".rstrip() + "\n")


def command(example: str = "") -> Callable[[Callable[..., Any]], click.Command]:
    return click.command(cls=Command, epilog=example)


def together(*flags: Callable[[_F], _F]) -> Callable[[_F], _F]:
    """One decorator for several flags, which keep their order in the help."""

    def decorate(function: _F) -> _F:
        for flag in reversed(flags):
            function = flag(function)
        return function

    return decorate


signing_flags = together(
    click.option("--author", metavar="NAME", help="To keep in the workbook's record."),
    click.option("--date", metavar="DATE", help="To keep in the workbook's record."),
)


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
        "--sex", metavar="SEX", help="Select male, female or total; or state the data's sex."
    ),
    click.option("--year", metavar="YEAR|FROM-TO", help="Select these years."),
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


reading_flags = together(*_SELECTION, *_READING)


def _option_flag(key: str, hidden: bool) -> Callable[[_F], _F]:
    value_names = (name for name, keys in _VALUE_NAMES.items() if key in keys.split())
    may_stand_alone: dict[str, Any] = {"is_flag": False, "flag_value": "true"}
    return click.option(
        f"--{key.replace('_', '-')}",
        metavar=next(value_names, "NUMBER"),
        help=MEANINGS[key],
        hidden=hidden,
        **(may_stand_alone if key in _SWITCHES else {}),
    )


def table_flags(*unused: str) -> Callable[[_F], _F]:
    """The options that the command cannot use stay accepted, but out of its help."""
    options = [_option_flag(key, hidden=key in (*unused, *_FOR_FUNCTIONS)) for key in MEANINGS]
    method = click.option(
        "--method", metavar="NAME", help=f"One of: {', '.join(METHOD_NAMES)}. Default: standard."
    )
    return together(method, *_SELECTION, *options, *_READING)
