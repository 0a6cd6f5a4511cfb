"""Made-up counts in the shapes and formats of offices' exports."""

import gzip
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from tests.reading.exports import (
    AGES,
    DEATHS,
    HEADER,
    LABELS,
    PAIRS,
    PEOPLE,
    ROWS,
    refused,
    same,
    save,
)

ENDS = [*AGES[1:], None]
SHAPES = {
    "Czech open data": [
        [
            "idhod",
            "hodnota",
            "stapro_kod",
            "pohlavi_cis",
            "pohlavi_kod",
            "vek_kod",
            "vuzemi_kod",
            "casref_do",
            "pohlavi_txt",
            "vek_txt",
            "vuzemi_txt",
        ],
        *(
            [
                9000 + 7 * i + k,
                d * k,
                2406,
                code and 102,
                code,
                f"4{x:03}00",
                19,
                "1992-12-31",
                sex,
                f"{x} až {y} (méně než {y})" if y else "Od 85 (více nebo rovno 85)",
                "Kraj",
            ]
            for i, (x, y, d) in enumerate(zip(AGES, ENDS, DEATHS, strict=True))
            for code, sex, k in ((None, None, 3), (1, "muž", 1), (2, "žena", 2))
        ),
    ],
    "a full table with vectors": [
        [
            "REF_DATE",
            "GEO",
            "DGUID",
            "Age at time of death",
            "Sex",
            "Characteristics",
            "UOM",
            "SCALAR_FACTOR",
            "VECTOR",
            "COORDINATE",
            "VALUE",
            "STATUS",
            "DECIMALS",
        ],
        *(
            [
                1992,
                "Land",
                "2016A0",
                f"Age at time of death, {a}",
                sex,
                what,
                "Number",
                "units",
                f"v{i}{k}{j}",
                f"1.{i}.{k}.{j}",
                value,
                None,
                j,
            ]
            for i, (a, d) in enumerate(PAIRS)
            for sex, k in (("Males", 1), ("Females", 2))
            for j, (what, value) in enumerate(
                (("Number of deaths", d * k), ("Mortality rate per 1,000 population", 1.5))
            )
        ),
    ],
    "a flat file with coded columns": [
        [
            "Statistik_Code",
            "Zeit_Code",
            "Zeit",
            "1_Merkmal_Label",
            "1_Auspraegung_Code",
            "1_Auspraegung_Label",
            "2_Merkmal_Label",
            "2_Auspraegung_Code",
            "2_Auspraegung_Label",
            "BEV002__Gestorbene__Anzahl",
        ],
        *(
            [12613, "JAHR", 1992, "Geschlecht", code, sex, "Altersjahre", f"ALT{i:03}", a, d * k]
            for i, (a, d) in enumerate(PAIRS)
            for code, sex, k in (("GESM", "männlich", 1), ("GESW", "weiblich", 2))
        ),
    ],
    "flags between the years": [
        ["TIME", 1991, None, 1992, None],
        ["AGE (Labels)"],
        ["Sex: Males"],
        *([a, 5, "b", d, "p" * (d % 2)] for a, d in PAIRS),
    ],
    "sex and age in one heading": [
        [
            "Area code",
            "Area",
            "Year",
            *(f"{s}_{a.replace('-', '_').replace('+', 'plus')}" for s in "mf" for a in LABELS),
        ],
        ["E1", "Land", 1992, *DEATHS, *[7] * 19],
    ],
    "year, sex and measure in one heading": [
        [
            "Age",
            "1992 Males Deaths",
            "1992 Females Deaths",
            "1991 Males Deaths",
            "1991 Females Deaths",
        ],
        *([a, d, 1, 2, 3] for a, d in PAIRS),
    ],
    "two tables side by side": [
        ["Age", "Total", "Males", "Females", None, "Age", "Total", "Males", "Females"],
        *(
            [a, d + 1, d, 1, None, *((b, e + 1, e, 1) if b else ())]
            for (a, d), (b, e) in zip(PAIRS[:10], [*PAIRS[10:], (None, 0)], strict=True)
        ),
    ],
    "a total over a pair of sexes": [
        ["Age", "Total", "Sex"],
        [None, None, "Males", "Females"],
        ["A", 1, 2, 3],
        *([a, d + 1, d, 1] for a, d in PAIRS),
    ],
    "labels in the middle of their span": [
        [None, None, "Females", None, None, "Males", None],
        ["Age", *[1990, 1991, 1992] * 2],
        *([a, 1, 2, 3, 4, 5, d] for a, d in PAIRS),
    ],
    "sexes under each age, with its total": [
        ["Age and sex", 1992],
        *(row for a, d in PAIRS for row in ([a, d + 4], ["Males", d], ["Females", 4])),
    ],
    "years of birth beside the ages": [
        ["Année de naissance", "Âge révolu", "Hommes", "Femmes", "Ensemble"],
        *([1991 - x, a, d, 2, d + 2] for x, (a, d) in zip(AGES, PAIRS, strict=True)),
    ],
    "groups beside their parts, and a median": [
        ["Age", "Males", "Females"],
        ["0-14", sum(DEATHS[:4]), 4],
        *([a, d, 1] for a, d in PAIRS),
        ["65+", sum(DEATHS[14:]), 5],
        ["Median age (years)", 71.5, 80.1],
    ],
    "codes 1 to 3, the first a total": [
        ["SEX", "AGE", "VALUE"],
        *([code, a, d * k] for code, k in ((1, 3), (2, 1), (3, 2)) for a, d in PAIRS),
    ],
    "thousands in a footer": [
        ["Age", "Hombres", "Mujeres"],
        *([a, d / 1000, 0.5] for a, d in PAIRS),
        ["Units: thousands"],
    ],
    "headings that repeat for each year": [
        ["Deaths in 1991"],
        ["Age", "Males", "Females"],
        *([a, 1, 1] for a in LABELS),
        [],
        ["Deaths in 1992"],
        ["Age", "Females", "Males"],
        *([a, 1, d] for a, d in PAIRS),
    ],
}


