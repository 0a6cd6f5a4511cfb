"""What a method declares, once, beside its recipe."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xl_lifetable.core.columns import Columns, as_stack
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import OUTPUT_OPTIONS, Options, Pairs, Sex, read_options
from xl_lifetable.methods.layout import Layout

# From a stack of counts, and a list of notes for each table, to a stack of columns.
Recipe = Callable[[Counts, Sex, Options, Sequence[list[str]]], Columns]
_FOR_EVERY_METHOD = ("abridged", "unknown", *OUTPUT_OPTIONS)


@dataclass(frozen=True)
class Method:
    name: str
    recipe: Recipe
    options: tuple[str, ...]
    columns: tuple[str, ...]
    layout: Layout
    by_age_reached: bool = False  # Its deaths are by age reached, and its population on 1 January.
    needs_both_sexes: bool = False
    needs_standard: bool = False
    parallel_from: float = math.inf  # So many tables repay the second that workers take to start.

    @property
    def all_options(self) -> tuple[str, ...]:
        return (*self.options, *_FOR_EVERY_METHOD)

    def read_options(self, pairs: Pairs) -> Options:
        return read_options(pairs, self.all_options, f"The {self.name} method")

    def default_columns(self, options: Options, made: Columns) -> tuple[str, ...]:
        limits = ("ex_lower", "ex_upper") if options.confidence else ()
        return tuple(key for key in (*self.columns, *limits) if key in made)


def one_by_one(recipe: Callable[[Counts, Sex, Options, list[str]], Columns]) -> Recipe:
    """A recipe for one table, as one for a stack."""

    def for_stack(
        counts: Counts, sex: Sex, options: Options, notes: Sequence[list[str]]
    ) -> Columns:
        return as_stack([recipe(counts.table(i), sex, options, n) for i, n in enumerate(notes)])

    return for_stack
