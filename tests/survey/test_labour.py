"""A survey's workers divide the SAM's labour, and groups of accounts stand for their members."""

import numpy as np
import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.sam import aggregate
from equisam.sam.survey import SurveySpec, read_survey, split_households
from equisam.sam.survey.spec import with_model_groups

LABOUR = {
    "split": "labour",
    "earnings": "pay",
    "type": "school",
    "types": {"unskilled": "0..5", "skilled": "rest"},
    "sector": "isic",
    "sectors": {"farm": "01", "towns": "10..99"},
}
TYPES = ["unskilled", "skilled"]


@pytest.fixture(scope="module")
def workers(microdata):
    """Two in each household. The better paid went to school for longer, and farm less."""
    rng, rows = np.random.default_rng(3), microdata.loc[microdata.index.repeat(2)]
    rank = (rows["wages"] / rows["members"]).rank(pct=True).to_numpy()
    school = (12 * rank * rng.uniform(0.5, 1, len(rows))).round()
    isic = np.where(rng.uniform(size=len(rows)) > rank, "01", "47")
    return rows[["id", "weight"]].assign(pay=rows["wages"] / 2, school=school, isic=isic)


@pytest.fixture
def divide(tmp_path, sam, microdata, workers, keys):
    microdata.to_csv(tmp_path / "homes.csv", index=False)
    workers.to_csv(tmp_path / "workers.csv", index=False)

    def divide(labour=(), **changes):
        own = {
            "file": str(tmp_path / "homes.csv"),
            "incomes": {"profits": "capital"},
            "groups": {"towns": ["mill", "shop"]},
            "labour": LABOUR | {"file": str(tmp_path / "workers.csv")} | dict(labour),
        }
        spec = SurveySpec(**keys | own | changes)
        households = read_survey(spec)
        return split_households(sam, households, spec), households

    return divide


def skilled_share(workers):
    grossed = workers["weight"] * workers["pay"]
    return grossed[workers["school"] > 5].sum() / grossed.sum()


def test_each_activity_hires_as_its_workers_earn(divide, sam, workers):
    found, _ = divide()
    shares = {code: skilled_share(rows) for code, rows in workers.groupby("isic")}
    expected = [70 * shares["01"], 30 * shares["47"], 50 * shares["47"]]
    assert found.prior.loc["skilled", ["farm", "mill", "shop"]].tolist() == pytest.approx(expected)
    assert found.sam.loc["skilled", ["farm", "mill", "shop"]].tolist() == pytest.approx(expected)
    pd.testing.assert_frame_equal(aggregate(found.sam, {"labour": TYPES}), sam, atol=1e-8)


def test_labour_and_households_are_split_together(divide, sam, workers, microdata):
    found, households = divide(split="homes", quantiles=2)
    group = workers["id"].map(dict(zip(microdata["id"], households["group"], strict=True)))
    earned = (workers["weight"] * workers["pay"]).groupby([group, workers["school"] > 5]).sum()
    expected = earned.unstack(fill_value=0)
    expected *= found.prior.loc[TYPES].sum(axis=1).to_numpy() / expected.sum()
    assert found.prior.loc[expected.index, TYPES].to_numpy() == pytest.approx(expected.to_numpy())
    assert np.allclose(found.sam.sum(axis=0), found.sam.sum(axis=1), rtol=1e-10)
    merged = aggregate(found.sam, {"labour": TYPES, "homes": "hhd-*"})
    pd.testing.assert_frame_equal(merged, sam, atol=1e-8)


def test_the_households_own_file_may_hold_the_workers(divide, microdata):
    own = {"file": None, "earnings": "wages", "type": "area", "sector": None, "sectors": None}
    found, _ = divide(own | {"types": {"hands": "rural", "clerks": "urban"}})
    grossed = microdata["weight"] * microdata["wages"]
    share = grossed[microdata["area"] == "urban"].sum() / grossed.sum()
    assert found.sam.loc["clerks", ["farm", "shop"]].tolist() == pytest.approx(
        [70 * share, 50 * share]
    )
    assert "every activity hires the same mix" in found.notes[0]


def test_workers_and_activities_with_no_match_are_named(divide, workers):
    found, households = divide({"sectors": {"farm": "01"}})
    assert 'no workers for "mill", "shop"' in found.notes[0]
    assert found.sam.at["skilled", "shop"] == pytest.approx(50 * skilled_share(workers))
    assert '`sectors` has no place for the "isic" of' in households.attrs["notes"][0]


@pytest.mark.parametrize(
    ("labour", "changes", "message"),
    [
        ({"types": {"unskilled": "rest", "doctors": "99"}}, {}, 'type "doctors" earns anything'),
        ({"sectors": {"farms": "01"}}, {}, '`labour.sectors`.*Did you mean "farm"'),
        ({"types": {"capital": "rest"}}, {}, "the name is taken"),
        ({}, {"incomes": {"wages": "labour"}, "split": "homes"}, '"wages".*would count twice'),
    ],
)
def test_what_cannot_be_split_is_refused(divide, labour, changes, message):
    with pytest.raises(InputError, match=message):
        divide(labour, **changes)


def test_items_may_name_the_models_groups(prepare, sam, keys):
    model = {
        "accounts": {"labor": "lab*", "sector": ["farm", "mill", "shop"]},
        "groups": {"raw": "farm", "food": ["raw", "mill"], "unused": "shop", "folk": "homes"},
    }
    named = {"items": {"food": "food", "other": "rest"}, "incomes": {"wages": "labor"}}
    listed = {"items": {"food": ["farm", "mill"], "other": "rest"}, "incomes": {"wages": "labour"}}
    named = with_model_groups(named | {"split": "folk"}, model)
    assert set(named["groups"]) == {"labor", "raw", "food", "folk"}
    found, expected = (
        split_households(sam, *prepare(**{"split": "homes"} | k)) for k in (named, listed)
    )
    pd.testing.assert_frame_equal(found.sam, expected.sam)
