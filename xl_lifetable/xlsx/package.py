"""A workbook as the zip of XML parts that it is. Nothing in it is ever run or followed."""

import io
import itertools
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from urllib.parse import unquote

from lxml import etree

from xl_lifetable.core.limits import MAX_FILE_BYTES
from xl_lifetable.files.disk import FileError

CONTENT_TYPES = "[Content_Types].xml"
MOST_PARTS = 20_000
_FIRST_EXTRA_FIELD = slice(49, 51)  # After a header of 30 bytes, and [Content_Types].xml.
_ROOM_TO_GROW = b"\x20\xa2"
_FASTEST = 6
_FIXED_TIME = (1980, 1, 1, 0, 0, 0)
_DOCTYPES = [b"<!DOCTYPE", *("<!DOCTYPE".encode(code) for code in ("utf-16-le", "utf-32-le"))]
PARSER = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
_UNSAFE_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.is_changed = False
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                entries = archive.infolist()
                self.comment = archive.comment
                # Office marks its first entry with room to grow, and its compression as fastest.
                # Whatever opens and saves the zip afterwards keeps at most one of the two.
                has_room = data[_FIRST_EXTRA_FIELD] == _ROOM_TO_GROW
                self.is_zipped_by_office = has_room and entries[0].flag_bits == _FASTEST
                if len(entries) > MOST_PARTS or sum(e.file_size for e in entries) > MAX_FILE_BYTES:
                    raise FileError(
                        f"{name} unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB or "
                        f"{MOST_PARTS:,} parts. Split the workbook."
                    )
                # A sized read stops at the size declared, whatever the entry really holds.
                self.parts = {e.filename: archive.open(e).read(e.file_size + 1) for e in entries}
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
            raise self.damaged(", or has a password") from None
        for part, content in self.parts.items():
            if part.endswith((".xml", ".rels")) and any(mark in content for mark in _DOCTYPES):
                raise FileError(
                    f"{name} declares XML entities in {part}, which no spreadsheet program "
                    "writes. It is not read. Export it again from its source."
                )

    def xml(self, part: str) -> etree._Element:
        try:
            return etree.fromstring(self.parts[part], PARSER)
        except (KeyError, etree.XMLSyntaxError):
            raise self.damaged(f": cannot read {part}") from None

    def damaged(self, detail: str = "") -> FileError:
        fault = f"{self.name} is damaged or is not an .xlsx workbook{detail}."
        return FileError(f"{fault} Open it and save it again as .xlsx.")

    def store(self, part: str, root: etree._Element) -> None:
        self.is_changed = True
        self.parts[part] = etree.tostring(root, encoding="UTF-8", standalone=True)

    def free_name(self, like: str) -> str:
        """With a number that no other part has."""
        stem, suffix = posixpath.splitext(like)
        names = (f"{stem.rstrip('0123456789')}{number}{suffix}" for number in itertools.count(1))
        return next(name for name in names if name not in self.parts)

    def links(self, part: str, kind: str = "") -> dict[str, str]:
        """The parts, of one kind or of all, that `part` refers to, by relationship id."""
        if links_part(part) not in self.parts:
            return {}
        folder = posixpath.dirname(part)
        found = {}
        for link in self.xml(links_part(part)):
            own_kind = link.get("Type", "").rpartition("/")[2]
            if kind in ("", own_kind) and link.get("TargetMode") != "External":
                target = posixpath.join("/", folder, unquote(link.get("Target", "")))
                found[link.get("Id")] = posixpath.normpath(target).lstrip("/")
        return found

    def find_linked(self, part: str, kind: str, path: str) -> list[etree._Element]:
        roots = map(self.xml, self.links(part, kind).values())
        return [element for root in roots for element in root.iterfind(path)]

    def remove_linked(self, part: str, kind: str) -> None:
        for link_id, target in self.links(part, kind).items():
            self.parts.pop(target, None)
            entries = (links_part(part), "Id", link_id), (CONTENT_TYPES, "PartName", f"/{target}")
            for index, key, value in entries:
                root = self.xml(index)
                root[:] = [entry for entry in root if entry.get(key) != value]
                self.store(index, root)

    def to_bytes(self, comment: bytes = b"") -> bytes:
        return zip_parts(self.parts, comment)


def zip_parts(parts: Mapping[str, bytes], comment: bytes = b"") -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = comment
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name, _FIXED_TIME)
            entry.create_system = 3
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def escape_text(text: str) -> str:
    """Workbooks write the characters that XML cannot hold as _xHHHH_."""
    return _UNSAFE_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescape_text(text: str) -> str:
    return re.sub(r"_x([0-9a-fA-F]{4})_", lambda match: chr(int(match[1], 16)), text)


def links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
