"""Impossible settings are refused before solving, by the name of the entry."""

import pytest

from equisam.errors import InputError, SolveError

LAND = {"resource_use": ("resource activity", [("land", "farm", 10), ("water", "farm", 50)])}
WATER = {"resource_supply": ("resource", [("water", 60)])}


def test_a_cell_with_no_place_is_named(economy, sam):
    odd = sam.copy()
    odd.loc["labor", "rich"] += 2  # servants, paid straight from a household's account
    odd.loc["rich", "labor"] += 2
    with pytest.raises(InputError, match=r'"rich" \(household\) pays 2 to "labor"'):
        economy(sam=odd)


def test_an_unbalanced_sam(economy, sam):
    odd = sam.copy()
    odd.loc["food", "rich"] += 1
    with pytest.raises(InputError, match="does not balance"):
        economy(sam=odd)


def test_an_account_without_a_role(economy, roles):
    del roles["enterprise"]
    with pytest.raises(InputError, match=r'give a role to "?firms'):
        economy(accounts=roles)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"elasticities": [("armington", "food", -2)]}, 'armington elasticity of "food" is -2'),
        ({"elasticities": [("frisch", "all", 2)]}, "must be negative"),
        ({"elasticities": [("frisch", "food", -2)]}, '"food" has the role commodity'),
        ({"elasticities": [("armington", "all", None)]}, "no armington elasticity covers"),
        ({"elasticities": [("armingon", "all", 2)]}, 'unknown elasticity "armingon".*armington'),
        ({"elasticities": [("income", "grain", -0.2)]}, "LES needs a positive income elasticity"),
        ({"closure": {"numeraire": "labour"}}, "labor"),
        ({"closure": {"goverment": "savings"}}, "government"),
        (
            {"closure": {"government": "consumption", "government_consumption": "gdp_share"}},
            "another closure already uses it",
        ),
        ({"trade": {"perfect_exports": "oil"}}, "no exports of"),
        ({"production": {"fixed_output": "mill"}}, "needs a specific factor"),
        ({"tables": LAND}, "Give its supply"),
        (
            {"tables": LAND | {"resource_supply": ("resource", [("water", 40)])}},
            'supply of "water", 40, is below its base use of 50',
        ),
        (
            {
                "tables": LAND | WATER,
                "land": {
                    "limits": {"cap": {"resource": "land", "activities": "farm", "share": 0.5}}
                },
            },
            r"land\.limits\.cap: the share 0\.5 is below the base use",
        ),
        ({"dynamics": {"periods": [2030, 2020]}}, "rising order"),
    ],
)
def test_an_impossible_setting(economy, change, message):
    with pytest.raises(InputError, match=message):
        economy(**change)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"parameter": "world_import_price", "items": "oyl", "scale": 2}, 'no item "oyl".*oil'),
        ({"parameter": "world_import_prices", "scale": 2}, "world_import_price"),
        ({"parameter": "tariffs", "set": 0}, 'Did you mean "import_tax_rate"'),
        ({"parameter": "subsidy_rate", "items": "grain", "set": 0.1}, r"subsidies\.new"),
        ({"parameter": "land_productivity", "scale": 2}, "resource_use"),
        ({"parameter": "productivity", "items": None, "scale": 2}, "`items` is blank"),
        ({"parameter": "productivity", "items": "households", "set": 2}, "no entry for the group"),
        ({"parameter": "market_price", "scale": 2}, "a shock would be lost"),
        ({"parameter": "consumption", "scale": 2}, "shock one of its causes"),
        ({"parameter": "armington_elasticity", "set": -1}, "cannot be below 0"),
        ({"parameter": "productivity", "scale": 2, "start": 2020}, "solved once"),
    ],
)
def test_an_impossible_shock(standard, scenario, message):
    with pytest.raises(InputError, match=message):
        standard.solve(scenario)


def test_a_closure_swap_that_does_nothing_on_one_side(standard):
    with pytest.raises(InputError, match='"direct_tax_shift" is fixed already'):
        standard.solve(closure={"fix": "direct_tax_shift", "free": "sales_tax_shift"})
    with pytest.raises(InputError, match="a study that `extends`"):
        standard.solve(closure={"government_demand": "value_shares"})


def test_fixing_an_activity_names_the_condition_that_it_drops(standard):
    def swap(variable, item):
        fix, free = (
            {"variable": variable, "item": item},
            {"variable": "productivity", "item": "farm"},
        )
        drought = {"parameter": "factor_supply", "items": "land", "scale": 0.8}
        return standard.solve(drought, closure={"fix": fix, "free": free})

    with pytest.raises(SolveError, match=r"drops \"zero_profit\[farm\]"):
        swap("activity_level", "farm")
    assert swap("marketed_output", "grain").value("productivity", "farm") > 1.01


def test_inputs_that_the_model_does_not_use_are_noted(economy, standard):
    growth = {"growth": ("rate account", [("trend", "all", 0.03)])}
    notes = economy(elasticities=[("own_price", "food", -0.5)], tables=growth).calibration.notes
    new = [note for note in notes if note not in standard.calibration.notes]
    assert len(new) == 2 and "own_price" in new[0] and "growth" in new[1]


@pytest.mark.parametrize(
    ("shock", "told"),
    [
        ({"parameter": "direct_tax_rate", "add": 0.01}, ['also falls on "labor"']),
        ({"parameter": "direct_tax_rate", "items": "households", "add": 0.01}, []),
        ({"parameter": "wage_floor", "items": "labor", "scale": 1.2}, ['"labor" has no effect']),
    ],
)
def test_a_shock_that_is_seldom_meant_gets_a_note(standard, shock, told):
    notes = standard.path(shock)[0].notes
    assert all(words in note for words, note in zip(told, notes, strict=True))


def test_a_misspelt_table_is_noted(economy):
    model = economy(tables={"populaton": ("household", [("poor", 3), ("rich", 1)])})
    assert any('"populaton". Did you mean "population"' in n for n in model.calibration.notes)


def test_a_closure_swap_that_is_not_square(standard):
    with pytest.raises(SolveError, match=r"not square.*1 equation too many"):
        standard.solve(closure={"fix": "exchange_rate"})


def test_a_shock_with_no_equilibrium_names_equations(standard):
    with pytest.raises(SolveError, match=r"\w+\[|balance"):
        standard.solve({"parameter": "foreign_savings", "set": -1e5})
