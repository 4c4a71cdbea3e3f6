"""A scenario's own closure."""

from difflib import get_close_matches
from typing import Any

from pydantic import ConfigDict, Field, model_validator

from equisam.errors import suggest
from equisam.models.scenario.changes import Selection
from equisam.schema import Strict, as_list

_SWAPS = ("fix", "free")


class Entries(Selection):
    variable: str
    """The variable to fix or to free."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: object) -> object:
        return {"variable": data} if isinstance(data, str) else data


class Closure(Strict):
    """Variables to fix and to free. Other keys are those of `model.closure`, for the family."""

    model_config = ConfigDict(extra="allow")

    fix: list[Entries] = Field(default_factory=list)
    """Variables to hold at their values."""
    free: list[Entries] = Field(default_factory=list)
    """As many fixed variables to let adjust."""

    @model_validator(mode="before")
    @classmethod
    def _from_single_entries(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        for key in data:
            if key not in _SWAPS and get_close_matches(str(key), _SWAPS):
                raise ValueError(f'unknown key "{key}". {suggest(key, _SWAPS)}')
        return {key: as_list(value) if key in _SWAPS else value for key, value in data.items()}

    @property
    def choices(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    def then(self, later: "Closure") -> "Closure":
        """This closure, changed by a later one."""
        return Closure(
            fix=[entry for entry in self.fix if entry not in later.free] + later.fix,
            free=[entry for entry in self.free if entry not in later.fix] + later.free,
            **self.choices | later.choices,
        )
