"""The dimension that gives the sex of each number."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from xl_lifetable.inputs.words import SEXES, is_total, one_sex
from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.interpret.labelled_data import constant
from xl_lifetable.reading.interpret.sex_labels import BOTH, is_unknown, sex_of
from xl_lifetable.reading.interpret.unassigned import UnassignedDimensions, share
from xl_lifetable.reading.labels import MOST_SEX_CODES, ROLE_WORDS

MOSTLY_SEXES = 0.6  # of a column's cells
OFTEN_SEXES = 0.4  # of labels such as Males 0-4


class _Evidence(IntEnum):
    NAME = 1
    LABELS = 2


class _Rank(NamedTuple):
    """In order of weight. `is_whole` if the labels say nothing but the sex."""

    evidence: _Evidence
    has_both: bool = False
    has_one: bool = False
    is_named: bool = False
    is_spelled: bool = False
    place: Place = Place.TITLE
    is_whole: bool = False


def take_sex(pool: UnassignedDimensions, measure: Dimension) -> Dimension:
    """Labels that are sexes beat those that only hold one. Codes are left for `read_sexes`."""
    ranked = [(rank, d) for d in pool.candidates("sex") if (rank := _rank(pool, d))]
    if not ranked:
        return constant("", pool.size)
    rank, chosen = max(ranked, key=lambda pair: pair[0])
    is_whole = rank.is_whole
    pool.take(chosen, lambda label: "" if is_whole else _split(label)[1])
    sex = chosen if is_whole else chosen.relabelled(lambda label: _split(label)[0])
    if not BOTH & set(map(sex_of, sex.labels)) and chosen.place != Place.LEFT:
        return sex
    # A blank beside the sexes is their total, unless its measure is never by sex.
    sexed = None
    if "" in sex.labels:
        sexed = np.isin(measure.codes, np.unique(measure.codes[sex.where(bool)]))
    is_alone = chosen.place == Place.LEFT and len(BOTH & set(map(sex_of, sex.labels))) == 1
    if sexed is None or chosen.place == Place.TITLE or is_alone:
        return sex
    codes = np.where(sexed & sex.where(lambda label: not label), len(sex.labels), sex.codes)
    return Dimension.of(sex.name, sex.place, sex.position, codes, [*sex.labels, "total"])


def _rank(pool: UnassignedDimensions, dimension: Dimension) -> _Rank | None:
    labels = list(filter(None, dimension.labels))
    place = dimension.place
    if place == Place.SHEET and not dimension.varies:
        return None
    is_named = pool.is_named(dimension, "sex")
    worded = share(dimension, sex_of)
    sexes = set(map(sex_of, labels))
    is_spelled = any(len(label) > 2 for label in labels)
    has_both = sexes >= BOTH
    has_one = bool(sexes & BOTH)
    is_all_sexes = all(sex_of(label) or is_unknown(label) for label in labels)
    is_whole = is_all_sexes or (place == Place.LEFT and worded > MOSTLY_SEXES)
    if is_whole and (has_both or (has_one and is_spelled) or (is_named and worded > 0)):
        return _Rank(_Evidence.LABELS, has_both, has_one, is_named, is_spelled, place, is_whole)
    if _hold_both_sexes(labels, place):
        return _Rank(_Evidence.LABELS, has_both=True, has_one=True, is_named=is_named, place=place)
    if is_named and place in (Place.LEFT, Place.SUBHEADING) and len(labels) <= 2 * MOST_SEX_CODES:
        is_no_code = "code" not in ROLE_WORDS.take(dimension.name)[0]
        return _Rank(
            _Evidence.NAME, dimension.varies, is_named=is_no_code, place=place, is_whole=True
        )
    return None


def _hold_both_sexes(labels: list[str], place: Place) -> bool:
    """Only among headings may the other labels be about something else."""
    sexes = [_split(label)[0] for label in labels]
    others = [label for label, sex in zip(labels, sexes, strict=True) if not sex]
    others_fit = place == Place.ABOVE or all(is_total(t) or is_unknown(t) for t in others)
    return others_fit and set(sexes) >= BOTH and sum(map(bool, sexes)) >= OFTEN_SEXES * len(labels)


def _split(label: str) -> tuple[str, str]:
    """The sex in a label such as `Males 0-4`, and the rest."""
    if sex := sex_of(label):
        return sex, ""
    sexes, rest = SEXES.take(label)
    if sexes & BOTH and "total" in sexes and not rest:
        return one_sex(sexes), "Total"
    return (one_sex(sexes), rest or "") if sexes else ("", label)
