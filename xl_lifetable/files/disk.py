"""Reading a file within the size limit, and writing one whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_FILE_BYTES

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")


class FileError(LifeTableError):
    """A file as a whole cannot be read or written."""


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if len(data) > MAX_FILE_BYTES:
        raise FileError(f"{path} is above the limit of {MAX_FILE_BYTES >> 20} MB. Split it.")
    return data


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete and on disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        _refuse_unfit(path, target)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            _keep_access(target, draft)
        draft.replace(target)
    except PermissionError:
        raise FileError(
            f"Cannot write {path}. If it is open in Excel, close it; if not, check that you may "
            "write there. Nothing was changed."
        ) from None
    except OSError as error:
        raise FileError(
            f"Cannot write {path}: {error.strerror}. Check the name and the free space. Nothing "
            "was changed."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def require_workbook_name(path: Path, origin: Path) -> None:
    """Excel refuses a workbook under a name of another kind, and a CSV must not be replaced by
    one."""
    kind = origin.suffix.lower() if origin.suffix.lower() in WORKBOOK_SUFFIXES else ".xlsx"
    if path != origin and path.suffix.lower() != kind:
        raise FileError(f"Cannot write a workbook as {path}. Give a name that ends in {kind}.")


def require_suffix(path: Path, *allowed: str) -> None:
    if path.suffix.lower() not in allowed:
        raise FileError(f"Cannot write {path}: the name must end in {' or '.join(allowed)}.")


def is_same_file(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def refuse_replacing(output: Path, inputs: Iterable[Path], what: str) -> None:
    if any(is_same_file(output, path) for path in inputs):
        raise FileError(f"`output` {output} would replace {what}. Choose another name.")


def write_bytes(path: Path, data: bytes) -> None:
    with whole_file(path) as file:
        file.write(data)


def _refuse_unfit(path: Path, target: Path) -> None:
    _refuse_if_open(target)
    if target.is_symlink() or (target.exists() and not target.is_file()):
        raise FileError(f"Cannot write {path}: it is not an ordinary file. Give a file name.")
    if target.exists() and not os.access(target, os.W_OK):
        raise FileError(f"{path} is read-only, or open in Excel. Close it, or choose another name.")


def _keep_access(target: Path, draft: Path) -> None:
    """A team's file keeps its group. Only an administrator can also keep its owner."""
    old = target.stat()
    for owner in (-1, old.st_uid) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, owner, old.st_gid)
    shutil.copymode(target, draft)


def _refuse_if_open(path: Path) -> None:
    """Only Windows locks the file itself; elsewhere the program leaves a marker beside it."""
    for program, name in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.exists(path.parent / name):  # noqa: PTH110 (never raises)
            raise FileError(
                f"{path.name} is open in {program}. Close it and try again. If it is not open, "
                f"delete the leftover file {name} beside it."
            )
