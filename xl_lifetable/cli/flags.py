"""The flags that `table` and `fill` share, and the data that they select."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from xl_lifetable.cli.report import say
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.reading.hints import ROLES, Hints

if TYPE_CHECKING:
    from xl_lifetable.reading.source import Source

_F = TypeVar("_F", bound=Callable[..., Any])
FILE = click.Path(dir_okay=False, path_type=Path)
_SWITCHES = ("constant", "symmetric", "header")


def _years(_context: object, _parameter: object, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{4})(?:\s*[-–]\s*(\d{4}))?", text.strip())
    if not match or (match[2] or match[1]) < match[1]:
        raise click.BadParameter("give a year or a range, such as 2018 or 2014-2018.")
    return int(match[1]), int(match[2] or match[1])


def _conditions(
    _context: object, _parameter: object, texts: tuple[str, ...]
) -> list[tuple[str, str]]:
    if not all("=" in text for text in texts):
        raise click.BadParameter("write COLUMN=VALUE.")
    return [
        (column.strip(), value.strip()) for column, _, value in (t.partition("=") for t in texts)
    ]


_SELECTION = [
    click.option("--population", type=FILE, help="The population, if DATA holds only deaths."),
    click.option(
        "--method",
        metavar="M",
        help="standard (default), czso, cso or period-cohort. period-cohort needs deaths by age "
        "reached during the year, or by Lexis triangle, and the population on 1 January.",
    ),
    click.option(
        "--sex", metavar="S", help="Select male, female or total; or state the data's sex."
    ),
    click.option("--year", metavar="Y|Y1-Y2", callback=_years, help="Select these years."),
    click.option(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        callback=_conditions,
        help="Select an area. Repeatable.",
    ),
    click.option(
        "--pool", metavar="YEARS", type=click.IntRange(1, 200), help="Pool rolling periods."
    ),
    click.option(
        "--population-on",
        type=click.Choice(["mid-year", "1-january", "31-december"], case_sensitive=False),
        help="When the population was counted; mid-year.",
    ),
]
_READING = [
    click.option("--sheet", metavar="NAME", help="The sheet of DATA."),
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
_OPTIONS = [
    click.option(
        f"--{key.replace('_', '-')}",
        metavar="VALUE",
        help=meaning,
        is_flag=False,
        flag_value="true",
    )
    if key in _SWITCHES
    else click.option(f"--{key.replace('_', '-')}", metavar="VALUE", help=meaning)
    for key, meaning in MEANINGS.items()
]


def data_flags(command: _F) -> _F:
    for flag in reversed([*_SELECTION, *_OPTIONS, *_READING]):
        command = flag(command)
    return command


def given_options(flags: dict[str, Any]) -> dict[str, str]:
    return {key: flags[key] for key in MEANINGS if flags[key] is not None}


def open_source(data: Path, flags: dict[str, Any], method: str, pool: int | None) -> "Source":
    """Read the files, and say what was taken for what."""
    from xl_lifetable.inputs.words import read_sex
    from xl_lifetable.reading.selection import Request
    from xl_lifetable.reading.source import Source

    output = flags["output"]
    if output and output.resolve() in {
        path.resolve() for path in (data, flags["population"]) if path
    }:
        raise LifeTableError(f"-o {output} would replace the data. Choose another name.")
    columns = {role: name for role in ROLES if (name := flags[f"{role}_column"])}
    request = Request(
        years=flags["year"],
        sex=read_sex(flags["sex"]) if flags["sex"] else None,
        where=flags["where"],
        pool=pool,
        population_on=flags["population_on"],
        by_age_reached=method == "period-cohort",
    )
    hints = Hints(columns, flags["sheet"], flags["encoding"], flags["decimal"])
    source = Source(data, flags["population"], hints, request, flags["population_sheet"])
    say(*source.notes)
    return source


def refuse_shared_births(flags: dict[str, Any], tables: int) -> None:
    if flags["births"] is not None and tables > 1:
        raise LifeTableError(
            f"--births is one number, but the data makes {tables} tables. Select one with --year, "
            "--sex and --where, or give births as a column of the data."
        )
