"""Every command of the menu, with no host."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from tests.support import ROOT, TEMPLATES, TOWN_LABELS, close, named, synthetic, town, write_counts
from xl_lifetable.core.errors import SETTING
from xl_lifetable.hosts.menu.commands import COMMANDS
from xl_lifetable.hosts.menu.conversation import NO_WORKBOOK, Conversation

EXAMPLES = ROOT / "examples"
QUESTIONS = ("file", "save", "choice", "text", "yes", "select")


def converse(key, book=None, *answers, selection=""):
    """The questions that were asked, and the last replies. A workbook that is opened is kept."""
    talk = Conversation(key, Path(book or "").name, str(book or ""), selection)
    if talk.copy:
        shutil.copy(book, talk.copy)
    asked, left = [], list(answers)
    while (replies := talk.replies())[-1].action in QUESTIONS:
        # Nothing is written before the last answer, so Cancel changes nothing.
        assert {reply.action for reply in replies[:-1]} <= {"open"}
        asked.append(replies[-1])
        if not left:
            replies = []
            break
        talk.answer(str(left.pop(0)))
    for reply in (reply for reply in replies if reply.action == "open"):
        shutil.copy(reply.content, "opened.xlsx")
    talk.close()
    assert not talk.context.folder.exists()
    for text in (r.content for r in (*asked, *replies) if r.action in (*QUESTIONS, "tell")):
        assert not SETTING.search(text) and " --" not in text and "unexpected" not in text, text
    assert not left
    return asked, replies


def carried_out(replies, path):
    book = openpyxl.load_workbook(path)
    for action, content, sheet, address, _ in replies:
        if action == "sheet":
            page = book.create_sheet(content)
        elif action == "array":
            page[address.partition(":")[0]] = openpyxl.worksheet.formula.ArrayFormula(
                address, content
            )
        elif action == "cells":
            left, top, *_ = openpyxl.utils.range_boundaries(address)
            for row, values in enumerate(content, top):
                for column, value in enumerate(values, left):
                    (book[sheet] if sheet else page).cell(row, column).value = (
                        None if value == "" else value
                    )
    book.save("after.xlsx")
    assert lt.recalc("after.xlsx").ok
    return openpyxl.load_workbook("after.xlsx", data_only=True)


def counts_workbook(headings=("Age", "People", "Deaths")):
    book = openpyxl.Workbook()
    book.active.title = "Our town's"
    for row in (headings, *zip(TOWN_LABELS, *town()[:0:-1], strict=True)):
        book.active.append(row)
    book.save("counts.xlsx")
    return "counts.xlsx"


def test_a_new_template_takes_the_counts_of_one_sex():
    (question,), _ = converse("new", None, "standard")
    assert question.more[0].startswith("standard:")
    shutil.copy("opened.xlsx", "book.xlsx")
    asked, replies = converse("import", "book.xlsx", EXAMPLES / "synthetic.csv", "female", "yes")
    assert [question.action for question in asked] == ["file", "choice", "yes"]
    assert "deaths from 'deaths'" in asked[-1].content
    carried_out(replies, "book.xlsx")
    close(
        named("after.xlsx", "table_ex")[0], lt.life_table(*synthetic("female"), sex="female").ex[0]
    )


def test_elsewhere_two_files_become_a_tidy_sheet():
    ages, deaths, people = town()
    Path("deaths.csv").write_text(
        "area,age,deaths\n" + "".join(f"=1+1,{a},{d}\n" for a, d in zip(ages, deaths, strict=True))
    )
    write_counts("people.csv", ages, people, people, area="=1+1")
    _, replies = converse("import", counts_workbook(), "deaths.csv", "people.csv", "yes")
    assert replies[1].content[:2] == [
        ["area", "age", "n", "deaths", "population"],
        ["=1+1", 0, 1, 30, 10_000],
    ]


@pytest.mark.parametrize("address", ["$A$1:$C$20", "$A:$C", "$A$2:$C$20"])
def test_a_selection_becomes_a_live_table(address):
    _, replies = converse(
        "table", counts_workbook(), "standard", "male", selection=f"'Our town''s'!{address}"
    )
    sheet = carried_out(replies, "counts.xlsx")["Life table"]
    assert (sheet["B1"].value, sheet["M6"].value, sheet.max_row) == ("OK", "ex", 25)
    close([cell.value for cell in sheet["M"][6:]], lt.life_table(*town(), sex="male").ex)
    assert replies[-1].more == ("A7:A25", "M7:M25")


def test_a_slip_gets_a_link_and_a_sound_table_its_method():
    book = openpyxl.load_workbook(EXAMPLES / "synthetic_publication.xlsx")
    book.active["E30"] = 12345
    book.save("slip.xlsx")
    replies = converse("audit", "slip.xlsx")[1]
    assert replies[1].content[0][0].startswith("ERROR: 1 fault")
    assert replies[-1].more == ("Hombres", "E30")
    rows = converse("match", EXAMPLES / "synthetic_publication.xlsx", selection="'Hombres'!A1")[1][
        1
    ].content
    assert ["Options", "qx=exponential; a0=0.13"] in rows


def test_the_next_edition_asks_for_each_figure_that_it_needs():
    published = EXAMPLES / "synthetic_publication.xlsx"
    data = write_counts("new.csv", *synthetic(), year=2026, sex="male")
    asked, replies = converse("edition", published, data, "0,21")
    assert asked[1].content.startswith("Type this period's a0 for: male")
    assert "e0 was 77.50" in replies[-1].content
    assert named("opened.xlsx", "lt_in_a0") == [0.21]


def test_the_next_edition_tells_of_a_slip_in_the_last():
    book = openpyxl.load_workbook(EXAMPLES / "synthetic_series.xlsx")
    book["2022-2024"]["D50"].value += 100
    book.save("published.xlsx")
    _, replies = converse("edition", "published.xlsx", EXAMPLES / "synthetic_rates.csv")
    assert "Warning: 2022-2024!D50: dx at age 45 is" in replies[-1].content


def test_a_copy_for_readers_never_replaces_the_open_file():
    shutil.copy(TEMPLATES / "standard.xlsx", "book.xlsx")
    converse("values", "book.xlsx", "readers")
    assert "LT_" not in str(
        [list(s.values) for s in openpyxl.load_workbook("readers.xlsx").worksheets[:2]]
    )
    assert "own file" in converse("values", "book.xlsx", "book.xlsx")[1][0].content
    assert Path("book.xlsx").read_bytes() == (TEMPLATES / "standard.xlsx").read_bytes()


def test_the_installation_is_checked_and_the_manual_is_one_page():
    assert "ok  The self-test passes" in converse("doctor")[1][0].content
    page = Path(converse("help")[1][0].content.removeprefix("file://")).read_text(encoding="utf-8")
    assert page.count("<section") == len(list((ROOT / "docs").glob("*.md")))
    assert 'src="data:image/png' in page


@pytest.mark.parametrize("key", [key for key, one in COMMANDS.items() if one.needs_workbook])
def test_with_no_workbook(key):
    assert converse(key)[1][0].content == NO_WORKBOOK


def test_what_cannot_be_done_is_one_plain_sentence():
    book = openpyxl.load_workbook(TEMPLATES / "standard.xlsx")
    for cell in (cell for row in book["Input"].rows for cell in row):
        cell.protection = openpyxl.styles.Protection(locked=True)
    book["Input"].protection.sheet = True
    book.security = openpyxl.workbook.protection.WorkbookProtection(lockStructure=True)
    book.save("locked.xlsx")
    Path("picture.csv").write_bytes(bytes(range(256)))
    for (_, replies), said in (
        (converse("table", counts_workbook(), selection="'Our town''s'!$F$9"), "Select one block"),
        (converse("import", "locked.xlsx", EXAMPLES / "synthetic.csv"), "Input is protected"),
        (converse("audit", "locked.xlsx"), "structure is protected"),
        (converse("import", "counts.xlsx", "picture.csv"), "Cannot read picture.csv"),
    ):
        ((action, text, *_),) = replies
        assert action == "tell"
        assert said in text


def test_a_release_is_made_and_compared():
    data = ROOT / "examples" / "synthetic.csv"
    converse("release", None, data, "standard", "de", "yes")
    assert openpyxl.load_workbook("opened.xlsx").sheetnames[0] == "Hauptergebnisse"
    lt.publish(data, "old.xlsx", a0=0.3)
    _, replies = converse("compare", "opened.xlsx", "old.xlsx")
    assert "2 of 2 table(s) differ" in replies[-1].content
    assert carried_out(replies, "opened.xlsx")["Revisions"]["K2"].value == "method"


def test_where_a_file_is_not_understood_the_user_selects_the_cells():
    rows = (
        f"x,{age},7,{d},3,{p / 1000}" for age, d, p in zip(TOWN_LABELS, *town()[1:], strict=True)
    )
    Path("odd.csv").write_text("\n".join(["one,two,three,four,five,six", *rows]))
    cells = "B2:B20", "D2:D20", "male", "in the same file", "F2:F20", "1000"
    _, replies = converse("import", TEMPLATES / "standard.xlsx", "odd.csv", "yes", *cells, "yes")
    carried_out(replies, TEMPLATES / "standard.xlsx")
    close(named("after.xlsx", "table_ex")[0], lt.life_table(*town(), sex="male").ex[0], 1e-9)
