"""The explanations that a page carries as JSON, for its script to show on a click."""

import shlex
from collections.abc import Iterable
from typing import Any

from equisam.report.digits import typeset
from equisam.report.explanation.blocks import Block, Grid, Text, amount, note, paragraph
from equisam.report.explanation.cell import CellExplainer
from equisam.report.explanation.cell_words import cell_blocks
from equisam.report.explanation.result import ResultExplainer
from equisam.report.explanation.result_words import constraint_blocks, result_blocks
from equisam.report.inputs import SamRecord
from equisam.report.keys import Key
from equisam.report.page.heatmap import HeatMap
from equisam.report.results import Results
from equisam.report.tables.table import Cell

MOST_LISTED = 8


class PageData:
    """Collects what the page's clickable numbers need, and nothing else.

    Words, rows and whole tables repeat thousands of times, so each is stored once in a pool, and
    a list holds the positions there of its members.
    """

    def __init__(self, results: Results) -> None:
        self._results = results
        self._clickable: dict[tuple[Key, str], int] = {}
        self._pool: dict[str | tuple[int, ...], int] = {}

    def register(self, key: Key, cell: Cell | None = None, versus: str | None = None) -> int:
        """The number by which the page asks for a result's explanation."""
        lead = ""
        if cell and (cell.show == "growth" or (versus and cell.show in ("change", "difference"))):
            lead = (
                f"{self._results.measure_label(cell.show, versus)}: "
                f"{typeset(cell.value, cell.decimals)}. What follows explains this scenario's "
                "result against the base."
            )
        return self._clickable.setdefault((key, lead), len(self._clickable))

    def as_json(self, heat: HeatMap | None) -> dict[str, Any]:
        sam = self._results.study.sam
        data = {"results": self._explained(), "sam": self._sam(sam, heat) if sam and heat else None}
        return data | {"pool": list(self._pool)}

    def _explained(self) -> list[int]:
        """For each result: its title, its blocks, and those that it shares with its solve."""
        explainer = ResultExplainer(self._results)
        shared: dict[tuple[str, Any], int] = {}
        explained = []
        for key, lead in self._clickable:
            result = explainer.explain(key)
            solve, constraints = (key.scenario, key.period), result["constraints"]
            if solve not in shared:
                known = () if constraints is None else constraint_blocks(constraints, MOST_LISTED)
                shared[solve] = self._blocks(known)
            own = [
                self._command(key),
                *[paragraph(lead)] * bool(lead),
                *result_blocks(result, MOST_LISTED),
            ]
            parts = self._store(result["label"]), self._blocks(own), shared[solve]
            explained.append(self._store_positions(parts))
        return explained

    def _command(self, key: Key) -> Block:
        words = ["equisam", "explain", self._results.study.name, key.scenario, *key[2:]]
        period = [] if key.period is None else ["--period", str(key.period)]
        return note(shlex.join(words + period))

    def _sam(self, sam: SamRecord, heat: HeatMap) -> dict[str, Any]:
        """Each cell as: row, column, a line on its move, and its blocks."""
        study = self._results.study
        explainer = CellExplainer(sam, study.sources, study.units)
        cells = []
        for move in heat.cells:
            cell = explainer.explain(heat.accounts[move.row], heat.accounts[move.column])
            line = self._store([amount(move.prior), amount(move.balanced)])
            cells.append(
                [move.row, move.column, line, self._blocks(cell_blocks(cell, MOST_LISTED))]
            )
        descriptions = [sam.descriptions.get(account, "") for account in heat.accounts]
        return {"accounts": heat.accounts, "descriptions": descriptions, "cells": cells}

    def _blocks(self, blocks: Iterable[Block]) -> int:
        return self._store([list(b) if isinstance(b, Text) else _grid(b) for b in blocks])

    def _store(self, value: str | list[Any]) -> int:
        if isinstance(value, str):
            return self._pool.setdefault(value, len(self._pool))
        return self._store_positions(tuple(map(self._store, value)))

    def _store_positions(self, positions: tuple[int, ...]) -> int:
        return self._pool.setdefault(positions, len(self._pool))


def _grid(grid: Grid) -> list[Any]:
    total = "total" if grid.has_total else ""
    return ["grid", grid.head, grid.rows, str(grid.labels), grid.small_print or [], total]
