"""An adopted workbook is damaged as users do, and filled. The result is right, or is refused."""

import random
import re
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, run, town, write_counts

COLUMNS = ["deaths", "population", "qx", "lx", "dx", "nLx", "Tx", "ex"]
FIRST_ROW, ROWS = 5, len(TOWN_LABELS)


def figures(level):
    ages, deaths, people = town()
    deaths = np.round(np.array(deaths) * level)
    return lt.life_table(ages, deaths, people, sex="male").to_frame()[COLUMNS].to_numpy(float)


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder, book = tmp_path_factory.mktemp("damage"), openpyxl.Workbook()
    book.active.title = "Table"
    for row in (["Life table, males"], [2024], ["Synthetic"], ["age", *COLUMNS]):
        book.active.append(row)
    for label, row in zip(TOWN_LABELS, figures(1).tolist(), strict=True):
        book.active.append([label, *row])
    book.save(folder / "published.xlsx")
    run("adopt", folder / "published.xlsx", "-o", folder / "template.xlsx")
    return folder / "template.xlsx"


def rewrite_references(book, change):
    """openpyxl moves cells, but leaves the references to them."""
    for name in book.defined_names.values():
        name.attr_text = change(name.attr_text)
    for cell in (cell for sheet in book for row in sheet.rows for cell in row):
        if isinstance(cell.value, str) and cell.value.startswith("="):
            cell.value = change(cell.value)


def shift(book, sheet, pattern, moved):
    def inside(match):
        return re.sub(pattern, moved, match[0])

    rewrite_references(book, lambda t: re.sub(rf"(?<='{sheet.title}'!)[$A-Z\d:]+", inside, t))


def insert_row(book, sheet, rng):
    at = rng.randrange(1, FIRST_ROW + ROWS + 2)
    sheet.insert_rows(at)
    shift(book, sheet, r"\d+", lambda n: str(int(n[0]) + (int(n[0]) >= at)))


def insert_column(book, sheet, rng):
    at = rng.randrange(1, 11)
    sheet.insert_cols(at)
    shift(book, sheet, "[A-Z]", lambda c: chr(ord(c[0]) + (ord(c[0]) - ord("A") + 1 >= at)))


def rename_sheet(book, sheet, rng):
    old, sheet.title = sheet.title, f"Table {rng.randrange(99)}"
    rewrite_references(book, lambda text: text.replace(f"'{old}'!", f"'{sheet.title}'!"))


def insert_sheet(book, sheet, rng):
    book.create_sheet("Notes", 0)["A1"] = "Synthetic notes"


def copy_sheet(book, sheet, rng):
    book.copy_worksheet(sheet).title = f"Archive {rng.randrange(99)}"


def any_cell(sheet, rng):
    return sheet.cell(FIRST_ROW + rng.randrange(ROWS), rng.randrange(2, 10))


def type_value(book, sheet, rng):
    any_cell(sheet, rng).value = rng.choice([16.9, "16.90 1)", 0, None, 98765])


def type_formula(book, sheet, rng):
    any_cell(sheet, rng).value = rng.choice(["=120+2", "=B6", "=SUM(B5:B9)", "=1/0"])


def type_over_the_workings(book, sheet, rng):
    ours = book["xl-lifetable"]
    formulas = [c for row in ours.rows for c in row if str(c.value).startswith("=IF")]
    rng.choice(formulas).value = 0.5


def paste_column(book, sheet, rng):
    column = rng.randrange(2, len(COLUMNS))
    for row, value in enumerate(figures(1)[:, column].tolist(), FIRST_ROW):
        sheet.cell(row, column + 2, value)


DAMAGES = [
    *(insert_row, insert_column, rename_sheet, insert_sheet, copy_sheet),
    *(type_value, type_formula, type_over_the_workings, paste_column),
]


def fill_after(template, damages, rng):
    """The figures that are printed by age, or None if the job was refused."""
    book = openpyxl.load_workbook(template)
    sheet = book["Table"]
    for damage in damages:
        damage(book, sheet, rng)
    book.save("damaged.xlsx")
    write_counts("new.csv", TOWN_LABELS, *figures(0.9)[:, :2].T, year=2025, sex="male")
    try:
        with warnings.catch_warnings(action="ignore"):
            lt.fill("damaged.xlsx", "new.csv", "out.xlsx")
    except lt.LifeTableError:
        assert not Path("out.xlsx").exists()
        return None
    filled = openpyxl.load_workbook("out.xlsx", data_only=True)
    assert not [name for name in filled.sheetnames if name.startswith("Archive")]
    rows = [list(row) for row in filled[sheet.title].values]
    headings = next(row for row in rows if "age" in row)
    by_age = {row[headings.index("age")]: row for row in rows}
    return [[by_age[age][headings.index(key)] for key in COLUMNS] for age in TOWN_LABELS]


@pytest.mark.parametrize("seed", range(60))
def test_the_result_is_right_or_refused(template, seed):
    rng = random.Random(seed)
    printed = fill_after(template, rng.choices(DAMAGES, k=rng.randint(1, 3)), rng)
    if printed is not None:
        np.testing.assert_allclose(np.array(printed, float), figures(0.9), rtol=1e-8)


@pytest.mark.parametrize("damage", [insert_column, rename_sheet, insert_sheet])
def test_a_harmless_change_is_not_refused(template, damage):
    printed = fill_after(template, [damage], random.Random(1))
    np.testing.assert_allclose(printed, figures(0.9), rtol=1e-8)


def test_a_count_that_was_typed_as_a_sum_is_replaced(template):
    def type_sum(book, sheet, rng):
        sheet["B15"] = "=98+2"

    np.testing.assert_allclose(fill_after(template, [type_sum], None), figures(0.9), rtol=1e-8)
