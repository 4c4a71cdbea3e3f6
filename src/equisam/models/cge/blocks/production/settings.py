from pydantic import Field

from equisam.schema import Names, Strict


class Production(Strict):
    fixed_output: Names = Field(default_factory=list)
    # commodity -> the specific factor whose spare capacity holds its real price
    fixed_price: dict[str, str] = Field(default_factory=dict)
    # activity -> commodities that it does not buy in the base, but that a scenario may add
    new_inputs: dict[str, Names] = Field(default_factory=dict)
    # activity -> nest -> its inputs and nests; or null for the standard tree
    nests: dict[str, dict[str, Names] | None] = Field(default_factory=dict)


class Settings(Strict):
    production: Production = Production()
