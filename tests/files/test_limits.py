"""Each stated limit is met with a message, in a process that may not use much memory."""

import gzip
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.reading.exports import HEADER, ROWS, save
from xl_lifetable.core.limits import MAX_FILE_BYTES

resource = pytest.importorskip("resource", reason="needs a cap on memory")
CAP = 1500 * 2**20
ODS = (
    '<d xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><t:table>'
    '<t:table-row t:number-rows-repeated="1000000"><t:table-cell t:number-columns-repeated="16000" '
    't:value-type="float"/></t:table-row></t:table></d>'
)


def zipped(name, content):
    with zipfile.ZipFile("data", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)


def far_cell():
    book = openpyxl.load_workbook(save([HEADER, *ROWS], "data.xlsx"))
    book.active["XFD1048576"] = 1
    book.save("data")


def written(content):
    return lambda: Path("data").write_bytes(content() if callable(content) else content)


def excel_2003(cell, doctype=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = f'<Worksheet><Table><Row ss:Index="2000">{cell}</Row></Table></Worksheet>'
    book = f'<Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'
    return f'<?xml version="1.0"?>{doctype}{book}'.encode()


LIMITS = {
    "a text file": (written(lambda: b"1" * (MAX_FILE_BYTES + 1)), "limit of 200 MB"),
    "a .gz": (written(lambda: gzip.compress(bytes(2**24), 1) * 256), "limit of 200 MB"),
    "a .zip": (lambda: zipped("a.csv", bytes(MAX_FILE_BYTES + 1)), "limit of 200 MB"),
    "cells of text": (written(lambda: (b"1," * 9999 + b"1\n") * 3001), "30,000,000 cells"),
    "one long line": (written(b"1,1\n" * 4000 + b"1," * 9000), "30,000,000 cells"),
    "a far cell": (far_cell, "30,000,000 cells"),
    "repeats in an .ods": (lambda: zipped("content.xml", ODS), "30,000,000 cells"),
    "a merged cell": (
        written(excel_2003('<Cell ss:MergeAcross="999999999"/>')),
        "30,000,000 cells",
    ),
    "entities": (
        written(excel_2003("<Cell>&e;</Cell>", '<!DOCTYPE x [<!ENTITY e "1">]>')),
        "XML entities",
    ),
    "a sparse cube": (
        written(
            b'{"id":["a","a2"],"value":{},"dimension":{"a":%b,"a2":%b}}'
            % ((b'{"category":{"index":%b}}' % str(list(range(6000))).encode(),) * 2)
        ),
        "30,000,000 cells",
    ),
    "an age": (
        written(b"age,deaths,population\n0,1,9\n1,1,9\n151,1,9\n"),
        "Cannot read the age '151'",
    ),
    "rows in a table": (written(b"age,deaths,population\n" + b"1,1,9\n" * 1001), "limit is 1,000"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_under_a_cap_on_memory(name):
    make, message = LIMITS[name]
    make()
    done = subprocess.run(
        [sys.executable, "-m", "xl_lifetable", "table", "data"],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP)),
    )
    assert message in done.stderr
    assert "Traceback" not in done.stderr
