"""The offices whose method is a line of options. A new one is one more entry in `PRESETS`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from xl_lifetable.methods.layout import SEXES, Column, Layout


@dataclass(frozen=True)
class Preset:
    """`unless_given` has a note for each figure that the office measures, if the user lacks it."""

    name: str
    office: str
    options: str
    columns: str = "age n deaths population mx ax qx px lx dx nLx Tx ex"
    layout: Layout = field(default_factory=lambda: Layout(SEXES))
    single_years: bool = False
    unless_given: Mapping[str, str] = field(default_factory=dict)
    page: str = "own-method"
    parallel_from: float = math.inf


_CZECH = Layout(
    {"male": "Muži  *Males*", "female": "Ženy  *Females*", "total": "Celkem  *Total*"},
    {
        "age": Column("věk (x) *age*", "0"),
        "deaths": Column("D_x", "0"),
        "population": Column("P_x", "0"),
        "mx": Column("m_x", "0.000000"),
        "qx": Column("q_x", "0.000000"),
        "lx": Column("l_x", "0"),
        "dx": Column("d_x", "0"),
        "nLx": Column("L_x", "0"),
        "Tx": Column("T_x", "0"),
        "ex": Column("e_x", "0.00"),
    },
    title="Úmrtnostní tabulky  /  Life tables",
)
_EUROSTAT = Layout(
    SEXES,
    {
        "age": Column("Age", "0", 7),
        "mx": Column("Age-specific death rate (M_x)", "0.00000", 11),
        "qx": Column("Probability of dying (q_x)", "0.00000", 11),
        "px": Column("Probability of surviving (p_x)", "0.00000", 11),
        "lx": Column("Number left alive (l_x)", "#,##0", 11),
        "nLx": Column("Person-years lived (L_x)", "#,##0", 11),
        "Tx": Column("Total person-years lived (T_x)", "#,##0", 12),
        "ex": Column("Life expectancy (e_x)", "0.0", 11),
    },
    header_height=38,
    marks_open_age=True,
)
_NO_BIRTHS = "Neither births nor q0 was given, so q0 comes from m0."
_NO_A0 = "No a0 was given, so it follows Andreev-Kingkade. The office uses the observed a0."

PRESETS = (
    Preset("standard", "The textbook table of Preston, Heuveline and Guillot", "", page="standard"),
    Preset(
        "czso",
        "Czech Statistical Office, from 2018",
        "a0=andreev-kingkade; smoothing=pspline; model=kannisto; kannisto=official; "
        "model_from=blend; open_age=105",
        columns="age deaths population mx qx lx dx nLx Tx ex",
        layout=_CZECH,
        single_years=True,
        unless_given={"a0": _NO_A0},
        page="czso",
        parallel_from=180,
    ),
    Preset(
        "czso-king-hardy",
        "Czech Statistical Office, before 2018",
        "qx=exponential; ax=midpoint; q0=births; a0=andreev-kingkade; smoothing=moving-7; "
        "model=king-hardy; model_from=blend; open_age=105; closing=half",
        columns="age deaths population qx lx dx nLx Tx ex",
        layout=_CZECH,
        single_years=True,
        unless_given={"q0": _NO_BIRTHS, "a0": _NO_A0},
    ),
    Preset(
        "eurostat",
        "Eurostat's conventional table",
        "a0=0.2; ax=midpoint; open_age=95",
        columns="age mx qx px lx nLx Tx ex",
        layout=_EUROSTAT,
        single_years=True,
        page="eurostat",
    ),
    Preset(
        "statbel",
        "Statbel, Belgium",
        "qx=exponential; ax=midpoint; a0=0.15; min_exposure=0.1; open_age=105; closing=half; "
        "radix=1000000",
        columns="age population deaths mx_observed qx lx dx ex",
        layout=Layout(
            SEXES,
            {"mx_observed": Column("Death rate", "0.000000"), "lx": Column("l_x", "#,##0")},
            marks_open_age=True,
        ),
        single_years=True,
        unless_given={"q0": "No q0 was given, so it comes from m0. The office measures its q0."},
    ),
    Preset(
        "statistik-austria",
        "Statistik Austria",
        "ax=midpoint; q0=births; a0=andreev-kingkade; open_age=100; open_width=1",
        columns="age qx lx dx nLx Tx ex",
        layout=Layout(SEXES, marks_open_age=True),
        single_years=True,
        unless_given={"q0": _NO_BIRTHS, "a0": _NO_A0},
    ),
    Preset(
        "king",
        "Central Statistics Office, Ireland, up to 2007",
        "ax=midpoint; q0=births; smoothing=king",
        columns="age lx dx px qx nLx Tx ex",
        single_years=True,
        unless_given={"q0": _NO_BIRTHS},
    ),
)
# These need more than the chain has. Each has a module of its own name.
OUTSIDE_THE_CHAIN = ("cso", "hmd", "ons", "period-cohort", "topals")
METHOD_NAMES = (*(preset.name for preset in PRESETS), *OUTSIDE_THE_CHAIN)
