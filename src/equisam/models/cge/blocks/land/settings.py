from pydantic import Field

from equisam.schema import Names, Strict


class AreaLimit(Strict):
    """`activities` may take at most `share` of what `excluding` leave of `resource`."""

    resource: str
    activities: Names
    share: float = Field(gt=0, le=1)
    excluding: Names = Field(default_factory=list)


class Land(Strict):
    fixed_area: Names = Field(default_factory=list)
    limits: dict[str, AreaLimit] = Field(default_factory=dict)
    equal_areas: dict[str, tuple[str, str]] = Field(default_factory=dict)


class Settings(Strict):
    land: Land = Land()
