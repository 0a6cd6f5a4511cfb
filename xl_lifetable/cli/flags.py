"""The commands' flags, made from the settings and the options as those are declared."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import click

from xl_lifetable.core.options import MEANINGS
from xl_lifetable.core.settings import Setting, settings_of
from xl_lifetable.reading.keywords import LayoutFlags, RecordsFlags
from xl_lifetable.reading.request import LONGEST_POOL

_F = TypeVar("_F", bound=Callable[..., Any])
FILE = click.Path(dir_okay=False, path_type=Path)
_TYPES = {"FILE": FILE, "YEARS": click.IntRange(1, LONGEST_POOL)}
_SWITCHES = ("constant", "symmetric", "header", "abridged", "by_age")
_FOR_FUNCTIONS = ("symmetric", "e_open", "by_age")
COMMON = "Options"
GROUPS: dict[str, Collection[str]] = {
    "The method's steps": MEANINGS.keys() - {"open_age", "abridged", "confidence"},
    "If a file is not read as you meant": settings_of(LayoutFlags),
    "A row for each death": settings_of(RecordsFlags),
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


def flags_of(keywords: type, *left_out: str) -> Callable[[_F], _F]:
    """An option that is `left_out` stays accepted, and only leaves the help."""
    settings = settings_of(keywords)
    flags = [_flag(key, setting) for key, setting in settings.items() if key not in left_out]
    if "method" in settings:
        flags += [_option_flag(key, key in (*left_out, *_FOR_FUNCTIONS)) for key in MEANINGS]

    def decorate(function: _F) -> _F:
        for flag in reversed(flags):
            function = flag(function)
        return function

    return decorate


def _flag(key: str, setting: Setting) -> Callable[[_F], _F]:
    looks: dict[str, Any] = {"type": _TYPES.get(setting.form), "metavar": setting.form}
    if setting.kind is bool:
        looks = {"is_flag": True}
    elif setting.choices:
        looks = {"type": click.Choice(setting.choices, case_sensitive=False)}
    meaning = f"{setting.meaning} Repeatable." if setting.is_repeated else setting.meaning
    return click.option(as_flag(key), help=meaning, multiple=setting.is_repeated, **looks)


def _option_flag(key: str, hidden: bool) -> Callable[[_F], _F]:
    value_names = (name for name, keys in _VALUE_NAMES.items() if key in keys.split())
    looks: dict[str, Any] = {"metavar": next(value_names, "NUMBER"), "hidden": hidden}
    if key in _SWITCHES:  # It may stand alone, or take a value.
        looks |= {"is_flag": False, "flag_value": "true"}
    return click.option(as_flag(key), help=MEANINGS[key], **looks)


def as_flag(key: str) -> str:
    return "-o" if key == "output" else f"--{key.replace('_', '-')}"
