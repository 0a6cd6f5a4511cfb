"""The words that a publication prints, in one of our languages or in the office's own."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.files.disk import read_bytes
from xl_lifetable.methods.layout import SEXES, Column, Layout
from xl_lifetable.reports.languages import LANGUAGES, words_file

_PLACE = re.compile(r"\{(\w+)\}")
_HEADINGS = "age", "deaths", "population", "births", "base_population", "lx_end"
_RATES = "mx_observed", "mx_smoothed", "mx_model"
_SYMBOLS = "mx", "qx", "px", "ax", "lx", "dx", "nLx", "Tx", "ex"
TWO_LINES = 26  # points
LONGEST_TEXT = 600


@dataclass(frozen=True)
class Words:
    """Without `is_chosen`, each method keeps its own office's headings."""

    texts: Mapping[str, str]
    is_chosen: bool = False

    def __call__(self, key: str, **values: str | float) -> str:
        return _PLACE.sub(lambda place: self._written(values[place[1]]), self.texts[key])

    def _written(self, value: str | float) -> str:
        if isinstance(value, str):
            return value
        return f"{value:,.10g}".replace(",", "\u00a0").replace(".", self.texts["decimal_mark"])

    def layout(self, layout: Layout) -> Layout:
        if not self.is_chosen:
            return layout
        headings = {key: self(key) for key in (*_HEADINGS, *_RATES)}
        headings |= {f"ex_{side}": self(side) for side in ("lower", "upper")}
        columns = {key: _headed(layout.column(key), text) for key, text in headings.items()}
        for key in _SYMBOLS:  # Of a heading in words, the symbol in brackets is left.
            symbol = re.search(r"\((.+)\)", layout.column(key).heading)
            columns[key] = (
                replace(layout.column(key), heading=symbol[1]) if symbol else layout.column(key)
            )
        captions = {sex: self(sex) for sex in SEXES}
        height = max(layout.header_height, TWO_LINES)
        return replace(
            layout,
            captions=captions,
            columns=columns,
            header_height=height,
            title=self("title"),
            has_plain_captions=True,
        )


def _headed(column: Column, text: str) -> Column:
    longest = max(map(len, text.split()), default=0)
    return Column(
        text,
        column.number_format,
        max(column.width, longest + 0.5, len(text) / 2 + 2),
        is_plain=True,
    )


def load_words(language: str | Path = "") -> Words:
    english = _read(words_file("en"))
    if not language:
        return Words(english)
    if not (path := words_file(str(language))).is_file():
        raise LifeTableError(
            f"`language` is '{language}'. Choose from {', '.join(LANGUAGES)}, or give a file of "
            "words, as the command 'new words' writes it."
        )
    texts = _read(path)
    if unknown := [key for key in texts if key not in english]:
        raise LifeTableError(
            f"{path.name} has the unknown key {listing(unknown)}. Correct or remove it."
        )
    if missing := [key for key in english if key not in texts]:
        raise LifeTableError(
            f"{path.name} lacks the key {listing(missing)}. Copy its line from the file that the "
            "command 'new words' writes."
        )
    for key, text in texts.items():
        if not isinstance(text, str) or not 0 < len(text.strip()) <= LONGEST_TEXT:
            raise LifeTableError(f"In {path.name}, give {key} a short text in quotation marks.")
        if strange := set(_PLACE.findall(text)) - set(_PLACE.findall(english[key])):
            raise LifeTableError(
                f"In {path.name}, {key} cannot hold {{{min(strange)}}}. Remove it."
            )
    return Words(texts, is_chosen=True)


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise LifeTableError(f"Cannot read {path.name}. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise LifeTableError(
            f'Cannot read {path.name}: {error}. Write each line as key = "text".'
        ) from None
