"""The jobs' settings as types, so that an editor completes them. A test keeps them in step."""

from pathlib import Path

from xl_lifetable.api.keywords import ReadingFlags, TableOptions


class JobFlags(ReadingFlags, TableOptions, total=False):
    population: str | Path
    method: str


class TableFlags(JobFlags, total=False):
    title: str
    source: str
    formulas: bool
    printed_counts: str


class FillFlags(JobFlags, total=False):
    values: bool
    area: str
    template_sheet: str
    revise: bool
    figures: dict[str, float]


class AdoptFlags(JobFlags, total=False):
    published_sheet: str
    formulas: bool
