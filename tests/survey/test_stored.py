"""Codes stay text, and a comparison allows for how a figure was stored or summed."""

import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.sam.survey import SurveySpec, fgt, group_table, prepare_households, read_survey
from equisam.sam.survey.codes import name_codes

WRITERS = {
    "dta": lambda frame, path, **more: frame.to_stata(path, write_index=False, version=118, **more),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "csv": lambda frame, path: frame.to_csv(path, index=False, float_format="%.17g"),
}


@pytest.fixture
def read(tmp_path):
    def read(columns, kind="csv", labels=None, **keys):
        more = {"value_labels": labels} if labels else {}
        WRITERS[kind](pd.DataFrame(columns), path := tmp_path / f"survey.{kind}", **more)
        keys = {"amounts": "per_household", "welfare": "y"} | keys
        return read_survey(SurveySpec(file=str(path), **keys))

    return read


def notes(households):
    return "\n".join(households.attrs["notes"])


@pytest.mark.parametrize("kind", ["dta", "parquet"])
@pytest.mark.parametrize("code", [99999999, 999.99])
def test_a_missing_code_is_found_in_four_bytes(read, kind, code):
    found = read({"y": np.float32([10, 20, code])}, kind, missing="drop", missing_codes=code)
    assert found["welfare"].tolist() == [10, 20]


def test_a_round_figure_near_a_code_is_kept_with_a_note(read):
    y = [10, 1e8, 999.98999]
    found = read({"y": y}, missing="drop", missing_codes=[99999999, 999.99])
    assert found["welfare"].tolist() == [10, 1e8]
    assert '"y" is 100000000 for 1 household (line 3)' in notes(found)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_household_on_the_line_is_not_poor_in_four_bytes(read, kind):
    columns = {"y": np.float32([1.9, 5.7, 1.8999, 3]), "n": [1, 3, 1, 1]}
    found = read(columns, kind, size="n", poverty_line=1.9)
    assert group_table(found).at["all", "poverty_headcount"] == pytest.approx(100 / 6)


def test_nor_is_one_whose_items_add_up_to_the_line(read):
    columns = {"a": [0.1, 0.1], "b": [0.7, 0.69999999]}
    found = read(columns, welfare=None, items={"a": "x", "b": "y"}, poverty_line=0.8)
    assert group_table(found).at["all", "poverty_headcount"] == 50
    assert fgt([0.1 + 0.7, 0.7], [1, 1], 0.8, 0) == fgt(np.float32([1.9, 1]), [1, 1], 1.9, 0) == 0.5


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.tuples(*[st.integers(1, 9)] * 3), min_size=2, max_size=9), st.integers(2, 5))
def test_quantiles_do_not_depend_on_units_or_storage(rows, count):
    whole = pd.DataFrame(rows, columns=["a", "b", "w"], dtype=float)
    spec = SurveySpec(amounts="per_head", weight="w", items={"a": "x", "b": "y"}, quantiles=count)
    expected = prepare_households(whole, spec)["quantile"].tolist()
    for table in (whole / 10, (whole / 10).astype("float32")):
        assert prepare_households(table, spec)["quantile"].tolist() == expected


def test_a_labelled_amount_is_named_until_it_is_a_missing_code(read):
    columns, labels = {"y": np.int32([10, 99999])}, {"y": {99999: "Don't know", -1: "Refused"}}
    said = notes(read(columns, "dta", labels))
    assert '"y" is 99999, which the file labels "Don\'t know", for 1 household (line 2)' in said
    assert "Refused" not in said
    assert "know" not in notes(read(columns, "dta", labels, missing="drop", missing_codes=99999))


@pytest.mark.parametrize("kind", WRITERS)
def test_codes_that_look_alike_stay_apart(read, kind):
    codes = ["01", "1", "1.0", "1.1", "1.10", "NA", "no"]
    found = read({"y": [1.0] * 7, "c": codes}, kind, id="c", region="c", repeated_ids="error")
    assert found["id"].tolist() == found["region"].tolist() == codes


def test_ids_of_several_columns_do_not_run_together(read):
    columns = {"y": [1.0] * 4, "a": ["1/2", "1", "", "3"], "b": ["3", "2/3", "3", ""]}
    assert read(columns, id=["a", "b"], repeated_ids="error")["id"].is_unique


@pytest.mark.parametrize(
    ("values", "keys", "regions"),
    [
        (["1", "NA"], {}, ["1", "unknown"]),
        (["EU", "NA"], {"regions": {"east": "EU"}}, ["east", "unknown"]),
        (["EU", "NA"], {"regions": {"east": "EU", "west": "NA"}}, ["east", "west"]),
        (["a", "A"], {"regions": {"east": "a", "west": "A"}}, ["east", "west"]),
        (["Bié", unicodedata.normalize("NFD", "Bié")], {}, ["Bié", "Bié"]),
        (["Bié"] * 2, {"regions": {"b": unicodedata.normalize("NFD", "Bié")}}, ["b", "b"]),
    ],
)
def test_regions(read, values, keys, regions):
    assert read({"y": [1, 2], "c": values}, region="c", **keys)["region"].tolist() == regions


def test_a_stata_region_is_named_by_code_or_label(read):
    columns, labels = {"y": [1, 2], "c": [1, 2], "f": np.float32([1.1, 2])}, {"c": {1: "r", 2: "u"}}
    found = read(columns, "dta", labels, id="f", region="c", regions={"rural": 1, "urban": "u"})
    assert found["region"].tolist() == ["rural", "urban"]
    assert found["id"].tolist() == ["1.1", "2"]


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({}, '"Hill" was taken as "hill" for 1 household (line 4)'),
        ({"regions": {"up": "hill", "down": "dale"}}, 'No household is in the region "down"'),
        ({"poverty_line": {"hill": 1, "dale": 2}}, 'a figure for "dale", where no household is'),
        ({"items": {"food": "x"}}, 'more than "y" for 1 household (line 2)'),
    ],
)
def test_nothing_is_passed_over(read, keys, note):
    columns = {"y": [1, 2, 3], "food": [2, 2, 2], "c": ["hill", "hill", "Hill"]}
    assert note in notes(read(columns, region="c", **keys))


def test_ranges_patterns_and_the_rest():
    lists = {
        "a": ["A001..A024"],
        "b": ["A0*9", "A003", "A020..A021"],
        "c": ["8..12", "1.9..1.11"],
        "z": ["rest"],
    }
    codes = ["A009", "A003", "A039", "A25", "9", "10", "09", "1.10", "1.1", ""]
    assert list(name_codes(codes, lists, "types").values()) == list("abbzcczcz")
    with pytest.raises(InputError, match='"A021" is in two of the `types`'):
        name_codes(["A021"], lists, "types")
    with pytest.raises(InputError, match="no range"):
        name_codes(["1"], {"a": ["9..A1"]}, "types")
