import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

from equisam import io
from equisam.errors import InputError
from equisam.models.food_network.arrays import Arrays
from equisam.models.food_network.catalogue import INPUTS

TWO = {"regions": ["farm", "town"]}


def values(net, name):
    return net.calibration.parameters[name].values


def test_the_illustrative_data_are_marked_and_large_enough(illustrative):
    sets = illustrative.calibration.sets
    assert [len(sets[name]) for name in sets] == [8, 2, 6, 7, 5]
    assert not set(sets["zones"]) & set(sets["regions"])
    for table in illustrative.tables.values():
        assert set(table["status"]) == {"assumed"}
        assert table["source"].str.startswith("Illustrative").all()


def test_the_manual_lists_every_input(repository):
    manual = (repository / "docs" / "food-network.md").read_text(encoding="utf-8")
    assert [name for name in INPUTS if f"`{name}`" not in manual] == []


def test_narrower_rows_override_wider_ones_in_any_order(network, farm):
    rows = ["land 3 year=2032", "land 2 year=2031..2040", "land 9 year=1999"]
    for order in (rows, rows[::-1]):
        net = network("\n".join(order) + farm, years="2030..2033")
        assert list(values(net, "land").values()) == [100, 2, 3, 2]


def test_a_narrower_row_settles_an_overlap(network, farm):
    text = farm + "crop_yield 1\nland 5 zone=town\nland 7 year=2031\n"
    with pytest.raises(InputError, match=r"line 9 and inputs.csv, line 10 .* \(5 and 7\) for zone"):
        values(network(text, years="2030..2031", **TWO), "land")
    net = network(text + "land 6 zone=town year=2031", years="2030..2031", **TWO)
    assert list(values(net, "land").values()) == [100, 7, 5, 6]


def test_groups_and_growth(network, farm):
    text = farm + "crop_yield 2\nland 50 zone=urban\nland_growth 0.1 zone=urban"
    net = network(text, years="2030..2032", groups={"urban": "town"}, **TWO)
    assert list(values(net, "land").values()) == approx([100, 100, 100, 50, 55, 60.5])


def test_links_run_both_ways_unless_told(network, farm):
    text = farm + "road_cost 4 from=farm to=town\nroad_capacity 9\n"
    assert list(values(network(text, **TWO), "road_cost").values()) == [4, 4]
    assert list(values(network(text, two_way_links=False, **TWO), "road_cost").values()) == [4]
    uphill = network(text + "road_cost 6 from=town to=farm", **TWO)
    assert list(values(uphill, "road_cost").values()) == [4, 6]


def test_demand_as_a_line_and_discounting_as_factors(network):
    net = network(
        "land 100\ncrop_yield 2\ncrop_cost 60\ndemand_intercept 150\ndemand_slope 0.5\n"
        "discount_factor 1\ndiscount_factor 0.8 year=2031",
        years="2030..2031",
    )
    assert net.arrays.retail_price.ravel() == approx([50, 50])
    assert values(net, "discount_rate")[2030] == approx(0.25)


def test_consumers_may_live_in_regions(network, farm):
    text = farm + "output_share 0.75 region=east\noutput_share 0.25 region=west"
    a = network(text, zones="farm", regions=["east", "west"], consumers="region").arrays
    assert a.retail_price.ravel() == approx([75, 125])
    assert a.land_rent.item() == approx(2 * (0.75 * 75 + 0.25 * 125) - 60)


@pytest.mark.parametrize(
    ("switch", "component"),
    [
        ("fallow", "fallow_rent"),
        ("rotation", "rotation_rent"),
        ("food_road_limits", "road_food_capacity"),
        ("yield_response", "yield_elasticity"),
        ("cross_prices", "cross_price_elasticity"),
        ("power", "generation"),
    ],
)
def test_each_switch_removes_its_feature(illustrative, switch, component):
    short = illustrative.but(years="2025..2027")
    assert Arrays(short.calibration).exists(component).any()
    assert not short.but(switches={switch: False}).arrays.exists(component).any()


def test_merging_seasons_that_are_alike_changes_nothing(network, farm):
    text = farm + (
        "area_change_cost 0.5\ninitial_area 10 zone=farm\nroad_cost 3\nroad_capacity 20\n"
        "power_demand 30\ngeneration_capacity 50\ngeneration_cost_slope 2"
    )
    net = network(text, seasons=["wet", "dry"], years="2030..2031", **TWO)
    apart, merged = net.arrays, net.but(switches={"seasons": False}).arrays
    assert merged.sets["seasons"] == ["year"]
    for name in ("area", "sales", "road_flow", "generation"):
        assert getattr(merged, name)[..., 0] == approx(getattr(apart, name).sum(axis=-1))
    for name in ("retail_price", "power_price"):
        assert getattr(merged, name)[..., 0] == approx(getattr(apart, name).mean(axis=-1))


def test_merging_seasons_keeps_the_harvest_of_the_initial_areas(illustrative):
    merged = illustrative.but(switches={"seasons": False})
    harvests = [
        (a.crop_yield[:, :, 0] * a.initial_area).sum(axis=-1)
        for a in (Arrays(illustrative.calibration), merged.arrays)
    ]
    assert harvests[0] == approx(harvests[1])


