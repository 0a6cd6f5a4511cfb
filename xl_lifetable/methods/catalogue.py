"""The methods by name."""

import re
from collections.abc import Sequence
from importlib import import_module

from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import MEANINGS, Options, Sex, option_values, split_options
from xl_lifetable.methods.chain import CHAIN_OPTIONS, chain
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.offices import OUTSIDE_THE_CHAIN, PRESETS, Preset


def _from_preset(preset: Preset) -> Method:
    def calculate(
        counts: Counts, sex: Sex, options: Options, notes: Sequence[list[Note]]
    ) -> Columns:
        if preset.single_years:
            counts.ages.require_single_years(preset.name)
        for key, text in preset.unless_given.items():
            is_known = options.is_given(key) or (key == "q0" and options.births is not None)
            for table_notes in () if is_known else notes:
                table_notes.append(Note(text))
        return chain(counts, sex, options, notes)

    return Method(
        preset.name,
        calculate,
        preset.office,
        CHAIN_OPTIONS,
        tuple(preset.columns.split()),
        preset.layout,
        is_chain=True,
        preset=option_values(split_options(preset.options), MEANINGS, preset.name),
        measures_a0="a0" in preset.unless_given,
        page=preset.page,
        parallel_from=preset.parallel_from,
    )


METHODS: dict[str, Method] = {preset.name: _from_preset(preset) for preset in PRESETS} | {
    name: import_module(f"xl_lifetable.methods.{name.replace('-', '_')}").METHOD
    for name in OUTSIDE_THE_CHAIN
}


def find_method(name: object) -> Method:
    key = re.sub(r"[ _]", "-", str(name or "").strip().lower()) or "standard"
    if key not in METHODS:
        raise LifeTableError(f"There is no method '{name}'. Choose from: {', '.join(METHODS)}.")
    return METHODS[key]
