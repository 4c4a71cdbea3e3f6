"""The SAM is found among other tables, under its names, and other tables are named."""

import numpy as np
import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.io import read_matrix, write_matrix
from equisam.sam.mistakes import looks_transposed

OUTER, INNER = ["A", "A", "C", "C", "I", "I"], ["x", "y", "x", "y", "h", "w"]


def square(frame):
    return [["", *frame.columns], *([k, *row] for k, *row in frame.itertuples(name=None))]


def long(frame):
    return [["row", "column", "value"], *([*k, v] for k, v in frame.stack().items() if v)]


def counted(size):
    return [f"s{i}" for i in range(size)]


@pytest.mark.parametrize("name", ["file.csv", "file.xlsx"])
def test_names_on_two_levels_beat_row_numbers(same, save, sam, name):
    body = zip(range(1, 7), OUTER, INNER, sam.to_numpy().tolist(), strict=True)
    head = [["", "", "", *level] for level in (range(1, 7), OUTER, INNER)]
    read = read_matrix(save([*head, *([n, a, b, *row] for n, a, b, row in body)], name))
    labels = ["A.x", "A.y", "C.x", "C.y", "I.h", "I.w"]
    same(read, pd.DataFrame(sam.to_numpy(), labels, labels))
    assert read.numbers["C.x"] == "3"


def test_names_on_one_side_beat_numbers_unless_those_are_asked_for(same, save, sam, rows):
    body = ([n, *row] for n, row in enumerate(rows[1:], 1))
    read = read_matrix(save([["", "", *range(1, 7)], *body], "file.xlsx"))
    same(read, sam)
    same(read.numbered(), pd.DataFrame(sam.to_numpy(), list("123456"), list("123456")))


def test_the_row_numbers_that_pandas_adds_are_not_labels(same, save, sam, rows):
    same(read_matrix(save(pd.DataFrame(rows).to_csv())), sam)


@pytest.mark.parametrize("form", [square, long])
@pytest.mark.parametrize(
    ("row", "column", "name"),
    [
        ("sav", "inv", "sav-inv"),
        ("Importations", "Exportations", "Importations-Exportations"),
        ("Poupança", "Investimento", "Poupança-Investimento"),
        ("Imports from EU", "Exports to EU", "Imports from EU / Exports to EU"),
        ("hh_income", "hh_spending", "hh_income-hh_spending"),
    ],
)
def test_two_sides_of_one_account_are_joined(same, save, sam, form, row, column, name):
    read = read_matrix(save(form(sam.rename(index={"World": row}, columns={"World": column}))))
    same(read, sam.rename(index={"World": name}, columns={"World": name}))
    assert any(f'row "{row}" with column "{column}"' in note for note in read.notes)


def test_sides_of_different_accounts_are_not_joined(save, sam):
    crossed = sam.rename(index={"World": "sav"}, columns={"World": "exp"})
    with pytest.raises(InputError, match='Rows with no column: "sav"'):
        read_matrix(save(square(crossed)))


def test_memorandum_lines_are_not_joined_into_an_account(save, sam):
    sam["Exports"] = [830, 0, 0, 0, 671.5, 0]
    sam.loc["Imports"] = [1000, 501.5, 0, 0, 0, 0, 0]
    with pytest.raises(InputError, match='Rows with no column: "Imports"'):
        read_matrix(save(square(sam)))


def test_written_accounts_are_never_joined(same, tmp_path):
    frame = pd.DataFrame([[0, 0, 5], [4, 0, 0], [0, 0, 0]], *[["hh", "sav", "inv"]] * 2, float)
    write_matrix(frame, tmp_path / "sam.inc")
    same(read_matrix(tmp_path / "sam.inc"), frame)


PIVOT = [[year, a, b, 1.5] for year in (2018, 2019) for a in counted(9) for b in counted(9)]
USE = pd.DataFrame(np.arange(81.0).reshape(9, 9) + 1, counted(9), counted(9))
OTHER_TABLES = {
    "pivot source": [["year", "row", "column", "value"], *PIVOT],
    "template": square(0 * USE),
    "distances": square(USE + USE.T),
    "coefficients": square(USE.where(USE > 50, 0) / 100),
    "input-output": [
        *square(USE.assign(**{"Final demand": 7.0})),
        ["Value added", *[900.0] * 9],
    ],
}


@pytest.mark.parametrize("kind", OTHER_TABLES)
def test_a_larger_table_of_another_kind_is_passed_over(same, save, sam, rows, kind):
    read = read_matrix(save({"Other": OTHER_TABLES[kind], "2019": rows}, "file.xlsx"))
    same(read, sam)
    assert 'also holds sheet "Other"' in read.notes[0]


def test_a_faulty_list_gives_way_only_to_a_sheet_called_sam(same, save, sam, rows):
    data = [*long(USE), ["s1", "", 5]]
    same(read_matrix(save({"Data": data, "SAM": rows}, "file.xlsx")), sam)
    with pytest.raises(InputError, match="the label is missing"):
        read_matrix(save({"Data": data, "Macro": rows}, "file.xlsx"))


def test_blank_exercises_below_the_matrix_do_no_harm(same, save, sam, rows):
    below = [[], ["Shares"], ["", "Farm", "Mill", "total", "sum"], ["x"], ["total"], ["sum"]]
    same(read_matrix(save([*rows, *below], "file.xlsx")), sam)


@pytest.mark.parametrize(
    "content",
    [
        [*square(USE.add_prefix("D").assign(HFCE=7.0)), ["VALU", 1]],
        OTHER_TABLES["input-output"],
    ],
)
def test_an_input_output_table_is_named(save, content):
    with pytest.raises(InputError, match=r"like an input-output.*--national-accounts"):
        read_matrix(save(content))


@pytest.mark.parametrize(
    ("start", "name"), [(b"\x04\0\0\0XXCR\x04\0\0\0", "base.dat"), (b"\xfd\0\x01", "base.har")]
)
def test_a_header_array_file_is_named(save, start, name):
    with pytest.raises(InputError, match=r"GEMPACK header array \(HAR\).*ViewHAR"):
        read_matrix(save(start + b"\\\0\0\0    1CFULL", name))


@pytest.mark.parametrize("first", [False, True])
def test_stale_totals_are_known_under_any_name(same, save, sam, first):
    stale = sam.assign(OUT=1.03 * sam.sum(axis=1))
    stale.loc["OUT"] = 0.98 * stale.sum()
    order = ["OUT", *sam.index] if first else list(stale.index)
    read = read_matrix(save(square(stale.loc[order, order])))
    same(read, sam)
    assert 'Left out as totals: "OUT".' in read.notes


def test_only_labels_can_show_that_a_matrix_is_transposed(sam):
    named = sam.rename(index={"Homes": "Households"}, columns={"Homes": "Households"})
    assert looks_transposed(named.T) and not looks_transposed(named)
    numbered = pd.DataFrame(sam.to_numpy(), list("123456"), list("123456"))
    assert not looks_transposed(numbered) and not looks_transposed(numbered.T)
    assert looks_transposed(numbered.T, descriptions={"3": "Travail", "4": "Ménages"})


def test_totals_added_into_a_true_account_are_refused(save, sam):
    mixed = sam.copy()
    mixed["World"] += sam.sum(axis=1)
    mixed.loc["World"] += sam.sum()
    with pytest.raises(InputError, match='"World" hold the totals of many accounts'):
        read_matrix(save(square(mixed)))
