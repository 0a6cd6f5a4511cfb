"""`xl-lifetable new`: a copy of a built-in template."""

from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE, command
from xl_lifetable.cli.report import say
from xl_lifetable.files.disk import read_bytes, require_workbook_name, write_bytes
from xl_lifetable.reports.languages import LANGUAGES, words_file
from xl_lifetable.templates.built_in import TEMPLATES, template_path


@command("standard")
@click.argument("template")
@click.option("-o", "--output", type=FILE, help="Where to write it; TEMPLATE.xlsx.")
@click.option("--language", type=click.Choice(LANGUAGES), help="For words: the one to start from.")
def new(template: str, output: Path | None, language: str | None) -> None:
    """Copy a template, or the words that a publication prints.

    Choose from standard, czso, cso, period-cohort, hmd, ons, health, causes, registration, series,
    selftest and words.
    """
    if template.lower() == "words":
        source = words_file(language or "en")
        target = output or Path("words.toml")
    elif language:
        raise click.UsageError("--language is for words. The templates are in English.")
    elif found := template_path(template):
        source = found
        target = output or Path(found.name)
        require_workbook_name(target, source)
    else:
        raise click.BadParameter(
            f"choose from {', '.join(TEMPLATES)}, words.", param_hint="TEMPLATE"
        )
    if output is None and target.exists():
        raise click.UsageError(f"{target} exists already. To replace it, name it with -o.")
    write_bytes(target, read_bytes(source))
    say(f"Wrote {target}.")
