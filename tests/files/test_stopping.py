"""A command that is told to stop leaves nothing behind."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

from tests.support import soon, synthetic

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)


def started_by(command):
    """The processor time of each live process in the command's session, in clock ticks."""
    ticks = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = path.read_text().rpartition(")")[2].split()
            if int(fields[3]) == command.pid != int(path.parent.name) and fields[0] != "Z":
                ticks.append(int(fields[11]))
    return ticks


def test_no_worker_is_left_after_sigterm():
    ages, deaths, population = synthetic()
    counts = pd.DataFrame({"age": ages, "deaths": deaths, "population": population})
    areas = (counts.assign(area=f"synthetic {n}", deaths=deaths + ages * n % 7) for n in range(99))
    pd.concat(areas).to_csv("data.csv", index=False)
    words = "table", "data.csv", "--method", "cso", "-o", "out.csv"
    command = subprocess.Popen(
        [sys.executable, "-m", "xl_lifetable", *words], start_new_session=True
    )
    busy = soon(lambda: sum(ticks > 100 for ticks in started_by(command)) >= 2)
    command.terminate()
    assert (busy, command.wait()) == (True, 128 + signal.SIGTERM)
    assert soon(lambda: not started_by(command))
    assert [path.name for path in Path().iterdir()] == ["data.csv"]
