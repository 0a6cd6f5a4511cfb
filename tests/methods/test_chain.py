"""The options of the chain, alone and together."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.methods.test_invariants import check
from tests.support import (
    ROOT,
    austria,
    call,
    close,
    explained,
    frame_of,
    run,
    synthetic,
    table,
    town,
    write_counts,
)
from workbook_templates.samples import synthetic_rates
from xl_lifetable.core.options import CHOICES, MEANINGS

VALUES = {key: CHOICES[key] for key in ("qx", "infant_sex", "smoothing", "model", "kannisto")} | {
    "open_age": [80, 90, 100, 105],
    "min_exposure": [0.1, 1],
    "q0": [0.003, "births"],
    "a0": [0.1, *CHOICES["a0"]],
    "a1": [0.4],
    "ax": [*CHOICES["ax"], "0.1 0.45"],
    "model_from": [85, 90, "blend"],
    "fit_ages": ["60-83", "66-89"],
    "closing": ["rate", "kannisto", "truncated", "half", 2.5],
    "open_width": [1, 5],
    "confidence": [0.95],
    "radix": [1, 1e6],
}


@pytest.mark.parametrize("seed", range(4))
def test_any_combination_gives_a_sound_table_or_names_the_conflict(seed):
    rng, made = np.random.default_rng(seed), 0
    for _ in range(150):
        rates = synthetic_rates("male") * rng.uniform(0.7, 1.2)
        people = np.ceil(3e5 * np.exp(-np.cumsum(rates))) + 20
        keys = [key for key in VALUES if rng.random() < 0.28]
        options = {key: VALUES[key][rng.integers(len(VALUES[key]))] for key in keys}
        options |= {"births": 3e5} if options.get("q0") == "births" else {}
        options |= {"knots": "2 12 22 50"} if options.get("smoothing") == "freeknot" else {}
        method = rng.choice(["standard"] * 4 + ["czso", "statbel", "czso-king-hardy", "king"])
        try:
            ours = lt.life_table(
                range(106), rng.poisson(rates * people), people, method, "male", **options
            )
        except lt.LifeTableError as error:
            named = MEANINGS.keys() & set(re.findall(r"\w+", str(error)))
            assert len(named) >= 2 and named & options.keys(), (options, error)
            continue
        made += 1
        if "open_width" in options:  # Its last row is shown as if closed.
            assert ours.qx[-1] <= 1 and ours.dx[-1] == ours.lx[-1] * ours.qx[-1]
            ours.qx[-1], ours.dx[-1] = 1, ours.lx[-1]
        check(ours, radix=ours.lx[0])
    assert made > 50


def test_each_formula_by_hand():
    ages, deaths, people = [0, 1, 2], [10, 20, 30], [100, 100, 30]
    ours = lt.life_table(ages, deaths, people, qx="exponential", a0=0.2, a1=0.4, closing=3, radix=1)
    close(ours.qx, [1 - np.exp(-0.1), 1 - np.exp(-0.2), 1], 1e-15)
    close([*ours.ax, ours.ex[2]], [0.2, 0.4, 3, 3], 1e-15)
    close(ours.mx, ours.dx / ours.nLx, 1e-15)
    ours = lt.life_table(ages, deaths, people, qx="rate", ax="constant-force", a0="constant-force")
    close(ours.nLx[:2], ours.dx[:2] / -np.log([0.9, 0.8]), relative=1e-13)
    ours = lt.life_table(
        ages, deaths, people, min_exposure=10, open_width=1, q0="births", births=125
    )
    close([ours.qx[0], ours.qx[2], ours.ex[2]], [0.08, 0.75 / 1.375, 4 / 3], 1e-15)
    assert "plus 10" in " ".join(ours.notes)


def test_the_q0_rule_is_consistent_with_its_q0():
    ours = lt.life_table(*austria(), sex="female", a0="coale-demeny-q0", infant_sex="male")
    close(ours.ax[:2], [0.0425 + 2.875 * ours.qx[0], 1.653 - 3.013 * ours.qx[0]], 1e-14)


def test_an_open_row_below_the_models_top_counts_the_older_ages():
    whole, short = (lt.life_table(*synthetic(), "czso", open_age=age) for age in (105, 95))
    close(short.ex[[0, 95]], whole.ex[[0, 95]], 0.05)


def test_a_preset_is_its_options_and_the_user_overrides_it():
    line = {"smoothing": "pspline", "model": "kannisto", "kannisto": "official", "a0": 0.1}
    close(lt.life_table(*synthetic(), **line).ex, lt.life_table(*synthetic(), "czso", a0=0.1).ex)
    raw = lt.life_table(*synthetic(), "czso", smoothing="none", model="none", a0=0.1)
    close(raw.ex, lt.life_table(*synthetic(), a0=0.1).ex)


def test_cells_flags_and_python_agree_and_the_steps_are_listed():
    options = "qx=exponential; ax=0.1 1.5; open_width=5"
    expected = lt.life_table(*town(), qx="exponential", ax=[0.1, 1.5], open_width=5)
    close(frame_of(call("LT_TABLE", *town(), "", "", options)).qx, expected.qx)
    flags = "--qx", "exponential", "--ax", "0.1 1.5", "--open-width", 5
    close(table(write_counts("data.csv", *town()), *flags).qx, expected.qx, 1e-15)
    said = explained("LT_TABLE", *town(), "", "", options)
    assert said == f"OK: Steps: {'; '.join(expected.steps)}."
    assert "q = 1 − exp(−n m)" in said
    assert call("LT_CHECK", *town(), "", "", options) == "OK"


def test_an_option_that_is_one_number_may_be_a_column():
    ages, deaths, people = town()
    data = pd.concat(
        pd.DataFrame(
            {"year": y, "age": ages, "deaths": deaths, "population": people, "q0": q0, "closing": e}
        )
        for y, q0, e in ((2020, 0.002, 6), (2021, 0.004, 6))
    )
    data.to_csv("data.csv", index=False)
    for tables in (table("data.csv"), lt.life_tables(data, "year")):
        close(tables.qx[tables.age == 0], [0.002, 0.004], 1e-15)
        close(tables.ex[tables.age == 85], [6, 6], 1e-12)
    close(table("data.csv", "--pool", 2).qx[0], 60 / (30 / 0.002 + 30 / 0.004), 1e-9)


def test_births_in_the_data_do_not_change_a_method_that_does_not_use_them():
    plain, more = write_counts("a.csv", *town()), write_counts("b.csv", *town(), births=9000)
    close(table(more).ex, table(plain).ex)
    assert "q0=births" in run("table", plain, "--births", 9000, status=1).stderr


def test_a_new_office_is_one_declaration():
    shutil.copytree(ROOT / "xl_lifetable", "xl_lifetable")
    offices = Path("xl_lifetable/methods/offices.py")
    declaration = (
        'Preset("utopia", "Made up", "qx=exponential; ax=midpoint; a0=0.37; closing=4.5"),'
    )
    offices.write_text(
        offices.read_text("utf-8").replace("PRESETS = (", f"PRESETS = ({declaration}"), "utf-8"
    )
    write_counts("data.csv", *synthetic())

    def python(*words):
        return subprocess.run(
            [sys.executable, *words], capture_output=True, encoding="utf-8"
        ).stdout

    python("-m", "xl_lifetable", "table", "data.csv", "--method", "utopia", "-o", "theirs.csv")
    assert pd.read_csv("theirs.csv").ex.iloc[-1] == pytest.approx(4.5)
    assert "utopia" in python("-m", "xl_lifetable", "table", "--help")
    assert '"utopia"' in python("-m", "xl_lifetable", "match", "theirs.csv", "data.csv")
    code = """from xl_lifetable.functions import FUNCTIONS as F, reference
print(F["LT_TABLE"]([0, 1], [1, 1], [9, 9], "utopia")[2][-1], "[`utopia`]" in reference.reference())
print(F["LT_TABLE"].parameters[3].help)"""
    cell, wizard = python("-c", code).splitlines()
    assert (cell, '"utopia"' in wizard) == ("4.5 True", True)