POWER = "power_demand 90 region=town\ngeneration_capacity 95 region=farm\n"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("road_cost 1 from=farm to=twon", r'line 8: .* region "twon" .* Did you mean "town"'),
        ("output_share 0.4", r'inputs.csv: .* zone "farm" add to 0.8, not 1'),
        ("sales_share 0.6", r'region "farm" add to 1.2, not 1'),
        ("sales_share 1 zone=farm", 'no region sells to the zone "town"'),
        (POWER + "power_demand 9 region=farm", "beyond capacity: it is 99, .* only 95"),
        (POWER + "line_capacity 70", 'beyond capacity: .* "town" would lack 20'),
        (POWER + "line_capacity 500\nline_loss 0.2", '"town" would lack 14'),
        (POWER, '"town" would lack 90'),
        (POWER + "minimum_generation 99 region=farm", "is above its"),
        ("road_cost 1", '"road_capacity" .* is missing for from "farm", to "town"'),
        ("crop_yeild 2", 'Did you mean "crop_yield"'),
        ("land 5 food=grain", 'does not vary by "food"'),
        ("land -5 zone=farm", "is -5; it must be at least 0"),
        ("land 7", "different values"),
        ("land 7 year=soon", 'names the year "soon"'),
        ("own_price_elasticity 0.5 zone=town", "it must be below 0"),
        ("demand_slope 1", "has both"),
        ("discount_rate 0.1\ndiscount_factor 1", "not both"),
        ("milk_yield 1", 'Add "initial_herd"'),
        ("herd_cost_growth 0.1", 'give "herd_cost" itself'),
        ("fallow_share 0.1", "fallow_years is 3, but the study has 1"),
    ],
)
def test_bad_tables_are_refused(network, farm, rows, message):
    with pytest.raises(InputError, match=message):
        values(network(farm + rows, **TWO), "land")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("cross_price_elasticity 0.6", "outweigh the own-price"),
        ("crop_yield 0 food=rye zone=farm", 'nobody produces "rye"'),
        ("crop_yield 0 food=rye zone=farm\nrotation_share 1", "does not grow"),
    ],
)
def test_bad_pairs_of_foods_are_refused(network, farm, rows, message):
    with pytest.raises(InputError, match=message):
        values(network(farm + rows, foods=["grain", "rye"], **TWO), "land")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"years": [2030, 2032]}, "must follow one another"),
        ({"regions": ["farm", "farm"]}, "more than once"),
        ({"foods": "all"}, "cannot name one of the foods"),
        ({"foods": None}, "list the `foods:`"),
        ({"groups": {"dry": "desert"}}, "in none of the sets"),
        ({"zones": ["farm", "hills"]}, '"output_share" of zone "farm" add to 0'),
    ],
)
def test_bad_settings_are_refused(network, farm, settings, message):
    with pytest.raises(InputError, match=message):
        values(network(farm, **settings), "land")


@pytest.fixture
def from_workbook(tmp_path, network_of_tables):
    sheets = {
        "index": [
            ["", "", "", "rdim", "cdim"],
            ["set", "Node", "sets!A1", 1, 0],
            ["par", "Yld", "crops!A1", 1, 1],
            ["par", "Cost", "roads!A1", 1, 1],
        ],
        "sets": [["farm"], ["town"]],
        "crops": [["", 2030, 2031], ["farm", 2000, 1000]],
        "roads": [["", "farm", "town"], ["farm", "", 10]],
    }
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    rest = {"land": 100, "crop_cost": 60, "road_capacity": 500}
    rest |= {"demand_intercept": 150, "demand_slope": 0.5}
    tables = {name: pd.DataFrame({"value": [value]}) for name, value in rest.items()}
    tables["book"] = io.read_indexed_table(tmp_path / "book.xlsx", status="assumed", source="ours")

    def make(**crop_yield):
        inputs = {
            "crop_yield": {"symbol": "yld", "keys": ["zone", "year"], "scale": 1e-3} | crop_yield,
            "road_cost": {"symbol": "Cost", "keys": ["from", "to"]},
        }
        workbook = {"table": "book", "sets": {"regions": "Node"}, "inputs": inputs}
        settings = {"years": "2030..2031", "foods": "grain", "workbook": workbook}
        return network_of_tables(tables, settings)

    return make


def test_a_workbook_with_an_index_sheet(from_workbook):
    assert from_workbook().arrays.retail_price.ravel() == approx([95, 120, 105, 130])


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"symbol": "Yield"}, 'no symbol "Yield".* Did you mean "Yld"'),
        ({"keys": "zone"}, 'symbol "yld" has 2 keys'),
        ({"keys": ["year", "zone"]}, 'symbol "yld": .* names the zone "2030"'),
    ],
)
def test_a_wrong_mapping_is_refused(from_workbook, mapping, message):
    with pytest.raises(InputError, match=message):
        values(from_workbook(**mapping), "land")


@pytest.mark.parametrize("row", ["discount_rate 5", "birth_rate 15", "land_growth 2"])
def test_a_percentage_is_not_taken_for_a_rate(network, farm, row):
    with pytest.raises(InputError, match=r"must be at most . \(for \d+%, write 0\.\d+\)"):
        _ = network(farm + row).calibration


def test_figures_that_nothing_uses_are_named(network, farm):
    notes = " ".join(network(farm + "hide_price 4\nland 90 year=2003").calibration.notes)
    assert 'do not exist: "hide_price".' in notes and 'Figures for "2003" are outside' in notes
    assert "ot used" not in " ".join(network(farm).calibration.notes)
