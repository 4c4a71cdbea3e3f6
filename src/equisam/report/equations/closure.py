"""Which variables were held fixed, in the base and in each scenario."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from equisam.mcp import System

_MOST_NAMED = 4


def chosen_entries(system: "System", mask: np.ndarray) -> Iterator[tuple[str, str]]:
    """Each variable that has entries in `mask`, and those entries in words."""
    for name, block in system.variables.items():
        own = mask[block.slice]
        if not own.any():
            continue
        if own.all():
            yield name, "all" if block.keys != [()] else ""
            continue
        labels = ["/".join(key) for key in block.text_keys]
        inside, outside = ([labels[at] for at in np.flatnonzero(m)] for m in (own, ~own))
        whole = _whole_labels(block.text_keys, own)
        if len(inside) > _MOST_NAMED and len(outside) <= _MOST_NAMED:
            yield name, "all but " + ", ".join(outside)
        else:
            yield name, ", ".join(whole if len(whole) < len(inside) and whole else inside)


def _whole_labels(keys: list[tuple[str, ...]], own: np.ndarray) -> list[str]:
    """The labels of one dimension, if the entries are just those that bear them."""
    for column in zip(*keys, strict=False):
        labels = dict.fromkeys(label for label, chosen in zip(column, own, strict=True) if chosen)
        if [label in labels for label in column] == own.tolist():
            return list(labels)
    return []


def swaps(
    system: "System", fixed: Mapping[str, np.ndarray]
) -> Iterator[tuple[str, list[tuple[str, str]], list[tuple[str, str]]]]:
    """Each scenario whose closure is not the model's, with what it fixes and what it frees.

    A scenario's mask may have a row for each period.
    """
    for scenario, masks in fixed.items():
        changed = (np.atleast_2d(masks) != system.built_fixed).any(axis=0)
        if changed.any():
            held, freed = changed & ~system.built_fixed, changed & system.built_fixed
            yield scenario, list(chosen_entries(system, held)), list(chosen_entries(system, freed))
