"""From a balanced SAM and elasticities to the CGE's numbers, one block after another.

Every price is 1 in the base, so a quantity is measured by its base value unless a table gives
physical units.
"""

from collections import Counter
from itertools import product
from typing import Any

from equisam.errors import InputError, suggest
from equisam.models.calibration import Calibration
from equisam.models.cge.base.advice import negative_cells, unused_inputs
from equisam.models.cge.base.base_year import BaseYear
from equisam.models.cge.base.elasticities import Elasticities
from equisam.models.cge.base.tax_cells import TaxCells
from equisam.models.cge.block import BLOCKS, Block, declared, hooks
from equisam.models.cge.extensions import load_extension
from equisam.models.cge.settings import with_extensions
from equisam.models.family import StudyData


def calibrate(data: StudyData, settings: Any) -> Calibration:
    """Choose every parameter so that the SAM is the model's solution."""
    out = Calibration()
    texts = {extension.file: extension.text() for extension in settings.extensions}
    extensions = [load_extension(file, code) for file, code in texts.items()]
    base = BaseYear(data, with_extensions(settings, extensions), out.notes)
    blocks = [
        block
        for block in (*map(Block, BLOCKS), *extensions)
        if (wanted := block.hook("wanted")) is None or wanted(base)
    ]
    accounts = base.accounts
    out.groups = accounts.groups
    out.options |= {
        "blocks": [block.name for block in blocks if block not in extensions],
        "extensions": {block.name: texts[block.name] for block in blocks if block in extensions},
        "accounts": accounts.labels,
        "new_accounts": accounts.new,
        "roles": accounts.role,
        "groups": list(settings.groups),
    }

    for reroute in hooks(blocks, "reroute"):
        reroute(base, out)
    accounts.place_cells()
    base.taxes = TaxCells(accounts)
    kinds = {name: k for hook in hooks(blocks, "elasticities") for name, k in hook(base).items()}
    base.elasticities = Elasticities(data, accounts, kinds, base.settings)
    freed: dict[str, Counter[str]] = {block.name: Counter() for block in extensions}
    for stage, block in product(("prepare", "calibrate", "finish"), blocks):
        if hook := block.hook(stage):
            if block in extensions:
                freed[block.name].subtract(_free_variables(out))
            hook(base, out)
            if block in extensions:
                freed[block.name].update(_free_variables(out))
    out.options["freed_by_extensions"] = {
        file: {name: n for name, n in counts.items() if n} for file, counts in freed.items()
    }

    out.parameter(
        "offsetting_flow",
        "receiver payer",
        accounts.offsetting(),
        "gross flows that the model nets out and the rebuilt SAM shows again",
        grows="trend",
    )
    out.options["cures"] = declared(out.options, "CURES")
    _require_growth_rates(out)
    out.notes += negative_cells(accounts) + unused_inputs(base) + base.elasticities.notes()
    out.notes += data.notes
    return out


def _free_variables(out: Calibration) -> dict[str, int]:
    return {name: len(entry.values) - len(entry.fixed) for name, entry in out.variables.items()}


def _require_growth_rates(out: Calibration) -> None:
    rates = [name.removesuffix("_growth") for name in out.parameters if name.endswith("_growth")]
    for name, entry in (out.parameters | out.variables).items():
        if "periods" in out.options and entry.grows and entry.grows not in rates:
            raise InputError(
                f'"{name}" grows with "{entry.grows}", which is no rate of growth. '
                + suggest(entry.grows, rates)
            )
