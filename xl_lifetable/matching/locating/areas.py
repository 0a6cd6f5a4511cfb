"""A table's area: what its title or its sheet's name has, and its siblings' lack."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os.path import commonprefix
from statistics import mode

from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import SEXES, WORDS, Vocabulary, plain, tidied
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.labels import roles_in, sexes_in_title, take_measure, take_table_column

LONGEST_NAME = 6  # words
_TITLES, _JOINING = (Vocabulary({key: WORDS["titles"][key]}) for key in ("table", "joining"))
_BREAK = re.compile(rf"[,;:()\n]|\.\s|\s[-–—/]+\s|{YEAR}(?:[-–/_]\d+)?")


def with_areas(tables: Sequence[Published]) -> list[Published]:
    by_year: dict[str, list[Published]] = {}
    for table in tables:
        by_year.setdefault(table.year, []).append(table)
    named = {year: _areas(siblings) for year, siblings in by_year.items()}
    if all(len(set(areas)) == 1 for areas in named.values()):  # Then it is one area's series.
        usual = mode(areas[0] for areas in named.values())
        named = {year: [usual] * len(areas) for year, areas in named.items()}
    areas = (named[table.year].pop(0) for table in tables)
    return [
        replace(table, area=(area,)) if area and not table.area else table
        for table, area in zip(tables, areas, strict=True)
    ]


def short_name(sheet: str) -> str:
    """The area in a sheet's name, which may be cut short: `N.L. - Males`."""
    return _name_in(re.sub(YEAR, " ", sheet))


def _areas(siblings: Sequence[Published]) -> list[str]:
    titles = [[name for text in t.titles for name in _names(text)] for t in siblings]
    shared = set.intersection(*map(set, titles))
    own = [[name for name in names if name not in shared] for names in titles]
    # Of several, the area is the one that the fewest others have.
    every = [name for names in own for name in set(names)]
    areas = [min(names, key=every.count, default="") for names in own]
    is_needed = len({(t.sex, t.ages.starts) for t in siblings}) < len(siblings)
    if is_needed and not all(areas):
        areas = [short_name(table.sheet_name) for table in siblings]
    if is_needed and all(areas) and len(set(areas)) > 1:
        return _without_shared_words(areas)
    return [next((n for text in t.titles for n in _names(text, alone=True)), "") for t in siblings]


def _names(title: str, *, alone: bool = False) -> list[str]:
    """With `alone`, only those that are a whole phrase, or follow a word such as `for`."""
    phrases = [tidied(phrase) for phrase in _BREAK.split(title)]
    names = [(phrase, _name_in(phrase)) for phrase in phrases]
    return [name for phrase, name in names if name and (not alone or _is_place(name, phrase))]


def _is_place(name: str, phrase: str) -> bool:
    is_a_heading = roles_in(name) or take_measure(name)[0] or take_table_column(name)[0]
    before, _, after = phrase.rpartition(name)
    stands_apart = not before or _JOINING.meaning(before.split()[-1])
    return bool(stands_apart) and not any(map(str.isalpha, after)) and not is_a_heading


def _name_in(phrase: str) -> str:
    words = [word for word in _TITLES.take(phrase)[1].split() if not re.search(r"\d", word)]
    if sexes_in_title(phrase):
        words = SEXES.take(" ".join(words))[1].split()
    while words and _JOINING.meaning(words[0]) and not words[0].isupper():
        words.pop(0)
    while words and (_JOINING.meaning(words[-1]) or not tidied(words[-1])):
        words.pop()
    is_name = 0 < len(words) <= LONGEST_NAME and not words[0].islower()
    return tidied(" ".join(words)) if is_name and any(map(str.isalpha, "".join(words))) else ""


def _without_shared_words(areas: Sequence[str]) -> list[str]:
    """Words that we do not know for `life table`. `Australia` stays beside `South Australia`."""
    names = [area.split() for area in areas]
    shared = len(commonprefix([list(map(plain, words)) for words in names]))
    is_title = 1 < shared < min(map(len, names))
    return [" ".join(words[shared * is_title :]) for words in names]
