from pydantic import Field

from equisam.schema import Names, Strict


class Ecosystem(Strict):
    """A service that is drawn from a natural stock."""

    activities: Names
    """The activities that use the service."""
    carved_from: str
    """The capital whose income has so far included this service."""


class Settings(Strict):
    """The keys of natural capital."""

    ecosystems: dict[str, Ecosystem] = Field(default_factory=dict)
    """Ecosystem services, each under a name of its own."""
