from typing import Literal

from pydantic import Field

from equisam.schema import Names, Strict


class Demand(Strict):
    system: Literal["cobb_douglas", "les", "aids"] = "les"
    # With AIDS: the goods of the top level. The rest form one aggregate, split by LES.
    top_level: Names = Field(default_factory=lambda: ["all"])
    # What households take from an activity: its output as a whole, or each of its products.
    home_consumption: Literal["by_activity", "by_commodity"] = "by_activity"


class Settings(Strict):
    demand: Demand = Demand()
