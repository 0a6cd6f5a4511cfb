"""A file name for each workbook. The data's own words must not decide the folder."""

import itertools
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from xl_lifetable.core.errors import LifeTableError, listing

_BRACES = re.compile(r"\{([^{}]*)\}")
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
LONGEST_VALUE = 90  # bytes; a whole name may have 255


def has_braces(pattern: str) -> bool:
    return bool(_BRACES.search(pattern))


def file_names(
    pattern: str, keys: Sequence[Mapping[str, str]], taken: Iterable[Path]
) -> list[Path]:
    """Each differs from the others and from `taken`, even on a disk that ignores letter case."""
    used = set(map(_as_a_disk_sees, taken))
    paths = []
    for own in keys:
        wish = Path(_filled(pattern, own))
        copies = (wish.with_stem(f"{wish.stem} ({number})") for number in itertools.count(2))
        paths.append(
            next(p for p in itertools.chain([wish], copies) if _as_a_disk_sees(p) not in used)
        )
        used.add(_as_a_disk_sees(paths[-1]))
    wanted = _BRACES.findall(pattern)
    if len({tuple(_value(key, own) for key in wanted) for own in keys}) < len(keys):
        varying = [key for key in keys[0] if len({own.get(key) for own in keys}) > 1]
        raise LifeTableError(
            "`output` would give several workbooks the same name. Put each of these in braces: "
            f"{listing(varying)}."
        )
    return paths


def _filled(pattern: str, keys: Mapping[str, str]) -> str:
    return _BRACES.sub(lambda key: _safe(_value(key[1], keys)), pattern)


def _value(key: str, keys: Mapping[str, str]) -> str:
    for name, value in keys.items():
        if name.casefold() == key.strip().casefold():
            return value
    raise LifeTableError(
        f"`output` has {{{key}}}, but the data has no such key. Choose from: {listing(keys)}."
    )


def _safe(value: str) -> str:
    """As one part of a name, on Windows too."""
    text = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", value)
    text = text.encode(errors="replace")[:LONGEST_VALUE].decode(errors="ignore").strip(". ") or "_"
    return f"_{text}" if _DEVICE.fullmatch(text) else text


def _as_a_disk_sees(path: Path) -> str:
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()
