"""Every input that a table may give: its keys, its default and the values that it may take."""

from dataclasses import dataclass
from typing import Literal

# The set over which each key runs. "consumer" stands for zone or region, as the study chooses.
SET_OF = {
    "food": "foods",
    "other": "foods",
    "zone": "zones",
    "from_zone": "zones",
    "to_zone": "zones",
    "region": "regions",
    "from": "regions",
    "to": "regions",
    "year": "years",
    "season": "seasons",
}
LINK_ENDS = (("from", "to"), ("from_zone", "to_zone"))

# How an input's seasons become one when seasons are switched off. A `slope` multiplies a quantity
# that is summed, so it falls with the number of seasons.
Merge = Literal["mean", "sum", "slope", "last"]


@dataclass(frozen=True)
class Input:
    keys: str
    doc: str
    default: float | None = None
    merge: Merge = "mean"
    low: float | None = 0.0
    high: float | None = None


def _seasonal(keys: str) -> str:
    return f"{keys} year season"


PLOT, ZONE, REGION = map(_seasonal, ("food zone", "zone", "region"))
STORE, DEMAND = map(_seasonal, ("food region", "food consumer"))
LINK, HAUL = map(_seasonal, ("from to", "food from to"))

# A price that divides must stay clear of zero, under shocks too.
POSITIVE = 1e-12
RATES = ("_rate", "_share", "_loss")  # the endings of inputs that are fractions

INPUTS = {
    "discount_rate": Input(
        "year", "rate of discount from this year to the next", 0, low=-0.99, high=1
    ),
    "discount_factor": Input("year", "present value of money, in place of the rate", low=POSITIVE),
    # Zones and regions
    "output_share": Input("zone region", "share of a zone's output sold in a region", 0, high=1),
    "sales_share": Input("region zone", "share of a region's sales eaten in a zone", 0, high=1),
    "map_x": Input("region", "position on the map, west to east", low=None),
    "map_y": Input("region", "position on the map, south to north", low=None),
    # Farmers
    "land": Input("zone year", "land for all crops and seasons of a year"),
    "crop_yield": Input(PLOT, "yield at a climate factor of 1 and the reference price"),
    "climate_factor": Input(PLOT, "multiplies the yield", 1),
    "yield_elasticity": Input("food zone", "response of yield to the farm price", 0, high=1),
    "yield_reference_price": Input(PLOT, "price at which yield has its stated value", low=POSITIVE),
    "crop_cost": Input(PLOT, "cost of a unit of area"),
    "initial_area": Input("food zone season", "area in the year before the first", 0, "sum"),
    "area_change_cost": Input(PLOT, "c in ½ c (area − last year's area)²", 0, "slope"),
    "expansion_cost": Input(ZONE, "cost of a unit of cropland added since last year", 0),
    "fallow_share": Input("zone", "share of land that rests once in a cycle", 0, high=1),
    "rotation_share": Input("food other zone", "area of `other` due per unit area of `food`", 0),
    # Herders
    "initial_herd": Input("zone", "cattle in the season before the first", 0),
    "minimum_herd": Input(ZONE, "cattle that must be kept", 0),
    "birth_rate": Input(ZONE, "births per head in a season", None, "sum", high=2),
    "death_rate": Input(ZONE, "deaths per head in a season", None, "sum", high=1),
    "cull_rate": Input(ZONE, "share of the herd that must be slaughtered", 0, "sum", high=1),
    "herd_cost": Input(ZONE, "cost of keeping a head for a season", None, "sum"),
    "milk_yield": Input(PLOT, "food from a head kept for a season", 0, "sum"),
    "meat_yield": Input(PLOT, "food from a head slaughtered", 0),
    "hide_yield": Input(ZONE, "hides from a head slaughtered", 0),
    "hide_price": Input(ZONE, "price of a hide", 0),
    "cattle_transport_cost": Input(_seasonal("from_zone to_zone"), "cost of moving a head"),
    "terminal_cattle_price": Input("zone", "worth of a head left when a plan ends", 0),
    # Distributors
    "road_cost": Input(HAUL, "cost of moving a unit of food"),
    "road_capacity": Input(LINK, "most that a road carries one way, all foods", None, "sum"),
    "road_food_capacity": Input(HAUL, "most that a road carries of one food", None, "sum"),
    # Stores
    "store_capacity": Input(STORE, "most that can be carried into the next season", 0, "last"),
    "storage_cost": Input(STORE, "cost of carrying a unit into the next season", 0, "sum"),
    "storage_cost_slope": Input(STORE, "c in ½ c stock²", 0, "sum"),
    "minimum_sales": Input(STORE, "food that stores must sell, even at a loss", 0, "sum"),
    "initial_stock": Input("food region", "stock carried into the first season", 0),
    "terminal_stock_price": Input("food region", "worth of a unit left when a plan ends", 0),
    # Consumers
    "reference_consumption": Input(DEMAND, "demand at the reference prices", None, "sum", POSITIVE),
    "reference_price": Input(DEMAND, "price at which demand is measured", low=POSITIVE),
    "own_price_elasticity": Input(DEMAND, "at the reference point", low=None, high=-POSITIVE),
    "cross_price_elasticity": Input(
        _seasonal("food other consumer"),
        "of demand for `food` to the price of `other`",
        0,
        low=None,
    ),
    "demand_intercept": Input(DEMAND, "a in price = a − b × consumption", low=POSITIVE),
    "demand_slope": Input(DEMAND, "b in price = a − b × consumption", None, "slope", POSITIVE),
    # The power grid
    "power_demand": Input(REGION, "power that must be delivered", 0, "sum"),
    "generation_capacity": Input(REGION, "most that can be generated", 0, "sum"),
    "minimum_generation": Input(REGION, "least that must be generated", 0, "sum"),
    "generation_cost": Input(REGION, "cost of a unit generated", 0),
    "generation_cost_slope": Input(REGION, "c in ½ c generation²", 0, "slope"),
    "line_capacity": Input(LINK, "most that can be sent one way", None, "sum"),
    "line_cost": Input(LINK, "cost of a unit sent", 0),
    "line_loss": Input(LINK, "share lost on the way", 0, high=1),
}
