"""The command line, with a file for each command. Each imports its work late, to start fast."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import Any

import click

from xl_lifetable import __version__
from xl_lifetable.cli.adopt import adopt
from xl_lifetable.cli.audit import audit
from xl_lifetable.cli.compare import compare
from xl_lifetable.cli.doctor import doctor
from xl_lifetable.cli.fill import fill
from xl_lifetable.cli.match import match
from xl_lifetable.cli.new import new
from xl_lifetable.cli.read import read
from xl_lifetable.cli.recalc import recalc
from xl_lifetable.cli.report import say
from xl_lifetable.cli.rerun import rerun
from xl_lifetable.cli.table import release, table
from xl_lifetable.core.errors import LifeTableError


class _Commands(click.Group):
    def main(self, *arguments: Any, **settings: Any) -> Any:
        # Piped on Windows, they would take a code page, which lacks many places' letters.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        atexit.register(gc.freeze)  # Or Python spends up to a second on garbage as it ends.
        if threading.current_thread() is threading.main_thread():
            # As an exit, it stops the workers and removes a half-written file.
            signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        return super().main(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> object:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except LifeTableError as error:
            say(f"Error: {error}")
        except BrokenPipeError:
            raise  # As after `| head`, which click ends quietly.
        except OSError as error:
            place = f" ({error.filename})" if error.filename else ""
            say(f"Error: {error.strerror or error}{place}. Check the path and the free space.")
            with suppress(OSError):  # Or Python would try to write the rest again as it ends.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except MemoryError:
            say("Error: There is not enough memory. Select less data, or split the file.")
        ctx.exit(2)


@click.group(
    cls=_Commands,
    commands=[table, release, read, audit, match, adopt, fill, compare, rerun, recalc, new, doctor],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="xl-lifetable")
def main() -> None:
    """Official life tables, from data files and in workbooks.

    Exit status: 0 done; 1 some table or cell failed, or --check, audit, match or compare found a
    difference; 2 bad usage or unreadable input.
    """
