from pydantic import Field

from equisam.schema import Names, Strict


class Agrifood(Strict):
    """The activities of the agri-food system."""

    farming: Names = Field(min_length=1)
    """Crops, livestock, forestry and fishing."""
    processing: Names = Field(default_factory=list)
    """The makers of food, drink and other farm-based goods."""
    trade: Names = Field(default_factory=list)
    """Trade and transport, which count in so far as they serve the system."""
    food_service: Names = Field(default_factory=list)
    """Restaurants and caterers."""
    goods: Names = Field(default_factory=list)
    """The goods whose margins count; by default those that farming and processing mainly make."""


class Settings(Strict):
    """The keys of the agri-food system."""

    agrifood: Agrifood | None = None
    """Report the GDP, income and jobs of the agri-food system, in four parts."""
