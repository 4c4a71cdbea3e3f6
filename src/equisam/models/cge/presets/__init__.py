"""The field's standard models, each as ordinary keys under `model:`."""

from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

Preset = Literal["ifpri_standard", "pep_1_1"]
PRESETS: tuple[str, ...] = get_args(Preset)

# Down to `closure.factors.capital` and `production.nests.all`: a tree is replaced whole.
_MERGED_LEVELS = 3


@cache
def preset(name: str) -> dict[str, Any]:
    from equisam.io import read_yaml

    return read_yaml(Path(__file__).with_name(f"{name}.yaml"))


def under_preset(settings: dict[str, Any]) -> dict[str, Any]:
    """The keys of the preset that `settings` name, overridden by their own."""
    return _merged(preset(settings["preset"]), settings, _MERGED_LEVELS)


def _merged(under: Any, over: Any, levels: int) -> Any:
    if not (levels and isinstance(under, dict) and isinstance(over, dict)):
        return over
    kept = {key: value for key, value in under.items() if key not in over}
    return kept | {key: _merged(under.get(key), value, levels - 1) for key, value in over.items()}
