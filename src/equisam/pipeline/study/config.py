"""equisam's keys in workflow/config.yaml. Any other key is the user's own."""

from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import Any

from equisam.errors import InputError
from equisam.pipeline.layout import CONFIG
from equisam.pipeline.study.names import check_names
from equisam.pipeline.study.spec import Solver
from equisam.pipeline.study.uncertainty import Draws
from equisam.schema import Names, Strict, validate


class Config(Strict):
    studies: Names | None = None  # by default, every study file
    solver: Solver | None = None  # overrides each study's own
    draws: Draws | None = None  # likewise

    def overrides(self) -> dict[str, Any]:
        return self.model_dump(include={"solver", "draws"}, exclude_none=True)


def read_config(keys: Mapping[str, Any]) -> Config:
    where = f"{CONFIG} or --config"
    for key in keys:
        for ours in Config.model_fields:
            if key != ours and _is_near_miss(str(key).casefold(), ours):
                raise InputError(
                    f'{where}: unknown key "{key}". Did you mean "{ours}"? If the key is for a '
                    "rule of your own, give it a name less like that."
                )
    config = validate(Config, {k: v for k, v in keys.items() if k in Config.model_fields}, where)
    check_names(config.studies or [], "study", CONFIG)
    return config


def _is_near_miss(key: str, ours: str) -> bool:
    """One letter wrong, missing, added or out of place; or the singular."""
    shared = sum(block.size for block in SequenceMatcher(None, key, ours).get_matching_blocks())
    return shared >= max(len(key), len(ours)) - 1 or key == ours.replace("ies", "y")
