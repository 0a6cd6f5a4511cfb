"""The sex of each number."""

import re
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import Caution, listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.numbers import read_number
from xl_lifetable.inputs.words import LABELS, SEXES, is_total, one_sex, plain, sex_in, tidied
from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.interpret.meaning import Meaning, constant
from xl_lifetable.reading.interpret.pool import Pool, share
from xl_lifetable.reading.labels import ROLE_WORDS

BOTH = {"male", "female"}
MOST_CODES = 5


def take_sex(pool: Pool, measure: Dimension) -> Dimension:
    """Labels that are sexes beat those that only hold one. Codes are left for `read_sexes`."""
    ranked = [(rank, d) for d in pool.candidates("sex") if (rank := _rank(pool, d))]
    if not ranked:
        return constant("", pool.size)
    rank, chosen = max(ranked, key=lambda pair: pair[0])
    is_whole = rank[-1]
    pool.take(chosen, lambda label: "" if is_whole else _split(label)[1])
    sex = chosen if is_whole else chosen.relabelled(lambda label: _split(label)[0])
    if not BOTH & set(map(_sex, sex.labels)) and chosen.place != Place.LEFT:
        return sex
    # A blank beside the sexes is their total, unless its measure is never by sex.
    sexed = None
    if "" in sex.labels:
        sexed = np.isin(measure.codes, np.unique(measure.codes[sex.where(bool)]))
    if sexed is None or chosen.place == Place.TITLE:
        return sex
    codes = np.where(sexed & sex.where(lambda label: not label), len(sex.labels), sex.codes)
    return Dimension.of(sex.name, sex.place, sex.position, codes, [*sex.labels, "total"])


def read_sexes(meaning: Meaning, notes: list[str]) -> Meaning:
    """With the labels as male, female and total. Unknown sex is left out."""
    sex = meaning.sex
    letters = {label.upper() for label in sex.labels}
    meanings: dict[str, str | None] = {label: _sex(label) for label in sex.labels} | {"": ""}
    if {"H", "M"} <= letters or {"H", "F"} <= letters:  # Hombres and mujeres; hommes and femmes.
        meanings |= {
            label: "male" if label.upper() == "H" else "female"
            for label in sex.labels
            if label.upper() in ("H", "M")
        }
    if "M" in letters:
        meanings |= {
            label: "female"
            for label in sex.labels
            if plain(label) in ("k", "z", "v", "n") and "F" not in letters
        }
    meanings |= _coded(meaning, notes)
    for label in sex.labels:
        if (
            meanings[label] is None
            and not _is_unknown(label)
            and not (label.isdigit() and set(meanings.values()) >= BOTH)
        ):
            line = meaning.cube.lines[sex.where(label.__eq__).argmax()]
            raise FileError(
                f"the sex '{label}' in line {line} cannot be read. Say what it means, as in "
                f'--label "{label}=male".'
            )
    if unknown := [label for label in sex.labels if meanings[label] is None]:
        notes.append(f"Rows of unknown or other sex are left out: {listing(unknown)}.")
    known = sex.where(lambda label: meanings[label] is not None)
    return replace(meaning, sex=sex.relabelled(meanings.get)).kept(known)


