"""A survey of several files: joined, converted to one period, and with what did not match told."""

import numpy as np
import pandas as pd
import pytest
import yaml

from equisam.cli import main
from equisam.errors import InputError
from equisam.io import read_table
from equisam.io.tables import records
from equisam.sam.survey import SurveySpec, group_table, read_survey
from equisam.schema import validate

FILES = {
    "homes.csv": "village,home,rent\n01,1,30\n01,2,0\n02,1,60\n",
    "members.csv": "v,h,pension\n01,1,0\n01,1,10\n01,2,0\n02,1,5\n02,1,5\n02,1,0\n",
    "villages.csv": "village,weight,area\n01,100,rural\n02,50,urban\n",
    "diary.csv": "village,home,item,paid,kilos\n"
    "01,1,1.1,7,1\n01,1,1.1,14,1\n01,1,1.10,73,\n01,2,1.1,28,1\n02,1,2.1,70,2\n",
    "items.csv": "code,account,share,recall\n"
    "1.1,grain,,week\n1.10,cloth,,year\n2.1,grain,0.2,week\n2.1,meat,0.8,week\n",
}
DIARY = {"file": "diary.csv", "code": "item", "amount": "paid", "gives": "items"}
KEYS = {
    "file": "homes.csv",
    "id": ["village", "home"],
    "weight": "weight",
    "size": "members",
    "region": "area",
    "amounts": "per_household",
    "period": "year",
    "recall": {"month": "rent"},
    "items": {"rent": "housing"},
    "incomes": {"pension": "state"},
    "files": {
        "members": {"file": "members.csv", "id": ["v", "h"], "count": "members", "sum": "pension"},
        "villages": {
            "file": "villages.csv",
            "id": {"village": "village"},
            "take": ["weight", "area"],
        },
        "diary": DIARY | {"concordance": {"file": "items.csv"}},
    },
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(edit=("", "", ""), diary=None, **changes):
        for name, text in FILES.items():
            (tmp_path / name).write_text(text.replace(*edit[1:]) if name == edit[0] else text)
        keys = KEYS | changes
        if diary:
            keys["files"] = keys["files"] | {"diary": DIARY | diary}
        return read_survey(validate(SurveySpec, keys, "study.yaml"))

    return read


def per_household(households, column):
    return pytest.approx((households[column] * households["size"]).tolist())


def test_four_files_small_enough_to_join_by_hand(read):
    found = read()
    assert found["people"].tolist() == [200, 100, 150]
    assert found["region"].tolist() == ["rural", "rural", "urban"]
    assert per_household(found, "item:grain") == [3 * 365, 4 * 365, 2 * 365]
    assert per_household(found, "item:meat") == [0, 0, 8 * 365]
    assert per_household(found, "item:cloth") == [73, 0, 0]
    assert per_household(found, "item:rent") == [360, 0, 720]
    assert per_household(found, "income:pension") == [10, 0, 10]
    assert per_household(found, "welfare") == [1528, 1460, 4370]
    assert found.attrs["notes"] == []


def test_sums_over_rows_are_per_household_whatever_the_first_file_holds(read):
    found = read(amounts="per_head")
    assert found["item:rent"].tolist() == pytest.approx([360, 0, 720])
    assert per_household(found, "item:cloth") == [73, 0, 0]


@pytest.mark.parametrize(
    ("diary", "food"),
    [
        ({"recall": "week"}, [94 * 365 / 7, 1460, 3650]),
        ({"recall": {"week": ["1.1", "2*"], "365": "rest"}}, [1168, 1460, 3650]),
        ({"recall": {"week": 1, "year": 2}, "recall_by": "home"}, [94 * 365 / 7, 28, 3650]),
    ],
)
def test_recall_periods(read, diary, food):
    found = read(diary=diary | {"concordance": {"food": "rest"}})
    assert per_household(found, "item:food") == food


def test_unit_values_are_relative_to_each_items_median(read):
    diary = {"quantity": "kilos", "concordance": {"food": "rest"}}
    demand = {"system": "aids", "prices": "unit_values"}
    found = read(diary=diary, cluster="village", demand=demand)
    assert found["unit_value:food"].tolist() == pytest.approx([0.5 ** (1 / 3), 2, 1])


@pytest.mark.parametrize(
    ("edit", "changes", "note"),
    [
        (("diary.csv", "01,2,", "03,2,"), {}, 'id of 1 row (line 5), such as "03/2": left out'),
        (("diary.csv", "01,2,", "03,2,"), {}, "no row for 1 household (line 3) of homes.csv"),
        (("diary.csv", "1.10", "1.2"), {}, '38.0% of "paid": left out. Their codes, the largest'),
        (("diary.csv", "1.10", "1.2"), {}, 'No row has any of the codes of "cloth"'),
        (("diary.csv", ",28,", ",,"), {"missing": "zero"}, "1 row (line 5): taken as zero"),
        (("diary.csv", ",28,", ",99,"), {"missing": "drop", "missing_codes": 99}, "3): left out"),
        (("diary.csv", ",28,", ",-28,"), {}, 'diary.csv: "paid" is negative for 1 row (line 5)'),
        (("diary.csv", "\n0", "\n"), {}, 'leading zeros in "village": matched without them'),
    ],
)
def test_what_does_not_match_is_reported(read, edit, changes, note):
    assert note in "\n".join(read(edit, **changes).attrs["notes"])


@pytest.mark.parametrize(
    ("edit", "changes", "message"),
    [
        (("diary.csv", "\n0", "\n9"), {}, 'diary.csv: no row belongs.*"91/1".*"01/1"'),
        (("diary.csv", ",28,", ",,"), {}, r'diary.csv: "paid" is missing for 1 row \(line 5'),
        (("diary.csv", "paid", "payd"), {}, 'no column "paid". Did you mean "payd"'),
        (("homes.csv", "01,2", "01,1"), {}, "would count twice.*line 3"),
        (("members.csv", "01,2,0\n", ""), {}, r'"members" is missing for 1 household \(line 3'),
        (("villages.csv", "02,50", "01,50"), {}, '"weight" differs.*line 3'),
        (
            ("items.csv", "0.8", "0.7"),
            {},
            '"2.1" goes to "grain", "meat" in shares that add up to 0.9',
        ),
        (("items.csv", "year", ""), {}, 'no recall period.*line 4.*"1.10"'),
        (("items.csv", "year", "yaer"), {}, 'items.csv, line 3.*Did you mean "year"'),
        (("", "", ""), {"diary": {"concordance": {"food": "01.1"}}}, "lists none of its codes"),
        (("", "", ""), {"diary": {"concordance": "items.csv"}}, "{file: items.csv}"),
        (("", "", ""), {"diary": {"concordance": {"file": "a", "too": "b"}}}, 'unknown key "too"'),
        (("", "", ""), {"recall": {"month": "rnt"}}, 'Did you mean "rent"'),
        (("", "", ""), {"period": None}, "needs the `period`"),
        (("", "", ""), {"id": "home"}, "as many columns"),
    ],
)
def test_what_cannot_be_joined_is_refused(read, edit, changes, message):
    with pytest.raises(InputError, match=message):
        read(edit, **changes)


def test_the_command_finds_the_files_beside_the_survey(read, tmp_path, monkeypatch):
    expected = group_table(read())
    (tmp_path / "survey.yaml").write_text(yaml.safe_dump(KEYS))
    monkeypatch.chdir(tmp_path.parent)
    arguments = ["survey", str(tmp_path / "homes.csv"), str(tmp_path / "survey.yaml"), "-o"]
    with pytest.raises(SystemExit, match="0"):
        main([*arguments, str(tmp_path / "groups.csv")])
    found = pd.read_csv(tmp_path / "groups.csv", index_col=0)
    assert found["mean_welfare"].to_dict() == pytest.approx(expected["mean_welfare"].to_dict())
    with pytest.raises(SystemExit, match=r"[12]"):
        main([*arguments, str(tmp_path / "diary.csv")])
    assert (tmp_path / "diary.csv").read_text() == FILES["diary.csv"]


LONG = "id,note,paid\n" + "".join(f"{i:03},a b,{i}.5\n" for i in range(300))
SAVED = {
    "plain": (True, LONG),
    "windows": (True, "\ufeff" + LONG.replace("\n", "\r\n").replace("paid", "PAID")),
    "commas": (True, LONG.replace(",", ";").replace(".", ",")),
    "written": (True, LONG + '" NA",x,"1,200.5"\n007 ,x,(3)\nBie\u0301,x,.a\n9,x,-\n'),
    "spaced": (True, LONG.replace(",", ", ")),
    "quoted": (False, LONG + ' "9", x, 1\n'),
    "total": (False, LONG + "Total,,45000\n"),
    "title": (False, "Diary of 2020\n" + LONG),
    "units": (False, LONG.replace("\n", "\n,,(pesos)\n", 1)),
    "comment": (False, LONG.replace("\n290", "\n#290")),
    "blank": (False, LONG.replace("\n290", "\n\n,,\n290")),
    "empty": (False, LONG.replace("\n290", "\n,,\n290")),
    "header": (False, LONG + LONG),
    "footnote": (False, LONG + "Source: our own,,\n"),
}


@pytest.mark.parametrize("name", [*SAVED, "dta", "parquet"])
def test_a_large_file_reads_as_a_small_one_does(tmp_path, monkeypatch, name):
    path, (quick, text) = tmp_path / "diary", SAVED.get(name, (True, ""))
    path.write_bytes(text.encode())
    if not text:
        frame = pd.DataFrame({"id": np.arange(300.0), "paid": np.float32(np.arange(300) / 4)})
        frame.to_stata(path, write_index=False) if name == "dta" else frame.to_parquet(path)
    monkeypatch.setattr(records, "LARGE", 1000)
    options = {"required": ["id", "paid"], "numeric": ["paid"]}
    found, expected = (
        records.read_records(path, **options),
        read_table(path, others=False, **options),
    )
    assert (found["id"].dtype == "category") == quick
    pd.testing.assert_frame_equal(found.astype({"id": str}), expected)
    assert found.attrs == expected.attrs


def test_mexico(shared_data):
    path = shared_data / "surveys" / "mexico_2010_households.csv.gz"
    diary = {"file": str(path).replace("households", "diary"), "code": "clave", "amount": "gas_tri"}
    spec = SurveySpec(
        file=str(path),
        id=["folioviv", "foliohog"],
        weight="factor",
        size="tam_hog",
        amounts="per_household",
        welfare="gasmon",
        items={"cereales": "cereals", "diary_cereals": "cereals"},
        files={"diary": diary | {"concordance": {"diary_cereals": "A001..A024"}}},
    )
    found = read_survey(spec)
    assert (len(found), found["id"][0]) == (27_655, "011001/0")
    assert found[["weight", "people"]].sum().tolist() == [29_556_772, 114_559_931]
    assert found["people"] @ found["welfare"] / 29_556_772 == pytest.approx(23_870.73, abs=0.005)
    gaps = (found["item:diary_cereals"] - found["item:cereales"]) * found["size"]
    assert (gaps.abs() < 0.1).mean() == pytest.approx(0.998, abs=5e-4)
