"""How many planted one-line bugs the tests catch.

`python -m benchmarks.mutants SEED [COUNT]` needs cosmic-ray and pytest-cov. With PART=workbooks in
the environment, it takes the other half of the code. The first run records
in build/mutants which test runs which line; delete that folder after changing the code.

The mutants are a seeded sample of cosmic-ray's. Each meets the tests that run its line, quickest
first, for `SECONDS` at most. So one that only a slow test would catch counts as missed.
"""

import difflib
import os
import random
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from coverage import CoverageData

ROOT = Path(__file__).parents[1]

# The folders to plant bugs in, and those of the tests that must catch them. Snapshots do not count.
PARTS = {
    "numbers": (
        "core steps methods analysis checks inputs",
        "analysis api cells checks methods reading",
    ),
    "workbooks": (
        "matching templates reports jobs",
        "jobs matching reports templates promises files/test_safety.py hosts/test_menu.py",
    ),
}
PART = os.environ.get("PART", "numbers")
WORK = ROOT / "build" / "mutants" / PART
FOLDERS = PARTS[PART][0].split()
TESTS = tuple(f"tests/{name}" for name in PARTS[PART][1].split())
SECONDS = int(os.environ.get("SECONDS_EACH", "120"))
WORKERS = 2
PYTEST = (sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider")


class Mutant(NamedTuple):
    path: Path
    line: int
    operator: Any
    occurrence: int


def all_mutants() -> list[Mutant]:
    operators = [get_operator(name)() for name in operator_names() if "Variable" not in name]
    found = []
    for path in sorted(p for f in FOLDERS for p in (ROOT / "xl_lifetable" / f).rglob("*.py")):
        nodes = list(ast_nodes(get_ast_from_path(path)))
        for operator in operators:
            places = [(n, at) for n in nodes for at in operator.mutation_positions(n)]
            found += [
                Mutant(path, at[0][0], operator, number)
                for number, (node, at) in enumerate(places)
                if not _is_no_operator(node)
            ]
    return found


def _is_no_operator(node: Any) -> bool:
    """A change of the | in `float | None`, or of a * before arguments, only stops the import."""
    sign = getattr(node, "value", "")
    around = node.parent
    if sign in ("*", "**"):
        return around.type in ("argument", "param", "parameters", "star_expr", "dictorsetmaker")
    return sign == "|" and bool(re.search(r"\bNone\b", around.get_code()))


def recorded_tests() -> tuple[CoverageData, dict[str, float]]:
    """Which tests run each line, and each test's seconds."""
    if not (log := WORK / "tests.log").exists():
        WORK.mkdir(parents=True, exist_ok=True)
        flags = "--cov=xl_lifetable --cov-context=test --cov-report= -vv"
        ended = subprocess.run(
            [*PYTEST, *flags.split(), "--durations=0", *TESTS], capture_output=True
        )
        if ended.returncode:
            sys.exit("The tests must pass first.")
        shutil.move(ROOT / ".coverage", WORK / "coverage")
        log.write_bytes(ended.stdout)
    seconds: dict[str, float] = defaultdict(float)
    for time, test in re.findall(r"(?m)^([\d.]+)s (?:call|setup) +(.*)", log.read_text()):
        seconds[test] += float(time)
    (lines := CoverageData(str(WORK / "coverage"))).read()
    return lines, seconds


def tests_for(mutant: Mutant, lines: CoverageData, seconds: dict[str, float]) -> list[str]:
    """A constant's line runs only on import, so it meets every test that uses its file."""
    by_line = lines.contexts_by_lineno(str(mutant.path))
    contexts = set(by_line.get(mutant.line, ())) - {""} or {c for s in by_line.values() for c in s}
    names = {context.rpartition("|")[0] for context in contexts if context.startswith(TESTS)}
    tests = sorted(names, key=lambda test: (seconds[test], test))
    spent = accumulate((seconds[test] for test in tests), initial=0)
    return [test for test, before in zip(tests, spent, strict=False) if before < SECONDS]


def is_caught(mutant: Mutant, tests: list[str], copies: "SimpleQueue[Path]") -> bool:
    if not tests:
        print(f"Missed {mutant.path.relative_to(ROOT)}:{mutant.line}, which no test runs")
        return False
    copy = copies.get()
    code = mutant.path.read_text(encoding="utf-8")
    target = copy / mutant.path.relative_to(ROOT)
    target.write_text(changed := mutate_code(code, mutant.operator, mutant.occurrence), "utf-8")
    command = [sys.executable, "-B", *PYTEST[1:], "-x", "-n0", "--basetemp=../tmp", *tests]
    env = os.environ | {"PYTHONPATH": str(copy)}  # A test's own subprocess must get the bug too.
    verdict = "Missed"  # Also if time runs out, which a busy machine can cause.
    with suppress(subprocess.TimeoutExpired):
        ended = subprocess.run(command, cwd=copy, env=env, capture_output=True, timeout=2 * SECONDS)
        first = re.search(r"(?m)^(?:FAILED|ERROR) (\S+)", ended.stdout.decode())
        verdict = f"Caught: {first[1] if first else 'no import'}" if ended.returncode else "Missed"
    target.write_text(code, "utf-8")
    copies.put(copy)
    new = [t for t in difflib.ndiff(code.splitlines(), changed.splitlines()) if t[0] == "+"]
    place = f"{mutant.path.relative_to(ROOT)}:{mutant.line}"
    print(verdict, type(mutant.operator).__name__, place, *new, flush=True)
    return verdict != "Missed"


def working_copies() -> "SimpleQueue[Path]":
    copies: SimpleQueue[Path] = SimpleQueue()
    for number in range(WORKERS):
        shutil.rmtree(home := WORK / str(number), ignore_errors=True)
        leave = shutil.ignore_patterns(".*", "build", "node_modules")
        copies.put(shutil.copytree(ROOT, home / "project", ignore=leave))
        (home / "shared").symlink_to(ROOT.parent / "shared")
        (home / "project" / "node_modules").symlink_to(ROOT / "node_modules")
    return copies


def main(seed: int, count: int = 200) -> None:
    lines, seconds = recorded_tests()
    sample = random.Random(seed).sample(all_mutants(), count)
    copies = working_copies()
    tests = [tests_for(mutant, lines, seconds) for mutant in sample]
    with ThreadPoolExecutor(WORKERS) as pool:
        caught = sum(pool.map(is_caught, sample, tests, [copies] * count))
    print(f"Caught {caught} of {count}: {caught / count:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
