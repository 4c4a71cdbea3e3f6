from pydantic import Field

from equisam.schema import Names, Strict


class Settings(Strict):
    """The keys of cash transfers."""

    transfers: dict[str, Names] = Field(default_factory=dict)
    """Programmes by name, each with the households whose members get equal sums."""
