"""A small synthetic publication, adopted and filled."""

import openpyxl

import xl_lifetable as lt
from tests.support import TOWN_LABELS, town, write_counts

KEYS = ["deaths", "population", "qx", "lx", "dx", "nLx", "Tx", "ex"]
AGES, DEATHS, PEOPLE = town()


def adopt(titles=None, cells=(), keys=KEYS, active=0, **flags):
    """Each sheet has its title in A1, and its table in rows 4 to 22, with the ages in column A."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    table = lt.life_table(*town(), ax="midpoint").to_frame()[keys].round(6)
    for name, title in (titles or {"Table": "Life table for Eastland, 2020"}).items():
        sheet = book.create_sheet(name)
        rows = zip(TOWN_LABELS, table.to_numpy().tolist(), strict=True)
        for row in ([title], [], ["Age", *keys], *([age, *figures] for age, figures in rows)):
            sheet.append(row)
        for address, value in dict(cells).items():
            sheet[address] = value
    book.active = active
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet is book.active
    book.save("published.xlsx")
    lt.recalc("published.xlsx")
    return lt.adopt("published.xlsx", output="template.xlsx", **flags)


def fill(year=2021, factor=0.95, template="template.xlsx", labels=None, **flags):
    deaths = [count * factor for count in DEATHS]
    labels = ({"year": year} if year else {}) | (labels or {})
    done = lt.fill(
        template, write_counts("new.csv", AGES, deaths, PEOPLE, **labels), "new.xlsx", **flags
    )
    return openpyxl.load_workbook("new.xlsx", data_only=True), done


def change(cells, sheet="Table", path="template.xlsx"):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(path)


def own_workbook(pasted=()):
    """An office's own formulas, with named inputs."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Table"
    for row, cells in enumerate(zip(AGES, DEATHS, PEOPLE, [1, 4, *[5] * 17], strict=True), 1):
        qx = f"=D{row}*B{row}/(C{row}+D{row}*B{row}/2)"
        sheet.append(
            [
                *cells,
                qx,
                f"=F{row - 1}-G{row - 1}" if row > 1 else 100_000,
                f"=E{row}*F{row}",
                f"=1-E{row}",
            ]
        )
    for name, letter in (("ages", "A"), ("deaths", "B"), ("population", "C")):
        place = f"Table!${letter}$1:${letter}$19"
        book.defined_names[f"lt_in_{name}"] = openpyxl.workbook.defined_name.DefinedName(
            f"lt_in_{name}", attr_text=place
        )
    book.save("own.xlsx")
    lt.recalc("own.xlsx")
    values = openpyxl.load_workbook("own.xlsx", data_only=True).active
    change({at: values[at].value for at in pasted}, path="own.xlsx")
