"""Whatever the disk does, a command ends with a message."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import run, town, write_counts

resource = pytest.importorskip("resource")


@pytest.mark.parametrize("words", [("table",), ("fill", "standard")])
def test_a_full_disk_is_named_and_leaves_nothing(words):
    command = [sys.executable, "-m", "xl_lifetable", *words, write_counts("data.csv", *town())]
    ended = subprocess.run(
        [*command, "-o", "out.xlsx"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert (ended.returncode, "Traceback" in ended.stderr) == (2, False)
    assert "Cannot write out.xlsx" in ended.stderr
    assert [path.name for path in Path().iterdir()] == ["data.csv"]


@pytest.mark.parametrize("name", ["x" * 300 + ".csv", "loop.csv", "data.csv/out.csv"])
def test_a_bad_path_is_named(name):
    Path("loop.csv").symlink_to("loop.csv")
    ended = run("table", write_counts("data.csv", *town()), "-o", name, status=2)
    assert "Error: " in ended.stderr and name[:8] in ended.stderr


def test_a_workbook_is_not_written_under_another_kind_of_name():
    assert "ends in .xlsx" in run("new", "czso", "-o", "notes.csv", status=2).stderr
    assert not Path("notes.csv").exists()


def test_a_replaced_file_keeps_its_group():
    others = {12345} if os.geteuid() == 0 else set(os.getgroups()) - {os.getegid()}
    if not others:
        pytest.skip("this user has only one group")
    (path := Path("out.csv")).touch()
    os.chown(path, -1, group := min(others))
    run("table", write_counts("data.csv", *town()), "-o", path)
    assert (path.stat().st_gid, path.read_text()[:3]) == (group, "age")
