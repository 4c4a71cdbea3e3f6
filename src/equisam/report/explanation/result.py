"""All that is known of why a result came out as it did, as plain data."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any

import pandas as pd

from equisam.io.tables.sources import statuses_shown
from equisam.report.explanation.cell import sam_shares
from equisam.report.inputs import ScenarioText
from equisam.report.keys import Key, keys_of, plain_period
from equisam.report.results import Results
from equisam.report.tables.intervals import intervals_by_key
from equisam.report.tables.scorecard import compare

Data = dict[str, Any]


class ResultExplainer:
    def __init__(self, results: Results) -> None:
        self._results, self._study = results, results.study
        given, draws = self._study.explanations, self._study.uncertainty
        self._parts = _grouped(given.contributions, keys_of)
        self._unsplit = _grouped(given.unsplit, _scenarios)
        self._inequalities = _grouped(given.constraints, _solves)
        self._figures = [] if given.figures is None else given.figures.to_dict("records")
        self._effects = _grouped(given.sensitivities, keys_of)
        self._shares = _grouped(given.shares, keys_of)
        self._untraced = _grouped(given.untraced, _scenarios)
        self._drivers = _grouped(draws.drivers if draws else None, keys_of)
        self._intervals = intervals_by_key(self._study)
        self._published: dict[Key, list[Data]] = defaultdict(list)
        for c in compare(results):
            self._published[c.key].append(
                {"table": c.table, "measure": c.show, "value": c.published}
                | {"within_interval": c.within_interval}
            )
        self._constraints: dict[Hashable, list[Data]] = {}

    def explain(self, key: Key) -> Data:
        """As docs/explain.md describes it; a number that does not exist is NaN."""
        results = self._results
        record = results.record(key)
        text = self._study.scenarios.get(key.scenario, ScenarioText())
        return {
            **key._asdict(),
            "label": results.result_label(key.indicator, key.item),
            "unit": results.unit(key.indicator),
            "base": record.base,
            "value": record.value,
            "change_pct": record.change,
            "published": self._published.get(key, []),
            "title": results.scenario_label(key.scenario),
            "description": text.description,
            "shocks": list(text.shocks),
            "contributions": self._contributions(key),
            "constraints": self._binding(key),
            "sensitivity": self._sensitivity(key),
            "sam": self._sam,
            "uncertainty": self._uncertainty(key),
        }

    def _contributions(self, key: Key) -> Data | None:
        if key not in self._parts:
            reasons = self._unsplit.get(key.scenario)
            return (
                {"method": None, "parts": [], "reason": reasons[0]["reason"]} if reasons else None
            )
        rows = self._parts[key]
        names = ("group", "contribution", "contribution_pct")
        return {"method": rows[0]["method"], "parts": [{n: row[n] for n in names} for row in rows]}

    def _binding(self, key: Key) -> list[Data] | None:
        """The inequalities of the solve that gave the result: its period's, or else the last."""
        if self._study.explanations.constraints is None:
            return None
        solves = [solve for solve in self._inequalities if solve[0] == key.scenario]
        if not solves:
            return []
        solve = (key.scenario, key.period) if (key.scenario, key.period) in solves else solves[-1]
        if solve not in self._constraints:
            blocks: dict[tuple[str, str], list[Data]] = defaultdict(list)
            for row in self._inequalities[solve]:
                blocks[row["constraint"], row["variable"]].append(row)
            self._constraints[solve] = [_constraint(*names, rows) for names, rows in blocks.items()]
        return self._constraints[solve]

    def _sensitivity(self, key: Key) -> Data | None:
        if key not in self._shares:
            return None
        shares, untraced = self._shares[key][0], self._untraced.get(key.scenario, [])
        effects = sorted(self._effects.get(key, []), key=lambda row: -abs(row["effect"]))
        missed = Counter[str]()
        for row in untraced:
            figure = self._figures[row["figure"]]
            missed[figure["status"]] += figure["count"]
        return {
            "measure": shares["measure"],
            "through_sam": self._study.explanations.through_sam,
            "bundled": self._bundled,
            "figures": [self._figures[r["figure"]] | {"effect": r["effect"]} for r in effects],
            "traced": {status: self._counts[status] - missed[status] for status in self._counts},
            "untraced": [self._figures[r["figure"]] | {"reason": r["reason"]} for r in untraced],
            "total": shares["total"],
            "shares": {status: shares.get(status, 0.0) for status in self._counts},
        }

    @cached_property
    def _counts(self) -> dict[str, int]:
        statuses = statuses_shown({figure["status"] for figure in self._figures})
        return {s: sum(f["count"] for f in self._figures if f["status"] == s) for s in statuses}

    @cached_property
    def _bundled(self) -> bool:
        return any(figure["count"] > 1 for figure in self._figures)

    @cached_property
    def _sam(self) -> Data | None:
        sam = self._study.sam
        return {"shares": sam_shares(sam)} if sam else None

    def _uncertainty(self, key: Key) -> Data | None:
        draws = self._study.uncertainty
        if draws is None or key not in self._intervals:
            return None
        drivers = sorted(self._drivers.get(key, []), key=lambda row: -row["share"])
        interval = self._intervals[key]
        return dict.fromkeys(("low", "high", "value_low", "value_high", "sign_share"), math.nan) | {
            **interval,
            "coverage": draws.coverage,
            "draws": int(interval.get("draws", draws.draws - draws.failed)),
            "drivers": [{"input": row["input"], "share": row["share"]} for row in drivers],
        }


def _constraint(name: str, variable: str, rows: list[Data]) -> Data:
    def items(**wanted: bool) -> list[Data]:
        chosen = (r for r in rows if all(r[column] == state for column, state in wanted.items()))
        return [{"item": r["item"], "base": r["base"], "value": r["value"]} for r in chosen]

    return {
        "constraint": name,
        "variable": variable,
        "count": len(rows),
        "starts_to_bind": items(binds=True, base_binds=False),
        "stops_binding": items(binds=False, base_binds=True),
        "still_binds": items(binds=True, base_binds=True),
        "at_limit": items(at_limit=True),
    }


def _scenarios(frame: pd.DataFrame) -> Iterable[str]:
    return frame["scenario"].tolist()


def _solves(frame: pd.DataFrame) -> Iterable[tuple[str, Any]]:
    periods = frame["period"].tolist() if "period" in frame else [None] * len(frame)
    return zip(_scenarios(frame), map(plain_period, periods), strict=True)


def _grouped(
    frame: pd.DataFrame | None, keys: Callable[[pd.DataFrame], Iterable[Any]]
) -> dict[Any, list[Data]]:
    found: dict[Any, list[Data]] = {}
    if frame is not None and len(frame):
        names = list(frame.columns)
        rows = zip(*(frame[name].tolist() for name in names), strict=True)
        for key, row in zip(keys(frame), rows, strict=True):
            found.setdefault(key, []).append(dict(zip(names, row, strict=True)))
    return found
