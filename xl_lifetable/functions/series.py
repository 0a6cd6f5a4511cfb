"""Many tables in one formula."""

from typing import Annotated, Any

from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import option_key, read_options
from xl_lifetable.functions.cells import OMITTED, Cells, Grid
from xl_lifetable.functions.parameters import Method, OptionCells
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.xlsx.values import as_text, is_blank


@worksheet_function
def lt_summary(
    data: Annotated[
        Cells,
        "A long block with its headings: age, deaths, population, and keys such as year, sex and "
        "area.",
    ],
    method: Method = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """e0, e65 and a status for each year, sex and area in a long block of counts.

    The result has a header, then a row for each table. With the option confidence, each figure has
    its confidence interval. Each table is compared with the nearby years and with the other sex.
    A table that fails does not stop the rest. A column such as a0 or births gives each table its
    own value. The option standardised, such as standardised=esp2013, adds that death rate.
    """
    from xl_lifetable.api.summary import frame_of_block, summary

    given: dict[str, Any] = {
        option_key(key): value for key, value in options.pairs() if not is_blank(value)
    }
    header = read_options([("header", given.pop("header", None))], ["header"], "LT_SUMMARY").header
    found = summary(frame_of_block(data.as_given), None, method.text or "standard", **given)
    verdicts = found["status"].str.partition(":")[0].value_counts()
    if set(verdicts.index) == {"OK"}:
        data.notes.append(Note(f"{len(found)} table(s)."))
    for word, wording in (("ERROR", "failed"), ("WARNING", "have a warning")):
        if count := verdicts.get(word):
            share = f"{count} of {len(found)} table(s)"
            data.notes.append(warning(f"{share} {wording}. See their status."))
    rows = [list(map(_cell, row)) for row in found.to_numpy(object).tolist()]
    return [list(found.columns), *rows] if header else rows


def _cell(value: object) -> float | str:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return as_cell(float(value)) if is_number else as_text(value)  # type: ignore[arg-type]
