"""From the study's tables to the model's parameters, and the variables that go with them."""

import numpy as np

from equisam.errors import InputError, listing
from equisam.models.family import Calibration, StudyData
from equisam.models.food_network.arrays import Arrays, Mask
from equisam.models.food_network.catalogue import INPUTS, RATES, SET_OF
from equisam.models.food_network.demand import calibrate_demand
from equisam.models.food_network.feasibility import check_feasible
from equisam.models.food_network.inputs import Inputs
from equisam.models.food_network.seasons import merge_seasons
from equisam.models.food_network.settings import Settings


def calibrate(data: StudyData, settings: Settings) -> Calibration:
    inputs = Inputs(data, settings)
    if not settings.switches.seasons:
        merge_seasons(inputs)
    calibrate_demand(inputs)
    draft = _Draft(inputs)
    for add in (_calendar, _zones, _farmers, _herders, _distributors, _stores, _consumers, _grid):
        add(draft)
    check_feasible(Arrays(draft.calibration), inputs.where)
    draft.calibration.notes += inputs.notes + draft.notes()
    return draft.calibration


class _Draft:
    """A calibration being filled in. A mask says which entries exist."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.settings = settings = inputs.settings
        self.defaulted: list[str] = []
        # Inputs that are used, restated as others, or already named in a note.
        self.accounted = {"discount_factor", "demand_intercept", "demand_slope"}
        self.calibration = Calibration(
            sets=inputs.sets,
            groups=dict(settings.groups),
            options={
                "consumers": settings.consumers,
                "fallow_years": settings.fallow_years,
                "rotation_years": settings.rotation_years,
                "foresight": settings.foresight.model_dump(),
            },
        )

    def entries(self, keys: str, mask: Mask, values: np.ndarray | float) -> dict[object, float]:
        sets = [self.inputs.sets[SET_OF[key]] for key in keys.split()]
        shape = [len(items) for items in sets]
        index = np.nonzero(np.broadcast_to(mask, shape))
        labels = [[items[at] for at in axis] for items, axis in zip(sets, index, strict=True)]
        names = labels[0] if len(labels) == 1 else zip(*labels, strict=True)
        return dict(zip(names, np.broadcast_to(values, shape)[index].tolist(), strict=True))

    def take(self, mask: Mask, *names: str) -> None:
        """Make parameters of these inputs."""
        for name in names:
            item, keys = INPUTS[name], " ".join(self.inputs.keys(name))
            values = self.entries(keys, mask, self.inputs.filled(name, np.asarray(mask)))
            self.calibration.parameter(
                name,
                keys,
                values,
                item.doc,
                low=item.low,
                high=item.high,
                rate=name.endswith(RATES),
            )
            if (self.inputs.given(name) & mask).any():
                self.accounted.add(name)
            if values and not self.inputs.given(name).any():
                self.defaulted.append(f"{name} = {item.default:g}")

    def unknown(
        self, name: str, keys: str, mask: Mask, doc: str, start: np.ndarray | float = 0.0
    ) -> None:
        self.calibration.variable(name, keys, self.entries(keys, mask, start), doc)

    def notes(self) -> list[str]:
        notes = []
        if self.defaulted:
            defaults = ", ".join(self.defaulted)
            notes.append(f"No table gives these inputs, so they take defaults: {defaults}.")
        if unused := [name for name in self.inputs.stated() if name not in self.accounted]:
            notes.append(
                f"Not used, because a switch is off or the farms, herds, stores or plants that "
                f"they describe do not exist: {listing(unused, len(unused))}."
            )
        return notes

    def note_unused(self, name: str, used: Mask, reason: str) -> None:
        """Say so if no figure of an input is used at all."""
        given = self.inputs.given(name)
        if given.any() and not (given & used).any():
            self.accounted.add(name)
            self.inputs.notes.append(f'"{name}" is not used, because {reason}.')


def _always(mask: np.ndarray) -> np.ndarray:
    """What exists in any year and season exists in all, so that a scenario can shock it."""
    return np.asarray(mask.any(axis=(-2, -1), keepdims=True))


def _links(mask: np.ndarray) -> np.ndarray:
    """The links of a from × to × year × season mask, less those from a place to itself."""
    return _always(mask) & ~np.eye(len(mask), dtype=bool)[:, :, None, None]


def _calendar(draft: _Draft) -> None:
    inputs = draft.inputs
    if inputs.given("discount_factor").any():
        if inputs.given("discount_rate").any():
            where = inputs.where("discount_rate", "discount_factor")
            raise InputError(f'{where}: give "discount_rate" or "discount_factor", not both.')
        factors = inputs.filled("discount_factor")
        inputs["discount_rate"] = np.append(factors[:-1] / factors[1:] - 1, 0.0)
    draft.take(True, "discount_rate")
    *earlier, last = inputs.sets["years"]
    ahead = dict.fromkeys(earlier, 1.0) | {last: 0.0}
    draft.calibration.parameter("plans_ahead", "year", ahead, "1 if the plan covers the next year")
    draft.calibration.parameter("present_year", "", 0, "the year that a rolling plan carries out")


def _zones(draft: _Draft) -> None:
    inputs = draft.inputs
    zones, regions = inputs.sets["zones"], inputs.sets["regions"]
    by_zone = draft.settings.consumers == "zone"
    for name, used in (("output_share", True), ("sales_share", by_zone)):
        if zones == regions and not inputs.given(name).any():
            inputs[name] = np.eye(len(zones))
        draft.take((inputs.filled(name) > 0) & used, name)
    draft.note_unused("sales_share", by_zone or zones == regions, "consumers live in regions")
    if not (inputs.given("map_x") | inputs.given("map_y")).any():
        angles = 2 * np.pi * np.arange(len(regions)) / len(regions)
        inputs["map_x"], inputs["map_y"] = np.sin(angles).round(6), np.cos(angles).round(6)
    draft.take(True, "map_x", "map_y")


def _farmers(draft: _Draft) -> None:
    inputs, switches = draft.inputs, draft.settings.switches
    initial = inputs.filled("initial_area")[:, :, None, :]
    plots = (inputs["crop_yield"] > 0).any(axis=2, keepdims=True) | (initial > 0)
    crops = np.asarray(plots.any(axis=(2, 3)))
    farmed = np.asarray(crops.any(axis=0))
    draft.take(plots, "crop_yield", "climate_factor", "crop_cost", "area_change_cost")
    draft.take(plots[:, :, 0], "initial_area")
    draft.take(farmed[:, None], "land")
    draft.unknown("area", "food zone year season", plots, "area sown", initial)
    draft.unknown("land_rent", "zone year", farmed[:, None], "rent of a unit of land")

    expands = plots.any(axis=0) & inputs.given("expansion_cost").any()
    draft.take(expands, "expansion_cost")
    draft.unknown("expansion_rent", "zone year season", expands, "marginal cost of more cropland")

    responds = crops & inputs.given("yield_elasticity") & switches.yield_response
    price = inputs["reference_price"]
    if draft.settings.consumers == "region":
        price = np.einsum("zr,frys->fzys", inputs.filled("output_share"), price)
    stated = inputs.given("yield_reference_price")
    inputs["yield_reference_price"] = np.where(stated, inputs["yield_reference_price"], price)
    draft.take(responds, "yield_elasticity")
    draft.take(plots & responds[:, :, None, None], "yield_reference_price")

    rests = farmed & inputs.given("fallow_share") & switches.fallow
    draft.take(rests, "fallow_share")
    ends = _cycle_ends(draft, "fallow", rests)
    draft.unknown("fallow_rent", "zone year", ends, "rent of land in the cycle that ends this year")

    others = ~np.eye(len(crops), dtype=bool)[:, :, None]
    rotates = (inputs["rotation_share"] > 0) & crops[:, None] & others & switches.rotation
    if len(impossible := np.argwhere(rotates & ~crops[None])):
        raise InputError(
            f"{inputs.where('rotation_share')}: the rotation for "
            f"{inputs.entry('rotation_share', impossible[0])} needs a crop that the zone does not "
            'grow. Give that crop a "crop_yield" there, or set the share to 0 for that zone.'
        )
    draft.take(rotates, "rotation_share")
    ends = _cycle_ends(draft, "rotation", rotates)
    draft.unknown("rotation_rent", "food other zone year", ends, "worth of a unit of break crop")
    crop_names = np.array(inputs.sets["foods"])[crops.any(axis=1)].tolist()
    draft.calibration.groups.setdefault("crops", crop_names)


def _cycle_ends(draft: _Draft, rule: str, applies: np.ndarray) -> np.ndarray:
    """The years that end a whole cycle, for the entries to which the rule applies."""
    length, years = getattr(draft.settings, f"{rule}_years"), len(draft.inputs.sets["years"])
    if applies.any() and length > years:
        raise InputError(
            f"model.{rule}_years is {length}, but the study has {years} years. Shorten the cycle, "
            f"or set `switches: {{{rule}: false}}`."
        )
    return applies[..., None] & (np.arange(years) >= length - 1)


def _herders(draft: _Draft) -> None:
    inputs = draft.inputs
    herds = inputs.given("initial_herd").any()
    seasonal = ("minimum_herd", "birth_rate", "death_rate", "cull_rate", "herd_cost")
    draft.take(herds, "initial_herd", "terminal_cattle_price", *seasonal)
    draft.take(herds, "hide_yield", "hide_price")
    for name in ("milk_yield", "meat_yield"):
        if not herds and inputs.given(name).any():
            raise InputError(f'{inputs.where(name)}: "{name}" needs cattle. Add "initial_herd".')
        draft.take(_always(inputs[name] > 0), name)
    routes = _links(inputs.given("cattle_transport_cost")) & herds
    draft.take(routes, "cattle_transport_cost")

    keys, initial = "zone year season", inputs.filled("initial_herd")[:, None, None]
    draft.unknown("herd", keys, herds, "cattle kept through the season", initial)
    draft.unknown("slaughter", keys, herds, "cattle slaughtered at the end of the season")
    draft.unknown("cattle_price", keys, herds, "price of a head at the start of the season")
    draft.unknown("cull_rent", keys, herds, "loss on a head that has to be culled")
    draft.unknown("slaughter_rent", keys, herds, "gain on a head when all are slaughtered")
    draft.unknown("cattle_trade", "from_zone to_zone year season", routes, "cattle moved")


def _distributors(draft: _Draft) -> None:
    inputs = draft.inputs
    priced = _always(inputs.given("road_cost"))
    roads = _links(np.asarray(priced.any(axis=0)))
    hauls = priced & roads
    limited = hauls & _always(inputs.given("road_food_capacity"))
    draft.take(hauls, "road_cost")
    draft.take(roads, "road_capacity")
    draft.take(limited & draft.settings.switches.food_road_limits, "road_food_capacity")
    for name in ("road_capacity", "road_food_capacity"):
        draft.note_unused(name, roads, 'no road there has a "road_cost"')
    draft.unknown("road_flow", "food from to year season", hauls, "food carried")
    draft.unknown("road_rent", "from to year season", roads, "congestion rent of a full road")


def _stores(draft: _Draft) -> None:
    inputs = draft.inputs
    stored = _always(inputs.given("store_capacity"))
    draft.take(stored, "store_capacity", "storage_cost", "storage_cost_slope")
    draft.take(stored[:, :, 0, 0], "terminal_stock_price")
    draft.take(True, "initial_stock")
    draft.take(_always(inputs.given("minimum_sales")), "minimum_sales")
    draft.note_unused("storage_cost", stored, 'no store there has a "store_capacity"')

    price, eaten = inputs["reference_price"], inputs["reference_consumption"]
    if draft.settings.consumers == "zone":
        shares = inputs.filled("sales_share")
        price = np.einsum("rz,fzys->frys", shares, price)
        eaten = np.einsum("rz,fzys->frys", shares / np.maximum(shares.sum(axis=0), 1e-12), eaten)
    keys = "food region year season"
    draft.unknown("wholesale_price", keys, True, "price at which distributors trade", price)
    draft.unknown("retail_price", keys, True, "price of food in a region's stores", price)
    draft.unknown("purchases", keys, True, "food that stores buy", eaten)
    draft.unknown("sales", keys, True, "food that stores sell", eaten)
    draft.unknown("stock", keys, stored, "food carried into the next season")


def _consumers(draft: _Draft) -> None:
    inputs = draft.inputs
    draft.take(True, "reference_consumption", "reference_price", "own_price_elasticity")
    draft.take(inputs.given("cross_price_elasticity"), "cross_price_elasticity")
    keys = " ".join(inputs.keys("reference_price"))
    draft.unknown("consumer_price", keys, True, "willingness to pay", inputs["reference_price"])
    made = [inputs[name] > 0 for name in ("crop_yield", "milk_yield", "meat_yield")]
    supplied = np.any(made, axis=(0, 2, 3, 4)) | (inputs["initial_stock"] > 0).any(axis=1)
    if not supplied.all():
        raise InputError(
            f"{inputs.where('crop_yield')}: nobody produces "
            f"{listing(np.array(inputs.sets['foods'])[~supplied])}. Give it a "
            '"crop_yield", "milk_yield" or "meat_yield", or take it out of `foods:`.'
        )


def _grid(draft: _Draft) -> None:
    inputs = draft.inputs
    powered = inputs.given("power_demand").any() & draft.settings.switches.power
    plants = _always(inputs.given("generation_capacity") | inputs.given("minimum_generation"))
    plants, lines = plants & powered, _links(inputs.given("line_capacity")) & powered
    draft.take(powered, "power_demand")
    draft.take(plants, "generation_capacity", "minimum_generation")
    draft.take(plants, "generation_cost", "generation_cost_slope")
    draft.take(lines, "line_capacity", "line_cost", "line_loss")
    if draft.settings.switches.power:
        draft.note_unused("generation_capacity", powered, 'no table gives "power_demand"')
    # A region off the grid has no price; the check of feasibility sees that it needs no power.
    served = plants | lines.any(axis=0) | lines.any(axis=1)
    draft.unknown("generation", "region year season", plants, "power generated")
    draft.unknown("power_price", "region year season", served, "cost of one more unit of power")
    draft.unknown("line_flow", "from to year season", lines, "power sent, before losses")
