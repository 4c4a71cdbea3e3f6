import gzip

import pandas as pd
import pyreadstat
import pytest

from equisam.errors import InputError
from equisam.io import read_source_table, read_table
from equisam.io.cells.numbers import parse_number
from equisam.io.tables.sources import key_columns

CLEAN = """crop,year,value,status,source
blé,1997,1250.5,published,"FAO, table 2"
NA,1997,-3.25,derived,a + b
007,,0,assumed,none grown
"""
ROWS = [
    ["crop", "year", "value", "status", "source"],
    ["blé", 1997, 1250.5, "published", "FAO, table 2"],
    ["NA", 1997, -3.25, "derived", "a + b"],
    ["007", "", 0, "assumed", "none grown"],
]


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("12,34,567", ".", 1234567),
        ("1.234.567,5", ",", 1234567.5),
        ("1'234.5", ".", 1234.5),
        ("1\xa0234,5", ",", 1234.5),
        (" (12) ", ".", -12),
        ("12-", ".", -12),
        ("−1,5E+3", ",", -1500),
        ("$ 1,200", ".", 1200),
        ("١٢٫٥", ".", 12.5),
        ("–", ".", 0),
        *(
            (text, ".", None)
            for text in ["1,23", "0,123", "1 2", "1-2", "(-1)", "inf", "1_0", "5%"]
        ),
    ],
)
def test_numbers(text, decimal, value):
    assert parse_number(text, decimal) == value


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (CLEAN, "t.csv"),
        (CLEAN.encode("cp1252"), "t.csv"),
        (CLEAN.encode("utf-16"), "t.csv"),
        (gzip.compress(CLEAN.encode()), "t.csv.gz"),
        (CLEAN.replace("é", "e\u0301").replace("1997", "1997.0"), "t.csv"),
        (
            f"Table 3, crops\n# value, status, source\n\n{CLEAN}# done\n,,,,\nSource: FAO, 2001\n",
            "t.csv",
        ),
        (f"```csv\n{CLEAN}```\n", "t.csv"),
        (
            CLEAN.replace("crop,", " Crop ,").replace("value", "VALUE").replace("pub", " Pub"),
            "t.csv",
        ),
        (CLEAN.replace(",", ";").replace("FAO;", "FAO,").replace(".", ","), "t.csv"),
        ([[n, *row] for n, row in zip(["", 0, 1, 2], ROWS, strict=True)], "t.csv"),
        (
            {"Read me": [["Notes", "here"]], "Data": [["Title"], *(["", *r] for r in ROWS)]},
            "t.xlsx",
        ),
        (ROWS, "t.ods"),
        ([ROWS[0], ["", "", "(tonnes)"], *ROWS[1:], ["Total", "", 1247.25]], "t.csv"),
        ([[line] for line in CLEAN.replace("assumed", "Assumed.").splitlines()], "t.xlsx"),
    ],
)
def test_a_source_table_reads_alike_however_it_was_saved(save, content, name):
    table = read_source_table(save(content, name))
    assert key_columns(table) == ["crop", "year"]
    expected = [[crop, str(year), *rest] for crop, year, *rest in ROWS[1:]]
    assert table.drop(columns="line").to_numpy().tolist() == expected


def test_lines_are_those_of_the_file(save):
    path = save("# comment\n" + CLEAN.replace("table 2", "table\n2").replace("007", "\n007"))
    table = read_source_table(path)
    assert table["line"].tolist() == [3, 5, 7]
    assert table.attrs["file"] == str(path)


def test_a_record_taken_for_a_comment_is_reported(save):
    table = read_source_table(save(CLEAN.replace("NA,", "# of farms,")))
    assert table.attrs["notes"] == ["Lines that start with # were taken as comments: 3."]


def test_keys_that_nearly_match_are_reported(save):
    table = read_source_table(save(CLEAN.replace("NA,", "BLÉ.,")))
    assert '"BLÉ." (line 3) and "blé" were kept apart' in table.attrs["notes"][0]


