"""The balanced SAM of a draw."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from equisam.pipeline.recalibration import Figures, Rebalancer, SamSource
from equisam.pipeline.steps.sam import RawSam, balance_sam
from equisam.pipeline.uncertainty.errors import COLUMNS
from equisam.sam.matrix import select
from equisam.sam.spec import BalanceSpec

__all__ = ["SamDraws", "SamSource"]

# No table can have these names.
_CELLS, _CONTROLS = "SAM cells", "SAM controls"


class SamDraws(Rebalancer):
    """Assembles the SAM again, or draws the cells of one that was read, and balances it."""

    def __init__(self, source: SamSource, tables: Mapping[str, pd.DataFrame]) -> None:
        super().__init__(source, tables)
        self.reads |= {_CELLS, _CONTROLS}
        self._soft = {n: c for n, c in self._steps.balance.controls.items() if c.standard_error}
        central, regrouped = self.central, bool(self._steps.aggregate or self._steps.split)
        # Controls and errors that come with a matrix, as from national accounts, name its accounts
        # as they are before mergers and splits, so its cells are drawn before those too.
        self._given = [] if self._plan else [c for c in self._raw.controls if c.standard_error]
        self._before_steps = regrouped and self._raw.reliability is not None
        if self._plan:
            self._offset = central.sam.to_numpy() - self._rebalanced(tables, {}).to_numpy()
        elif not self._before_steps:
            # The study's reliabilities name the accounts as they are after mergers and splits.
            # A remnant of rounding that balancing set to zero would not look like one once drawn.
            prior = central.prior.fillna(0.0).where(central.sam != 0, 0.0)
            self._raw = replace(self._raw, frame=prior)
            done: dict[str, object] = {"aggregate": {}, "drop_diagonal": [], "split": {}}
            self._steps = self._steps.model_copy(update=done)
        self._cells = np.nonzero(self._raw.frame.to_numpy())

    def errors(self, default: float, notes: list[str]) -> dict[str, pd.DataFrame]:
        soft = [(name, c.value, c.standard_error) for name, c in self._soft.items()]
        soft += [(c.name, c.value, c.standard_error) for c in self._given]
        controls = [
            (f"control: {name}", "", "normal", value, error, None, None)
            for name, value, error in soft
        ]
        errors = {_CONTROLS: pd.DataFrame(controls, columns=COLUMNS)}
        if self._plan is None:
            frame, spec = self._raw.frame, self._steps.balance
            stated = self._raw.reliability
            if self._before_steps:
                spec = BalanceSpec()
            if spec.reliability is None and stated is None and default:
                notes.append(
                    f"The SAM states no reliabilities, so each cell was drawn with a standard "
                    f"error of {100 * default:g}%. State them under `sam.balance.reliability`."
                )
            values, (rows, columns) = frame.to_numpy()[self._cells], self._cells
            pairs = zip(frame.index[rows], frame.columns[columns], strict=True)
            errors[_CELLS] = pd.DataFrame(
                {
                    "input": [f"SAM: {row}, {column}" for row, column in pairs],
                    "status": "",
                    "distribution": "lognormal",
                    "value": values,
                    "sd": np.abs(values) * _cell_reliability(spec, self._raw, default)[self._cells],
                }
            )
        return errors

    def balanced(self, tables: Mapping[str, pd.DataFrame], figures: Figures) -> pd.DataFrame:
        """Drawn figures contradict each other, so an assembly's controls are made soft.

        That alone moves the SAM, even with no error at all. The move is itself a balanced matrix,
        and is taken back, as far as it can be without halving a cell, so that the draws centre on
        the study's own SAM.
        """
        sam = self._rebalanced(tables, figures)
        if self._plan is None:
            return sam
        cells = sam.to_numpy()
        against = cells * self._offset < 0
        share = np.min(-0.5 * cells[against] / self._offset[against], initial=1.0)
        return pd.DataFrame(cells + share * self._offset, sam.index, sam.columns)

    def _rebalanced(self, tables: Mapping[str, pd.DataFrame], figures: Figures) -> pd.DataFrame:
        raw, steps = self._assembled(tables, soft=True), self._steps
        if _CELLS in figures:
            cells = np.zeros(raw.frame.shape)
            cells[self._cells] = figures[_CELLS]
            raw = replace(raw, frame=pd.DataFrame(cells, raw.frame.index, raw.frame.columns))
        if _CONTROLS in figures:
            own, given = np.split(figures[_CONTROLS], [len(self._soft)])
            controls = steps.balance.controls | {
                name: self._soft[name].model_copy(update={"value": float(value)})
                for name, value in zip(self._soft, own, strict=True)
            }
            drawn = {c.name: replace(c, value=x) for c, x in zip(self._given, given, strict=True)}
            raw = replace(raw, controls=[drawn.get(c.name, c) for c in raw.controls])
            balance = steps.balance.model_copy(update={"controls": controls})
            steps = steps.model_copy(update={"balance": balance})
        return balance_sam(raw, steps, tables).sam


def _cell_reliability(spec: BalanceSpec, raw: RawSam, default: float) -> np.ndarray:
    """As balancing reads it: a cell in no block takes the largest, and a fixed one has none."""
    if isinstance(spec.reliability, list):
        blocks = [(block, block.value) for block in spec.reliability]
        elsewhere = max((value for _, value in blocks), default=default)
    else:
        blocks, elsewhere = [], default if spec.reliability is None else spec.reliability
    frame = raw.frame
    given = frame * np.nan if raw.reliability is None else raw.reliability.reindex_like(frame)
    stated = given.fillna(float(elsewhere))
    for cells, value in [*blocks, *((fixed, 0.0) for fixed in spec.fixed)]:
        rows, columns = (
            select(names, frame.index, "a block") for names in (cells.rows, cells.columns)
        )
        stated.loc[rows, columns] = value
    return stated.to_numpy()
