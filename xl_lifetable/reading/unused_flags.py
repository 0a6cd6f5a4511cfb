"""A flag that fits nothing is mistyped, and must not pass as if it had worked."""

from collections.abc import Sequence

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.dataset import Dataset
from xl_lifetable.reading.request import Request


def reject_unused_flags(request: Request, files: Sequence[Dataset]) -> None:
    headings = dict.fromkeys(heading for file in files for heading in file.headings)
    names = dict.fromkeys(name for file in files for name in file.area_names)
    for role, name in request.columns.items():
        if not name.isdecimal() and plain(name) not in map(plain, headings):
            raise FileError(
                f"`{role}_column`: there is no column '{name}' among: {listing(headings, 20)}."
            )
    selectable = {*map(plain, names), *(name for file in files for name in file.added)}
    addable = {*selectable, *map(plain, headings), "date"}
    for flag, given, known in (
        ("where", dict(request.where), selectable),
        ("add", request.add, addable),
    ):
        if unused := [name for name in given if plain(name) not in known]:
            raise FileError(
                f"`{flag}`: no column '{unused[0]}' tells the tables apart. Choose from: "
                f"{listing(names) or 'none'}. For years and sexes, use `year`, `pool` and `sex`."
            )
    _reject_unused_labels(request, files)


def _reject_unused_labels(request: Request, files: Sequence[Dataset]) -> None:
    for text, meant in request.label:
        is_title_year = text[:4].isdecimal() and any(meant in file.labels for file in files)
        if not is_title_year and not any(plain(text) in file.labels for file in files):
            raise FileError(f"`label`: there is no label '{text}'. Copy it from the file.")
