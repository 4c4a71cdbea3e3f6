"""What is uncertain in a study, and the figures of each draw."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from equisam.errors import InputError
from equisam.pipeline.recalibration import Figures, SamSource
from equisam.pipeline.study.uncertainty import Sampling
from equisam.pipeline.uncertainty.errors import Sampler, table_errors
from equisam.pipeline.uncertainty.sam_draws import SamDraws


class UncertainInputs:
    """`listing` has a row for each figure that is drawn, and `notes` tell what was supposed."""

    def __init__(
        self, tables: Mapping[str, pd.DataFrame], sam: SamSource | None, sampling: Sampling
    ) -> None:
        self.tables = tables
        self.sam = SamDraws(sam, tables) if sam else None
        self.notes: list[str] = []
        assembly = sam and sam.section.assemble
        assembled = assembly.tables_used() if assembly else []
        errors = {}
        for name, table in tables.items():
            # Assembly has weighed these rows by its own defaults, so they are drawn by the same.
            defaults = assembly if assembly and name in assembled else sampling
            if name not in sampling.hold:
                errors[name] = table_errors(name, table, defaults.reliability.model_dump())
        if self.sam:
            errors |= self.sam.errors(sampling.cell_reliability, self.notes)
        samplers = {g: Sampler(g, e, sampling.seed, sampling.scale) for g, e in errors.items()}
        self._samplers = {g: sampler for g, sampler in samplers.items() if sampler.moves.any()}
        if not self._samplers:
            raise InputError(
                "no figure has an error to draw from. Give the source tables a `reliability` "
                "column, or `low` and `high`, or set `uncertainty: {reliability: {assumed: 0.2}}`."
            )
        parts = [sampler.inputs.astype(object) for sampler in self._samplers.values()]
        self.listing = pd.concat(parts, ignore_index=True).astype(
            dict.fromkeys(("value", "sd", "low", "high"), float)
        )
        if count := sum(_unstated(tables[g], samplers[g]) for g in samplers if g in tables):
            self.notes.append(
                f"{count:,} source figures state no error and were held at their values. Give "
                "them a `reliability`, or `low` and `high`, to draw them too."
            )

    def draw(self, number: int) -> Figures:
        return {group: sampler.draw(number) for group, sampler in self._samplers.items()}

    def listed(self, figures: Figures) -> np.ndarray:
        """The figures of a draw in the order of `listing`."""
        return np.concatenate([figures[g][sampler.moves] for g, sampler in self._samplers.items()])


def _unstated(table: pd.DataFrame, sampler: Sampler) -> int:
    blank = table.reindex(columns=["reliability", "low", "high"]).isna().all(axis=1)
    return int((blank & (table["value"] != 0) & ~sampler.moves).sum())
