"""Every kind of workbook that we write, against Microsoft's validator and as LibreOffice prints."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.conftest import require
from tests.support import ROOT, run, town, validation_errors, write_counts
from workbook_templates import BUILDERS
from xl_lifetable.hosts.excel.xlam import build_xlam
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.templates.built_in import FILLABLE

SYNTHETIC = ROOT / "examples" / "synthetic.csv"
FLAGS = {"period-cohort": ["--births", "55000"], "cso": ["--knots", "3 12 22"]}
POINT = 3  # in the units of pdftohtml


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    for name in BUILDERS:
        run("new", name, "-o", folder / f"new {name}.xlsx")
        run("recalc", folder / f"new {name}.xlsx", "--values", "-o", folder / f"values {name}.xlsx")
    for name in METHODS:
        flags = ["--sex", "male"] * (name in ("standard", "period-cohort")) + FLAGS.get(name, [])
        if name != "topals":
            run("table", SYNTHETIC, "--method", name, *flags, "-o", folder / f"table {name}.xlsx")
        if name in FILLABLE:
            run("fill", name, SYNTHETIC, *flags, "-o", folder / f"filled {name}.xlsx")
    named = write_counts(folder / "named.csv", *town(), area="A synthetic town with a long name")
    run("table", named, "--confidence", "0.95", "-o", folder / "table with limits.xlsx")
    run("table", SYNTHETIC, "--formulas", "--title", "Synthetic", "-o", folder / "table live.xlsx")
    run("table", named, "-o", folder / "published.xlsx")
    run("adopt", folder / "published.xlsx", "-o", folder / "adopted.xlsx")
    grouped = write_counts(folder / "town.csv", *town())
    run("fill", "standard", grouped, "-o", folder / "filled short.xlsx")
    return folder


def test_microsofts_validator_finds_no_error(written):
    (written / "built.xlam").write_bytes(build_xlam(None))
    released = ROOT / "tests" / "promises" / "version_1" / "czso.xlsx"
    assert validation_errors(released), "The validator must be able to fail."
    for path in written.glob("*.xl*"):
        assert not validation_errors(path), path.name


@pytest.fixture(scope="module")
def printed(written):
    """Each workbook's pages, as lists of a text and its size."""
    require(shutil.which("soffice") and shutil.which("pdftohtml"), "needs LibreOffice and poppler")
    books = [*written.glob("table *"), *written.glob("values *"), written / "filled short.xlsx"]
    profile = f"-env:UserInstallation={(written / 'profile').as_uri()}"
    convert = ["soffice", profile, "--convert-to", "pdf", "--outdir", written / "pdf", *books]
    subprocess.run(convert, check=True, capture_output=True, timeout=300)
    return {path.stem: pages_of(path) for path in (written / "pdf").glob("*.pdf")}


def pages_of(path: Path):
    command = ["pdftohtml", "-xml", "-zoom", str(POINT), "-stdout", "-i", path]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    sizes = dict(re.findall(r'<fontspec id="(\d+)" size="(\d+)"', text))
    return [
        [
            (re.sub("<.*?>", "", words), int(sizes[font]) / POINT)
            for font, words in re.findall(r'font="(\d+)">(.*?)</text>', page)
        ]
        for page in text.split("<page ")[1:]
    ]


def test_pages_are_numbered_legible_and_not_empty(printed):
    del (books := dict(printed))["filled short"]  # It has formulas, and there is no add-in here.
    for name, pages in books.items():
        for number, page in enumerate(pages, 1):
            words = [text for text, _ in page]
            assert f"{number} / {len(pages)}" in words, (name, number)
            assert len(words) > 8, (name, number)
            assert "###" not in words, (name, number)
            # Subscripts are single letters.
            assert min(size for text, size in page if len(text.strip()) > 1) >= 8, (name, number)


def test_every_page_of_an_example_says_that_it_is_one(printed):
    for name in ("czso", "cso", "hmd", "ons", "health", "causes", "series"):
        for number, page in enumerate(printed[f"values {name}"], 1):
            assert "synthetic" in " ".join(text for text, _ in page).lower(), (name, number)


def test_a_short_table_prints_one_page(printed):
    assert sum(("Table", 10) in page for page in printed["filled short"]) == 1


@pytest.mark.parametrize("name", ["values czso", "table czso"])
def test_the_czech_table_breaks_as_the_offices_does(printed, name):
    pages = [" ".join(text for text, _ in page) for page in printed[name]]
    halves = [page for page in pages if "Muži" in page]
    assert [len(re.findall(r"\d\.\d{6}\b", page)) for page in halves] == [2 * 53, 2 * 53]
    assert all("Úmrtnostní tabulky" in page for page in halves)
