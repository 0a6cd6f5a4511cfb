"""Install xl-lifetable for this user: the command, and the add-ins for Excel and LibreOffice.

Run it again to upgrade. It needs Python 3.11 or later and no administrator.
"""

from __future__ import annotations

import argparse
import io
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
XLAM = "xl-lifetable.xlam"
OXT = "xl-lifetable.oxt"
XBA = "XlLifeTable.xba"
EXTENSION = "org.xllifetable.addin"
CLOSE_EXCEL = "Excel has the add-in open. Close Excel and run this again."
BASIC_ENTRY = ' <library:element library:name="XlLifeTable"/>\n'


class InstallError(Exception):
    """The message says what to do."""


class Machine:
    """Where things are on this system."""

    def __init__(self, platform: str, environ: Mapping[str, str], home: Path | None = None) -> None:
        self.platform = platform
        self.environ = environ
        user = Path(environ.get("HOME") or Path.home())
        if platform == "win32":
            data, self.settings = Path(environ["LOCALAPPDATA"]), Path(environ["APPDATA"])
        elif platform == "darwin":
            data = self.settings = user / "Library" / "Application Support"
        else:
            data = Path(environ.get("XDG_DATA_HOME") or user / ".local" / "share")
            self.settings = Path(environ.get("XDG_CONFIG_HOME") or user / ".config")
        self.home = home.resolve() if home else data / "xl-lifetable"
        self.environment = self.home / "env"
        scripts, ending = ("Scripts", ".exe") if platform == "win32" else ("bin", "")
        self.python = self.environment / scripts / f"python{ending}"
        self.command = self.environment / scripts / f"xl-lifetable{ending}"

    def excel_startup(self) -> Path | None:
        if self.platform != "win32":
            return None
        folder = self.settings / "Microsoft" / "Excel"
        programs = self._programs("Microsoft Office*/**/Office*/EXCEL.EXE")
        return folder / "XLSTART" if folder.is_dir() or programs else None

    def soffice(self) -> Path | None:
        if self.platform == "win32":
            return next(iter(self._programs("LibreOffice*/program/soffice.com")), None)
        on_path = (
            shutil.which(name, path=self.environ.get("PATH")) for name in ("soffice", "libreoffice")
        )
        places = [
            *(Path(found).resolve() for found in on_path if found),
            Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
            *sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True),
        ]
        # A Snap or Flatpak has no unopkg beside it, and could not start our Python anyway.
        return next((place for place in places if place.with_name("unopkg").exists()), None)

    def libreoffice_profile(self) -> Path:
        return (
            self.settings
            / ("LibreOffice" if self.platform in ("win32", "darwin") else "libreoffice")
            / "4"
        )

    def _programs(self, pattern: str) -> list[Path]:
        folders = filter(None, map(self.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)")))
        return [path for folder in folders for path in Path(folder).glob(pattern)]


class Installer:
    """Writes down each thing that it puts in place, so that it removes nothing else."""

    def __init__(self, machine: Machine, dry_run: bool = False) -> None:
        self.machine = machine
        self.dry_run = dry_run
        self.built, self._record = machine.home / "addins", machine.home / "installed.json"
        self.record: dict[str, Any] = {}
        if self._record.exists():
            self.record = json.loads(self._record.read_text(encoding="utf-8"))

    def install(self, profile: Path | None = None) -> bool:
        """Whether every host that was found took its add-in."""
        self.make_environment()
        self._step(
            f"Build the add-ins in {self.built}", lambda: build(self.machine.python, self.built)
        )
        hosts: dict[str, Callable[[], None]] = {}
        if startup := self.machine.excel_startup():
            hosts["Excel"] = lambda: self.add_to_excel(startup)
        if soffice := self.machine.soffice():
            known = self.record.get("libreoffice", {}).get("profile")
            where = profile or Path(known or self.machine.libreoffice_profile())
            hosts["LibreOffice"] = lambda: self.add_to_libreoffice(soffice, where)
        done = [host for host, add in hosts.items() if _succeeds(add)]
        if not self.dry_run:
            self._say_what_next(list(hosts), done)
        return len(done) == len(hosts)

    def make_environment(self) -> None:
        python = self.machine.python
        environment = self.machine.environment
        if environment.exists() and not self.record:
            raise InstallError(f"{environment} was not made by this installer. Move it away first.")
        if not _works(python, "-m", "pip", "--version"):
            self._step(f"Make a private Python environment in {environment}", self._make_venv)
        pip = (python, "-I", "-m", "pip", "install", "--disable-pip-version-check", CHECKOUT)
        self._step(f"Install the package from {CHECKOUT} (a minute or two)", lambda: run(*pip))

    def add_to_excel(self, startup: Path) -> None:
        def copy() -> None:
            self._make_folder(startup)
            try:
                shutil.copyfile(self.built / XLAM, startup / XLAM)
            except PermissionError:
                raise InstallError(CLOSE_EXCEL) from None
            self._remember("excel", str(startup / XLAM))

        self._step(f"Add {XLAM} to {startup}", copy)

    def add_to_libreoffice(self, soffice: Path, profile: Path) -> None:
        def add() -> None:
            if hasattr(os, "geteuid") and os.geteuid() == 0:
                raise InstallError(
                    "LibreOffice takes no extension from root. Run this as yourself, without sudo."
                )
            _require_closed(profile)
            library = _basic_library(profile)
            if not library.exists():  # Its first start lays out the profile.
                run(soffice, "--headless", "--terminate_after_init", _profile_flag(profile))
            _unopkg(soffice, profile, "add", "--force", self.built / OXT)
            self._remember("libreoffice", {"soffice": str(soffice), "profile": str(profile)})
            shutil.copyfile(self.built / XBA, library.with_name(XBA))
            _list_basic_module(library, listed=True)

        self._step(f"Add {OXT} and its Basic wrappers to the LibreOffice profile {profile}", add)

    def uninstall(self) -> None:
        if not self.record:
            print(f"Nothing is installed in {self.machine.home}.")
            return
        if "excel" in self.record:
            self._step(f"Remove {self.record['excel']}", self._remove_from_excel)
        if "libreoffice" in self.record:
            self._step("Remove the add-in from LibreOffice", self._remove_from_libreoffice)
        self._step(
            f"Remove the environment and the built add-ins from {self.machine.home}",
            self._remove_home,
        )

    def _make_venv(self) -> None:
        self._make_folder(self.machine.home)
        self._remember("environment", str(self.machine.environment))
        run(sys.executable, "-m", "venv", "--clear", self.machine.environment)

    def _remove_from_excel(self) -> None:
        try:
            Path(self.record["excel"]).unlink(missing_ok=True)
        except PermissionError:
            raise InstallError(CLOSE_EXCEL) from None

    def _remove_from_libreoffice(self) -> None:
        soffice, profile = (Path(self.record["libreoffice"][key]) for key in ("soffice", "profile"))
        _require_closed(profile)
        if soffice.exists() and EXTENSION in _unopkg(soffice, profile, "list"):
            _unopkg(soffice, profile, "remove", EXTENSION)
        if (library := _basic_library(profile)).exists():
            _list_basic_module(library, listed=False)
            library.with_name(XBA).unlink(missing_ok=True)

    def _remove_home(self) -> None:
        for folder in (self.machine.environment, self.built):
            if folder.exists():
                shutil.rmtree(folder)
        self._record.unlink()
        for made in reversed(self.record.get("folders", [])):
            with suppress(OSError):  # It stays if someone else has put something there.
                Path(made).rmdir()

    def _make_folder(self, folder: Path) -> None:
        new = [str(path) for path in (*reversed(folder.parents), folder) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        self._remember("folders", [*self.record.get("folders", []), *new])

    def _remember(self, key: str, value: object) -> None:
        self.record[key] = value
        self._record.write_text(json.dumps(self.record, indent=1), encoding="utf-8")

    def _step(self, description: str, action: Callable[[], object]) -> None:
        print(f"{'Would: ' if self.dry_run else ''}{description}", flush=True)
        if not self.dry_run:
            action()

    def _say_what_next(self, found: list[str], done: list[str]) -> None:
        command = f'"{self.machine.command}"'
        print(f"\nThe command is {command}")
        if not found:
            print(
                "Neither Excel for Windows nor LibreOffice was found. The command works without "
                "them."
            )
        if done:
            print(
                f"Installed for {' and '.join(done)}. Restart it, and open the menu Life tables.\n"
                "Its Help has the manual, and New from template has a self-test."
            )
        print(f"If anything fails:  {command} doctor")


def unfit_python(platform: str, prefix: str) -> str | None:
    """Why this Python cannot serve Excel, if it cannot."""
    remedy = 'Install the "Windows installer (64-bit)" from python.org, and run this with that one.'
    if platform in ("win32", "win-arm64"):
        return f"some libraries that we need do not exist for 32-bit or ARM64 Python. {remedy}"
    if "\\windowsapps\\" in prefix.lower():
        return f"the Microsoft Store's Python hides its files from Excel. {remedy}"
    return None


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    try:
        ended = subprocess.run(
            words,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env=env,
        )
    except OSError as error:
        raise InstallError(f"Cannot start {words[0]}: {error}") from None
    if ended.returncode:
        output = (ended.stdout + ended.stderr)[-2000:]
        raise InstallError(f"This failed: {' '.join(words)}\n{output}\nSee docs/installation.md.")
    return ended.stdout


def build(python: str | Path, folder: Path) -> None:
    run(python, "-I", "-m", "xl_lifetable.hosts.build", folder)


def build_only(installer: Installer, folder: Path) -> None:
    """With this Python if it has the package, and otherwise with the private environment."""
    python = Path(sys.executable)
    if not _works(python, "-I", "-c", "import xl_lifetable.hosts.build"):
        installer.make_environment()
        python = installer.machine.python
    if not installer.dry_run:
        build(python, folder.resolve())
    print(f"{'Would write' if installer.dry_run else 'Wrote'} {XLAM}, {OXT} and {XBA} in {folder}.")


def _works(*command: str | Path) -> bool:
    with suppress(InstallError):
        run(*command)
        return True
    return False


def _succeeds(action: Callable[[], None]) -> bool:
    try:
        action()
    except (InstallError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return False
    return True


def _unopkg(soffice: Path, profile: Path, *words: str | Path) -> str:
    """Removing an earlier add-in starts LibreOffice's Python, which follows the first on PATH."""
    path = os.pathsep.join([os.defpath, os.environ.get("PATH", "")])
    env = os.environ | {"PATH": path} if os.name == "posix" else None
    return run(
        soffice.with_name(f"unopkg{soffice.suffix}"), *words, _profile_flag(profile), env=env
    )


def _profile_flag(profile: Path) -> str:
    return f"-env:UserInstallation={profile.resolve().as_uri()}"


def _require_closed(profile: Path) -> None:
    if (lock := profile / ".lock").exists():
        raise InstallError(f"Close LibreOffice and run this again. If it is closed, delete {lock}.")


def _basic_library(profile: Path) -> Path:
    return profile / "user" / "basic" / "Standard" / "script.xlb"


def _list_basic_module(library: Path, listed: bool) -> None:
    text = re.sub(
        r' *<library:element library:name="XlLifeTable" */>\r?\n?',
        "",
        library.read_bytes().decode(),
    )
    if listed:
        text = re.sub(r"(<library:library\b[^>]*)/>", r"\1>\n</library:library>", text)
        text = text.replace("</library:library>", f"{BASIC_ENTRY}</library:library>")
    library.write_bytes(text.encode())


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    job = parser.add_mutually_exclusive_group()
    job.add_argument(
        "--uninstall", action="store_true", help="remove what this installer put in place"
    )
    job.add_argument(
        "--build-only", metavar="DIR", type=Path, help="write the add-ins to DIR; touch no host"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would be done, and change nothing"
    )
    parser.add_argument(
        "--libreoffice-profile", metavar="DIR", type=Path, help="a profile other than the usual one"
    )
    parser.add_argument(
        "--home", metavar="DIR", type=Path, help="keep the environment here; give it every time"
    )
    given = parser.parse_args(arguments)
    if sys.version_info < OLDEST_PYTHON:
        parser.error("this needs Python 3.11 or later, from https://www.python.org/downloads/")

    if not given.uninstall and (fault := unfit_python(sysconfig.get_platform(), sys.base_prefix)):
        parser.error(fault)

    installer = Installer(Machine(sys.platform, os.environ, given.home), given.dry_run)
    try:
        if given.uninstall:
            installer.uninstall()
        elif given.build_only:
            build_only(installer, given.build_only)
        elif not installer.install(
            given.libreoffice_profile and given.libreoffice_profile.resolve()
        ):
            return 1
    except (InstallError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    for stream in (sys.stdout, sys.stderr):  # A path may not fit the code page of a pipe.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(main())
