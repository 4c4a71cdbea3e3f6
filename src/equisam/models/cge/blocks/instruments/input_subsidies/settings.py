from pydantic import Field

from equisam.schema import Names, Strict


class InputSubsidy(Strict):
    """A programme that pays a share of what some activities spend on some inputs."""

    inputs: Names = Field(min_length=1)
    """The commodities or factors that it makes cheaper."""
    activities: Names = Field(default_factory=lambda: ["all"])
    """The activities that may claim it."""


class Settings(Strict):
    """The keys of subsidies to producers."""

    input_subsidies: dict[str, InputSubsidy] = Field(default_factory=dict)
    """Programmes by name, whose `input_subsidy_rate` a scenario sets."""
