"""The jobs' settings as types, so that an editor completes them. A test keeps them in step."""

from pathlib import Path
from typing import Literal

from xl_lifetable.api.keywords import ReadingFlags, TableOptions


class JobFlags(ReadingFlags, TableOptions, total=False):
    population: str | Path
    method: str


class SignedFlags(JobFlags, total=False):
    author: str
    date: str


class TableFlags(SignedFlags, total=False):
    language: str | Path
    csv_style: Literal["standard", "european"]
    title: str
    source: str
    formulas: bool
    printed_counts: str


class FillFlags(SignedFlags, total=False):
    edition: str
    values: bool
    area: str
    template_sheet: str
    revise: bool
    figures: dict[str, float]


class AdoptFlags(SignedFlags, total=False):
    published_sheet: str
    formulas: bool
