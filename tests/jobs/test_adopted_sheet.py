"""What adopt writes: its own sheet, the links to it, and the list of what differs."""

import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.matching.made_up import figures, grouped, single
from tests.support import TOWN_LABELS, close, named, synthetic, town, write_counts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COUNTED = "deaths population qx lx dx nLx ex"


def frame(keys=COUNTED, table=None, **decimals):
    table = table or grouped()
    return pd.DataFrame({"age": table.ages.labels, **figures(table, keys, **decimals)})


def adopt(sheets, **flags):
    with pd.ExcelWriter("published.xlsx") as book:
        for name, own in sheets.items():
            own.to_excel(book, sheet_name=name, index=False)
    done = lt.adopt("published.xlsx", output="template.xlsx", **flags)
    return openpyxl.load_workbook("template.xlsx"), done


def labels(sheet, column="A"):
    return {cell.row: cell.value for cell in sheet[column] if isinstance(cell.value, str)}


def test_a_matched_tables_workings_line_by_line():
    book, done = adopt({"Men 2020": frame()})
    sheet = book["xl-lifetable"]
    lines = {row: (label, sheet.cell(row, 2).value) for row, label in labels(sheet).items()}
    assert {row: lines[row] for row in (4, 7, 9, *range(11, 16))} == {
        4: ("Period", 2020),
        7: ("The table at Men 2020!E2", None),
        9: ("Method", "standard"),
        11: ("Sex", "male"),
        12: ("ax", "midpoint"),
        13: ("a1", pytest.approx(1.5, abs=0.02)),
        14: ("a0", pytest.approx(0.15, abs=0.005)),
        15: ("columns", "age qx lx dx nLx ex"),
    }
    assert [sheet.cell(row, 3).value for row in (12, 13, 14)] == [
        None,
        *["New for each period."] * 2,
    ]
    arguments = "lt_in_ages,lt_in_deaths,lt_in_population,B9,B11,A12:B15"
    assert (sheet["B8"].value.text, sheet["B8"].value.ref) == (f"=LT_CHECK({arguments})", "B8")
    assert (sheet["C17"].value.text, sheet["C17"].value.ref) == (
        f"=LT_TABLE({arguments})",
        "C17:H36",
    )
    assert sheet["J16"].value.startswith("The published cells refer")
    assert [cell.value for cell in sheet[17][9:]] == lines[15][1].split()
    assert sheet["O36"].value == f"=IF(COUNTA({arguments})>0,H36)"
    assert sheet["O37"].value is None
    assert sheet.print_area.endswith("$A$1:$C$15")
    assert lines[38] == ("Needed anew", "lt_in_a1 lt_in_a0")
    assert book.defined_names["lt_in_deaths"].attr_text == "'Men 2020'!$B$2:$B$20"
    assert book.defined_names["table_ex"].attr_text.endswith("$O$18:$O$36")
    assert [cell.value for cell in book["Men 2020"][2][1:5]] == [
        *(30, 10_000, "=ROUND('xl-lifetable'!K18,6)", "=ROUND('xl-lifetable'!L18,0)")
    ]
    assert "2020 male: fill will ask for each period's own a1, a0." in done.notes


def test_as_formulas_only_the_figures_of_the_period_are_inputs():
    book, _ = adopt({"Men": frame()}, formulas=True)
    sheet = book["xl-lifetable"]
    assert (sheet["A12"].value, sheet["C12"].value) == ("ax", "Built into the formulas.")
    assert {"lt_in_a0", "lt_in_a1"} <= set(
        book.defined_names
    ) and "lt_in_ax" not in book.defined_names
    assert "LT_" not in str([row for own in book for row in own.values])
    lt.fill("template.xlsx", write_counts("c.csv", *town()), "new.xlsx", sex="male", a0=0.3, a1=2)
    close(pd.read_excel("new.xlsx").nLx, grouped(a0=0.3, a1=2).nLx.round())


def test_formulas_with_one_sexs_infant_rule_do_not_take_the_other_in_silence():
    adopt({"Men": frame(table=lt.life_table(*town(), sex="male"), nLx=3)}, formulas=True)
    with pytest.raises(lt.LifeTableError, match="would show"):
        lt.fill("template.xlsx", write_counts("c.csv", *town()), "new.xlsx", sex="female")


def test_each_table_has_a_block_of_its_own_and_only_the_blocks_heads_print():
    keys = "qx lx dx nLx ex"
    book, done = adopt({"Men": frame(keys), "Women": frame(keys, grouped(q0=0.002))})
    sheet = book["xl-lifetable"]
    rows = labels(sheet)
    heads = [row for row, text in rows.items() if text.startswith("The table at")]
    ends = [row for row, text in rows.items() if text == "columns"]
    assert heads == [7, ends[0] + 2 + 19 + 3]
    areas = [part.split("!")[1] for part in sheet.print_area.split(",")]
    assert areas == [f"$A$1:$C${ends[0]}", f"$A${heads[1]}:$C${ends[1]}"]
    assert {"lt_in_a0_male", "lt_in_probabilities_female", "table_ex_female"} <= set(
        book.defined_names
    )
    assert "All tables: fill will ask for each period's own a0, closing." in done.notes