def test_a_total_with_a_source_is_a_record(save):
    table = read_source_table(save(CLEAN + "Total,,1247.25,derived,sum\n"))
    assert table["crop"].iloc[-1] == "Total"


def test_remarks_are_not_a_key(save):
    table = read_source_table(save("crop,value,status,source,Remarks\nrice,1,assumed,guess,low\n"))
    assert key_columns(table) == ["crop"]
    assert table.at[0, "note"] == "low"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-3.25", "", 'line 3, column "value": is blank'),
        ("-3.25", "n/a", 'line 3, column "value": is blank or NA'),
        ("-3.25", "about 3", 'line 3, column "value": "about 3" is not a number'),
        ("-3.25", "#REF!", "line 3.*spreadsheet error"),
        ("-3.25", "-3,25", "line 3, column 6.*quotes"),
        ("derived", "derivd", 'line 3, column "status".*Did you mean "derived"'),
        ("a + b", " ", 'line 3, column "source": is blank'),
        ("NA,", "blé,", 'line 3: crop "blé", year "1997" is already on line 2'),
        ("NA,", "#N/A,", 'line 3, column "crop": is a spreadsheet error'),
        ("007,,0,assumed,none grown", "007", 'line 4, column "value": is blank'),
        ("value", "vaule", 'line 1: there is no column "value". Did you mean "vaule"'),
        ("year", "crop", 'two columns are called "crop"'),
        ("year", "line", '"line" is already taken'),
        ("year", "low", 'line 2, column "low".*above the value'),
    ],
)
def test_a_faulty_source_table_names_file_line_and_column(save, old, new, message):
    with pytest.raises(InputError, match=f"file.csv.*{message}"):
        read_source_table(save(CLEAN.replace(old, new)))


@pytest.mark.parametrize(
    "text", ["k;x\na;1.234\nb;5\n", "k\tx\na\t1,234\n", 'k,x\na,"1,234"\nb,5000\n']
)
def test_a_doubtful_decimal_mark_is_asked_for(save, text):
    with pytest.raises(InputError, match=r"line 2, column 2.*--decimal"):
        read_table(save(text), numeric=["x"])
    found = {read_table(save(text), numeric=["x"], decimal=mark)["x"].iloc[0] for mark in ".,"}
    assert found == {1.234, 1234}


def test_a_code_page_is_never_guessed_in_silence(save):
    assert "cp1252" in read_table(save("k,x\nblé,1\n", encoding="cp1252")).attrs["notes"][0]
    path = save("k,x\nقمح,1\n", encoding="cp1256")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        read_table(path)
    assert read_table(path, encoding="cp1256").at[2, "k"] == "قمح"
    with pytest.raises(InputError, match="not a known encoding"):
        read_table(path, encoding="arab")


def test_two_likely_sheets_need_an_option(save):
    path = save({"Old": ROWS, "New": ROWS[:2]}, "t.xlsx")
    with pytest.raises(InputError, match="--sheet"):
        read_source_table(path)
    assert len(read_source_table(path, sheet="New")) == 1
    assert len(read_source_table(path, range="Old!A1:E3")) == 2


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_stata_and_spss(tmp_path, write):
    frame = pd.DataFrame({"ZONE": [1, 2], "size": [1, 2], "food": [2.5, None], "other": [0, 1]})
    labels = {"ZONE": {1: "rural", 2: "urban"}, "size": {1: "alone"}}
    write(frame, str(path := tmp_path / "survey.data"), variable_value_labels=labels)
    table = read_table(path, required=["zone"], numeric=["size", "food"], others=False)
    expected = {"zone": ["rural", "urban"], "size": [1, 2], "food": [2.5, -1]}
    assert table.fillna(-1).to_dict("list") == expected
    assert table.index.tolist() == [1, 2]
