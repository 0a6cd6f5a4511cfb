"""A job's files and flags, checked once, whether they were typed or given in Python."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.reading.request import Request

# The flags that are neither options nor about reading.
OWN_FLAGS = (
    "method",
    "population",
    "standard",
    "printed_counts",
    "formulas",
    "title",
    "source",
    "values",
    "area",
    "template_sheet",
)


@dataclass(frozen=True)
class Job:
    data: Path
    population: Path | None
    output: Path | None
    options: dict[str, object]
    request: Request
    flags: Mapping[str, Any]

    @classmethod
    def of(cls, data: str | Path, output: str | Path | None, flags: Mapping[str, Any]) -> "Job":
        inputs = (data, flags.get("population"), flags.get("standard"))
        if output and os.path.realpath(output) in {
            os.path.realpath(path) for path in inputs if path
        }:
            raise LifeTableError(f"-o {output} would replace the data. Choose another name.")
        return cls(
            Path(data),
            Path(flags["population"]) if flags.get("population") else None,
            Path(output) if output else None,
            {key: flags[key] for key in MEANINGS if flags.get(key) is not None},
            Request.of(
                {k: v for k, v in flags.items() if k not in MEANINGS and k not in OWN_FLAGS}
            ),
            flags,
        )

    def refuse_shared_births(self, tables: int) -> None:
        if "births" in self.options and tables > 1:
            raise LifeTableError(
                f"--births is one number, but the data makes {tables} tables. Select one with "
                "--year, --sex and --where, or give births as a column of the data."
            )
