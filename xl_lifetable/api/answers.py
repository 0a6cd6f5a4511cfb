"""The answer to a question about a table, and its form in Python."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from xl_lifetable.core.columns import Columns, choose_columns
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.options import Options

if TYPE_CHECKING:
    import pandas as pd

SHOWING = ("columns", "header")


class Answer(NamedTuple):
    columns: Columns
    shown: tuple[str, ...]
    options: Options


def chosen_columns(columns: Columns, options: Options, hidden: Sequence[str] = ()) -> Answer:
    default = [key for key in columns if key not in hidden]
    return Answer(columns, choose_columns(columns, options.columns, default), options)


def as_frame(columns: Columns, shown: Sequence[str], notes: Sequence[Note]) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame({key: columns[key] for key in shown})
    if "age" in frame:
        frame["age"] = frame["age"].astype(int)
    frame.attrs["notes"] = texts(notes)
    return frame


def answer(found: Answer, notes: Sequence[Note]) -> "pd.DataFrame":
    """The answer as a DataFrame. That cannot show a warning, so Python's own warnings do."""
    for note in notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=3)
    return as_frame(found.columns, found.shown, notes)
