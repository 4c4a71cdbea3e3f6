"""The steps under `sam:` that remove accounts, redirect payments and split by group."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.sam import Control, apply_steps, multipliers
from equisam.sam.rearrange import rearranged
from equisam.sam.spec import SamSteps, with_split_groups

from .economies import MARKETS, matrix

SAM = matrix(MARKETS)
accounts = st.sampled_from(list(MARKETS))


def after(**keys):
    return rearranged(SAM, SamSteps.model_validate(keys))[0]


@settings(max_examples=20, derandomize=True, deadline=None)
@given(accounts, accounts | st.just("new"), accounts | st.none(), st.sets(accounts, max_size=3))
def test_a_balanced_sam_stays_balanced(old, new, settling, conduits):
    step = {"payers": "*", "instead_of": old, "to": new, "settle_with": settling}
    for sam in after(reroute=[step] * (old != new)), after(pass_through=list(conduits)):
        np.testing.assert_allclose(sam.sum(axis=0), sam.sum(axis=1), atol=1e-9)


def test_passing_through_an_account_leaves_the_multipliers_of_the_others_as_they_were():
    exogenous = ["gov", "s-i", "row"]
    roles = dict.fromkeys(MARKETS, "sector")
    short = after(pass_through=["labor", "stax"])
    found = multipliers(short, exogenous, roles={a: roles[a] for a in short}).matrix
    whole = multipliers(SAM, exogenous, roles=roles).matrix
    np.testing.assert_allclose(found, whole.reindex_like(found))


def test_part_of_a_tax_gets_its_own_account():
    step = {"payers": "c-crops", "instead_of": "stax", "to": "levy", "settle_with": "gov"}
    sam = after(reroute=[step])
    assert sam.loc[["stax", "levy"], "c-crops"].tolist() == [0, 2]
    assert sam.loc["gov", ["stax", "levy"]].tolist() == [20, 2]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drop": "land"}, "would remove 2.8% of all flows"),
        ({"pass_through": "lnd"}, 'Did you mean "land"'),
        ({"reroute": [{"payers": "land", "instead_of": "gov", "to": "x"}]}, "moves nothing"),
        ({"pass_through": "stax"}, 'control "levy" covers the cell'),
    ],
)
def test_refusals(keys, message):
    control = Control("levy", {("stax", "c-crops"): 1}, value=2)
    with pytest.raises(InputError, match=message):
        apply_steps(SAM, SamSteps.model_validate(keys), controls=[control])


def test_a_split_takes_the_models_groups_and_an_accounts_own_shares_override_them():
    model = {
        "accounts": {"labor": "labor", "capital": "capital", "commodity": "c-*"},
        "groups": {"food": ["c-crops"], "unused": ["gov"]},
    }
    split = {
        "shares": {"poor": 1, "rich": 1},
        "receipts": {"capital": {"rich": 1}, "factors": {"poor": 1, "rich": 3}},
        "payments": {"food": {"poor": 4, "rich": 1}},
    }
    keys = with_split_groups({"split": {"hh-urban": split}, "balance": {"engine": "newton"}}, model)
    assert "unused" not in keys["groups"]
    prior = apply_steps(SAM, SamSteps.model_validate(keys)).prior
    assert prior.loc["poor", ["labor", "capital"]].tolist() == [30, 0]
    assert prior.loc[["c-crops", "c-other"], "poor"].tolist() == [28, 71.5]