def test_two_tables_that_nothing_tells_apart_are_refused():
    with pytest.raises(lt.LifeTableError, match="must each be for another sex or area"):
        adopt({"1": frame(), "2": frame()})


def test_a_link_is_scaled_and_rounded_as_its_cell_was():
    printed = frame("mx qx lx dx ex", lx=12, ex=1)
    printed["qx"] = (printed.qx * 1000).round(2)
    book, _ = adopt({"Men": printed})
    mx, qx, lx, _, ex = (cell.value.replace("'xl-lifetable'!", "") for cell in book["Men"][5][1:])
    assert mx.startswith("=IF(") and mx.endswith(",6))")
    assert qx.startswith("=ROUND(") and qx.endswith("*1000,2)")
    assert "ROUND" not in lx and ex.endswith(",1)")
    data = pd.DataFrame({"age": TOWN_LABELS, "qx": grouped().qx ** 1.05, "sex": "male"})
    data.to_csv("q.csv", index=False)
    lt.fill("template.xlsx", "q.csv", "new.xlsx", closing=6)
    close(pd.read_excel("new.xlsx").qx, (1000 * data.qx).round(2), 1e-9)


def test_a_slip_in_a_column_per_thousand_is_mended():
    printed = frame("qx lx dx ex")
    printed["qx"] = (printed.qx * 1000).round(3)
    right = printed.qx[9]
    printed.loc[9, "qx"] = 9.582
    _, done = adopt({"Men": printed})
    assert len(done.warnings) == 1
    close(pd.read_excel("template.xlsx").qx[9], right, 0.01)


def test_a_text_file_becomes_a_workbook_with_the_same_cells():
    printed = frame("qx lx dx ex")
    printed.to_csv("published.csv", index=False)
    lt.adopt("published.csv", output="template.xlsx")
    found = pd.read_excel("template.xlsx", "published")
    assert list(found) == list(printed) and found.age[1:].tolist() == TOWN_LABELS[1:]
    close(found.lx, printed.lx)
    with pytest.raises(lt.LifeTableError, match="a template already"):
        lt.adopt("template.xlsx", output="again.xlsx")


@pytest.mark.parametrize("flags", [{"method": "standard"}, {"ax": "graduated"}])
def test_with_a_stated_method_each_cell_that_differs_is_listed(flags):
    printed = frame()
    printed.loc[12, "deaths"] += 40
    book, done = adopt({"Men": printed}, **flags)
    now = pd.read_excel("template.xlsx")
    close(
        now.ex, lt.life_table(town()[0], printed.deaths, printed.population, sex="male").ex.round(2)
    )
    different = {
        f"Men!{letter}{row + 2}": (printed[key][row], now[key][row])
        for letter, key in zip("DEFGH", COUNTED.split()[2:], strict=True)
        for row in range(19)
        if printed[key][row] != now[key][row]
    }
    cells = named("template.xlsx", "lt_issued")
    assert (
        dict(zip(cells[::3], zip(cells[1::3], cells[2::3], strict=True), strict=True)) == different
    )
    top = next(
        row for row, text in labels(book["xl-lifetable"]).items() if text == "Cell that differs"
    )
    assert (
        top
        == max(row for row, text in labels(book["xl-lifetable"]).items() if text == "Needed anew")
        + 2
    )
    assert f"{len(different)} cell(s) are not as issued" in done.notes[-1]
    assert done.notes[-1].endswith(f"xl-lifetable!A{top}.")
    count = (printed.qx != now.qx).sum()
    worst = (printed.qx - now.qx).abs().idxmax()
    said = f"qx in {count} cell(s), most at Men!D{worst + 2}, from {printed.qx[worst]:.6g} to"
    assert said in done.warnings[-1]


@pytest.mark.parametrize("flags", [{"method": "eurostat"}, {"a0": 0.3}])
def test_what_was_stated_is_kept_for_counts_to_come(flags):
    book, done = adopt({"Men": frame("qx lx dx ex")}, **flags)
    lines = {row[0]: row[1] for row in book["xl-lifetable"].values}
    assert lines["Method for counts"] == flags.get("method", "standard")
    assert (lines["Options for counts"] or "") == ("a0=0.3" if "a0" in flags else "")
    assert "1 table(s) keep their issued figures until fill is given their counts." in done.notes


def test_a_sheet_that_becomes_a_record_gets_its_issued_digits_back():
    printed = frame()
    printed.loc[12, "deaths"] += 40
    adopt({"2020": printed, "2019": frame()}, method="standard")
    assert not pd.read_excel("template.xlsx").ex.equals(printed.ex)
    lt.fill("template.xlsx", write_counts("c.csv", *town(), year=2021), "new.xlsx")
    close(pd.read_excel("new.xlsx", "2020").iloc[:, 1:], printed.iloc[:, 1:])
    assert set(named("new.xlsx", "lt_issued")) == {None}
    ours = openpyxl.load_workbook("new.xlsx")["xl-lifetable"]
    assert "Cell that differs" not in labels(ours).values()


