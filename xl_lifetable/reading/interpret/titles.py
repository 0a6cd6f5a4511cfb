"""The sex and the year that a title, a caption or a sheet's name gives to all that it heads."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.cube import Dimension, Place, combinations, first_of_each
from xl_lifetable.reading.interpret.labelled_data import LabelledData, constant
from xl_lifetable.reading.interpret.sex_labels import BOTH
from xl_lifetable.reading.labels import roles_in, sexes_in_title, subject_of, take_time, timing_in
from xl_lifetable.reading.request import Request


def with_titles(meaning: LabelledData, request: Request, notes: list[Note]) -> LabelledData:
    """Only where no column or heading has said it."""
    titles = [
        d
        for d in meaning.others
        if d.place in (Place.TITLE, Place.SHEET, Place.SUBHEADING)
        and not roles_in(d.name) & {"metadata", "remark", "area"}
    ]
    # Among subheadings that name places, one may hold a word for a sex.
    titles = [d for d in titles if d.place != Place.SUBHEADING or not d.varies or _are_titles(d)]
    if not any(meaning.sex.labels):
        headings = [d for d in meaning.others if d.place == Place.ABOVE and _name_one_sex(d)]
        sex = _from_each([*titles, *headings], _sex_of, len(meaning))
        if BOTH & set(sex.labels):
            meaning = replace(meaning, sex=sex.relabelled(lambda label: label or "total"))
    if not any(meaning.year.labels):
        meaning = _with_year(meaning, titles, request, notes)
    return meaning


def _name_one_sex(headings: Dimension) -> bool:
    named = {sexes_in_title(label) & BOTH for label in headings.labels}
    return len(named) == 1 and len(named.pop()) == 1


def _are_titles(subheadings: Dimension) -> bool:
    labels = list(filter(None, subheadings.labels))
    return 2 * sum(bool(sexes_in_title(t) or take_time(t)[0]) for t in labels) > len(labels)


def _from_each(
    titles: Sequence[Dimension], read: Callable[[list[str]], str], size: int
) -> Dimension:
    """What each cell's titles say together. The sheet's name comes last."""
    titles = sorted(titles, key=lambda d: d.place == Place.SHEET)
    sets = combinations(titles, size)
    stated = [read([d.labels[d.codes[at]] for d in titles]) for at in first_of_each(sets).tolist()]
    return Dimension.of("", Place.TITLE, "", sets, stated)


def _sex_of(titles: list[str]) -> str:
    named = [sexes_in_title(subject_of(title)) & BOTH for title in titles]
    alone = {sex for sexes in named if len(sexes) == 1 for sex in sexes}
    if len(alone) > 1:
        quoted = listing(f"'{t}'" for t, sexes in zip(titles, named, strict=True) if sexes)
        raise FileError(f"its titles disagree about the sex: {quoted}. Correct one.")
    return alone.pop() if alone else ""


def _time_of(titles: list[str]) -> str:
    """A year or a period, then any day. Blank unless the titles agree on it."""
    subjects = [subject for subject in map(subject_of, titles) if re.search(YEAR, subject)]
    times = [time for subject in subjects if (time := take_time(subject)[0])]
    singles = [time for time in times if len(time.year) == 4]
    if len(times) < len(subjects) or len({time.year for time in singles or times}) != 1:
        return ""
    time = max(singles or times)
    is_mean = len(time.year) > 4 and any("mean" in timing_in(subject) for subject in subjects)
    return "" if is_mean else f"{time.year} {time.day}"


def _with_year(
    meaning: LabelledData, titles: list[Dimension], request: Request, notes: list[Note]
) -> LabelledData:
    times = _from_each(titles, _time_of, len(meaning))
    if not any(times.labels) and (cover := _time_of(list(meaning.cube.cover))):
        times = constant(cover, len(meaning))
        notes.append(Note(f"The year {cover.split()[0]} is taken from the workbook's first sheet."))
    if not all(times.labels):
        return meaning
    renamed = {plain(text): meant for text, meant in request.label}
    year = times.relabelled(lambda label: renamed.get(text := label.split()[0], text))
    if request.holds == "deaths" and (period := next((y for y in year.labels if len(y) > 4), None)):
        notes.append(
            warning(
                f"The title gives the period {period}, so the deaths are taken as the sum of those "
                f'years. If they are a yearly mean, name one year with `label="{period}=YEAR"`.'
            )
        )
    day = times.relabelled(lambda label: label.partition(" ")[2])
    is_people = meaning.measure.where("population".__eq__)
    day = Dimension.of(
        "", Place.TITLE, "", np.where(is_people, day.codes + 1, 0), ["", *day.labels]
    )
    return replace(meaning, year=year, day=day)
