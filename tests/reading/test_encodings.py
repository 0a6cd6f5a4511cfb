"""Text files in any encoding keep their names, or get a message."""

from pathlib import Path

import pytest

from tests.reading.exports import EX, HEADER, ROWS, refused, same, save
from tests.support import close, run, table


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250", "iso8859_2", "cp852"],
)
@pytest.mark.parametrize(
    ("separator", "newline"), [(";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n"), (", ", "\n")]
)
def test_encodings_separators_and_line_ends(encoding, separator, newline):
    rows = [
        ["Věk", "Zemřelí", "Střední stav", "Pohlaví", "Obec"],
        *([*row, "muži", "Žďár"] for row in ROWS),
    ]
    result = table(save(rows, "data.csv", separator, encoding, newline))
    close(result.ex, EX, relative=1e-12)
    assert set(result.Obec) == {"Žďár"}


def areas_saved(names, encoding):
    rows = [[name, *row] for name in names for row in ROWS]
    return save([["area", *HEADER], *rows], encoding=encoding)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Hlavní město Praha; Středočeský kraj; Plzeňský kraj; Ústecký kraj"),
        ("cp1250", "Středočeský kraj"),
        ("cp1250", "Plzeň; Ústí nad Labem"),
        ("cp1250", "Łódzkie; Śląskie; Małopolskie"),
        ("cp1250", "Győr; Békés; Gödöllő"),
        ("cp1250", "Žilina; Košice; Trenčín"),
        ("iso8859_2", "Žilina; Košice; Trenčín"),
        ("cp852", "Hlavní město Praha; Středočeský kraj"),
        ("cp1252", "Dún Laoghaire–Rathdown; Fingal"),
        ("cp1252", "Île-de-France; Rhône; Isère"),
        ("cp1252", "Tromsø; Bærum; Ålesund"),
        ("cp1252", "Köln; MÜNCHEN; Gießen"),
        ("cp1252", "Cataluña; Andalucía; León"),
        ("cp1252", "Höfuðborgarsvæði; Suðurnes"),
        ("cp1252", "São Paulo; Ceará"),
        ("cp1252", "Forlì; Cefalù"),
        ("cp1251", "Москва; Тверь"),
        ("cp1257", "Šiauliai; Klaipėda; Panevėžys"),
        ("cp852", "Köln; München; Gießen"),
        ("mac_roman", "Zürich; Genève; Neuchâtel"),
    ],
)
def test_names_alone_show_the_code_page(encoding, names):
    data = areas_saved(names.split("; "), encoding)
    assert set(table(data).area) == set(names.split("; "))
    assert "Warning: data.csv: The encoding is a guess" in run("table", data).stderr


@pytest.mark.parametrize(("encoding", "name"), [("cp1250", "Győr"), ("cp932", "東京都")])
def test_a_flag_settles_a_doubtful_code_page(encoding, name):
    data = areas_saved([name], encoding)
    assert "use --encoding" in run("table", data).stderr
    assert set(table(data, "--encoding", encoding).area) == {name}
    assert "'klingon' is not an encoding" in refused(data, "--encoding", "klingon")


@pytest.mark.parametrize("encoding", ["cp1252", "cp1250"])
def test_dashes_and_hard_spaces_in_a_code_page_need_no_warning(encoding):
    rows = [[str(a).replace("-", "–"), d, f"{p:,}".replace(",", "\xa0")] for a, d, p in ROWS]
    assert rows[1] == ["1–4", 70, "189\xa0127"]
    data = save([HEADER, *rows, ["© an office"]], separator=";", encoding=encoding)
    same(data)
    assert "Warning" not in run("table", data).stderr


def test_a_stray_byte_in_utf8_is_refused_by_line():
    data = Path(areas_saved(["Plzeň"], "utf-8"))
    data.write_bytes(data.read_bytes().replace(b",234793", b",234793\xe9"))
    assert "line 4 is not text in utf-8" in refused(data.name)
