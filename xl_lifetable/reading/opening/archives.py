""".gz and .zip. The limit on size applies to what they unpack to, and is checked on the way."""

import gzip
import io
import posixpath
import zlib

from xl_lifetable.core.limits import MAX_FILE_BYTES
from xl_lifetable.files.disk import FileError
from xl_lifetable.xlsx.package import Package

GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
_NOT_DATA = (".pdf", ".doc", ".docx", ".png", ".jpg", ".md", ".zip", ".gz", "/")


def gunzip(data: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise FileError("it is a damaged .gz file. Download it again.") from None
    if len(unpacked) > MAX_FILE_BYTES:
        raise FileError(
            f"it unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB. Split it."
        )
    return unpacked


def members(data: bytes) -> dict[str, bytes]:
    return {
        name: content
        for name, content in Package(data, "it").parts.items()
        if not name.lower().endswith(_NOT_DATA) and not posixpath.basename(name).startswith(".")
    }