@pytest.mark.parametrize("keys", ["qx lx dx nLx Tx ex", "lx dx nLx Tx ex"])
@pytest.mark.parametrize("decimals", [4, 6])
def test_what_rounding_explains_draws_no_warning(keys, decimals):
    _, done = adopt({"Men": frame(keys, single(), qx=decimals)})
    assert not done.warnings


@pytest.mark.parametrize(("by", "warns"), [(0.008, False), (0.04, True)])
def test_an_e0_that_does_not_follow_from_its_own_row_is_reported(by, warns):
    """As if e0 took another a0 than L0 does. An audit allows that."""
    printed = frame("qx lx dx ax ex", grouped(q0=0.1), qx=9, lx=3, dx=3)
    printed.loc[0, "ex"] = round(grouped(q0=0.1).ex[0] + by, 2)
    _, done = adopt({"Men": printed})
    assert any("ex in 1 cell(s), most at Men!F2" in text for text in done.warnings) == warns


def test_counts_from_a_file_are_kept_on_our_sheet():
    book, done = adopt({"Men": frame("qx lx dx nLx ex")}, data=write_counts("c.csv", *town()))
    assert "Way: matched. fill takes counts." in done.notes
    assert named("template.xlsx", "lt_in_deaths") == town()[1]
    assert book.defined_names["lt_in_deaths"].attr_text.endswith("!$B$18:$B$36")
    assert book["xl-lifetable"]["E17"].value.ref == "E17:J36"


def test_counts_belong_to_the_area_whose_table_they_fit():
    tables = {"Eastland": single(), "Vale": single(completeness=0.8)}
    counts = single().to_frame()[["age", "deaths", "population"]]
    counts.to_csv("c.csv", index=False)
    sheets = {name: frame("qx lx dx ex", table) for name, table in tables.items()}
    book, _ = adopt(sheets, data="c.csv", method="standard")
    methods = [row[1] for row in book["xl-lifetable"].values if row[0] == "Method"]
    assert methods == ["standard", "own rates"]


@pytest.fixture
def areas():
    keys = "qx lx dx ex"
    adopt(
        {
            f"{area} men": frame(keys, grouped(q0=q0))
            for area, q0 in (("Vale", 0.002), ("Hill", 0.004))
        }
    )

    def fill(*names, **flags):
        own = {"age": TOWN_LABELS, "sex": "male", "closing": 6}
        frames = (
            pd.DataFrame({"area": name, "qx": grouped(q0=0.01 * number).qx, **own})
            for number, name in enumerate(names, 1)
        )
        pd.concat(frames).to_csv("q.csv", index=False)
        return lt.fill("template.xlsx", "q.csv", "new.xlsx", **flags)

    return fill


def test_each_areas_sheet_takes_its_own_rates(areas):
    done = areas("Hill", "Coast", "VALE")
    found = pd.read_excel("new.xlsx", None)
    assert (found["Hill men"].qx[0], found["Vale men"].qx[0]) == (0.01, 0.03)
    assert done.warnings == ("The workbook has no table for male Coast: left out.",)
    assert [note[:17] for note in done.notes if "e0 was" in note] == [
        "male VALE: e0 was",
        "male Hill: e0 was",
    ]


@pytest.mark.parametrize(
    ("names", "flags", "said"),
    [
        (["Hill", "Coast"], {}, r"lacks Vale \(male\). Add it. It has male Coast, with no sheet"),
        (["Hill", "Vale"], {"area": "Coast"}, "cannot name them all"),
    ],
)
def test_areas_that_cannot_be_joined(areas, names, flags, said):
    with pytest.raises(lt.LifeTableError, match=said):
        areas(*names, **flags)


def test_beside_observed_rates_each_other_column_keeps_its_own_source():
    table = single(smoothing="moving-7")
    printed = frame("mx_observed qx lx dx ex", table).rename(columns={"mx_observed": "mx"})
    adopt({"Men": printed}, data=write_counts("c.csv", *synthetic(), sex="male"))
    close(pd.read_excel("template.xlsx").iloc[:, 1:], printed.iloc[:, 1:], 1e-12)
    lines = {
        row[0]: row[1] for row in openpyxl.load_workbook("template.xlsx")["xl-lifetable"].values
    }
    assert lines["columns"] == "age mx_observed qx lx dx ex"


@pytest.mark.parametrize("sex", ["male", "female"])
def test_the_rounding_of_an_abridged_table_draws_no_warning(sex):
    table = lt.life_table(*synthetic(sex), sex=sex, open_age=100, abridged=True)
    assert not adopt({"Table": frame("qx lx dx nLx ex", table)})[1].warnings
