"""What a method declares, once, beside its calculation."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import Columns, as_stack
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import (
    OUTPUT_OPTIONS,
    Options,
    Pairs,
    Reader,
    Sex,
    option_values,
)
from xl_lifetable.methods.description import describe_chain
from xl_lifetable.methods.layout import Layout

# From a stack of counts, and a list of notes for each table, to a stack of columns.
Calculate = Callable[[Counts, Sex, Options, Sequence[list[Note]]], Columns]
_FOR_EVERY_METHOD = ("abridged", "unknown", *OUTPUT_OPTIONS)


@dataclass(frozen=True)
class Method:
    """`preset` has the options that stand unless the user gives them."""

    name: str
    calculate: Calculate
    summary: str
    options: tuple[str, ...]
    columns: tuple[str, ...]
    layout: Layout
    is_chain: bool = False  # Whether it is the chain of steps, as opposed to a module of its own.
    preset: Mapping[str, object] = field(default_factory=dict)
    narrower: Mapping[str, Reader] = field(default_factory=dict)
    measures_a0: bool = False  # Whether the office takes a0 from the dates of its infant deaths.
    page: str = ""  # In the docs, if it is not named after the method.
    by_age_reached: bool = False  # Its deaths are by age reached, and its population on 1 January.
    needs_both_sexes: bool = False
    needs_standard: bool = False
    parallel_from: float = math.inf  # So many tables repay the second that workers take to start.

    @property
    def is_textbook(self) -> bool:
        return self.is_chain and not self.preset

    @property
    def all_options(self) -> tuple[str, ...]:
        return (*self.options, *_FOR_EVERY_METHOD)

    def read_options(self, pairs: Pairs) -> Options:
        given = self._values(pairs)
        preset = self.preset
        if preset.get("q0") == "births" and isinstance(given.get("q0"), float):
            given.pop("births", None)  # As in every method, a measured q0 comes first.
        settings: dict[str, Any] = {**preset, **given}
        return Options(**settings, from_preset=frozenset(preset.keys() - given.keys()))

    def with_data(
        self, pairs: Pairs, from_data: Mapping[str, object], notes: list[Note]
    ) -> Options:
        """One table's options. Those that the user gives replace those in the data's columns."""
        given = self._values(pairs)
        usable = self.usable(given, from_data)
        for key in usable:
            if key in given:
                notes.append(Note(f"The given `{key}` replaces the data's {key}."))
            elif key not in ("a0", "births"):
                notes.append(Note(f"The option {key} is taken from the data's column."))
        return self.read_options((usable | given).items())

    def usable(
        self, given: Mapping[str, object], from_data: Mapping[str, object]
    ) -> dict[str, object]:
        """Of the data's columns, those that this method takes."""
        usable = {key: value for key, value in from_data.items() if key in self.all_options}
        if self.is_chain and {**self.preset, **given}.get("q0") != "births":
            usable.pop("births", None)
        if self.preset:  # An office has its own ax.
            usable.pop("ax", None)
        return usable

    def steps(self, ages: AgeGroups, options: Options) -> list[Note]:
        descriptions = describe_chain(ages, options) if self.is_chain else [self.summary]
        return [Note(text, "step") for text in descriptions]

    def _values(self, pairs: Pairs) -> dict[str, Any]:
        return option_values(pairs, self.all_options, f"The {self.name} method", self.narrower)

    def default_columns(self, options: Options, made: Columns) -> tuple[str, ...]:
        limits = ("ex_lower", "ex_upper") if options.confidence else ()
        return tuple(key for key in (*self.columns, *limits) if key in made)


def one_by_one(calculate: Callable[[Counts, Sex, Options, list[Note]], Columns]) -> Calculate:
    """Make a calculation of one table work on a stack of them."""

    def for_stack(
        counts: Counts, sex: Sex, options: Options, notes: Sequence[list[Note]]
    ) -> Columns:
        return as_stack([calculate(counts.table(i), sex, options, n) for i, n in enumerate(notes)])

    return for_stack
