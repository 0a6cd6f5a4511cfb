"""A text file's bytes as text."""

import codecs
import re
from contextlib import suppress

from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import SEXES
from xl_lifetable.reading.labels import MEASURES, ROLE_WORDS

_SAMPLE = 100_000
_MOST_WORDS = 500
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The commonest first, since that breaks ties.
_CODE_PAGES = ("cp1252", "cp1250", "iso8859_2", "cp1257", "cp1251", "cp852", "cp850", "mac_roman")
_ALPHABETS = {
    "Czech": "a-záčďéěíňóřšťúůýž",
    "Slovak": "a-záäčďéíľňóôšťúýž",
    "Polish": "a-ząćęłńóśźż",
    "Hungarian": "a-záéíóöőúüű",
    "Croatian, Slovene": "a-zčćđšž",
    "Romanian": "a-zăâîşţ",
    "German, Estonian": "a-zäöüßõšž",
    "French, Dutch": "a-zàâçéèêëîïôœùûü",
    "Spanish, Irish": "a-záéíñóúü",
    "Portuguese": "a-záàâãçéêíóôõú",
    "Italian": "a-zàèéìòù",
    "Nordic": "a-zåäæéöø",
    "Icelandic": "a-záðéíóúýþæö",
    "Lithuanian": "a-ząčęėįšųūž",
    "Latvian": "a-zāčēģīķļņšūž",
    "Cyrillic": "\u0430-\u045f",
}
_NOT_IN_CP1252 = re.compile(b"[\x81\x8d\x8f\x90\x9d]")
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2018\u2019\u201c-\u201e©°€£§]")


def decode(
    data: bytes, encoding: str | None, notes: list[Note], declared: str | None = None
) -> tuple[str, str]:
    """The text, and the name of its encoding. A file that declares one may have been saved anew."""
    if (
        declared
        and re.fullmatch(r"(?i)iso-?8859-1|latin-?1", declared)
        and not _NOT_IN_CP1252.search(data)
    ):
        declared = "cp1252"  # Windows programs write it under that name.
    encoding = encoding or _unicode_form(data) or declared or _code_page(data, notes)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FileError(
            f"line {line} is not text in {encoding}. Retype it, or name the file's encoding with "
            "`encoding`."
        ) from None
    except (UnicodeError, LookupError):
        raise FileError(f"'{encoding}' is not an encoding. Give one such as cp1250.") from None


def _unicode_form(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    if (nulls := data[:_SAMPLE].count(0)) > len(data[:_SAMPLE]) / 4:
        return "utf-16-le" if data[1:_SAMPLE:2].count(0) > nulls / 2 else "utf-16-be"
    # A few stray bytes mean damaged UTF-8: a code page would garble all the rest.
    text = data.decode("utf-8", "ignore")
    strays = len(data) - len(text.encode())
    sound = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if strays <= sound else None


def _code_page(data: bytes, notes: list[Note]) -> str:
    """The page that spells the most headings that we know, and then the most of one language.

    A general detector needs running prose, and a data file has only a few names.
    """
    tokens = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data))
    sample = b" ".join([token for token in tokens if not token.isascii()][:_MOST_WORDS])
    readings = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[page] = sample.decode(page).split(" ")
    scores = {page: _score(words) for page, words in readings.items()}
    chosen, *others = sorted(scores, key=scores.__getitem__, reverse=True)

    if 2 * scores[chosen][1] < len(readings[chosen]):
        from charset_normalizer import from_bytes

        found = from_bytes(data[:_SAMPLE]).best()
        chosen = found.encoding if found else chosen
        notes.append(_guessed(f"it is read as {chosen}"))
        return chosen
    for page in (page for page in others if scores[page][0] == scores[chosen][0]):
        for ours, theirs in zip(readings[chosen], readings[page], strict=True):
            if ours != theirs and any(map(str.isalpha, ours)):
                notes.append(_guessed(f"{chosen} gives '{ours}', and {page} '{theirs}'"))
                return chosen
    return chosen


def _score(words: list[str]) -> tuple[int, int]:
    """How many of the words we know, and how many could belong to a single language."""
    # A lone sign, misread as a letter, would pass for a heading such as n.
    whole = (word for word in words if word.isalpha() and len(word) > 1)
    known = sum(any(v.meaning(word) for v in (ROLE_WORDS, MEASURES, SEXES)) for word in whole)
    spaced = (_PUNCTUATION.sub(" ", word) for word in words)
    cased = [word.lower() for word in spaced if all(map(_is_well_cased, word.split()))]
    return known, max(
        sum(bool(re.fullmatch(f"[{letters} ]*", word)) for word in cased)
        for letters in _ALPHABETS.values()
    )


def _is_well_cased(word: str) -> bool:
    return word.isupper() or word[1:] == word[1:].lower()


def _guessed(how: str) -> Note:
    return warning(
        f"The encoding is a guess: {how}. If names look wrong, use `encoding`.", "encoding"
    )
