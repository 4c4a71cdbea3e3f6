"""Nests that a study declares, against the standard tree and against first-order conditions."""

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equisam.errors import InputError
from equisam.models import cge
from equisam.models.nests import Leaf, Nest

STANDARD = {
    "top": ["value_added", "intermediate"],
    "value_added": "factors",
    "intermediate": "commodities",
}
SOIL = {
    "top": ["value_added", "other_commodities"],
    "value_added": ["soil", "other_factors"],
    "soil": ["land", "goods"],
}
SHOCKS = (
    {"parameter": "world_import_price", "items": "goods", "scale": 0.6},
    {"parameter": "productivity", "items": "farm", "scale": 1.1},
    {"parameter": "factor_productivity", "items": "land", "scale": 0.9},
)
RESOURCES = {
    "resource_use": ("resource activity", [("land", "farm", 10), ("water", "farm", 50)]),
    "resource_supply": ("resource", [("water", 60)]),
    "techniques": ("technique activity input", [("drip", "farm", "labor", 1.2)]),
}


@given(
    elasticities=st.tuples(*[st.sampled_from([None, 0, 0.4, 1, 2.5])] * 2),
    prices=st.tuples(*[st.floats(0.3, 3)] * 3),
    transforms=st.booleans(),
)
def test_quantities_are_the_slopes_of_the_cost(elasticities, prices, transforms):
    def tree(a, b, c):
        inner = Nest(elasticities[1], [Leaf(1, 2.0, b), Leaf(2, 5.0, c)], transforms=transforms)
        return Nest(elasticities[0], [Leaf(0, 3.0, a), inner], transforms=transforms)

    m = pyo.ConcreteModel()
    m.price = pyo.Var(range(3), initialize=dict(enumerate(prices)))
    nest = tree(*m.price.values())
    for key, value in enumerate((3, 2, 5)):
        costs = []
        for step in (1e-6, -1e-6, 0):
            m.price[key] = prices[key] + step
            costs.append(pyo.value(nest.cost()))
        demanded = value * pyo.value(nest.quantities()[key])
        assert demanded == pytest.approx((costs[0] - costs[1]) / 2e-6, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("tables", [{}, RESOURCES], ids=["plain", "resources and a technique"])
def test_the_standard_tree_declared_is_the_standard_model(economy, tables):
    keys = {"tables": tables, "taxes": {"new": ["value_added_tax", "factor_tax"]}}
    shocks = [
        *SHOCKS[:2],
        {"parameter": "value_added_tax_rate", "items": "farm", "set": 0.1},
        {"parameter": "factor_tax_rate", "items": "labor", "set": 0.2},
    ]
    tree = STANDARD | {"value_added": "other_factors"}
    declared = economy(production={"nests": {"all": tree}}, **keys).solve(*shocks)
    expected = economy(**keys).solve(*shocks)
    np.testing.assert_allclose(cge.rebuild_sam(declared), cge.rebuild_sam(expected), atol=1e-7)
    for name in ("value_added_price", "factor_use", "area"):
        np.testing.assert_allclose(declared.array(name), expected.array(name), atol=1e-8)


@pytest.fixture(scope="module")
def soil(economy):
    nests = {"all": STANDARD, "farm": SOIL, "works": None}
    return economy(production={"nests": nests}, elasticities=[("soil", "farm", 2)])


@pytest.mark.parametrize("elasticity", [0, 1, 2])
def test_an_input_replaces_land_by_the_elasticity_of_their_nest(soil, elasticity):
    solution = soil.solve(SHOCKS[0], {"parameter": "soil_elasticity", "set": elasticity})

    def moved(name, *key):
        return solution.value(name, *key) / soil.base.value(name, *key)

    mix = moved("input_use", "goods", "farm") / moved("factor_use", "land", "farm")
    relative = moved("factor_price", "land") / moved("market_price", "goods")
    assert relative > 1.01
    assert mix == pytest.approx(relative**elasticity, rel=1e-8)


def test_real_value_added_adds_up_to_gdp_at_factor_cost(economy):
    nests = {"all": SOIL}
    model = economy(production={"nests": nests}, elasticities=[("soil", "farm", 2)])
    solution = model.solve(*SHOCKS)
    kept = 1 - model.base.array("activity_tax_rate")
    expected = kept @ solution.array("activity_output") - solution.array("input_use").sum()
    assert model.results(solution).loc[("value_added", "all"), "value"] == pytest.approx(expected)


def test_an_input_that_is_zero_in_the_base_can_be_added(economy):
    production = {
        "nests": {"farm": SOIL | {"soil": ["land", "oil"]}},
        "new_inputs": {"farm": "oil"},
    }
    model = economy(production=production, elasticities=[("soil", "farm", 0.5)])
    items = {"commodity": "oil", "activity": "farm"}
    solution = model.solve({"parameter": "input_coefficient", "items": items, "set": 0.05})
    assert model.base.value("input_use", "oil", "farm") == 0
    assert solution.value("input_use", "oil", "farm") > 0.04 * solution.value(
        "activity_output", "farm"
    )


def test_products_are_transformed_by_their_elasticity(economy):
    elasticities = [("product_transformation", "farm", 3), ("output_aggregation", "food", 4)]
    model = economy(elasticities=elasticities, demand={"home_consumption": "by_commodity"})
    solution = model.solve({"parameter": "world_export_price", "items": "grain", "scale": 1.3})
    price, mix = (solution.series(name)["farm"] for name in ("seller_price", "product_mix"))
    assert price["grain"] / price["food"] > 1.01
    assert mix["grain"] / mix["food"] == pytest.approx((price["grain"] / price["food"]) ** 3)
    assert solution.value("home_price", "farm/food") == pytest.approx(price["food"])
    assert ("consumer_price", "farm") in model.results(solution).index


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value_added": ["soil", "labor"]}, '"farm" also uses "capital"'),
        (
            {"value_added": ["soil", "factors"]},
            '"land" is repeated, in "value_added" and in "soil"',
        ),
        ({"soil": ["lnd"]}, 'soil: "lnd" is unknown. Did you mean "land"'),
        ({"soil": ["poor"]}, '"poor" has the role household'),
        ({"value_added": ["other_factors"]}, 'no nest holds "top", "soil"'),
        ({"soil": ["land", "top"]}, "circle"),
        ({"armington": "oil"}, 'cannot be called "armington"'),
        ({}, 'no soil elasticity covers "farm"'),
    ],
)
def test_a_wrong_tree_is_refused(economy, change, message):
    with pytest.raises(InputError, match=message):
        economy(production={"nests": {"farm": SOIL | change}})