def _rank(pool: Pool, dimension: Dimension) -> tuple[object, ...] | None:
    labels, is_named = list(filter(None, dimension.labels)), pool.is_named(dimension, "sex")
    in_a_column = dimension.place == Place.LEFT
    worded = share(dimension, _sex)
    sexes = set(map(_sex, labels))
    is_spelled = any(len(label) > 2 for label in labels)
    if dimension.place == Place.SHEET and not dimension.varies:
        return None
    is_whole = all(_sex(label) or _is_unknown(label) for label in labels) or (
        in_a_column and worded > 0.6
    )
    if is_whole and (sexes >= BOTH or (sexes & BOTH and is_spelled) or (is_named and worded > 0)):
        return 2, sexes >= BOTH, bool(sexes & BOTH), is_named, is_spelled, dimension.place, True
    parts = {label: _split(label)[0] for label in labels}
    is_heading = dimension.place == Place.ABOVE
    holds_sexes = all(
        sex or is_heading or is_total(label) or _is_unknown(label) for label, sex in parts.items()
    )
    if (
        holds_sexes
        and set(parts.values()) >= BOTH
        and sum(map(bool, parts.values())) >= 0.4 * len(parts)
    ):
        return 2, True, True, is_named, False, dimension.place, False
    if dimension.place == Place.TITLE and _in_a_list(labels[0]) and not dimension.varies:
        return 0, False, False, False, False, dimension.place, False
    if (
        is_named
        and (in_a_column or dimension.place == Place.SUBHEADING)
        and len(labels) <= 2 * MOST_CODES
    ):
        return (
            1,
            dimension.varies,
            False,
            "code" not in ROLE_WORDS.take(dimension.name)[0],
            False,
            dimension.place,
            True,
        )
    return None


def _sex(label: str) -> str | None:
    label = re.sub(r"\s*(\(\w{1,2}\)|\d\)|\*+)$", "", label)  # A footnote's mark.
    return sex_in(label) or (sex_in(label.partition(":")[0]) if ":" in label else None)


def _split(label: str) -> tuple[str, str]:
    """The sex in a label such as `Males 0-4`, and the rest."""
    if sex := _sex(label):
        return sex, ""
    sexes, rest = SEXES.take(label)
    if sexes & BOTH and "total" in sexes and not rest:
        return one_sex(sexes), "Total"
    return (one_sex(sexes), rest or "") if sexes else ("", label)


def _in_a_list(title: str) -> bool:
    """Whether a title names one sex on its own, as in `Deaths, females, 2019`."""
    parts = (tidied(part) for part in re.split(r"[,;:()\t]| - |(?= Last modified)", title))
    return (
        len({sex_in(part) for part in parts if len(part) > 2} & BOTH) == 1
        and len(SEXES.take(title)[0] & BOTH) == 1
    )


def _is_unknown(label: str) -> bool:
    meanings, rest = LABELS.take(ROLE_WORDS.take(label)[1])
    return bool(meanings & {"unknown", "other_sex"}) or (meanings == {"withheld"} and not rest)


def _coded(meaning: Meaning, notes: list[str]) -> dict[str, str | None]:
    """1 and 2 follow ISO 5218. A third code is the total if it is the sum of the others."""
    sex, cube = meaning.sex, meaning.cube
    codes = sorted((label for label in sex.labels if label.isdigit()), key=int)
    if not codes or len(codes) > MOST_CODES or BOTH & set(map(_sex, sex.labels)):
        return {}
    sizes = {}
    for code in codes if codes not in (["1"], ["2"], ["1", "2"]) else ():
        cells, times = np.unique(cube.cells[sex.where(code.__eq__)], return_counts=True)
        numbers = (read_number(value, ".") for value in cube.values[cells])
        sizes[code] = sum(
            n * k for n, k in zip(numbers, times, strict=True) if isinstance(n, float)
        )
    totals = [
        c
        for c in sizes
        if len(codes) > 2 and np.isclose(2 * sizes[c], sum(sizes.values()), rtol=0.01)
    ]
    rest = [code for code in codes if code not in totals]
    pair = ["2", "3"] if totals == ["1"] else [code for code in rest if int(code) in (1, 2)]
    is_large = any(
        sizes.get(code, 0) > 0.05 * sum(sizes.values()) for code in rest if code not in pair
    )
    if is_large or not set(pair) <= set(rest):
        return {}
    meanings = {code: "male" if int(code) == 1 + (totals == ["1"]) else "female" for code in pair}
    meanings |= dict.fromkeys(totals, "total")
    said = " and ".join(f"{code} as {meant}" for code, meant in meanings.items()).replace(
        " as ", " is taken as ", 1
    )
    notes.append(Caution(f"Sex is in codes: {said}."))
    return dict(meanings)
