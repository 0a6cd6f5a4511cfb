"""Limits, users' text, hostile workbooks, and output that is whole or absent."""

import errno
import os
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support import TEMPLATES, austria, run, table, write_counts
from xl_lifetable.core.limits import MAX_FILE_BYTES
from xl_lifetable.xlsx.package import Package

BOOK = Path("book.xlsx")


@pytest.fixture(autouse=True)
def _book(_in_scratch_folder):
    shutil.copyfile(TEMPLATES / "standard.xlsx", BOOK)


def rewrite(**changes):
    package = Package(BOOK.read_bytes(), "book")
    for part, change in changes.items():
        package.parts[part] = change(package.parts.get(part))
    BOOK.write_bytes(package.to_bytes())


def test_too_many_rows_or_knots():
    write_counts("data.csv", [1] * 1001, 1, 1)
    assert "the limit is 1,000" in run("table", "data.csv", status=1).stderr
    assert (
        "1 to 25"
        in run("table", "data.csv", "--method", "cso", "--max-knots", "26", status=2).stderr
    )


@pytest.mark.parametrize("command", ["table", "recalc"])
def test_a_workbook_that_unpacks_too_large(command):
    with zipfile.ZipFile(BOOK, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.bin", bytes(MAX_FILE_BYTES))
    assert "limit of 200 MB" in run(command, BOOK, status=2).stderr


def test_an_array_over_a_whole_sheet_is_refused():
    rewrite(
        **{
            "xl/worksheets/sheet2.xml": lambda xml: xml.replace(
                b'ref="N4:O135"', b'ref="N4:XFD1048576"'
            )
        }
    )
    assert "huge arrays" in run("recalc", BOOK, status=1).stderr


@pytest.mark.parametrize("command", ["table", "recalc"])
@pytest.mark.parametrize(
    "content", [b"", b"PK\3\4 cut short", b"\xd0\xcf\x11\xe0old", bytes(range(256))]
)
def test_a_damaged_file_is_refused_and_left_alone(command, content):
    BOOK.write_bytes(content)
    assert "book.xlsx" in run(command, BOOK, status=2).stderr
    assert BOOK.read_bytes() == content


@pytest.mark.parametrize("command", ["table", "recalc"])
def test_xml_entities_are_never_expanded(command):
    Path("secret.txt").write_text("hidden")
    doctype = (
        f'<!DOCTYPE x [<!ENTITY e SYSTEM "{Path("secret.txt").resolve().as_uri()}">]>'.encode()
    )
    rewrite(
        **{
            "xl/worksheets/sheet1.xml": lambda xml: (
                doctype + xml.partition(b"?>")[2].replace(b"Status", b"&e;")
            )
        }
    )
    result = run(command, BOOK, status=2)
    assert "XML entities" in result.stderr
    assert "hidden" not in result.output


def test_macros_are_carried_along_unread():
    rewrite(**{"xl/vbaProject.bin": lambda _: b"not even a macro"})
    run("recalc", BOOK)
    assert zipfile.ZipFile(BOOK).read("xl/vbaProject.bin") == b"not even a macro"


def test_text_from_data_stays_text():
    names = [
        "=1+1",
        "@SUM(A1)",
        "-2+3",
        "#N/A",
        "a/b:c*[d]?",
        "'x'",
        "Summary",
        "summary",
        "y" * 40,
        "y" * 41,
        "bell\a",
    ]
    ages, deaths, population = austria()
    columns = {"age": ages, "deaths": deaths, "population": population}
    pd.concat(pd.DataFrame({"=area": name, **columns}) for name in names).to_csv(
        "data.csv", index=False
    )
    assert table("data.csv")["'=area"].unique().tolist()[:3] == ["'=1+1", "'@SUM(A1)", "'-2+3"]
    run("table", "data.csv", "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert not any(cell.data_type in "fe" for sheet in book for row in sheet.rows for cell in row)
    assert [cell.value for cell in book["Summary"]["A"]][:-1] == ["=area", *names[:-1]]
    assert len({name.lower() for name in book.sheetnames}) == len(names) + 2
    assert all(len(name) <= 31 and name == name.strip("'") for name in book.sheetnames)


@pytest.mark.parametrize(
    "words",
    [("recalc", BOOK), ("table", "data.csv", "-o", BOOK), ("table", "data.csv", "-o", "old.csv")],
)
@pytest.mark.parametrize(
    ("step", "fault", "status", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left on device"), 2, "No space left"),
        ("fsync", KeyboardInterrupt(), 1, "Aborted"),
        ("replace", PermissionError(), 2, "open in Excel"),
    ],
)
def test_a_failed_write_leaves_the_old_file(monkeypatch, words, step, fault, status, message):
    def fail(*_):
        raise fault

    write_counts("data.csv", *austria())
    Path("old.csv").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(os, step, fail)
    assert message in run(*words, status=status).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_workbook_that_is_open_in_excel():
    Path("~$book.xlsx").touch()
    assert "is open in Excel" in run("recalc", BOOK, status=2).stderr


def test_the_data_is_never_the_output():
    data = write_counts("data.csv", *austria())
    assert "would replace the data" in run("table", data, "-o", data, status=2).stderr


def test_a_files_text_in_an_error_cannot_steer_the_terminal():
    write_counts("data.csv", *austria(), sex="\x1b]0;title\x07blokes")
    said = run("table", "data.csv", status=2).stderr
    assert "blokes" in said and not set(said) & {"\x1b", "\x07"}
