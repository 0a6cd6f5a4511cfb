"""The jobs' settings, as they are given. One without a meaning has no flag."""

from pathlib import Path
from typing import Annotated, Literal

from xl_lifetable.api.keywords import TableOptions
from xl_lifetable.methods.offices import METHOD_NAMES
from xl_lifetable.reading.keywords import ReadingFlags
from xl_lifetable.reports.languages import LANGUAGES

Formulas = Annotated[bool, "Write the tables as ordinary Excel formulas, which need no add-in."]
PublishedSheet = Annotated[str, "The one sheet of PUBLISHED to read."]
_LANGUAGE = f"One of {', '.join(LANGUAGES)}, or a file from 'new words'."
_PRINTED = "DATA is a publication: use the counts beside the table whose l0 is in this cell."


class DataFlags(ReadingFlags, total=False):
    population: Annotated[str | Path, "The population, if DATA holds only deaths.", "FILE"]


class JobFlags(DataFlags, TableOptions, total=False):
    method: Annotated[str, f"One of: {', '.join(METHOD_NAMES)}. Default: standard."]


class MatchFlags(JobFlags, total=False):
    published_sheet: PublishedSheet


class MatchKeywords(ReadingFlags, TableOptions, total=False):
    """In Python, `match` takes counts as well as files."""

    published: object
    data: str | Path
    ages: object
    deaths: object
    population: object
    method: str
    published_sheet: str


class SignedFlags(JobFlags, total=False):
    author: Annotated[str, "To keep in the workbook's record."]
    date: Annotated[str, "To keep in the workbook's record.", "DATE"]


class TableFlags(SignedFlags, total=False):
    title: Annotated[str, "The publication's title.", "TEXT"]
    source: Annotated[str, "The source, to print under each table.", "TEXT"]
    language: Annotated[str | Path, _LANGUAGE, "CODE|FILE"]
    formulas: Formulas
    printed_counts: Annotated[str, _PRINTED, "CELL"]
    csv_style: Annotated[Literal["standard", "european"], "european has ; and decimal commas."]


class FillFlags(SignedFlags, total=False):
    values: Annotated[bool, "Replace the formulas by their results."]
    area: Annotated[str, "The area's name, for the titles."]
    template_sheet: Annotated[str, "The sheet to fill, if several have the same names."]
    revise: Annotated[bool, "Replace a period that has a sheet already."]
    edition: str
    figures: dict[str, float]


class AdoptFlags(SignedFlags, total=False):
    published_sheet: PublishedSheet
    formulas: Formulas
