"""`xl-lifetable new`: a copy of a built-in template."""

from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE
from xl_lifetable.cli.report import say
from xl_lifetable.files.disk import read_bytes, require_workbook_name, write_bytes
from xl_lifetable.templates.built_in import TEMPLATES, template_path


@click.command()
@click.argument("template")
@click.option("-o", "--output", type=FILE, help="Where to write it; TEMPLATE.xlsx.")
def new(template: str, output: Path | None) -> None:
    """Copy a template.

    Choose from czso, cso, period-cohort, standard, hmd, ons, health, causes, series and selftest.
    """
    if (source := template_path(template)) is None:
        raise click.BadParameter(f"choose from {', '.join(TEMPLATES)}.", param_hint="TEMPLATE")
    target = output or Path(source.name)
    require_workbook_name(target, source)
    if output is None and target.exists():
        raise click.UsageError(f"{target} exists already. To replace it, name it with -o.")
    write_bytes(target, read_bytes(source))
    say(f"Wrote {target}.")
