"""Data is made to fit a template's inputs, and what is written there is what was given."""

import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

import xl_lifetable as lt
from tests.support import TEMPLATES, close, named, town, write_counts
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.templates.filling import Filling, added_up_to, age_cells
from xl_lifetable.templates.template import Template
from xl_lifetable.xlsx.workbook import Workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
INF = math.inf


def ones(starts, end=None):
    return Counts(AgeGroups(tuple(starts), end), np.ones(len(starts)), np.full(len(starts), 10.0))


@pytest.mark.parametrize(
    ("theirs", "ours", "deaths", "notes"),
    [
        (ones([0, 1, 5], INF), ([0, 1, 5], INF), [1, 1, 1], 0),
        (ones(range(8), INF), ([0, 1, 5], INF), [1, 4, 3], 1),
        (ones(range(8), INF), ([0, 1, 2], None), [1, 1, 6], 1),
        (ones(range(8), INF), ([0, 1, 5], 7), [1, 4, 2], 2),
        (ones(range(8), 8), ([0, 1, 5], 8), [1, 4, 3], 1),
        (ones(range(100), 100), ([0, 1, 5], INF), [1, 4, 95], 1),
        (ones(range(99), 99), ([0, 1, 5], INF), None, 0),  # The oldest are missing.
        (ones([0, 5, 10], INF), ([0, 1, 5], INF), None, 0),
        (ones(range(8), INF), ([1, 5], INF), None, 0),
    ],
)
def test_counts_are_added_up_to_the_workbooks_ages(theirs, ours, deaths, notes):
    ages, said = AgeGroups(tuple(ours[0]), ours[1]), []
    if deaths is None:
        with pytest.raises(lt.LifeTableError, match="formulas are written for the ages"):
            added_up_to(ages, theirs, said)
        return
    found = added_up_to(ages, theirs, said)
    close(found.both, [deaths, np.multiply(deaths, 10)])
    assert len(said) == notes
    assert notes < 2 or said[1].text.startswith("The workbook ends before age 7,")


def test_the_note_outlines_both_sets_of_ages():
    said = []
    added_up_to(AgeGroups((0, 1, 2, 3), INF), ones(range(5), INF), said)
    assert said[0].text == (
        "The data's ages, 0, 1, 2, ..., 4+, are added up to the workbook's: 0, 1, 2, 3+."
    )


@pytest.mark.parametrize(
    ("starts", "end", "cells"),
    [
        ((0, 1, 5, 10), INF, [0, 1, 5, 10]),
        ((0, 1, 5, 10), 15, ["0", "1-4", "5-9", "10-14"]),
        ((0, 1, 2), INF, [0, 1, "2+"]),
        ((0, 1, 2), 3, [0, 1, 2]),
        (tuple(range(106)), INF, list(range(106))),
    ],
)
def test_ages_are_numbers_unless_only_labels_say_what_is_meant(starts, end, cells):
    assert age_cells(AgeGroups(starts, end)) == cells


@pytest.mark.parametrize(("second", "columns"), [(10, 1), (9, 2), (11, 2)])
def test_a_population_that_is_the_same_each_year_is_written_once(second, columns):
    first = ones([0, 1], INF)
    years = [first, Counts(first.ages, first.deaths, np.full(2, float(second)))]
    filling = Filling("male", years, {})
    assert (len(filling.content("population")), len(filling.content("deaths"))) == (columns, 2)
    assert (filling.pooled.years, filling.pooled.population[0]) == (2, 10 + second)


def own(names, cells=(), results=None):
    """Ages, deaths and population in A2:C20, and a rate beside each."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["age", "deaths", "population", "rate"])
    for row, age in enumerate(town()[0], 2):
        sheet.append([age, 1, 100, f"=B{row}/C{row}" if results is None else results.get(row)])
    sheet.add_table(Table(displayName="Counts", ref="A1:D20"))
    for address, value in dict(cells).items():
        sheet[address] = value
    usual = {
        key: f"Sheet!${c}$2:${c}$20"
        for key, c in zip(("ages", "deaths", "population"), "ABC", strict=True)
    }
    for key, place in (usual | names).items():
        if place:
            book.defined_names[f"lt_in_{key}"] = DefinedName(f"lt_in_{key}", attr_text=place)
    book.save("own.xlsx")


def fill(**flags):
    return lt.fill("own.xlsx", write_counts("c.csv", *town()), "new.xlsx", **flags)


def test_an_input_may_be_a_column_of_an_excel_table():
    own({"deaths": "Counts[deaths]"})
    assert fill().ok
    assert openpyxl.load_workbook("new.xlsx", data_only=True).active["D2"].value == 0.003


@pytest.mark.parametrize(
    ("names", "cells", "said"),
    [
        ({"deaths": "Counts[nothing]"}, {}, "Point it at one block"),
        ({"deaths": None}, {}, "lacks the names lt_in_deaths"),
        (
            {"deaths": "Sheet!$B$2:$B$19"},
            {},
            r"has 19 row\(s\) and 1 year\(s\).* room for 18 and 1",
        ),
        ({}, {"B5": "=1+1"}, "has a formula at Sheet!B5"),
        ({}, {"A5": None}, "an empty row among its ages"),
    ],
)
def test_inputs_that_cannot_be_filled(names, cells, said):
    own(names, cells)
    with pytest.raises(lt.LifeTableError, match=said):
        fill()


@pytest.mark.parametrize(("followers", "warns"), [(8, True), (9, False)])
def test_a_workbook_in_which_few_cells_follow_the_counts_draws_a_warning(followers, warns):
    own({}, results={2: "=SUM(B2:C20)"} | dict.fromkeys(range(3, 3 + followers), "=D2"))
    assert any(f"Only {followers + 1} cell(s) depend" in text for text in fill().warnings) == warns


def test_old_data_is_cleared_and_settings_stay():
    places = {key: f"Sheet!$G${row}" for row, key in enumerate(("births", "a0", "sex", "radix"), 1)}
    own(places, {"G1": 5000, "G2": 0.2, "G3": "female", "G4": 10})
    done = fill(sex="male", radix=1000)
    assert [named("new.xlsx", f"lt_in_{key}")[0] for key in places] == [None, 0.2, "male", 1000]
    assert "Cleared, since the new data has nothing for them: lt_in_births." in done.notes
    assert "The workbook's own settings apply: a0=0.2." in done.notes


@pytest.mark.parametrize(("name", "sex"), [("standard", "male"), ("czso", "female")])
def test_a_built_in_template_knows_its_method_and_its_e0(name, sex):
    path = Path(TEMPLATES / f"{name}.xlsx")
    template = Template.load(Workbook(path.read_bytes(), path.name))
    assert (template.declared_method, template.is_adopted) == (name, False)
    slot = next(slot for slot in template.slots if slot.sex in (sex, None))
    result = f"table_ex_{sex}" if slot.sex else "table_ex"
    assert template.e0(slot, sex) == named(path, result)[0]
    assert slot.fixed_ages is None
