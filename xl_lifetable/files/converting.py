"""LibreOffice as a converter, where it is installed."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from xl_lifetable.files.disk import FileError

LONGEST_WAIT = 600  # seconds
_ELSEWHERE = (
    Path(os.environ.get("PROGRAMFILES", "/")) / "LibreOffice/program/soffice.com",
    Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
)


def converted(content: bytes, suffix: str, to: str, by_hand: str) -> bytes:
    """`by_hand` tells the user what to do if this cannot be done."""
    found = (shutil.which("soffice"), shutil.which("libreoffice"), *_ELSEWHERE)
    program = next((path for path in found if path and Path(path).is_file()), None)
    if program is None:
        raise FileError(f"LibreOffice is not installed. {by_hand}")
    with TemporaryDirectory() as name:
        folder = Path(name)
        source = folder / f"book{suffix}"
        source.write_bytes(content)
        # With a profile of its own, it does not hand the work to a LibreOffice that is open.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        words = [
            program,
            profile,
            "--headless",
            "--convert-to",
            to,
            "--outdir",
            folder / "out",
            source,
        ]
        try:
            subprocess.run(words, capture_output=True, timeout=LONGEST_WAIT, check=True)
            return (folder / "out" / f"book.{to}").read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise FileError(f"LibreOffice could not convert the file. {by_hand}") from None
