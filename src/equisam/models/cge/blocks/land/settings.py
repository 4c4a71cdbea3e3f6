from pydantic import Field

from equisam.schema import Names, Strict


class AreaLimit(Strict):
    """`activities` may take at most `share` of what `excluding` leave of `resource`."""

    resource: str
    """The land or water that is shared out."""
    activities: Names
    """The crops that are limited."""
    share: float = Field(gt=0, le=1)
    """The largest fraction that they may take."""
    excluding: Names = Field(default_factory=list)
    """Crops whose use is taken off the supply first."""


class Land(Strict):
    """Agronomic limits on crop areas."""

    fixed_area: Names = Field(default_factory=list)
    """Crops whose area stays as it is, such as orchards."""
    limits: dict[str, AreaLimit] = Field(default_factory=dict)
    """Limits on the share of a resource that some crops take, each under a name."""
    equal_areas: dict[str, tuple[str, str]] = Field(default_factory=dict)
    """Rotations, each a pair of crops whose areas move together."""


class Settings(Strict):
    """The keys of land and water."""

    land: Land = Land()
    """Fixed areas, limits and rotations."""
