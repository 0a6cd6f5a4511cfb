"""Delimited text: its encoding, its separator, and its rows."""

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import product

from xl_lifetable.core.errors import Caution
from xl_lifetable.files.disk import FileError
from xl_lifetable.files.reading.headings import MEASURES, ROLE_WORDS
from xl_lifetable.inputs.words import SEXES, words_of

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "iso8859_2", "cp852", "cp850", "mac_roman", "cp1251", "cp1257")
_SAMPLE = 100_000


def decode(data: bytes, encoding: str | None, notes: list[str]) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and (nulls := data[:_SAMPLE].count(0)) > len(data[:_SAMPLE]) / 4:
        encoding = "utf-16-le" if data[1:_SAMPLE:2].count(0) > nulls / 2 else "utf-16-be"
    if not encoding:
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8"), "utf-8"
        encoding = _code_page(data, notes)
    try:
        return data.decode(encoding), encoding
    except (UnicodeError, LookupError):
        raise FileError(
            f"it is not text in {encoding}. Name its encoding with --encoding."
        ) from None


def _code_page(data: bytes, notes: list[str]) -> str:
    """The page that spells the most words we know; among equals, the likeliest text."""
    from charset_normalizer import from_bytes

    sample = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data)))
    known = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            words = words_of(sample[:_SAMPLE].decode(page))
            known[page] = sum(len(v.extract(words)[0]) for v in (ROLE_WORDS, MEASURES, SEXES))
    best = [page for page in known if known[page] == max(known.values())]
    matches = list(from_bytes(sample, cp_isolation=best))
    cleanest = {
        page
        for match in matches
        if match.chaos == matches[0].chaos
        for page in match.could_be_from_charset
    }
    chosen = next((page for page in best if page in cleanest), best[0])
    for word, page in product(sample[:_SAMPLE].split(), best):
        if word.decode(page) != word.decode(chosen):
            notes.append(
                Caution(
                    f"The encoding is a guess: {chosen} gives '{word.decode(chosen)}', and {page} "
                    f"'{word.decode(page)}'. If names look wrong, use --encoding."
                )
            )
            break
    return chosen


def split(text: str) -> tuple[list[list[str]], str]:
    """A row for each line, and the separator."""
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise FileError("it is not a text file or an .xlsx workbook. Save it as one of those.")
    text = re.sub(r"\r+\n?", "\n", text)
    separator = _separator(text[:_SAMPLE])
    if separator == " ":
        fields = (re.findall(r'"[^"]*"|\S+', line) for line in text.split("\n"))
        return [[field.strip('"') for field in row] for row in fields], separator
    text = re.sub(rf'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([_unwrapped(field.strip()) for field in row])
            rows.extend([] for _ in range(reader.line_num - len(rows)))
    except csv.Error:
        raise FileError(
            f"the quotation marks in line {len(rows) + 1} do not pair up. Mend them."
        ) from None
    # Eurostat's bulk files pack several columns into the first.
    if separator == "\t" and rows[0] and re.fullmatch(r"\w+(,\w+)+\\\w+", rows[0][0]):
        rows = [[*row[0].split(","), *row[1:]] if row else row for row in rows]
    return rows, separator


def _separator(sample: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line).strip(" ") for line in sample.split("\n")]
    lines = [line for line in lines if any(c.isdigit() for c in line)] or lines
    for separator in SEPARATORS:
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return max(SEPARATORS, key=lambda separator: sample.count(separator) * (separator != " "))


def _unwrapped(field: str) -> str:
    """Exports write ="1-4" to stop a spreadsheet from making a date of it."""
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field
