"""The level of each activity, and what one unit of it takes."""

from equisam.errors import InputError, listing
from equisam.models.calibration import Calibration
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import Kinds
from equisam.models.cge.blocks.production.outputs import calibrate_outputs
from equisam.models.cge.blocks.production.technologies import read_technologies
from equisam.models.cge.blocks.production.trees import calibrate_trees, nest_names

CURES = {
    "input_coefficient": "To add an input, list it under `model.production.new_inputs`.",
    "product_transformation_elasticity": "It needs that elasticity, and several products.",
}


def elasticities(base: BaseYear) -> Kinds:
    names = ("value_added", "intermediate", "product_transformation", *nest_names(base))
    kinds = dict.fromkeys(names, ("activities", "zero or more"))
    return kinds | {"output_aggregation": ("commodities", "positive")}


def prepare(base: BaseYear, out: Calibration) -> None:
    base.technologies = read_technologies(base)
    out.sets["activities"] = list(base.technologies)
    out.options["techniques"] = {a: t.parent for a, t in base.technologies.items() if t.parent != a}


def calibrate(base: BaseYear, out: Calibration) -> None:
    technologies = base.technologies
    output = {a: t.output for a, t in technologies.items()}
    levels = {a: t.level for a, t in technologies.items()}
    out.variable("activity_level", "activity", levels, "output relative to the base", low=0)
    out.variable(
        "activity_price", "activity", dict.fromkeys(output, 1), "revenue from a unit", low=0
    )
    out.parameter("base_output", "activity", output, "output at level 1")
    out.options["fixed_output"] = base.accounts.expand(
        base.settings.production.fixed_output,
        "production.fixed_output",
        [a for a, t in technologies.items() if t.value_added > 0],
    )
    nested = calibrate_trees(base, out)
    _calibrate_intermediates(base, nested.pop("intermediate", {}), out)
    _calibrate_value_added(base, nested.pop("value_added", {}), out)
    for name, values in nested.items():
        out.parameter(f"{name}_elasticity", "activity", values, "substitution in this nest", low=0)
    calibrate_outputs(base, out)


def _calibrate_intermediates(base: BaseYear, nested: dict[str, float], out: Calibration) -> None:
    technologies = base.technologies
    coefficients = {
        (c, a): value / t.output for a, t in technologies.items() for c, value in t.inputs.items()
    }
    out.parameter("input_coefficient", "commodity activity", coefficients, "input per unit made")
    flexible = {}
    for a, t in technologies.items():
        if a in out.options["nests"] or not any(t.inputs.values()):
            continue
        elasticity = base.elasticities.get("intermediate", t.parent)
        if elasticity is None:
            continue
        if negative := [c for c, value in t.inputs.items() if value < 0]:
            raise InputError(
                f'"{a}" has a negative input of {listing(negative)}, which a CES cannot hold. '
                "Remove its intermediate elasticity, so that its inputs are in fixed proportions."
            )
        flexible[a] = elasticity
    out.parameter(
        "intermediate_elasticity", "activity", flexible | nested, "substitution among inputs", low=0
    )
    out.variable(
        "intermediate_price", "activity", dict.fromkeys(flexible, 1), "price of inputs", low=0
    )


def _calibrate_value_added(base: BaseYear, nested: dict[str, float], out: Calibration) -> None:
    technologies = base.technologies
    added = {a: value for a, t in technologies.items() if (value := t.value_added) > 0}
    flexible = {}
    for a in (a for a in added if a not in out.options["nests"]):
        t = technologies[a]
        # With no substitution, a specific factor holds both output and every other input.
        rigid = a in out.options["fixed_output"] or len(t.factors) + bool(t.rents) == 1
        flexible[a] = 0.0 if rigid else base.elasticities.require("value_added", t.parent)
    out.parameter(
        "value_added_elasticity", "activity", flexible | nested, "substitution among factors", low=0
    )
    out.parameter(
        "value_added_coefficient",
        "activity",
        {a: value / technologies[a].output for a, value in added.items()},
        "value added per unit made",
    )
    ones = dict.fromkeys(added, 1)
    out.variable("value_added_price", "activity", ones, "cost of a unit of value added", low=0)
    out.variable(
        "productivity",
        "activity",
        ones,
        "total factor productivity",
        low=0,
        above=0,
        fixed=True,
        grows="productivity",
    )

    losses = {(f, a): v / t.output for a, t in technologies.items() for f, v in t.losses.items()}
    out.parameter("loss_share", "factor activity", losses, "negative factor income per revenue")
    if losses:
        cells = listing(f"{f} in {a}" for f, a in losses)
        out.notes.append(f"Negative factor incomes are held as fixed shares of revenue: {cells}.")
