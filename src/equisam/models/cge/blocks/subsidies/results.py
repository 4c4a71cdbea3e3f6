"""The cost of each programme of subsidies."""

from equisam.models.cge.results.levels import Levels
from equisam.models.cge.results.view import View

SPENDING = {"subsidies": "Consumer subsidies"}


def indicators(view: View) -> Levels:
    """Deflated by the CPI."""
    layout, subsidies = view.layout, view.layout.options["subsidies"]
    if not layout.role("government"):
        return {}
    on_prices = view.total("price_subsidy", 0) / view.scalar("cpi")
    rations, leakage = view.array("ration_subsidy").sum(), view.items("leakage")
    programs = {
        name: on_prices[layout.at(goods)].sum()
        + sum(value for (program, _), value in leakage.items() if program == name)
        + rations * (name == subsidies["rationed"])
        for name, goods in subsidies["programs"].items()
    }
    totals = {name: sum(programs[p] for p in parts) for name, parts in subsidies["totals"].items()}
    return {"budget": {f"{name}_subsidies": value for name, value in (totals | programs).items()}}
