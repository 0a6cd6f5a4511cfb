"""What a heading says: a role, a measure, a year, a sex."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache

from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.values import as_text
from xl_lifetable.inputs.words import (
    AGE_WORDS,
    SEX_WORDS,
    SEXES,
    Vocabulary,
    one_sex,
    plain,
    words_of,
)

ROLE_WORDS = Vocabulary(
    {
        "age": AGE_WORDS,
        "year": "year, years, time, period, time period, date, rok, roky, období, jahr, année, "
        "año, anno, jaar, år, ár, vuosi, perioden, periodo, tid",
        "sex": SEX_WORDS,
        "cohort": "cohort, year of birth, birth year, rok narození, ročník, kohorta, geburtsjahr",
        "value": "value, values, obs value, count, number, n, hodnota, počet, wert, anzahl, valeur",
        "remark": "flag, flags, status, note, notes, footnote, footnotes, comment, comments, "
        "remark, remarks, poznámka, symbol",
        "metadata": "unit, units, freq, frequency, dataflow, structure, last update, statistic, "
        "decimals, uom, scalar factor, jednotka",
    }
)
MEASURES = Vocabulary(
    {
        "deaths": "deaths, death, deceased, died, zemřelí, zemřelých, zemřelé, úmrtí, zomretí, "
        "gestorbene, sterbefälle, décès, defunciones, decessi, óbitos, overledenen, döda, døde, "
        "zgony",
        "population": "population, pop, exposure, exposures, person years, inhabitants, residents, "
        "populace, obyvatel, obyvatelé, obyvatelstvo, obyvatelstva, střední stav, expozice, "
        "bevölkerung, einwohner, población, popolazione, população, bevolking, befolkning, "
        "folkmängd, ludność",
        "births": "births, live births, narození, živě narození, lebendgeborene, naissances",
        "rate": "rate, rates, per, percent, ratio, probability, share, míra, pravděpodobnost, "
        "podíl",
    }
)
_SYMBOLS = {"d": "deaths", "dx": "deaths", "ndx": "deaths", "a0": "a0"} | dict.fromkeys(
    ("p", "px", "npx", "nx", "nnx"), "population"
)


@dataclass(frozen=True)
class Heading:
    """`rest` is what is left of the text, which may name an area."""

    measure: str | None = None
    year: str | None = None
    sex: str | None = None
    rest: str = ""
    is_symbol: bool = False


@lru_cache(4096)
def read_heading(text: str, with_sex: bool = True) -> Heading:
    if symbol := _SYMBOLS.get(re.sub(r"[\s_()]", "", plain(text))):
        return Heading(symbol, is_symbol=symbol != "a0")
    if year := read_year(text):
        return Heading(year=year)
    years = re.findall(YEAR, text)
    year = years[0] if len(years) == 1 else None
    words = [word for word in _heading_words(text) if word != year]
    measures, words = MEASURES.extract(words)
    if "%" in text or "rate" in measures:
        return Heading("rate")
    sexes, others = SEXES.extract(words) if with_sex else (set(), words)
    sex = one_sex(sexes) if sexes else None
    # Keep the user's own spelling of whatever is left.
    rest = [part for part in re.split(r"[\s_]+", text) if set(words_of(part)) & set(others)]
    return Heading(measures.pop() if len(measures) == 1 else None, year, sex, " ".join(rest))


def roles_in(text: str) -> set[str]:
    return {"age"} if plain(text) == "x" else ROLE_WORDS.extract(_heading_words(text))[0]


def _heading_words(text: str) -> list[str]:
    """Capitals part words too, as in AgeGrp."""
    return words_of(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text))


def read_year(value: object) -> str | None:
    """A year, or a period such as 2010-2012. HMD's 1959+ and 1959- mark a change of territory."""
    if isinstance(value, dt.date):
        return str(value.year)
    return _year_in(as_text(value))


@lru_cache(4096)
def _year_in(written: str) -> str | None:
    text = plain(written).lstrip("'")
    if re.fullmatch(rf"{YEAR}[-+]?", text):
        return text
    if period := re.fullmatch(rf"({YEAR}) ?[-/] ?({YEAR})", text):
        return "-".join(period.groups())
    for pattern in (
        rf"[xy]?({YEAR})(?:[.,]0+| ?\*+| ?\(?[a-z]\)?)?",
        rf"({YEAR})[-/.]\d\d?[-/.]\d\d?(?:[ t][\d:]+)?",
        rf"\d\d?[-/.] ?\d\d?[-/.] ?({YEAR})",
    ):
        if match := re.fullmatch(pattern, text):
            return match[1]
    return None
