from pydantic import Field

from equisam.schema import Names, Strict


class Production(Strict):
    """How activities produce."""

    fixed_output: Names = Field(default_factory=list)
    """Activities whose output and inputs stay as they are; each needs a specific factor."""
    fixed_price: dict[str, str] = Field(default_factory=dict)
    """For a commodity, the specific factor whose spare capacity holds its real price."""
    new_inputs: dict[str, Names] = Field(default_factory=dict)
    """For an activity, commodities that it does not buy but that a scenario may add."""
    nests: dict[str, dict[str, Names] | None] = Field(default_factory=dict)
    """For an activity or a group, each nest with what it holds; null is the standard tree."""


class Settings(Strict):
    """The keys of production."""

    production: Production = Production()
    """Nests, fixed outputs and new inputs."""
