"""Recognising words whatever their case, accents or damaged characters.

The words themselves are in vocabulary.toml.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Sex
from xl_lifetable.xlsx.values import as_text

DAMAGED = "\ufffd"
LONGEST_PHRASE = 5
_WORD = rf"(?:[^\W\d_]|{DAMAGED})+|\d+"


@lru_cache(4096)
def plain(text: str) -> str:
    """Lower case, without accents or invisible marks, and with one kind of dash and space."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    kept = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.sub("[\u2010-\u2015\u2212]", "-", kept).split())


@lru_cache(4096)
def as_seen(text: str) -> str:
    """Equal for texts that look the same. Case and accents stay, since they tell names apart."""
    letters = unicodedata.normalize("NFC", text)
    if not letters.isascii():  # Most cells are numbers, and there are many.
        letters = "".join(c for c in letters if unicodedata.category(c) != "Cf")
    return " ".join(letters.split())


def words_of(text: str) -> list[str]:
    return re.findall(_WORD, plain(text))


class Vocabulary:
    """Meanings, each with its phrases separated by commas."""

    def __init__(self, phrases: Mapping[str, str]) -> None:
        self._phrases = phrases

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {
            " ".join(words_of(phrase)): meaning
            for meaning, text in self._phrases.items()
            for phrase in text.split(",")
        }

    def meaning(self, text: str) -> str | None:
        """What the whole text means, if it is one phrase, or several that agree (`Muži Males`)."""
        words = words_of(text)
        if whole := self._find(" ".join(words)):
            return whole
        meanings = {self._find(word) for word in words}
        return meanings.pop() if len(meanings) == 1 else None

    def extract(self, words: list[str]) -> tuple[set[str], list[str]]:
        """The meanings of the phrases among `words`, and the other words."""
        found = list(self._phrases_in(words))
        used = {at for _, start, end in found for at in range(start, end)}
        return {meaning for meaning, *_ in found}, [w for i, w in enumerate(words) if i not in used]

    def take(self, text: str) -> tuple[set[str], str]:
        """The meanings of the phrases in `text`, and the rest as it was spelled."""
        # Capitals part words too, as in PopMale.
        text = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFC", text))
        places = list(re.finditer(_WORD, text))
        found = list(self._phrases_in([plain(place[0]) for place in places]))
        for _, start, end in reversed(found):
            text = f"{text[: places[start].start()]} {text[places[end - 1].end() :]}"
        return {meaning for meaning, *_ in found}, tidied(text)

    def _phrases_in(self, words: list[str]) -> Iterator[tuple[str, int, int]]:
        """The known phrases among the words. The longest wins."""
        start = 0
        while start < len(words):
            for end in range(min(len(words), start + LONGEST_PHRASE), start, -1):
                if meaning := self._find(" ".join(words[start:end])):
                    yield meaning, start, end
                    break
            start = end

    def _find(self, phrase: str) -> str | None:
        if DAMAGED not in phrase or len(phrase) < 4:
            return self._meanings.get(phrase)
        pattern = re.compile(phrase.replace(DAMAGED, "."))
        return next((m for known, m in self._meanings.items() if pattern.fullmatch(known)), None)


def tidied(text: str) -> str:
    """Without the separators that are left over when words are taken out."""
    return " ".join(re.sub(r"\(\s*\)|\[\s*\]", " ", text).split()).strip(" _,;:./|!-")


WORDS: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8")
)
LABELS = Vocabulary(WORDS["labels"])
SEXES = Vocabulary(
    WORDS["sexes"] | {"total": f"{WORDS['sexes']['total']}, {WORDS['labels']['total']}"}
)
_AROUND_SEXES = Vocabulary({"filler": f"{WORDS['roles']['sex']}, {WORDS['labels']['joining']}"})


@lru_cache(4096)
def sex_in(label: str) -> Sex | None:
    """The sex that a label names, also in forms such as `1 Males` and `Sex - total`."""
    if sex := SEXES.meaning(label):
        return one_sex({sex})
    sexes, others = SEXES.extract(words_of(re.sub(r"^\s*(\w+:|\d )", "", label)))
    if not sexes or _AROUND_SEXES.extract(others)[1]:
        return None
    return one_sex(sexes)


def one_sex(sexes: set[str]) -> Sex:
    """`Total males` is male, and `males and females` is total."""
    named = sexes - {"total"}
    return "male" if named == {"male"} else "female" if named == {"female"} else "total"


def read_sex(value: object) -> Sex:
    """The sex that a label names. A blank is `total`."""
    text = as_text(value)
    if sex := sex_in(text) if text else "total":
        return sex
    raise LifeTableError(f"Cannot read the sex '{text}'. Use male, female or total.")


@lru_cache(4096)
def is_total(label: str) -> bool:
    """Whether it reads like a total, as `All causes` does.

    Only `find_total` can say if it is one.
    """
    words = words_of(re.sub(r"(?<=\w) ?[(\[].*", "", label))  # As in: All causes (A00-Y89)
    ends = {LABELS.meaning(word) for word in words[:1] + words[-1:]}
    is_qualified = "other_sex" in LABELS.extract(words)[0] or len(words) > 4
    return LABELS.meaning(label) == "total" or ("total" in ends and not is_qualified)
