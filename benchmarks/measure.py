"""Timing calls and processes."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from threadpoolctl import threadpool_limits

Work = Callable[[], object]


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(ours: Work, baseline: Work, rounds: int) -> tuple[float, float]:
    """Median seconds after a warm-up. They take turns, so that a busy machine slows both."""
    pairs = [(seconds(ours), seconds(baseline)) for _ in range(rounds + 1)][1:]
    first, second = map(statistics.median, zip(*pairs, strict=True))
    return first, second


def process(*command: object) -> Work:
    return lambda: subprocess.run(list(map(str, command)), check=True, capture_output=True)


def seconds_and_peak_bytes(*command: object) -> tuple[float, int]:
    """The peak is of the resident memory of the process and all its workers together."""
    start, peak = time.perf_counter(), 0
    running = subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)
    while running.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(running.pid)
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if running.returncode:
        raise subprocess.CalledProcessError(running.returncode, running.args)
    return time.perf_counter() - start, peak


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