def deaths_in(path, **flags):
    frame = lt.read(path, holds="deaths", year=1992, sex="male", **flags)
    return frame.age.tolist(), frame.deaths.tolist()


@pytest.mark.filterwarnings("ignore:.*Sex is in codes")
@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape, name):
    assert deaths_in(save(SHAPES[shape], name, ";")) == (AGES, DEATHS)


def test_json_stat():
    axes = {
        "Kon": {"1": "men", "2": "women"},
        "Alder": dict(enumerate(LABELS)),
        "Tid": {"1992": "1992"},
    }
    dimension = {
        key: {"label": key, "category": {"index": [str(c) for c in labels], "label": labels}}
        for key, labels in axes.items()
    }
    values = [*DEATHS, *[None] * 19]
    for dataset in (
        {"class": "dataset", "id": list(axes), "dimension": dimension, "value": values},
        {
            "dataset": {
                "dimension": dimension | {"id": list(axes)},
                "value": dict(enumerate(DEATHS)),
            }
        },
    ):
        Path("data.json").write_text(json.dumps(dataset))
        assert deaths_in("data.json") == (AGES, DEATHS)
    Path("data.json").write_text('{"rows": []}')
    assert "not a JSON-stat dataset" in refused("data.json")


def test_a_web_page_named_xls():
    rows = "".join(f"<tr><td>{a}</td><td>{d}</td><td>1</td></tr>" for a, d in PAIRS)
    head = "<tr><th rowspan=2>Age</th><th colspan=2>1992</th></tr><tr><th>Men</th><th>Women</th>"
    Path("data.xls").write_text(f"<html><body><table>{head}{rows}</table></body></html>")
    assert deaths_in("data.xls") == (AGES, DEATHS)


def test_a_binary_workbook():
    from pyxlsbwriter import XlsbWriter

    with XlsbWriter("data.xlsb") as writer:
        writer.add_sheet("Data")
        writer.write_sheet([HEADER, *ROWS])
    same("data.xlsb")


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx"])
def test_archives(name):
    data = Path(save([HEADER, *ROWS], name)).read_bytes()
    Path("data.gz").write_bytes(gzip.compress(data))
    with zipfile.ZipFile("data.zip", "w") as archive:
        archive.writestr(name, data)
        archive.writestr("about.csv", "Title,Released\nDeaths,2024\n")
    same("data.gz")
    same("data.zip")


def test_deaths_and_population_on_a_sheet_each():
    book = openpyxl.load_workbook(save([HEADER[:2], *PAIRS], "data.xlsx"))
    sheet = book.create_sheet("People")
    for row in [HEADER[::2], *zip(LABELS, PEOPLE, strict=True)]:
        sheet.append(row)
    book.save("data.xlsx")
    same("data.xlsx")
    assert "Choose from: Sheet, People" in refused("data.xlsx", "--population-sheet", "Peple")
