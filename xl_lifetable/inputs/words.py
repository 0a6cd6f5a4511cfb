"""Recognising words whatever their case, accents or damaged characters."""

import re
import unicodedata
from functools import lru_cache
from typing import Generic, TypeVar

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Sex
from xl_lifetable.inputs.values import as_text

DAMAGED = "\ufffd"
_T = TypeVar("_T", bound=str)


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
    return re.findall(rf"(?:[^\W\d_]|{DAMAGED})+|\d+", plain(text))


class Vocabulary(Generic[_T]):
    """Meanings, each with its phrases separated by commas."""

    def __init__(self, phrases: dict[_T, str]) -> None:
        self._meanings = {
            " ".join(words_of(phrase)): meaning
            for meaning, text in phrases.items()
            for phrase in text.split(",")
        }

    def meaning(self, text: str) -> _T | None:
        """What the whole text means, if it is one phrase, or several that agree (`Muži Males`)."""
        words = words_of(text)
        if whole := self._find(" ".join(words)):
            return whole
        meanings = {self._find(word) for word in words}
        return meanings.pop() if len(meanings) == 1 else None

    def extract(self, words: list[str]) -> tuple[set[_T], list[str]]:
        """The meanings of the phrases among `words`, longest first, and the other words."""
        found, rest, start = set(), [], 0
        while start < len(words):
            for end in range(min(len(words), start + 4), start, -1):
                if meaning := self._find(" ".join(words[start:end])):
                    found.add(meaning)
                    break
            else:
                rest.append(words[start])
            start = end
        return found, rest

    def _find(self, phrase: str) -> _T | None:
        if DAMAGED not in phrase or len(phrase) < 4:
            return self._meanings.get(phrase)
        pattern = re.compile(phrase.replace(DAMAGED, "."))
        return next((m for known, m in self._meanings.items() if pattern.fullmatch(known)), None)


TOTALS = (
    "total, totals, grand total, all, sum, celkem, celkově, úhrn, spolu, insgesamt, zusammen, "
    "gesamt, ensemble, totale, totaal, totalt, i alt, alls, ogółem, razem, összesen, yhteensä"
)
AGE_WORDS = (
    "age, ages, agegroup, ageband, věk, věková, věku, alter, altersjahre, altersgruppe, "
    "altersgruppen, edad, età, idade, leeftijd, ålder, aldur, ikä, wiek"
)
SEX_WORDS = (
    "sex, gender, pohlaví, pohlavie, geschlecht, sexe, sexo, sesso, geslacht, kön, kjønn, køn, "
    "kyn, sukupuoli, płeć"
)
SEXES: Vocabulary[Sex] = Vocabulary(
    {
        "male": "m, male, males, man, men, boys, muž, muži, mužské, männlich, mann, männer, homme, "
        "hommes, masculin, hombres, homens, maschi, uomini, mannen, män, menn, mænd, miehet, "
        "mężczyźni, karlar, férfi",
        "female": "f, w, female, females, woman, women, girls, žena, ženy, ženské, weiblich, "
        "frau, frauen, femme, femmes, féminin, mujeres, mulheres, femmine, donne, vrouwen, "
        "kvinnor, kvinner, kvinder, naiset, kobiety, konur, nő",
        "total": f"t, both, both sexes, all sexes, persons, all persons, men and women, "
        f"obě pohlaví, ambos sexos, {TOTALS}",
    }
)
_AROUND_SEXES = Vocabulary({"filler": f"{SEX_WORDS}, and, a, und, et, y, e, en, och, og, i"})


@lru_cache(4096)
def sex_in(label: str) -> Sex | None:
    """The sex that a label names, also in forms such as `1 Males` and `Sex - total`."""
    if sex := SEXES.meaning(label):
        return sex
    sexes, others = SEXES.extract(words_of(re.sub(r"^\s*(\w+:|\d )", "", label)))
    if not sexes or _AROUND_SEXES.extract(others)[1]:
        return None
    return one_sex(sexes)


def one_sex(sexes: set[Sex]) -> Sex:
    """`Total males` is male, and `males and females` is total."""
    named = sexes - {"total"}
    return named.pop() if len(named) == 1 else "total"


def read_sex(value: object) -> Sex:
    """A blank is `total`."""
    text = as_text(value)
    if sex := sex_in(text) if text else "total":
        return sex
    raise LifeTableError(f"Cannot read the sex '{text}'. Use male, female or total.")
