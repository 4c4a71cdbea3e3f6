import re

import pandas as pd
import pytest

from equisam.errors import InputError
from equisam.models.entries import ANY, Entries
from equisam.models.family import StudyData


@pytest.mark.parametrize(
    ("table", "key", "value", "message"),
    [
        (
            "elasticities",
            ("south", "", "land_supply"),
            -0.5,
            "elasticities.csv, line 3: land_supply[south] is -0.5, and it must be 0 or more",
        ),
        ("elasticities", ("", "", "land_transformation"), -1.5, "land_transformation is -1.5"),
        (
            "elasticities",
            ("south", "crops", "price_intercept"),
            0.4,
            "price_intercept[south, crops]",
        ),
        ("elasticities", ("", "", "land_suply"), 0.2, 'Did you mean "land_supply"?'),
        ("elasticities", ("nort", "", "land_supply"), 0.2, 'Did you mean "north"?'),
        ("elasticities", ("", "meat", "price_slope"), 0.0, 'price_slope has no good "meat"'),
        ("elasticities", ("", "crops", "land_supply"), 0.2, "Leave the good blank"),
        ("regions", ("north", "land_cost_share"), 15, "land_cost_share[north] is 15"),
        ("regions", ("north", "feed_share"), 0.5, "uses of oil in north (food_share, feed_share,"),
        ("regions", ("south", "demand_share"), 0.5, "demand_share for oil add to 0.95"),
        ("regions", ("south", "cropland"), 0, "cropland[south] is 0 and crop_output is 40"),
        ("regions", ("south", "income"), None, "regions.csv: income[south] is missing"),
        ("regions", ("world", "income"), 1, '"world" is the name of the sum'),
        ("crops", ("south", "oil", "area_share"), 0.5, "area_share[south] add to 1.1"),
        ("crops", ("south", "oils", "area_share"), 0.4, 'Did you mean "oil"?'),
        ("growth", ("south", "population"), -100, "population[south] is -100"),
        ("growth", ("south", "population"), None, "growth.csv: population[south] is missing"),
    ],
)
def test_an_impossible_entry_is_named(world, small_tables, table, key, value, message):
    tables = small_tables()
    tables[table][key] = value
    if value is None:
        del tables[table][key]
    with pytest.raises(InputError, match=re.escape(message)):
        world(tables)


@pytest.mark.parametrize(
    ("parameter", "value", "message"),
    [
        ("land_supply_elasticity", -0.1, "land_supply_elasticity[south] would be -0.1"),
        ("land_cost_share", 1.2, "land_cost_share[south, oil] would be 1.2"),
        ("land_cost_share", 0, "land_cost_share[south, oil] would be 0"),
        ("price_intercept", 0.1, "price_intercept[south, crops] and its price_slope"),
        ("income", 1e4, "at an income of 20,000,000 a head"),
        ("crop_productivity", 0, "crop_productivity[south, oil] would be 0"),
    ],
)
def test_an_impossible_shock_is_refused_before_solving(two_crops, parameter, value, message):
    experiment = two_crops.experiment({"parameter": parameter, "items": "south", "set": value})
    experiment.solver = lambda target, start: pytest.fail("the solver was called")
    with pytest.raises(InputError, match=re.escape(message)):
        experiment.run()


def test_an_income_ceiling_keeps_demand_falling_in_price(world, small_tables):
    model = world(small_tables(), income_ceiling=100_000)
    rich = model.solve({"parameter": "income", "items": "north", "set": 1000})
    assert rich.value("price_elasticity", "north", "crops") == pytest.approx(-0.224354, abs=1e-6)
    assert rich.value("price_elasticity", "south", "crops") == pytest.approx(-0.419955, abs=1e-6)


def test_rounded_shares_are_scaled_with_a_note(world, small_tables):
    tables = small_tables()
    tables["regions"]["south", "demand_share"] = 0.5499
    model = world(tables, split_crops=False)
    assert model.base.iterations == 0
    assert model.calibration.notes == [
        "The regions' demand_share for crops add to 0.9999, and were scaled to add to 1."
    ]


def test_a_group_with_an_unknown_region_is_refused(world, small_tables):
    with pytest.raises(InputError, match=r'groups\.poor: unknown region "sooth"'):
        world(small_tables(), groups={"poor": ["sooth"]})


def test_a_misnamed_key_column_is_not_read_as_blank():
    table = pd.DataFrame({"country": ["north"], "item": ["population"], "value": [1.0]})
    with pytest.raises(InputError, match='"country" would be ignored, and there is no column "reg'):
        Entries(StudyData({"growth": table}), "growth", ["region"], {"population": ANY})


def test_three_rounded_thirds_add_up(world, small_tables):
    tables = small_tables()
    for use in ("food", "feed", "processing"):
        tables["regions"]["south", f"{use}_share"] = 0.333
    assert "add to 0.999, and were scaled" in world(tables).calibration.notes[0]
