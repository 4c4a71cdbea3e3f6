"""The explanations that a page carries, packed, for its script to show on a click."""

import base64
import json
import shlex
import zlib
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import pandas as pd

from equisam.report.digits import typeset
from equisam.report.explanation.blocks import Block, Text, amount, note, paragraph
from equisam.report.explanation.cell import CellExplainer
from equisam.report.explanation.cell_words import cell_blocks
from equisam.report.explanation.result import ResultExplainer
from equisam.report.explanation.result_words import constraint_blocks, result_blocks
from equisam.report.inputs import SamRecord
from equisam.report.keys import Key, plain_period
from equisam.report.page.heatmap import HeatMap
from equisam.report.results import Results
from equisam.report.story.prose import Number
from equisam.report.tables.table import Cell

MOST_LISTED = 8
# To keep the file small, only this many results, and as many cells, are explained in full.
MOST_IN_FULL = 6000
_IN_SHORT = note(
    "This report is too large to explain every result in full. The command above does."
)
_LEFT_OUT = ("contributions", "constraints", "sensitivity", "sam")


class PageData:
    """Collects what the page's clickable numbers need, and nothing else.

    Sentences repeat thousands of times, so each is stored once, and is known by its position.
    """

    def __init__(self, results: Results) -> None:
        self._results = results
        self._clickable: dict[tuple[Key | None, str], int] = {}
        self._computed: dict[str, Sequence[Block]] = {}
        self._texts: dict[Text, int] = {}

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

    def register_number(self, number: Number) -> int:
        """The same for a figure in the report's own words."""
        if number.key is None:
            self._computed[number.lead] = number.working
        return self._clickable.setdefault((number.key, number.lead), len(self._clickable))

    def packed(self, heat: HeatMap | None) -> str:
        """JSON, deflated, in base 64."""
        sam = self._results.study.sam
        data = self._explained() | {"sam": self._sam(sam, heat) if sam and heat else None}
        text = json.dumps(
            data | {"texts": list(self._texts)},
            separators=(",", ":"),
            allow_nan=False,
            check_circular=False,
        )
        effort = 6 if len(self._clickable) > MOST_IN_FULL else 2  # size or speed
        return base64.b64encode(zlib.compress(text.encode(), effort)).decode()

    def _explained(self) -> dict[str, Any]:
        """For each result: its title, its blocks, and the place of those that its solve shares."""
        explainer = ResultExplainer(self._as_far_as_shown())
        solves: dict[tuple[str, Any], int] = {}
        shared: list[list[Any]] = [[], self._blocks([_IN_SHORT])]
        explained = []
        for number, (key, lead) in enumerate(self._clickable):
            if key is None:
                explained.append((lead, self._blocks(self._computed[lead]), 0))
                continue
            result, place = explainer.explain(key), 1
            if number >= MOST_IN_FULL:
                result |= dict.fromkeys(_LEFT_OUT)
            elif (place := solves.setdefault(key[:2], len(shared))) == len(shared):
                found = result["constraints"]
                known = () if found is None else constraint_blocks(found, MOST_LISTED)
                shared.append(self._blocks(known))
            own = [paragraph(lead)] * bool(lead) + list(result_blocks(result, MOST_LISTED))
            explained.append((result["label"], [self._command(key), *self._blocks(own)], place))
        return {"results": explained, "shared": shared}

    def _as_far_as_shown(self) -> Results:
        """The results with only the explanations that the page uses: a tenth, if they are dated."""
        keys = [key for key, _ in self._clickable if key]
        indicators, periods = {key.indicator for key in keys}, {key.period for key in keys}

        def kept(frame: pd.DataFrame | None) -> pd.DataFrame | None:
            if frame is None or "period" not in frame:
                return frame
            named = [p for p in frame["period"].dropna().unique() if plain_period(p) in periods]
            shown = frame["period"].isna() | frame["period"].isin(named)
            return frame[shown & frame["indicator"].isin(indicators)]

        results, given = copy(self._results), self._results.study.explanations
        fewer = replace(
            given,
            contributions=kept(given.contributions),
            sensitivities=kept(given.sensitivities),
            shares=kept(given.shares),
        )
        results.study = replace(results.study, explanations=fewer)
        return results

    def _command(self, key: Key) -> Block:
        words = ["equisam", "explain", self._results.study.name, key.scenario, *key[2:]]
        period = [] if key.period is None else ["--period", str(key.period)]
        return note(shlex.join(words + period))

    def _sam(self, sam: SamRecord, heat: HeatMap) -> dict[str, Any]:
        """Each cell as: row, column, its two values, and its blocks if it is explained in full."""
        study = self._results.study
        explainer = CellExplainer(sam, study.sources, study.units)
        cells = []
        by_move = sorted(heat.cells, key=lambda move: -abs(move.balanced - move.prior))
        for number, move in enumerate(by_move):
            values, blocks = (amount(move.prior), amount(move.balanced)), None
            if number < MOST_IN_FULL:
                cell = explainer.explain(heat.accounts[move.row], heat.accounts[move.column])
                blocks = self._blocks(cell_blocks(cell, MOST_LISTED))
            cells.append((move.row, move.column, values, blocks))
        descriptions = [sam.descriptions.get(account, "") for account in heat.accounts]
        return {"accounts": heat.accounts, "descriptions": descriptions, "cells": cells}

    def _blocks(self, blocks: Iterable[Block]) -> list[Any]:
        texts = self._texts
        return [
            texts.setdefault(b, len(texts))
            if isinstance(b, Text)
            else ("grid", b.head, b.rows, b.labels, b.small_print or (), b.has_total)
            for b in blocks
        ]
