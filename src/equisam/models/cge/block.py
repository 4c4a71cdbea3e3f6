"""What a block may define, and the ordered list of blocks.

A block is a folder under `blocks/`, with the files of `HOOKS` that it needs, or a user's one file
under `model.extensions`. Each hook is called for every block in turn before the next hook is.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module, util
from types import ModuleType
from typing import Any

BLOCKS = (
    "production",
    "factors",
    "land",
    "ecosystems",
    "trade",
    "demand",
    "institutions",
    "subsidies",
    "instruments.vat",  # a tax on all of a buyer's purchases comes on top of it
    "taxes",
    "macro",
    "growth",
    "instruments.input_subsidies",
    "instruments.transfers",
    "instruments.quotas",
    "instruments.stocks",
    "instruments.public_capital",
    "instruments.debt",
    "measures.jobs",
    "measures.agrifood",
    "measures.diets",
    "measures.appraisal",
)

# A name in capitals is a dictionary, or a function from the model's options to one.
# file -> the names that it may define, in the order of their use. Only `equations` imports Pyomo.
HOOKS = {
    "settings": ("Settings",),  # a pydantic class of keys under `model:`
    "calibration": (
        "wanted",  # (base) -> False to leave the block out of this study
        "reroute",  # (base, out): move cells of the SAM to where the model has a place for them
        "elasticities",  # (base) -> {name: (its accounts, its sign)}, for the elasticity tables
        "prepare",  # (base, out): change the base year before any block is calibrated to it
        "calibrate",  # (base, out): add sets, parameters and variables
        "finish",  # (base, out): fix and free variables, now that all exist
        "CURES",  # {parameter: how a study gives it more entries}
    ),
    "equations": (
        "wedges",  # (m, ledger): put taxes, subsidies and rents on flows
        "equations",  # (m, ledger): add equations, and post payments and purchases
    ),
    "dynamics": (
        "require",  # (target): refuse a shocked state before its period is solved
        "advance",  # (unshocked, solution, years): carry stocks into the next period
    ),
    "results": (
        "indicators",  # (view) -> {indicator: {item: value}}
        "compare",  # (base view, view) -> the same, for what is measured against the base
        "warnings",  # (view) -> sentences on a valid solution
        "LABELS",  # {indicator: its label, or its keys under `report.indicators`}
        "TABLES",  # {table of the default report: (its title, its indicators)}
        "REVENUE",  # {kind of payment: its label in the government's budget}
        "SPENDING",  # the same, for what the government pays
    ),
}
FILE_OF = {hook: file for file, hooks in HOOKS.items() for hook in hooks}


class Block:
    """One of the model's own blocks. Its files are imported when a hook of theirs is asked for."""

    def __init__(self, name: str) -> None:
        self.name = name

    def hook(self, name: str) -> Any:
        return getattr(_module(self.name, FILE_OF[name]), name, None)


@cache
def _module(block: str, file: str) -> ModuleType | None:
    name = f"{__package__}.blocks.{block}.{file}"
    return import_module(name) if util.find_spec(name) else None


def hooks(blocks: Iterable[Block], name: str) -> Iterator[Any]:
    """What each block that defines `name` gives it."""
    return (found for block in blocks if (found := block.hook(name)) is not None)


def blocks_of(options: Mapping[str, Any]) -> list[Block]:
    """The blocks that a model was calibrated with, and then its extensions."""
    from equisam.models.cge.extensions import load_extension

    extensions = [load_extension(file, code) for file, code in options["extensions"].items()]
    return [*map(Block, options["blocks"]), *extensions]


def declared(options: Mapping[str, Any], name: str) -> dict[str, Any]:
    """The dictionaries that a model's blocks give `name`, as one."""
    found = (part(options) if callable(part) else part for part in hooks(blocks_of(options), name))
    return {key: value for part in found for key, value in part.items()}
