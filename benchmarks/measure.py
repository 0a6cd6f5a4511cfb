"""Timing calls and processes."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).parents[1]
COMMAND = Path(sys.executable).with_name("xl-lifetable")
Work = Callable[[], object]


class Figure(NamedTuple):
    work: str
    ours: float
    baseline: float
    highest_ratio: float | None = None
    unit: str = "s"


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(rounds: int, *works: Work) -> list[float]:
    """Median seconds after a warm-up. They take turns, so that a busy machine slows all."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)][1:]
    return list(map(statistics.median, zip(*times, strict=True)))


def process(*command: object) -> Work:
    return lambda: subprocess.run(list(map(str, command)), check=True, capture_output=True)


def peak_megabytes(*command: object) -> float:
    """The peak is of the resident memory of the process and all its workers together."""
    peak = 0
    running = subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)
    while running.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(running.pid)
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if running.returncode:
        raise subprocess.CalledProcessError(running.returncode, running.args)
    return peak / 1e6


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Confine this process, with its threads and children, to so many cores."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        with threadpool_limits(count):
            yield
    finally:
        os.sched_setaffinity(0, allowed)
